//! The first screen: who is best, how safe, how many tasks done, and where each planner is weak.

use lanebench_study::stats::Estimate;
use lanebench_study::summary::{Event, Reason, Standing, Weakness};
use minijinja::{Value, context};

use super::View;
use super::episodes::Episodes;
use crate::format::{counted, percent, thousands};

pub(super) fn section(view: &View, episodes: &Episodes) -> Value {
    let (summary, lines) = (&view.report.summary, &view.board.lines);
    let weakness = |Weakness { family, scenarios, score, loss }: Weakness| {
        let found = loss.example.as_ref().and_then(|case| episodes.find(case));
        context! {
            family,
            scenarios,
            score,
            reason => words(loss.reason),
            episodes => loss.episodes,
            row => found.map(|(row, _)| row),
            has_replay => found.is_some_and(|(_, has_replay)| has_replay),
        }
    };
    let weaknesses = |standing: &Standing| -> Vec<Value> {
        summary.weaknesses(standing).into_iter().map(weakness).collect()
    };
    let collisions = lines.iter().map(|line| line.rate(Event::AvoidableCollision).value);
    context! {
        safety => safety(view),
        tasks => tasks(view),
        ticks => score_ticks(lines.iter().map(|line| line.score)),
        // A rare event must not get a long bar for being the least rare.
        most_collisions => collisions.fold(0.05, f64::max),
        weaknesses => summary.standings.iter().map(weaknesses).collect::<Vec<_>>(),
    }
}

fn words(reason: Reason) -> &'static str {
    match reason {
        Reason::Collision => "collides",
        Reason::Struck => "is hit",
        Reason::OffRoad => "off road",
        Reason::PlannerError => "errors",
        Reason::Stall => "stalls",
        Reason::Doomed => "about to crash",
        Reason::MissedTask => "misses task",
        Reason::Progress => "loses time",
        Reason::Margin => "too close",
        Reason::Comfort => "rough ride",
        Reason::Rules => "breaks rules",
    }
}

/// The leader's collisions, and its other failures too: one that stalls or errs collides little.
fn safety(view: &View) -> String {
    let totals = &view.report.summary.standings[0].record.totals;
    let others = others(view, Event::AvoidableCollision, "Avoidable collisions of");
    if totals.count(Event::PlannerError) == totals.episodes {
        let name = view.labels[0];
        return format!(
            "{name} gives an error in every episode, so its safety is unknown.{others}"
        );
    }
    let (all, avoidable) =
        (totals.count(Event::Collision), totals.count(Event::AvoidableCollision));
    let Estimate { value, high, .. } = totals.rate(Event::AvoidableCollision);
    let collisions = match avoidable {
        0 => "no avoidable collision".to_owned(),
        count => counted(count, "avoidable collision"),
    };
    let rate = match avoidable {
        0 => format!("the true rate may be up to {}", percent(high)),
        _ => percent(value),
    };
    let mut text = format!(
        "{} has {collisions} in {} ({rate})",
        view.labels[0],
        counted(totals.episodes, "episode")
    );
    if all > avoidable {
        text += &format!(", and {} with no known way out", counted(all - avoidable, "collision"));
    }
    let failures = [
        (Event::OffRoad, "leaves the road"),
        (Event::Doomed, "ends heading for a crash"),
        (Event::Stall, "stalls"),
        (Event::PlannerError, "gives an error"),
    ];
    let failures = failures.into_iter().filter(|(event, _)| totals.count(*event) > 0);
    let failures: Vec<String> = failures
        .map(|(event, what)| format!("{what} in {}", thousands(totals.count(event))))
        .collect();
    match &failures[..] {
        [] => {}
        [one] => text += &format!(". It {one}"),
        [rest @ .., last] => text += &format!(". It {} and {last}", rest.join(", ")),
    }
    format!("{text}.{others}")
}

fn tasks(view: &View) -> String {
    let done = percent(view.board.lines[0].rate(Event::GoalReached).value);
    let others = others(view, Event::GoalReached, "Tasks done by");
    format!("{} does {done} of its tasks.{others}", view.labels[0])
}

/// The range of a rate among all but the leader.
fn others(view: &View, event: Event, opening: &str) -> String {
    let rates = view.board.lines[1..].iter().map(|line| line.rate(event).value);
    let (least, most) = (rates.clone().fold(1.0, f64::min), rates.fold(0.0, f64::max));
    match view.labels[1..] {
        [] => String::new(),
        [only] => format!(" {opening} {only}: {}.", percent(most)),
        _ if least == most => format!(" {opening} the others: {} each.", percent(most)),
        _ => format!(" {opening} the others: {} to {}.", percent(least), percent(most)),
    }
}

/// Round scores that enclose all the intervals, in at most six steps.
fn score_ticks(scores: impl Iterator<Item = Estimate>) -> Vec<f64> {
    let ends = scores.flat_map(|score| [score.low, score.value, score.high]);
    let (low, high) = ends.fold((1.0, 0.0), |(low, high), end| (end.min(low), end.max(high)));
    let in_steps_of = |hundredths: u32| {
        let step = f64::from(hundredths);
        let (first, last) = ((100.0 * low / step).floor(), (100.0 * high / step).ceil());
        let ticks = first as u32..=last.min(100.0 / step) as u32;
        ticks.map(|tick| f64::from(tick * hundredths) / 100.0).collect::<Vec<_>>()
    };
    let mut choices = [1, 2, 5, 10, 20].into_iter().map(in_steps_of);
    let fitting = choices.find(|ticks| ticks.len() <= 7).filter(|_| high - low > 1e-6);
    fitting.unwrap_or(vec![0.0, 0.2, 0.4, 0.6, 0.8, 1.0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_holds_every_interval_and_is_never_a_point() {
        let ticks = |ends: &[(f64, f64)]| {
            score_ticks(ends.iter().map(|&(low, high)| Estimate { value: low, low, high }))
        };
        assert_eq!(ticks(&[(0.77, 0.81), (0.41, 0.47)]), [0.4, 0.5, 0.6, 0.7, 0.8, 0.9]);
        assert_eq!(ticks(&[(0.701, 0.728)]), [0.7, 0.71, 0.72, 0.73]);
        for ends in [&[(0.0, 0.0)][..], &[(1.0, 1.0)], &[(0.0, 0.0), (0.9, 1.0)]] {
            assert_eq!(ticks(ends), [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]);
        }
    }
}
