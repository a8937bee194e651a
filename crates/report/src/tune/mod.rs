//! A tuning study's page and table.

mod charts;
mod trials;

use lanebench_study::Result;
use lanebench_study::tune::Findings;
use minijinja::context;
pub use trials::write_trials;

use crate::page;

/// `command` is one that benchmarks the result against the start.
pub fn study_page(findings: &Findings, command: &str) -> Result<String> {
    let dimensions = &findings.settings.space.dimensions;
    let parameters: Vec<_> = (dimensions.iter().zip(&findings.parameters).enumerate())
        .map(|(index, (dimension, finding))| {
            context! { dimension, finding, path => charts::path(findings, index) }
        })
        .collect();
    let limits: Vec<_> = findings
        .limits
        .iter()
        .map(|check| context! { check, is_kept => check.is_kept() })
        .collect();
    let front = findings.front.as_ref().map(|front| {
        let labels: Vec<String> = front.points.iter().map(|point| point.label()).collect();
        context! { chart => charts::front(front), labels }
    });
    page::render(
        include_str!("page.html"),
        context! {
            study => findings,
            settings => findings.settings,
            verdict => findings.verdict.sentence(),
            is_adopted => findings.verdict.adopts(),
            cautions => findings.cautions(),
            picked_generation => findings.search.pick().generation,
            restarts => findings.search.generations.iter().filter(|one| one.ends_run).count(),
            by_family => charts::gain_by_family(findings),
            train => charts::gain_on_train(findings),
            validation => charts::gain_on_validation(findings),
            step_size => charts::step_size(&findings.search),
            importance => charts::importance(findings),
            parameters, limits, front, command,
        },
    )
}
