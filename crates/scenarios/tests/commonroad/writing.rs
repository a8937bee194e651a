//! Exports and solutions.

use lanebench_core::actor::{Motion, RecordedState, Simulated};
use lanebench_core::{
    Actor, ActorKind, CommonRoadOrigin, EgoStart, EgoState, Goal, Interval, Pose, ReferenceLine,
    Road, Scenario, Segment,
};
use lanebench_scenarios::commonroad::{export, solution};

use crate::build::{assert_near, load};
use crate::obstacles::states;

/// Three lanes in a left bend of radius 400 m; the right one ends after 120 m.
fn lane_drop() -> Scenario {
    let arc =
        Segment { length_m: 600.0, start_curvature_per_m: 0.0025, end_curvature_per_m: 0.0025 };
    let mut road = Road::uniform(ReferenceLine::from_segments(&[arc]), 3, 3.5);
    road.lanes[0].end_m = 120.0;
    road.speed_limit_mps = Some(30.0);
    let ego = EgoStart::in_lane(&road, 0, 0.0, 20.0);
    let mut scenario = Scenario::new("drop <&\"\u{1}>", "test", 8.0, road, ego);
    scenario.task.target_lane = Some(2);
    scenario
}

fn read_back(scenario: &Scenario, tracks: &[Vec<RecordedState>]) -> Scenario {
    load(export(scenario, tracks).xml).unwrap().scenarios.remove(0)
}

#[test]
fn the_road_and_the_task_survive_an_export() {
    let original = lane_drop();
    let copy = read_back(&original, &[]);
    assert_eq!((copy.ego.pose, copy.ego.speed_mps), (original.ego.pose, 20.0));
    assert_eq!((copy.duration_s, copy.task.target_lane), (8.0, Some(2)));
    assert_eq!(copy.task.goals[0].time_s, Interval::new(8.0, 8.0));
    assert_eq!((copy.road.lanes.len(), copy.road.speed_limit_mps), (3, Some(30.0)));
    let lane_end = copy.road.to_frame(original.road.to_world(120.0, 0.0).position);
    assert_near(copy.road.lanes[0].end_m, lane_end.s_m, 0.5);
    for (lane, s_m) in [(0, 100.0), (1, 0.0), (2, 200.0)] {
        let centre = original.road.to_world(s_m, original.road.lanes[lane].centre_m(s_m));
        let place = copy.road.to_frame(centre.position);
        assert_near(place.d_m, copy.road.lanes[lane].centre_m(place.s_m), 0.02);
    }
}

#[test]
fn a_goal_region_survives_an_export() {
    let (mut original, mut goal) = (lane_drop(), Goal::default());
    goal.time_s = Interval::new(2.0, 1e9);
    (goal.s_m, goal.d_m) = (Some(Interval::new(100.0, 110.0)), Some(Interval::new(3.0, 4.0)));
    original.task.goals.push(goal);
    let task = read_back(&original, &[]).task;
    assert_eq!((task.goals[0].time_s, task.target_lane), (Interval::new(2.0, 8.0), Some(1)));
    let holds = |s_m| {
        task.goals[0].area.as_ref().unwrap().contains(original.road.to_world(s_m, 3.5).position)
    };
    assert_eq!([99.9, 100.1, 109.9, 110.1].map(holds), [false, true, true, false]);
}

#[test]
fn traffic_survives_an_export_and_losses_are_named() {
    let mut original = lane_drop();
    let parked = Pose::new(90.0, 10.0, 0.25);
    original.actors = vec![
        Actor::new("truck", ActorKind::Truck, Motion::Simulated(Simulated::default())),
        Actor::new("debris", ActorKind::Obstacle, Motion::Fixed(parked)),
    ];
    let track = |pose: &dyn Fn(f64) -> Pose, speed_mps| -> Vec<_> {
        let times_s = (0..=160).map(|step| 0.05 * f64::from(step));
        times_s
            .map(|time_s| RecordedState { time_s, pose: pose(time_s), speed_mps, occupancy: None })
            .collect()
    };
    let tracks = [
        track(&|time_s| original.road.to_world(30.0 + 15.0 * time_s, 3.5), 15.0),
        track(&|_| parked, 0.0),
    ];
    let copy = read_back(&original, &tracks);
    let [debris, truck] = &copy.actors[..] else { panic!("two actors") };
    assert_eq!((debris.kind, &debris.motion), (ActorKind::Obstacle, &Motion::Fixed(parked)));
    assert_eq!((truck.kind, truck.length_m, states(truck).len()), (ActorKind::Truck, 12.0, 81));
    assert_near(
        (states(truck)[80].pose.position - tracks[0][160].pose.position).length(),
        0.0,
        1e-5,
    );

    assert!(export(&original, &tracks).left_out.is_empty());
    original.road.friction = 0.2;
    assert_eq!(export(&original, &tracks).left_out, ["the road's friction"]);
}

#[test]
fn a_solution_has_whole_steps_and_shows_a_collision_between_two() {
    let origin = CommonRoadOrigin {
        benchmark_id: "ZAM_Test-1_1_T-1".into(),
        format_version: "2020a".into(),
        problem_id: "8".into(),
        step_s: 0.04,
        first_step: 3,
    };
    let drive = [0.0, 0.05, 0.1].map(|time_s| {
        let mut ego = EgoState::default();
        (ego.pose, ego.speed_mps) = (Pose::new(10.0 * time_s, 0.0, 0.0), 10.0);
        (time_s, ego)
    });
    for (ended_early, steps, places) in
        [(false, "3 4 5", "0 0.4 0.8"), (true, "3 4 5 6", "0 0.4 0.8 1.2")]
    {
        let text = solution(&origin, &drive, ended_early);
        let document = roxmltree::Document::parse(&text).unwrap();
        let values = |name: &str| {
            let nodes = document.descendants().filter(|node| node.has_tag_name(name));
            nodes.filter_map(|node| node.text()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!((values("time"), values("x")), (steps.into(), places.into()));
        assert_eq!(
            document.root_element().attribute("benchmark_id"),
            Some("ST2:SM1:ZAM_Test-1_1_T-1:2020a")
        );
    }
}

#[test]
fn two_way_roads_limits_solid_lines_and_commands_survive_an_export() {
    for side in ["left", "right"] {
        let text = format!(
            "duration = 10
            ego = {{ lane = 0, speed = 20, commands = [{{ time = 3, target_lane = 1 }}] }}
            [road]
            lanes = 2
            oncoming_lanes = 2
            oncoming_side = '{side}'
            speed_limit = 30
            width_changes = [{{ lane = 1, start = 20, width = 2.5 }}]
            zones = [{{ start = 60, end = 120, speed_limit = 15 }}, {{ start = 200, speed_limit = 'none' }}]
            solid_lines = [{{ from = 1, to = 0, start = 40, end = 90 }}, {{ from = 2, to = 3, start = 150 }}]"
        );
        let original = lanebench_scenarios::parse_scenario("a.toml".as_ref(), &text).unwrap();
        let copy = read_back(&original, &[]);
        assert_eq!((copy.task.target_lane, copy.road.oncoming_lanes.len()), (Some(1), 2));
        for s_m in [10.0, 50.0, 80.0, 100.0, 170.0, 250.0] {
            let rules = |road: &Road| {
                let allowed: Vec<_> =
                    (0..16).map(|pair| road.may_cross(pair / 4, pair % 4, s_m)).collect();
                (road.speed_limit_at_mps(s_m), allowed)
            };
            assert_eq!(rules(&copy.road), rules(&original.road), "{side} at {s_m}");
            assert_near(copy.road.lanes[1].width_m(s_m), original.road.lanes[1].width_m(s_m), 0.05);
        }
    }
}

#[test]
fn the_points_at_a_roads_end_are_not_in_a_row() {
    // The official boundary check crashes on those. Of three lanes, the inner edges lie 8/9 of 5 cm out.
    let (original, text) = (lane_drop(), export(&lane_drop(), &[]).xml);
    let document = roxmltree::Document::parse(&text).unwrap();
    let bounds = document.descendants().filter(|node| node.has_tag_name("leftBound"));
    let first_s_m = |bound: roxmltree::Node| {
        let mut numbers = bound
            .descendants()
            .filter_map(|node| node.is_text().then(|| node.text()?.parse().ok())?);
        original
            .road
            .to_frame(lanebench_core::Point::new(numbers.next().unwrap(), numbers.next().unwrap()))
            .s_m
    };
    for (s_m, bow_m) in bounds.map(first_s_m).zip([0.0444, 0.0444, 0.0]) {
        assert_near(s_m, -50.0 - bow_m, 1e-3);
    }
}
