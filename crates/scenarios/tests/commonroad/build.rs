//! Small CommonRoad files, put together from parts.

use lanebench_core::Scenario;
use lanebench_scenarios::commonroad::{Loaded, read};
use lanebench_scenarios::input::InputError;

pub fn point(x: f64, y: f64) -> String {
    format!("<point><x>{x}</x><y>{y}</y></point>")
}

pub fn exact(name: &str, value: f64) -> String {
    format!("<{name}><exact>{value}</exact></{name}>")
}

pub fn range(name: &str, min: f64, max: f64) -> String {
    format!("<{name}><intervalStart>{min}</intervalStart><intervalEnd>{max}</intervalEnd></{name}>")
}

pub fn rectangle(length: f64, width: f64, x: f64, y: f64) -> String {
    format!(
        "<rectangle><length>{length}</length><width>{width}</width><center><x>{x}</x><y>{y}</y></center></rectangle>"
    )
}

/// `edges` pairs each point of the right bound with one of the left.
pub fn lanelet_between(id: u32, edges: &[[(f64, f64); 2]], tags: &str) -> String {
    let bound = |side: usize| {
        edges.iter().map(|pair| point(pair[side].0, pair[side].1)).collect::<String>()
    };
    let (right, left) = (bound(0), bound(1));
    format!(
        "<lanelet id='{id}'><leftBound>{left}</leftBound><rightBound>{right}</rightBound>{tags}</lanelet>\n"
    )
}

/// 4 m wide in y, around these points.
pub fn lanelet(id: u32, centre: &[(f64, f64)], tags: &str) -> String {
    let half = if centre[1].0 >= centre[0].0 { 2.0 } else { -2.0 };
    let edges: Vec<_> = centre.iter().map(|&(x, y)| [(x, y - half), (x, y + half)]).collect();
    lanelet_between(id, &edges, tags)
}

/// 4 m wide, leaving (`x`, 0) along the x axis and turning left through `angle`.
pub fn bend(id: u32, x: f64, radius: f64, angle: f64) -> String {
    let edges = (0..=100).map(|index| {
        let (sin, cos) = (angle * f64::from(index) / 100.0).sin_cos();
        [radius + 2.0, radius - 2.0].map(|edge| (x + edge * sin, radius - edge * cos))
    });
    lanelet_between(id, &edges.collect::<Vec<_>>(), "")
}

/// Along y = 0 and y = 4, from x = -50 to 300, with no tags.
pub fn two_lanes() -> String {
    lanelet(1, &[(-50.0, 0.0), (300.0, 0.0)], "") + &lanelet(2, &[(-50.0, 4.0), (300.0, 4.0)], "")
}

pub fn state(step: u32, x: f64, y: f64, more: &str) -> String {
    format!("<position>{}</position>{}{more}", point(x, y), exact("time", step.into()))
}

pub fn moving(heading: f64, speed: f64) -> String {
    exact("orientation", heading) + &exact("velocity", speed)
}

pub fn goal(first_step: u32, last_step: u32, position: &str, more: &str) -> String {
    let position = if position.is_empty() {
        String::new()
    } else {
        format!("<position>{position}</position>")
    };
    format!(
        "<goalState>{}{position}{more}</goalState>",
        range("time", first_step.into(), last_step.into())
    )
}

pub fn problem_from(id: u32, start: &str, goals: &str) -> String {
    format!(
        "<planningProblem id='{id}'><initialState>{start}</initialState>{goals}</planningProblem>\n"
    )
}

/// The ego leaves the origin along the x axis at 20 m/s.
pub fn problem(goals: &str) -> String {
    problem_from(900, &state(0, 0.0, 0.0, &moving(0.0, 20.0)), goals)
}

pub fn five_seconds() -> String {
    problem(&goal(50, 50, "", ""))
}

/// A car of 4 m by 2 m.
pub fn car(initial: &str, later: &[String]) -> String {
    let states: String = later.iter().map(|state| format!("<state>{state}</state>")).collect();
    obstacle(
        "dynamicObstacle",
        &rectangle(4.0, 2.0, 0.0, 0.0),
        initial,
        &format!("<trajectory>{states}</trajectory>"),
    )
}

pub fn obstacle(tag: &str, shape: &str, initial: &str, more: &str) -> String {
    format!(
        "<{tag} id='7'><type>car</type><shape>{shape}</shape><initialState>{initial}</initialState>{more}</{tag}>\n"
    )
}

pub fn file(parts: &[&str]) -> String {
    let root =
        "commonRoad commonRoadVersion='2020a' benchmarkID='ZAM_Test-1_1_T-1' timeStepSize='0.1'";
    format!("<{root}>\n{}</commonRoad>\n", parts.concat())
}

pub fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample.xml");
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

pub fn scenario(parts: &[&str]) -> Scenario {
    load(file(parts)).unwrap().scenarios.remove(0)
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
