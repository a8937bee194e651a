//! The levels of `behaviour.assists`, side by side.

use std::path::Path;

use lanebench_planners::Assists;
use lanebench_runner::registry::{Entrant, PlannerSource};
use lanebench_study::summary::{Event, Standing};
use minijinja::{Value, context};

use crate::Report;
use crate::manoeuvres::PAGE_FILE;

/// Entrants that differ only in their assists, with each one's place on the leaderboard.
struct Method {
    entrant: Entrant,
    places: [Option<usize>; Assists::ALL.len()],
}

impl Method {
    fn drives_as(&self, other: &Entrant) -> bool {
        let key = |Entrant { planner, tracker }: &Entrant| {
            let mut choices = planner.choices.clone();
            choices.remove(Assists::PARAMETER);
            (planner.source.clone(), planner.params.clone(), choices, tracker.clone())
        };
        key(&self.entrant) == key(other)
    }
}

fn methods(report: &Report) -> Vec<Method> {
    let mut methods: Vec<Method> = Vec::new();
    let settings = report.runs.iter().map(|run| &run.record.settings);
    let entrants = settings.flat_map(|run| run.entrants().into_iter().map(move |it| (run, it)));
    for (column, (settings, entrant)) in entrants.enumerate() {
        let choices = settings.resolved_choices.get(&entrant.planner.name);
        let name = choices.and_then(|choices| choices.get(Assists::PARAMETER));
        let Some(level) = Assists::ALL.iter().position(|it| name.is_some_and(|n| n == it.name()))
        else {
            continue;
        };
        let known =
            methods.iter().position(|it| it.places[level].is_none() && it.drives_as(&entrant));
        let index = known.unwrap_or_else(|| {
            methods.push(Method { entrant, places: Default::default() });
            methods.len() - 1
        });
        methods[index].places[level] =
            report.summary.standings.iter().position(|it| it.column == column);
    }
    methods
}

pub(super) fn section(report: &Report, folder: &Path) -> Value {
    let methods = methods(report);
    let is_driven = |level: &usize| methods.iter().any(|method| method.places[*level].is_some());
    let levels: Vec<usize> = (0..Assists::ALL.len()).filter(is_driven).collect();
    let cell = |place: usize| {
        let Standing { score, record, .. } = &report.summary.standings[place];
        context! {
            score,
            collisions => record.totals.rate(Event::Collision).value,
            overrides => record.totals.mean_overrides(),
            own_path => record.totals.mean_own_path_share(),
        }
    };
    let line = |Method { entrant, places }: &Method| {
        let label = places.iter().flatten().map(|&place| &*report.at(place).label).next_back();
        let label = match &entrant.planner.source {
            PlannerSource::Registered(name) => label.map(|label| {
                Assists::ALL.iter().fold(label.to_owned(), |label, level| {
                    label.replace(&format!("{name}@{}", level.name()), name)
                })
            }),
            _ => label.map(str::to_owned),
        };
        context! { label, cells => levels.iter().map(|&it| places[it].map(cell)).collect::<Vec<_>>() }
    };
    // A run of the `manoeuvres` suite holds the study's page, and `bench-all` puts one in a subfolder.
    let links =
        [PAGE_FILE.to_owned(), format!("{}/{PAGE_FILE}", lanebench_study::manoeuvres::SUITE)];
    context! {
        levels => levels.iter().map(|&level| Assists::ALL[level].name()).collect::<Vec<_>>(),
        lines => methods.iter().map(line).collect::<Vec<_>>(),
        study => links.into_iter().find(|link| folder.join(link).is_file()),
    }
}
