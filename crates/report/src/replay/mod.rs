//! Replays: episodes as a page's player shows them.

mod data;
mod markings;
mod road;
mod series;
mod store;
mod thinking;

pub use data::{Drive, Replay};
use lanebench_core::Scenario;
use lanebench_study::Result;
use minijinja::context;
pub use store::{REPLAYS_FILE, Replays};

use crate::chart::Style;
use crate::page::{self, Markup};

pub const REPLAY_FILE: &str = "replay.html";
/// A replay with a page to itself has room for the thinking of every plan that it shows.
const THINKING_BYTES_ALONE: usize = 2 << 20;

/// A page that plays the first drive, with any other as a ghost. `command` is one that reruns it.
pub fn replay_page(scenario: &Scenario, drives: &[Drive], command: Option<&str>) -> Result<String> {
    let replay = Replay::with_room(scenario, drives, THINKING_BYTES_ALONE);
    let names: Vec<&str> = drives.iter().map(|drive| &*drive.row.planner).collect();
    let player = player(&[Markup::json(&replay)?], &names)?;
    let scores: Vec<_> = drives
        .iter()
        .map(|Drive { row, .. }| context! { planner => &*row.planner, tracker => &*row.tracker, score => row.score })
        .collect();
    page::render(
        include_str!("replay.html"),
        context! {
            id => scenario.id,
            family => scenario.family,
            friction => scenario.road.friction,
            parameters => scenario.parameters,
            labels => scenario.labels,
            scores, command, player,
        },
    )
}

/// The player, for a page to hold once; its script's `player.open(n)` shows the nth replay.
/// `replays` are JSON. `planners` are all those on the page, so that each keeps its colour.
pub(crate) fn player(replays: &[Markup], planners: &[&str]) -> Result<Markup> {
    let colours = Style::of_planners(planners).into_iter().map(|style| style.css());
    let colours: Vec<(&&str, String)> = planners.iter().zip(colours).collect();
    Ok(Markup(format!(
        "<style>{}</style>{}<script type=\"application/json\" id=\"replay-data\">[{},[{}]]</script><script>{}{}{}{}{}</script>",
        include_str!("player.css"),
        include_str!("player.html"),
        Markup::json(&colours)?.0,
        replays.iter().map(|json| json.0.as_str()).collect::<Vec<_>>().join(","),
        include_str!("scene.js"),
        include_str!("signals.js"),
        include_str!("thinking.js"),
        include_str!("unpack.js"),
        include_str!("player.js"),
    )))
}
