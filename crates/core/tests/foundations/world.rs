use lanebench_core::{
    Change, EgoStart, Interval, LaneCommand, Layout, PlannerView, ReferenceLine, Road, Scenario,
    WidthChange,
};

/// Lanes 0 and 1 are 4 and 3 m wide, and the oncoming lanes 2 and 3 are 3.5 and 2.5 m.
fn two_way(oncoming_on_right: bool, width_changes: Vec<WidthChange>) -> Road {
    let (widths_m, oncoming_widths_m) = (vec![4.0, 3.0], vec![3.5, 2.5]);
    let layout = Layout { widths_m, oncoming_widths_m, oncoming_on_right, width_changes };
    Road::laid_out(ReferenceLine::straight(), layout)
}

fn edges_m(road: &Road, s_m: f64) -> Vec<(f64, f64)> {
    road.all_lanes().map(|lane| lane.edges_m(s_m)).collect()
}

#[test]
fn oncoming_lanes_lie_on_either_side_and_are_not_among_the_lanes() {
    let (left, right) = (two_way(false, vec![]), two_way(true, vec![]));
    assert_eq!(edges_m(&left, 0.0), [(-2.0, 2.0), (2.0, 5.0), (5.0, 8.5), (8.5, 11.0)]);
    assert_eq!(edges_m(&right, 0.0), [(-2.0, 2.0), (2.0, 5.0), (-5.5, -2.0), (-8.0, -5.5)]);
    assert_eq!((left.lanes.len(), left.lane_at(0.0, 7.0), left.any_lane_at(0.0, 7.0)), (2, 1, 2));
    assert_eq!(
        [0, 1, 2, 3, 4].map(|lane| left.is_oncoming(lane)),
        [false, false, true, true, false]
    );
    assert_eq!([10.0, 12.0].map(|d_m| left.off_road_by_m(0.0, d_m)), [0.0, 1.0]);
    assert_eq!(left.oncoming_overlap_m(0.0, 4.0, 6.0), 1.0);
    assert!(!left.can_cross(1, 2, 0.0) && left.may_cross(1, 2, 0.0) && !left.may_cross(0, 2, 0.0));
    assert!(right.may_cross(0, 2, 0.0) && !right.may_cross(1, 2, 0.0));
}

#[test]
fn a_lane_that_narrows_takes_its_neighbours_with_it() {
    let change = |start_m, width_m| WidthChange { lane: 0, start_m, length_m: 40.0, width_m };
    let road = two_way(false, vec![change(100.0, 3.0), change(200.0, 5.0)]);
    for (s_m, half_m) in [(0.0, 2.0), (120.0, 1.75), (170.0, 1.5), (220.0, 2.0), (900.0, 2.5)] {
        assert_eq!(edges_m(&road, s_m)[..2], [(-half_m, half_m), (half_m, half_m + 3.0)]);
    }
}

#[test]
fn a_solid_line_may_forbid_one_direction_only() {
    let mut road = two_way(false, vec![]);
    road.paint_solid(1, 2, Interval::new(0.0, 100.0));
    road.forbid_crossing(1, 0, Interval::new(50.0, 100.0));
    let allowed = |s_m| [(0, 1), (1, 0), (1, 2), (2, 1)].map(|(a, b)| road.may_cross(a, b, s_m));
    assert_eq!(allowed(20.0), [true, true, false, false]);
    assert_eq!(allowed(70.0), [true, false, false, false]);
    assert_eq!(allowed(120.0), [true; 4]);
    assert!(road.crosses_solid_line(70.0, 2.1, 1.9) && !road.crosses_solid_line(70.0, 1.9, 2.1));
    assert_eq!([20.0, 120.0].map(|s_m| road.solid_line_overlap_m(s_m, 3.5, 5.5)), [0.5, 0.0]);
}

fn roadworks() -> Road {
    let mut road = two_way(false, vec![]);
    road.speed_limit_mps = Some(30.0);
    road.speed_limits =
        vec![Change { start_m: 200.0, value: Some(15.0) }, Change { start_m: 300.0, value: None }];
    road.frictions = vec![Change { start_m: 250.0, value: 0.25 }];
    road
}

#[test]
fn the_approach_speed_meets_the_limit_ahead() {
    // 100 m before the sign, √(15² + 2·2·100) = 25.
    let speeds_mps = [0.0, 100.0, 250.0, 300.0].map(|s_m| roadworks().approach_speed_mps(s_m, 2.0));
    assert_eq!(speeds_mps, [Some(30.0), Some(25.0), Some(15.0), None]);
}

#[test]
fn a_planner_is_told_what_is_in_force_and_no_command_early() {
    let mut scenario = Scenario::new("test", "test", 20.0, roadworks(), EgoStart::default());
    scenario.lane_commands = vec![LaneCommand { time_s: 5.0, lane: 1 }];
    let mut view = PlannerView::new(&scenario, 2.0);
    let mut told = |time_s, s_m| {
        view.update(&scenario, time_s, s_m);
        let (road, task) = (view.road(&scenario), view.task(&scenario));
        assert_eq!((road.friction_at(0.0), road.speed_limit_at_mps(0.0)), (1.8, Some(30.0)));
        (road.friction, road.speed_limit_mps, task.target_lane, task.commanded_at_s)
    };
    assert_eq!(told(4.9, 100.0), (1.8, Some(30.0), None, 0.0));
    assert_eq!(told(5.0, 260.0), (0.5, Some(15.0), Some(1), 5.0));
    assert_eq!(told(9.0, 310.0), (0.5, None, Some(1), 5.0));
}
