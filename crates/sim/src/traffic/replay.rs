//! A vehicle that repeats a recording, whatever the ego does.

use lanebench_core::actor::RecordedState;
use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Actor, Pose, Road};

use super::{Body, CLOCK_ROUNDING_S};

#[derive(Clone, Debug)]
pub(super) struct Replay<'a> {
    actor: &'a Actor,
    /// The last state that is not in the future, and those after it.
    remaining: &'a [RecordedState],
}

impl<'a> Replay<'a> {
    pub fn new(
        actor: &'a Actor,
        states: &'a [RecordedState],
        road: &Road,
        body: &mut Body<'a>,
    ) -> Self {
        if let Some(first) = states.first() {
            body.s_m = road.to_frame(first.pose.position).s_m;
        }
        let mut replay = Self { actor, remaining: states };
        replay.advance(road, 0.0, body);
        replay
    }

    pub fn advance(&mut self, road: &Road, time_s: f64, body: &mut Body<'a>) {
        while self.remaining.get(1).is_some_and(|next| next.time_s <= time_s + CLOCK_ROUNDING_S) {
            self.remaining = &self.remaining[1..];
        }
        let (from, to) = match self.remaining {
            [from, to, ..] if from.time_s <= time_s + CLOCK_ROUNDING_S => (from, to),
            [last] if (last.time_s - time_s).abs() <= CLOCK_ROUNDING_S => (last, last),
            _ => {
                body.present = false;
                return;
            }
        };
        let span_s = (to.time_s - from.time_s).max(CLOCK_ROUNDING_S);
        let share = ((time_s - from.time_s) / span_s).clamp(0.0, 1.0);
        let nearest = if share < 0.5 { from } else { to };
        let (length_m, width_m, outline) = match &nearest.occupancy {
            Some(region) => (region.length_m, region.width_m, &region.outline),
            None => (self.actor.length_m, self.actor.width_m, &self.actor.outline),
        };
        let turn_rad = wrap_angle(to.pose.heading_rad - from.pose.heading_rad);
        let pose = Pose {
            position: from.pose.position + (to.pose.position - from.pose.position) * share,
            heading_rad: from.pose.heading_rad + turn_rad * share,
        };
        body.present = true;
        body.outline = outline.as_ref();
        (body.footprint.half_length_m, body.footprint.half_width_m) =
            (0.5 * length_m, 0.5 * width_m);
        body.accel_mps2 = (to.speed_mps - from.speed_mps) / span_s;
        body.place(road, pose, from.speed_mps + (to.speed_mps - from.speed_mps) * share);
        if body.s_dot_mps < 0.0 {
            body.accel_mps2 = -body.accel_mps2;
        }
    }
}
