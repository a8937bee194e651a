//! OpenDRIVE geometry, lanes and chains.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::{FAR_M, Pose};

use super::build::*;

const ORIGIN: (f64, f64, f64) = (0.0, 0.0, 0.0);

/// Where `Car` is when placed on the reference line.
fn pose_at(geometries: &str, s_m: f64) -> Pose {
    let car_init = teleport(&format!("<RoadPosition roadId='1' s='{s_m}' t='0'/>"));
    let roads = road("1", "", geometries, &four_lanes());
    Files { roads, car_init, stop: at(0.1), ..Files::default() }.drive().car(0.0).pose
}

#[test]
fn each_kind_of_geometry_ends_where_it_should() {
    let check = |pose: Pose, (x_m, y_m, heading_rad): (f64, f64, f64)| {
        assert_near(pose.position.x_m, x_m, 0.002);
        assert_near(pose.position.y_m, y_m, 0.002);
        assert_near(pose.heading_rad, heading_rad, 1e-4);
    };
    let line = geometry(0.0, ORIGIN, 200.3, "<line/>");
    let arc = geometry(200.3, (200.3, 0.0, 0.0), 200.0, "<arc curvature='0.01'/>");
    check(pose_at(&(line + &arc), 200.3 + 50.0 * PI), (300.3, 100.0, FRAC_PI_2));

    // The Fresnel integrals at 1 are 0.7798934 and 0.4382591.
    let spiral = format!("<spiral curvStart='0' curvEnd='{}'/>", PI / 200.0);
    check(pose_at(&geometry(0.0, ORIGIN, 200.0, &spiral), 200.0), (155.97868, 87.65182, FRAC_PI_2));

    // The parabola y = x² / 400 is 100 (√2 + asinh 1) long up to x = 200.
    let length_m = 100.0 * (2.0_f64.sqrt() + 1.0_f64.asinh());
    let cubic = |range: &str, scale: f64| {
        let (along, across) = (200.0 / scale, 100.0 / (scale * scale));
        format!(
            "<paramPoly3 pRange='{range}' aU='0' bU='{along}' cU='0' dU='0' aV='0' bV='0' cV='{across}' dV='0'/>"
        )
    };
    let poly3 = "<poly3 a='0' b='0' c='0.0025' d='0'/>".to_owned();
    let to_half_m = 100.0 * (0.5 * 1.25_f64.sqrt() + 0.5_f64.asinh());
    for shape in [cubic("normalized", 1.0), cubic("arcLength", length_m), poly3] {
        check(
            pose_at(&geometry(0.0, ORIGIN, length_m, &shape), to_half_m),
            (100.0, 25.0, 0.5_f64.atan()),
        );
    }
}

#[test]
fn speeds_hold_along_each_lane_of_a_bend() {
    let bend = geometry(0.0, ORIGIN, 500.0, "<arc curvature='0.005'/>");
    let files = Files { roads: road("1", "", &bend, &four_lanes()), ..Files::default() };
    let drive = files.drive();
    assert_near(drive.car(10.0).pose.heading_rad, 150.0 / 200.0 + 100.0 / 201.75, 1e-5);
    assert_near(files.scenario().road.curvature_per_m(0.0), 1.0 / 208.75, 1e-9);
    assert_near(drive.episode.metrics.distance_m, 100.0, 0.1);
}

#[test]
fn a_chain_may_hold_a_road_that_runs_backwards() {
    let link = "<link><successor elementType='road' elementId='2' contactPoint='end'/></link>";
    let first = road("1", link, &geometry(0.0, ORIGIN, 160.0, "<line/>"), &four_lanes());
    let mirrored = section(0.0, &[1, 2, 3].map(|id| lane(id, "")).concat(), "", &lane(-1, ""));
    let second = road("2", "", &geometry(0.0, (400.0, 0.0, PI), 240.0, "<line/>"), &mirrored);
    let onward = teleport("<LanePosition roadId='2' laneId='2' s='100' offset='0.5'/>");
    let mut files = Files::with_events(&[event("jump", "parallel", &onward, &at(5.0))]);
    files.roads = second + &first;
    let (drive, road) = (files.drive(), &files.scenario().road);
    assert_near(drive.x_m(4.0), 190.0, 1e-6);
    assert_near(drive.x_m(6.0), 310.0, 1e-6);
    assert_near(drive.y_m(6.0), -5.75, 1e-6);
    assert_eq!((road.lanes.len(), road.oncoming_lanes.len(), road.lanes[0].end_m), (3, 1, FAR_M));
    assert_near(road.end_m, 300.0, 1e-6);
}

#[test]
fn lanes_keep_their_course_when_sections_number_them_anew() {
    // From s = 200 a lane opens at the centre line, which moves left to make room for it.
    let opening = "<width sOffset='0' a='0' b='0.035' c='0' d='0'/><width sOffset='100' a='3.5' b='0' c='0' d='0'/>";
    let offsets = "<laneOffset s='200' a='0' b='0.035' c='0' d='0'/><laneOffset s='300' a='3.5' b='0' c='0' d='0'/>";
    let wider = section(
        200.0,
        &lane(1, ""),
        "",
        &[lane(-1, opening), lane(-2, ""), lane(-3, ""), lane(-4, "")].concat(),
    );
    let narrower = section(600.0, &lane(1, ""), "", &[-1, -2, -3].map(|id| lane(id, "")).concat());
    let roads = straight(&[offsets, &four_lanes(), &wider, &narrower].concat());
    let files = Files { roads, stop: at(20.0), ..Files::default() };
    assert_near(files.drive().y_m(20.0), -1.75, 1e-6);
    let lanes = &files.scenario().road.lanes;
    assert_eq!(lanes.len(), 4);
    assert_near(lanes[0].end_m, 500.0, 1e-6);
    // It is 2 m wide 57.1 m after it opens.
    assert_near(lanes[3].start_m, 157.1, 1.0);
    assert_near(lanes[3].width_m(180.0), 2.8, 1e-6);
}

#[test]
fn markings_and_limits_reach_the_planner() {
    let marks =
        "<roadMark sOffset='0' type='broken'/><roadMark sOffset='300' type='solid broken'/>";
    let right =
        [lane(-1, marks), lane(-2, ""), lane(-3, "<speed sOffset='700' max='50' unit='mph'/>")];
    let lanes =
        section(0.0, &lane(1, ""), "<roadMark sOffset='0' type='broken solid'/>", &right.concat());
    let types = "<type s='0' type='town'><speed max='36' unit='km/h'/></type><type s='400' type='rural'><speed max='no limit'/></type>";
    let roads = straight(&lanes).replace("<planView>", &format!("{types}<planView>"));
    let road = &Files { roads, ..Files::default() }.scenario().road;
    assert!(
        road.may_cross(2, 1, 190.0) && !road.may_cross(2, 1, 210.0) && road.may_cross(1, 2, 210.0)
    );
    assert!(!road.may_cross(2, 3, 0.0) && road.may_cross(3, 2, 0.0));
    assert_eq!(
        [0.0, 310.0, 610.0].map(|s_m| road.speed_limit_at_mps(s_m)),
        [Some(10.0), None, Some(22.352)]
    );
}

#[test]
fn the_ego_drives_either_side_under_either_rule() {
    for (rule, lane, heading_rad, oncoming_d_m) in
        [("RHT", 1, PI, 3.5), ("LHT", 1, 0.0, -3.5), ("LHT", -1, PI, -3.5), ("RHT", -1, 0.0, 3.5)]
    {
        let files = Files {
            roads: straight(&four_lanes())
                .replace("junction=", &format!("rule='{rule}' junction=")),
            ego_init: teleport(&in_lane(lane, 500.0)) + &set_speed(10),
            ..Files::default()
        };
        let end = files.drive().trace.frames.last().unwrap().ego.pose.position;
        assert_near(end.x_m, 500.0 + 100.0 * f64::cos(heading_rad), 0.1);
        assert_near(end.y_m, 1.75 * f64::from(lane), 0.01);
        assert_near(files.scenario().road.oncoming_lanes[0].centre_m(0.0), oncoming_d_m, 1e-9);
    }
}
