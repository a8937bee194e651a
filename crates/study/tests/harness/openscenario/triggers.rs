//! Conditions, edges, delays and priorities.

use super::build::*;

/// When a stop trigger fires, with `Car` doing 5 m/s and braking at 1 m/s² from 12 s on.
fn fires_s(stop: String) -> f64 {
    let mut files =
        Files::with_events(&[event("brake", "parallel", &speed(0, "linear rate 1"), &at(12.0))]);
    files.car_init = teleport(&in_lane(-1, 150.0)) + &set_speed(5);
    files.stop = format!("{stop}</ConditionGroup><ConditionGroup>{}", at(30.0));
    files.drive().end_s()
}

#[test]
fn entity_conditions_fire_when_their_quantity_passes_its_limit() {
    // The ego closes the 50 m between them at 5 m/s, 7 m to the side.
    let along = "relativeDistanceType='longitudinal' rule='lessThan'";
    let place = format!("<Position>{}</Position>", in_lane(-3, 140.0));
    let cases = [
        ("Ego", format!("<RelativeDistanceCondition entityRef='Car' {along} freespace='false' value='20'/>"), 6.0),
        ("Ego", format!("<RelativeDistanceCondition entityRef='Car' {along} freespace='true' coordinateSystem='lane' value='21'/>"), 5.0),
        ("Ego", "<RelativeDistanceCondition entityRef='Car' relativeDistanceType='cartesianDistance' rule='lessThan' freespace='false' value='25'/>".into(), 5.2),
        ("Ego", "<RelativeDistanceCondition entityRef='Car' relativeDistanceType='euclidianDistance' rule='lessThan' freespace='true' value='13'/>".into(), 6.8),
        ("Ego", format!("<TimeHeadwayCondition entityRef='Car' {along} freespace='false' value='3'/>"), 4.0),
        ("Car", format!("<TimeHeadwayCondition entityRef='Ego' {along} freespace='false' value='3'/>"), 10.0),
        ("Ego", format!("<TimeToCollisionCondition {along} freespace='true' value='2'><TimeToCollisionConditionTarget><EntityRef entityRef='Car'/></TimeToCollisionConditionTarget></TimeToCollisionCondition>"), 7.2),
        ("Ego", format!("<TimeToCollisionCondition alongRoute='true' rule='lessThan' freespace='false' value='1'><TimeToCollisionConditionTarget>{place}</TimeToCollisionConditionTarget></TimeToCollisionCondition>"), 3.0),
        ("Ego", format!("<ReachPositionCondition tolerance='5'>{place}</ReachPositionCondition>"), 3.5),
        ("Ego", format!("<DistanceCondition rule='lessThan' freespace='true' value='8'>{place}</DistanceCondition>"), 3.0),
        ("Ego", "<RelativeSpeedCondition entityRef='Car' rule='greaterThan' value='7'/>".into(), 14.0),
        ("Car", "<SpeedCondition rule='lessOrEqual' value='4'/>".into(), 13.0),
        ("Car", "<AccelerationCondition rule='lessThan' value='-0.5'/>".into(), 12.0),
        ("Car", "<StandStillCondition duration='2'/>".into(), 19.0),
        ("Car", "<TraveledDistanceCondition value='40'/>".into(), 8.0),
        ("Car", "<CollisionCondition><ByType type='vehicle'/></CollisionCondition>".into(), 30.0),
    ];
    for (entity, test, expected_s) in cases {
        let fired_s = fires_s(condition("none", 0.0, &by_entity(entity, &test)));
        assert!((fired_s - expected_s).abs() < 0.051, "{test} fired at {fired_s}");
    }
}

#[test]
fn edges_need_a_change_and_delays_shift_it() {
    let cases = [
        (condition("rising", 1.5, &time("greaterOrEqual", 2.0)), 3.5),
        (condition("rising", 0.0, &time("lessThan", 2.0)), 30.0),
        (condition("falling", 0.0, &time("lessThan", 2.0)), 2.0),
        (condition("risingOrFalling", 1.0, &time("lessThan", 2.0)), 3.0),
        (condition("none", 0.0, &time("equalTo", 2.02)), 2.05),
        // An edge lasts one step, and a delayed condition is the one of that long ago.
        (condition("rising", 0.0, &time("greaterOrEqual", 2.0)) + &at(3.0), 30.0),
        (condition("none", 2.0, &time("lessThan", 2.0)) + &at(3.0), 3.0),
        (condition("none", 0.0, &state("action", "brake", "runningState")), 12.0),
        (condition("none", 1.0, &state("event", "maneuver::brake", "startTransition")), 13.0),
        (condition("rising", 0.0, &state("story", "story", "completeState")), 17.0),
        (condition("falling", 0.0, &state("event", "brake", "standbyState")), 12.0),
    ];
    for (stop, expected_s) in cases {
        assert!((fires_s(stop.clone()) - expected_s).abs() < 1e-6, "{stop}");
    }
}

#[test]
fn priorities_decide_between_events_of_a_maneuver() {
    let drive = |priority: &str| {
        let change = lane_change("<AbsoluteTargetLane value='-2'/>", "linear time 1");
        let speed_up = event("first", "parallel", &speed(14, "linear rate 1"), &at(1.0));
        Files::with_events(&[speed_up, event("second", priority, &change, &at(2.0))]).drive()
    };
    let state = |drive: Drive| {
        (drive.car(4.0).speed_mps.round(), drive.y_m(4.0).round(), drive.y_m(7.0).round())
    };
    assert_eq!(state(drive("parallel")), (13.0, -5.0, -5.0));
    assert_eq!(state(drive("overwrite")), (11.0, -5.0, -5.0));
    assert_eq!(state(drive("skip")), (13.0, -2.0, -5.0));
}

#[test]
fn a_newer_action_stops_one_that_it_conflicts_with() {
    let mut files = Files::with_events(&[
        event("first", "parallel", &speed(30, "linear rate 1"), &at(1.0)),
        event("second", "parallel", &speed(0, "linear rate 2"), &at(3.0)),
    ]);
    files.stop = condition("none", 2.0, &state("action", "first", "stopTransition"));
    let drive = files.drive();
    assert_near(drive.end_s(), 5.0, 1e-6);
    assert_near(drive.car(5.0).speed_mps, 8.0, 1e-6);
}

#[test]
fn an_acts_triggers_start_and_stop_its_events() {
    let files =
        Files::with_events(&[event("it", "parallel", &speed(30, "linear rate 1"), &at(0.0))]);
    let passed =
        condition("none", 0.0, &by_entity("Car", "<TraveledDistanceCondition value='20'/>"));
    let triggers = format!(
        "<StartTrigger><ConditionGroup>{passed}</ConditionGroup></StartTrigger>\
         <StopTrigger><ConditionGroup>{}</ConditionGroup></StopTrigger></Act>",
        at(5.0)
    );
    let text = files.text().replace("</Act>", &triggers);
    let text = text.replace("'false'><EntityRef entityRef='Car'/></Actors>", "'true'></Actors>");
    assert_near(drive(&files.load_as(text).unwrap()).car(9.0).speed_mps, 13.0, 1e-6);
}

#[test]
fn a_repeated_event_can_count_in_a_variable_or_a_parameter() {
    for (kind, attribute) in [("Variable", "variable"), ("Parameter", "parameter")] {
        let add = format!(
            "<GlobalAction><{kind}Action {attribute}Ref='n'><ModifyAction><Rule><AddValue value='2'/></Rule>\
             </ModifyAction></{kind}Action></GlobalAction>"
        );
        let ends_s = |total: u32| {
            let again = event(
                "add",
                "parallel",
                &add,
                &condition("none", 1.0, &time("greaterOrEqual", 0.0)),
            );
            let test = format!(
                "<{kind}Condition {attribute}Ref='n' rule='greaterOrEqual' value='{total}'/>"
            );
            let files = Files {
                top: format!(
                    "<{kind}Declarations><{kind}Declaration name='n' {attribute}Type='int' value='1'/></{kind}Declarations>"
                ),
                events: again.replace("priority=", "maximumExecutionCount='3' priority="),
                stop: format!(
                    "{}</ConditionGroup><ConditionGroup>{}",
                    condition("none", 0.0, &by_value(&test)),
                    at(9.0)
                ),
                ..Files::default()
            };
            files.drive().end_s()
        };
        assert_near(ends_s(7), 3.0, 0.11);
        assert_near(ends_s(8), 9.0, 1e-6);
    }
}
