//! Actions and positions, against values worked out by hand.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_sim::{Rates, Setup, is_avoidable};

use super::build::*;

fn at_one_second(action: &str) -> Drive {
    Files::with_events(&[event("it", "parallel", action, &at(1.0))]).drive()
}

#[test]
fn speed_changes_follow_their_shape_and_dimension() {
    // From 10 to 18 m/s, and each of them takes 4 s. The second figure is the speed after 1 s.
    let cases = [
        ("linear time 4", 12.0),
        ("linear rate -2", 12.0),
        ("linear distance 56", 12.0),
        ("cubic rate 3", 10.0 + 8.0 * (3.0 / 16.0 - 2.0 / 64.0)),
        (&format!("sinusoidal rate {PI}"), 14.0 - 4.0 * 0.5_f64.sqrt()),
    ];
    let strict = "<SpeedActionDynamics followingMode='position'";
    for (how, early_mps) in cases {
        let drive = at_one_second(&speed(18, how).replace("<SpeedActionDynamics", strict));
        assert_near(drive.car(2.0).speed_mps, early_mps, 1e-6);
        assert_near(drive.car(3.0).speed_mps, 14.0, 1e-6);
        assert_near(drive.car(5.0).speed_mps, 18.0, 1e-6);
        // Each step is driven at its last speed, which adds half a step of the change.
        assert_near(drive.x_m(5.0), 160.0 + 56.0 + 8.0 * 0.025, 1e-6);
    }
    assert_near(at_one_second(&speed(18, "linear rate 0")).car(9.0).speed_mps, 10.0, 1e-9);
    // The car can do 2 m/s².
    assert_near(at_one_second(&speed(18, "linear time 1")).car(3.0).speed_mps, 14.0, 1e-6);
    assert_near(at_one_second(&set_speed(-2)).x_m(6.0), 150.0, 1e-6);
}

#[test]
fn lane_changes_follow_their_shape_and_dimension() {
    let quarter = 0.5 - 0.5 * 0.5_f64.sqrt();
    let cases = [
        ("linear rate 0.875", 0.25),
        ("cubic time 4", 3.0 / 16.0 - 2.0 / 64.0),
        ("sinusoidal distance 40", quarter),
        (&format!("sinusoidal rate {}", FRAC_PI_2 * 0.875), quarter),
    ];
    for (how, share) in cases {
        let drive = at_one_second(&lane_change("<AbsoluteTargetLane value='-2'/>", how));
        assert_near(drive.y_m(2.0), -1.75 - 3.5 * share, 1e-6);
        assert_near(drive.y_m(5.0), -5.25, 1e-6);
    }
    // The speed is along the path, which is the long side of a triangle.
    let target = "<RelativeTargetLane entityRef='Ego' value='1'/>";
    let drive = at_one_second(&lane_change(target, "linear time 1"));
    assert_near(drive.x_m(2.0), 160.0 + (100.0_f64 - 3.5 * 3.5).sqrt(), 1e-6);
    assert_near(drive.car(1.5).pose.heading_rad, -0.35_f64.asin(), 1e-6);
    // Lane 0 has no width, and is not counted.
    let target = "<RelativeTargetLane entityRef='Car' value='1'/>";
    assert_near(at_one_second(&lane_change(target, "step time 0")).y_m(1.0), 1.75, 1e-9);
}

#[test]
fn a_lane_offset_takes_the_time_that_its_acceleration_allows() {
    let offset = |target: &str| {
        at_one_second(&format!(
            "<PrivateAction><LateralAction><LaneOffsetAction continuous='false'>\
             <LaneOffsetActionDynamics dynamicsShape='cubic' maxLateralAcc='1.5'/>\
             <LaneOffsetTarget>{target}</LaneOffsetTarget></LaneOffsetAction></LateralAction></PrivateAction>"
        ))
    };
    // A cubic's peak is 6 d / T², so 1 m takes 2 s and 4 m take 4 s.
    let drive = offset("<AbsoluteTargetLaneOffset value='1'/>");
    assert_near(drive.y_m(2.0), -1.25, 1e-6);
    assert_near(drive.y_m(9.0), -0.75, 1e-6);
    assert_near(
        offset("<RelativeTargetLaneOffset entityRef='Ego' value='3'/>").y_m(3.0),
        -3.75,
        1e-3,
    );
}

#[test]
fn a_distance_is_taken_at_once_or_within_limits() {
    let keep = |attributes: &str, limits: &str| {
        let action = format!(
            "<PrivateAction><LongitudinalAction><LongitudinalDistanceAction entityRef='Ego' {attributes}>\
             {limits}</LongitudinalDistanceAction></LongitudinalAction></PrivateAction>"
        );
        Files {
            stop: at(30.0),
            ..Files::with_events(&[event("it", "parallel", &action, &at(1.0))])
        }
        .drive()
    };
    let ahead =
        "continuous='false' freespace='true' timeGap='2' displacement='leadingReferencedEntity'";
    assert_near(keep(ahead, "").x_m(1.0), 110.0 + 20.0 + 4.0, 0.01);
    assert_near(
        keep("continuous='true' freespace='false' distance='15'", "").x_m(8.0),
        165.0,
        0.01,
    );

    let drive = keep(ahead, "<DynamicConstraints maxDeceleration='1'/>");
    assert_near(drive.car(3.0).speed_mps, 8.0, 1e-6);
    assert_near(drive.x_m(20.0), 300.0 + 24.0, 1.0);
}

fn polyline(reference: &str, vertices: &[(f64, &str)]) -> String {
    let vertex = |(time_s, at): &(f64, &str)| {
        format!("<Vertex time='{time_s}'><Position>{at}</Position></Vertex>")
    };
    format!(
        "<PrivateAction><RoutingAction><FollowTrajectoryAction><Trajectory name='t' closed='false'><Shape>\
         <Polyline>{}</Polyline></Shape></Trajectory><TimeReference>{reference}</TimeReference>\
         </FollowTrajectoryAction></RoutingAction></PrivateAction>",
        vertices.iter().map(vertex).collect::<String>()
    )
}

#[test]
fn a_polyline_is_followed_by_its_times_or_at_the_entitys_speed() {
    let vertices = [
        (0.0, "<RelativeObjectPosition entityRef='Car' dx='0' dy='0'/>"),
        (1.0, "<WorldPosition x='180' y='-1.75'/>"),
        (2.0, "<WorldPosition x='180' y='18.25'/>"),
    ];
    let timed = |domain: &str| {
        let timing = format!("<Timing domainAbsoluteRelative='{domain}' scale='2' offset='1'/>");
        at_one_second(&polyline(&timing, &vertices))
    };
    assert_near(timed("absolute").x_m(2.0), 170.0, 1e-6);
    let drive = timed("relative");
    assert_near(drive.x_m(2.0), 160.0, 1e-6);
    assert_near(drive.y_m(5.0), 8.25, 1e-6);
    assert_near(drive.car(5.0).pose.heading_rad, FRAC_PI_2, 1e-6);
    assert_near(drive.car(5.0).speed_mps, 10.0, 1e-6);
    assert_near(at_one_second(&polyline("<None/>", &vertices)).y_m(3.5), 3.25, 1e-6);
}

#[test]
fn positions_are_of_the_reference_point() {
    let cases = [
        ("<WorldPosition x='130' y='2' h='3'/>", (130.0, 2.0, 3.0)),
        ("<RoadPosition roadId='1' s='130' t='-2'/>", (130.0, -2.0, 0.0)),
        ("<LanePosition roadId='1' laneId='1' s='130' offset='0.5'/>", (130.0, 2.25, PI)),
        ("<RelativeWorldPosition entityRef='Ego' dx='20' dy='4'/>", (120.0, -4.75, 0.0)),
        ("<RelativeRoadPosition entityRef='Ego' ds='-20' dt='4'/>", (80.0, -4.75, 0.0)),
        ("<RelativeLanePosition entityRef='Ego' dLane='3' dsLane='9'/>", (109.0, 1.75, PI)),
        (
            "<LanePosition roadId='1' laneId='1' s='130'><Orientation type='absolute' h='1'/></LanePosition>",
            (130.0, 1.75, 1.0_f64),
        ),
    ];
    for (position, (x_m, y_m, heading_rad)) in cases {
        let car = CAR.replace("x='0'", "x='1.5'");
        let drive =
            Files { car, car_init: teleport(position), stop: at(0.5), ..Files::default() }.drive();
        assert_near(drive.x_m(0.0), x_m + 1.5 * heading_rad.cos(), 1e-6);
        assert_near(drive.y_m(0.0), y_m + 1.5 * heading_rad.sin(), 1e-6);
    }
}

#[test]
fn the_ego_may_be_placed_by_an_entity_that_is_placed_after_it() {
    let ego_init = teleport("<RelativeLanePosition entityRef='Car' dLane='-1' ds='-30'/>")
        + &speed_towards(
            "<RelativeTargetSpeed entityRef='Car' value='1.5' speedTargetValueType='factor' continuous='false'/>",
            "step time 0",
        );
    let scenario = Files { ego_init, ..Files::default() }.scenario();
    assert_near(scenario.ego.pose.position.x_m, 120.0, 1e-6);
    assert_eq!((scenario.ego.pose.position.y_m, scenario.ego.speed_mps), (-5.25, 15.0));
}

#[test]
fn entities_come_and_go_and_pass_through_nothing_when_they_jump() {
    let entity = |inside: &str| {
        format!(
            "<GlobalAction><EntityAction entityRef='Car'>{inside}</EntityAction></GlobalAction>"
        )
    };
    let add =
        format!("<AddEntityAction><Position>{}</Position></AddEntityAction>", in_lane(-3, 300.0));
    let drive = Files::with_events(&[
        event("go", "parallel", &entity("<DeleteEntityAction/>"), &at(1.0)),
        event("come", "parallel", &entity(&add), &at(2.0)),
        event("jump", "parallel", &teleport(&in_lane(-3, 50.0)), &at(3.0)),
    ])
    .drive();
    assert!(drive.others(1.5).is_empty());
    assert_near(drive.x_m(2.5), 305.0, 1e-6);
    assert_near(drive.x_m(10.0), 120.0, 1e-6);
}

#[test]
fn the_egos_own_actions_take_their_time_and_move_nothing() {
    let mut files =
        Files::with_events(&[event("brake", "parallel", &speed(0, "linear rate 2"), &at(1.0))]);
    files.stop = condition("none", 0.0, &state("event", "brake", "endTransition"));
    let text = files
        .text()
        .replace("<EntityRef entityRef='Car'/></Actors>", "<EntityRef entityRef='Ego'/></Actors>");
    let drive = drive(&files.load_as(text).unwrap());
    assert_near(drive.end_s(), 6.0, 0.051);
    assert_near(drive.episode.metrics.distance_m, 60.0, 0.6);
}

#[test]
fn the_search_for_a_way_through_meets_the_storyboard() {
    let is_avoidable = |gap_m: f64| {
        let ahead =
            format!("<RelativeObjectPosition entityRef='Ego' dx='{}' dy='0'/>", gap_m + 4.0);
        let mut files =
            Files::with_events(&[event("appear", "parallel", &teleport(&ahead), &at(0.1))]);
        files.car_init = teleport(&in_lane(-1, 150.0));
        let scenario = files.scenario();
        let (vehicle, rates) = (scenario.vehicle.unwrap(), Rates::default());
        let tracker = &lanebench_control::trackers()[0];
        let build = || tracker.build(tracker.defaults(), &vehicle, 0.05);
        is_avoidable(&Setup { scenario: &scenario, vehicle: &vehicle, rates }, &build)
    };
    // It stops from 10 m/s in 10 m.
    assert!(is_avoidable(20.0) && !is_avoidable(1.0));
}
