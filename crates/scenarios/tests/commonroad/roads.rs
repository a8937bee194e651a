//! Lanelets as a road.

use lanebench_core::{FAR_M, Point, Road};

use crate::build::*;

fn road(lanelets: &[&str]) -> Road {
    scenario(&[&lanelets.concat(), &five_seconds()]).road
}

fn off_road_by_m(road: &Road, x: f64, y: f64) -> f64 {
    let place = road.to_frame(Point::new(x, y));
    road.off_road_by_m(place.s_m, place.d_m)
}

#[test]
fn lanes_that_touch_are_neighbours_without_tags() {
    let road = road(&[&two_lanes()]);
    assert_eq!(road.lanes.len(), 2);
    assert!(road.can_cross(0, 1, 100.0));
    assert_near(road.lanes[1].centre_m(100.0), 4.0, 1e-9);
    assert_near(off_road_by_m(&road, 100.0, 6.5), 0.5, 1e-9);
    assert_near(road.end_m, 299.5, 0.51);
    assert_eq!((road.lanes[0].end_m, road.speed_limit_mps), (FAR_M, None));
}

#[test]
fn missing_and_circular_links_do_not_break_a_lane() {
    let first = lanelet(
        1,
        &[(-50.0, 0.0), (40.0, 0.0), (40.0, 0.0)],
        "<predecessor ref='1'/><successor ref='1'/>",
    );
    let road = road(&[&first, &lanelet(2, &[(40.0, 0.0), (200.0, 0.0)], "<successor ref='77'/>")]);
    assert_eq!(road.lanes.len(), 1);
    assert_near(road.end_m, 199.5, 0.51);
}

#[test]
fn a_bend_keeps_its_radius() {
    let road = road(&[&bend(1, 0.0, 100.0, 2.0)]);
    for s_m in [5.0, 100.0, 190.0] {
        assert_near(road.curvature_per_m(s_m), 0.01, 2e-4);
        let centre = road.to_world(s_m, road.lanes[0].centre_m(s_m)).position;
        assert_near((centre - Point::new(0.0, 100.0)).length(), 100.0, 0.02);
    }
}

#[test]
fn survey_noise_does_not_bend_the_road() {
    // Raw, this zigzag turns by 0.4 rad every half metre.
    let zigzag: Vec<_> =
        (-100..600).map(|i| (0.5 * f64::from(i), 0.05 * f64::from(1 - 2 * (i & 1)))).collect();
    let road = road(&[&lanelet(1, &zigzag, "")]);
    assert!(road.line.stations().iter().all(|station| station.curvature_per_m.abs() < 1e-3));
    assert_near(road.to_world(200.0, road.lanes[0].centre_m(200.0)).position.y_m, 0.0, 0.06);
}

#[test]
fn a_merging_lane_ends_where_a_car_no_longer_fits_and_its_taper_is_paved() {
    let road = road(&[
        &lanelet(1, &[(-50.0, 0.0), (100.0, 0.0)], ""),
        &lanelet(2, &[(100.0, 0.0), (140.0, 4.0)], "<successor ref='5'/>"),
        &lanelet(3, &[(-50.0, 4.0), (100.0, 4.0)], ""),
        &lanelet(4, &[(100.0, 4.0), (140.0, 4.0)], "<successor ref='5'/>"),
        &lanelet(5, &[(140.0, 4.0), (300.0, 4.0)], ""),
    ]);
    // The taper loses 0.1 m of width a metre, so 2 m are left at x = 120.
    assert_near(road.lanes[0].end_m, 120.0, 1.0);
    assert_eq!(road.lanes[1].end_m, FAR_M);
    assert_near(road.curvature_per_m(110.0), 0.0, 1e-9);
    assert_eq!(off_road_by_m(&road, 130.0, 1.2), 0.0);
    assert_near(off_road_by_m(&road, 130.0, 0.5), 0.5, 1e-6);
}

#[test]
fn at_a_fork_the_road_goes_to_the_goal_or_else_straight_on() {
    let lanelets = [
        lanelet(1, &[(-50.0, 0.0), (50.0, 0.0)], ""),
        bend(2, 50.0, 200.0, 1.0),
        lanelet(3, &[(50.0, 0.0), (300.0, 0.0)], ""),
    ]
    .concat();
    assert_near(road(&[&lanelets]).curvature_per_m(180.0), 0.0, 1e-9);
    let exit = scenario(&[&lanelets, &problem(&goal(0, 100, "<lanelet ref='2'/>", ""))]);
    assert_near(exit.road.curvature_per_m(180.0), 1.0 / 200.0, 1e-4);
}

#[test]
fn oncoming_lanes_are_kept_apart_and_shoulders_are_only_paved() {
    let road = road(&[
        &lanelet(1, &[(-50.0, 0.0), (300.0, 0.0)], "<adjacentLeft ref='2' drivingDir='opposite'/>"),
        &lanelet(2, &[(300.0, 4.0), (-50.0, 4.0)], ""),
        &lanelet(3, &[(-50.0, -4.0), (300.0, -4.0)], "<laneletType>shoulder</laneletType>"),
    ]);
    assert_eq!((road.lanes.len(), road.oncoming_lanes.len()), (1, 1));
    assert_near(road.oncoming_lanes[0].centre_m(100.0), 4.0, 1e-9);
    assert_eq!([5.0, -5.0, 7.0].map(|y| off_road_by_m(&road, 100.0, y)), [0.0, 0.0, 1.0]);
}

#[test]
fn a_ring_road_is_followed_once() {
    let road = road(&[&bend(1, 0.0, 60.0, std::f64::consts::TAU)]);
    assert_near(road.curvature_per_m(150.0), 1.0 / 60.0, 3e-4);
    assert_near(road.lanes[0].width_m(150.0), 4.0, 0.02);
}

#[test]
fn oncoming_lanes_may_lie_on_the_right() {
    let oncoming = |id, y| lanelet(id, &[(300.0, y), (-50.0, y)], "");
    let road = road(&[&two_lanes(), &oncoming(3, -8.0), &oncoming(4, -4.0)]);
    let centres_m: Vec<f64> = road.all_lanes().map(|lane| lane.centre_m(0.0).round()).collect();
    assert_eq!(centres_m, [0.0, 4.0, -4.0, -8.0]);
}

#[test]
fn a_speed_limit_holds_until_a_lanelet_names_another() {
    let sign = |id: u32, kind: &str, value: &str| {
        format!(
            "<trafficSign id='{id}'><trafficSignElement><trafficSignID>{kind}</trafficSignID>{value}</trafficSignElement></trafficSign>"
        )
    };
    let tags = [
        "<speedLimit>30</speedLimit>",
        "<trafficSignRef ref='8'/>",
        "",
        "<trafficSignRef ref='9'/>",
    ];
    let piece = |index: u32| {
        let x = 100.0 * f64::from(index);
        lanelet(index, &[(x - 50.0, 0.0), (x + 50.0, 0.0)], tags[index as usize])
    };
    let signs = sign(8, "274", "<additionalValue>15</additionalValue>") + &sign(9, "278", "");
    let road = road(&[&(0..4).map(piece).collect::<String>(), &signs]);
    let limits_mps = [49.0, 51.0, 200.0, 251.0].map(|s_m| road.speed_limit_at_mps(s_m));
    assert_eq!(limits_mps, [Some(30.0), Some(15.0), Some(15.0), None]);
}

#[test]
fn line_markings_say_which_way_a_line_may_be_crossed() {
    let marked = |lanelet: String, bound: &str, marking: &str| {
        lanelet.replace(bound, &format!("<lineMarking>{marking}</lineMarking>{bound}"))
    };
    for (marking, expected) in [
        ("dashed", [true, true]),
        ("no_marking", [true, true]),
        ("broad_solid", [false, false]),
        ("solid_dashed", [true, false]),
        ("dashed_solid", [false, true]),
    ] {
        for beside in [[(-50.0, 4.0), (300.0, 4.0)], [(300.0, 4.0), (-50.0, 4.0)]] {
            let road = road(&[
                &lanelet(1, &[(-50.0, 0.0), (100.0, 0.0)], ""),
                &marked(lanelet(2, &[(100.0, 0.0), (300.0, 0.0)], ""), "</leftBound>", marking),
                &lanelet(3, &beside, ""),
            ]);
            let allowed = |s_m| [road.may_cross(0, 1, s_m), road.may_cross(1, 0, s_m)];
            assert_eq!((allowed(99.0), allowed(101.0)), ([true; 2], expected), "{marking}");
        }
    }
}
