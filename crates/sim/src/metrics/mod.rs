//! Measuring an episode. A meter is one file here and one line in `meters!`.

mod columns;
mod comfort;
mod escape;
mod help;
mod human;
mod jumps;
mod lane_changes;
mod margin;
mod progress;
mod rules;
mod standing;
mod tracking;
mod version_1;

use lanebench_core::{Command, Reference, Trajectory};

pub use columns::{MetricColumn, MetricKind, Metrics};

use crate::attainable::ReferenceDrive;
use crate::encounters::Encounters;
use crate::lanes::LaneWatch;
use crate::world::World;

/// The end of one tracker step, and what led to it.
pub(crate) struct Sample<'s, 'a> {
    pub world: &'s World<'a>,
    pub lanes: &'s LaneWatch,
    pub encounters: &'s Encounters,
    pub trajectory: &'s Trajectory,
    /// `None` while the planner gives controls.
    pub reference: Option<&'s Reference>,
    pub command: Command,
    /// The step's length, which contact cuts short.
    pub elapsed_s: f64,
}

/// An episode that is over.
pub(crate) struct End<'e, 'a> {
    pub world: &'e World<'a>,
    pub encounters: &'e Encounters,
    pub reference_drive: &'e ReferenceDrive,
}

trait Meter {
    fn new(world: &World) -> Self;
    fn observe(&mut self, _: &Sample, _: &mut Metrics) {}
    /// Turns sums into means; `metrics.duration_s` is set and positive.
    fn finish(&self, _: &World, _: &mut Metrics) {}
    /// Judges the end, after every meter's `finish`, and in the order of `meters!`.
    fn judge(&self, _: &End, _: &mut Metrics) {}
}

macro_rules! meters {
    ($($name:ident: $type:ty,)*) => {
        pub(crate) struct Meters {
            metrics: Metrics,
            $($name: $type,)*
        }

        impl Meters {
            pub fn new(world: &World) -> Self {
                Self { metrics: Metrics::default(), $($name: Meter::new(world),)* }
            }

            #[inline(always)]
            pub fn observe(&mut self, sample: &Sample) {
                $(self.$name.observe(sample, &mut self.metrics);)*
            }

            #[inline]
            fn means(&self, world: &World) -> Metrics {
                let mut metrics = self.metrics;
                metrics.duration_s = world.time_s.max(f64::MIN_POSITIVE);
                $(self.$name.finish(world, &mut metrics);)*
                metrics.duration_s = world.time_s;
                metrics
            }

            /// For an episode that goes on, so nothing but progress is judged.
            #[inline]
            pub fn so_far(&self, now: &End) -> Metrics {
                let mut metrics = self.means(now.world);
                self.progress.judge(now, &mut metrics);
                metrics
            }

            pub fn finish(&self, end: &End) -> Metrics {
                let mut metrics = self.means(end.world);
                $(self.$name.judge(end, &mut metrics);)*
                metrics
            }
        }
    };
}

meters! {
    progress: progress::Progress,
    margin: margin::Margin,
    comfort: comfort::Comfort,
    rules: rules::Rules,
    lane_changes: lane_changes::LaneChanges,
    standing: standing::Standing,
    escape: escape::Escape,
    jumps: jumps::Jumps,
    tracking: tracking::Tracking,
    version_1: version_1::Version1,
    human: human::Human,
    help: help::Help,
}

#[inline]
fn raise(maximum: &mut f64, value: f64) {
    if value > *maximum {
        *maximum = value;
    }
}
