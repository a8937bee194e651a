//! `manoeuvres.html`: the manoeuvre study's tables, and each method's envelopes.

use lanebench_core::GRAVITY_MPS2;
use lanebench_study::Result;
use lanebench_study::manoeuvres::{
    Change, Envelope, Envelopes, FRICTION, SPEED_MPS, SWEEP_SPEED_MPS, Study,
};
use lanebench_study::output::OutFolder;
use minijinja::context;

use crate::chart::{Axis, Chart, HALF_WIDTH, Style};
use crate::page::{Markup, render};

pub const PAGE_FILE: &str = "manoeuvres.html";
/// The page's numbers.
pub const DATA_FILE: &str = "manoeuvres.json";

const HEIGHT: f64 = 380.0;

pub fn write(study: &Study, folder: &mut OutFolder) -> Result<()> {
    folder.write_json(DATA_FILE, study)?;
    folder.write(PAGE_FILE, page(study)?)
}

fn page(study: &Study) -> Result<String> {
    let labels: Vec<&str> = study.methods.iter().map(|method| &*method.label).collect();
    let charts = Charts { study, styles: Style::of_planners(&labels) };
    let envelopes = |nearest_m: fn(&Envelope) -> Option<f64>| {
        [
            charts.envelope("Speed (m/s)", |all| &all.over_speed, |it| it.speed_mps, nearest_m),
            charts.envelope("Friction", |all| &all.over_friction, |it| it.friction, nearest_m),
        ]
    };
    let context = context! {
        study,
        keys => charts.styles.iter().map(Style::key).collect::<Vec<_>>(),
        speed_mps => SPEED_MPS,
        friction => FRICTION,
        sweep_speed_mps => SWEEP_SPEED_MPS,
        at_speed => envelopes(|it| it.nearest_at_speed_m),
        after_braking => envelopes(|it| it.nearest_m),
        sweeps => [
            charts.sweep("Peak lateral acceleration (m/s²)", |it| it.peak_lateral_accel_mps2),
            charts.sweep("Peak lateral jerk (m/s³)", |it| it.peak_lateral_jerk_mps3),
            charts.sweep("Peak tracking error (m)", |it| it.peak_tracking_error_m),
        ],
    };
    render(include_str!("page.html"), context)
}

struct Charts<'s> {
    study: &'s Study,
    /// One for each method.
    styles: Vec<Style>,
}

impl Charts<'_> {
    fn envelope(
        &self,
        title: &str,
        of: fn(&Envelopes) -> &Vec<Envelope>,
        x: fn(&Envelope) -> f64,
        nearest_m: fn(&Envelope) -> Option<f64>,
    ) -> Markup {
        let y = Axis::new("Nearest gap that it clears (m)").including(0.0);
        let mut chart = Chart::new(Axis::new(title), y).size(HALF_WIDTH, HEIGHT);
        let stopping =
            |it: &Envelope| (x(it), it.speed_mps.powi(2) / (2.0 * it.friction * GRAVITY_MPS2));
        let first = self.study.methods.iter().take(1).flat_map(|method| of(&method.envelopes));
        chart = chart.line("shortest stop", Style::GUIDE, first.map(stopping));
        for (method, style) in self.study.methods.iter().zip(&self.styles) {
            let points =
                of(&method.envelopes).iter().filter_map(|it| Some((x(it), nearest_m(it)?)));
            let points: Vec<_> = points.collect();
            if !points.is_empty() {
                chart = chart.line(&method.label, *style, points);
            }
        }
        chart.draw()
    }

    fn sweep(&self, title: &str, peak: fn(&Change) -> f64) -> Markup {
        let points = |changes: &[Change]| {
            changes.iter().map(|it| (it.duration_s, peak(it))).collect::<Vec<_>>()
        };
        let mut chart =
            Chart::new(Axis::new("Duration, 1% to 99% of the shift (s)"), Axis::new(title).log())
                .size(HALF_WIDTH, HEIGHT)
                .line("control", Style::GUIDE.solid().wide(7.0), points(&self.study.control));
        for (method, style) in self.study.methods.iter().zip(&self.styles) {
            if !method.sweep.is_empty() {
                chart = chart.line(&method.label, *style, points(&method.sweep));
            }
        }
        chart.draw()
    }
}
