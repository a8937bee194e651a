//! A tuning study's page and table.

mod charts;
mod trials;

use lanebench_study::Result;
use lanebench_study::tune::Findings;
use minijinja::context;
pub use trials::write_trials;

use crate::format::number;
use crate::page;

const PAGE: &str = concat!(include_str!("page.html"), include_str!("search.html"));

/// The names of some of a study's dimensions.
pub fn names(findings: &Findings, dimensions: &[usize]) -> String {
    let names = dimensions.iter().map(|&index| findings.parameters[index].name.as_str());
    names.collect::<Vec<_>>().join(", ")
}

/// Such as `1.3 → 1.5`, for each of these dimensions.
pub fn changes(findings: &Findings, dimensions: &[usize]) -> String {
    let change = |&index: &usize| {
        let dimension = &findings.settings.space.dimensions[index];
        let ends = [dimension.start, findings.parameters[index].picked];
        ends.map(|value| dimension.shown(value, number)).join(" → ")
    };
    dimensions.iter().map(change).collect::<Vec<_>>().join(", ")
}

/// What a study's levels and gains are of.
pub fn quantity(findings: &Findings) -> &'static str {
    findings.settings.objective.targets.first().map_or("score", |target| target.quantity)
}

/// `command` is one that benchmarks the result against the start.
pub fn study_page(findings: &Findings, command: &str) -> Result<String> {
    let (search, is_pareto) = (&findings.search, findings.settings.objective.targets.len() > 1);
    let screened = search.generations.last().map_or(&[][..], |last| &last.screened);
    let dimensions = findings.settings.space.dimensions.iter().zip(&findings.parameters);
    let parameters: Vec<_> = (dimensions.enumerate())
        .map(|(index, (dimension, finding))| {
            let fate = if finding.picked != dimension.start {
                "changed"
            } else if search.ablation.undone.contains(&index) {
                "undone by the ablation"
            } else if screened.contains(&index) {
                "screened out"
            } else {
                "left alone"
            };
            let [start, picked] =
                [dimension.start, finding.picked].map(|x| dimension.shown(x, number));
            let path =
                (dimension.choices.is_empty() && !is_pareto).then(|| charts::path(findings, index));
            let options = dimension.choices.get(..=dimension.axis.max as usize);
            context! { dimension, finding, start, picked, fate, path, options }
        })
        .collect();
    let steps: Vec<_> = (search.ablation.steps.iter())
        .map(|step| {
            let (names, changes) =
                (names(findings, &step.dimensions), changes(findings, &step.dimensions));
            context! { step, names, changes }
        })
        .collect();
    let limits: Vec<_> = findings
        .limits
        .iter()
        .map(|check| context! { check, is_kept => check.is_kept() })
        .collect();
    let front = findings.front.as_ref().map(|front| {
        let points = [&front.start].into_iter().chain(&front.points).map(|point| {
            let levels: Vec<f64> =
                front.columns.iter().map(|one| point.levels[one.quantity]).collect();
            context! { point, levels, is_dominated => front.is_dominated(point) }
        });
        context! { charts => charts::front(front), points => points.collect::<Vec<_>>() }
    });
    page::render(
        PAGE,
        context! {
            study => findings,
            settings => findings.settings,
            quantity => quantity(findings),
            verdict => findings.verdict.sentence(),
            is_adopted => findings.verdict.adopts(),
            cautions => findings.cautions(),
            restarts => search.generations.iter().filter(|one| one.ends_run).count(),
            by_family => charts::gain_by_family(findings),
            train => charts::gain_on_train(findings),
            batch => charts::batch(search),
            step_size => charts::step_size(search),
            ablation => (!steps.is_empty()).then(|| charts::ablation(findings)),
            undone => names(findings, &search.ablation.undone),
            parameters, steps, limits, front, command, is_pareto,
        },
    )
}
