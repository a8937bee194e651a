//! The `[[vehicles]]` tables, with their drivers and events.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use lanebench_core::actor::{Action, Driver, Event, Motion, Simulated, Temper, Trigger};
use lanebench_core::{Actor, ActorKind, Footprint, Road, Scenario, names};

use super::lanes::{read_any_lane, read_lane_at};
use super::{OFFSETS_M, PLACES_M, SPEEDS_MPS, TIMES_S, limited_list};
use crate::input::{InputError, Table, Value};

const MAX_VEHICLES: usize = 1000;
const MAX_EVENTS: usize = 1000;
const MAX_REVERSING_MPS: f64 = 15.0;
const TRIGGER_KEYS: [&str; 3] = ["time", "gap", "ego_changes_lane"];
/// The keys that tell the actions apart. A lane change and a turn also take a `duration`.
const ACTION_KEYS: [&[&str]; 4] =
    [&["speed", "rate"], &["lane", "offset"], &["amplitude", "period"], &["heading"]];

/// Key, unit, allowed values and place.
type DriverField = (&'static str, &'static str, RangeInclusive<f64>, fn(&mut Driver) -> &mut f64);

pub(super) const DRIVER_FIELDS: [DriverField; 7] = [
    ("desired_speed", "m/s", SPEEDS_MPS, |driver| &mut driver.desired_speed_mps),
    ("headway", "s", 0.0..=20.0, |driver| &mut driver.headway_s),
    ("standstill_gap", "m", 0.1..=50.0, |driver| &mut driver.standstill_gap_m),
    ("accel", "m/s²", 0.1..=15.0, |driver| &mut driver.accel_mps2),
    ("comfortable_brake", "m/s²", 0.1..=15.0, |driver| &mut driver.comfortable_brake_mps2),
    ("max_brake", "m/s²", 0.1..=15.0, |driver| &mut driver.max_brake_mps2),
    ("politeness", "", 0.0..=1.0, |driver| &mut driver.politeness),
];

/// The vehicles of a scenario that has its road and its ego. None starts in contact.
pub(super) fn read_vehicles(
    values: &[Value],
    scenario: &Scenario,
) -> Result<Vec<Actor>, InputError> {
    if let Some(excess) = values.get(MAX_VEHICLES) {
        return Err(excess
            .error(format!("there are more vehicles than the limit of {MAX_VEHICLES}"))
            .over_limit());
    }
    let ego = scenario.vehicle.unwrap_or_default();
    let mut placed =
        vec![("ego".to_owned(), Footprint::new(scenario.ego.pose, ego.length_m, ego.width_m))];
    let mut actors = Vec::new();
    for (index, value) in values.iter().enumerate() {
        let (actor, footprint) = read_vehicle(value, index + 1, &scenario.road)?;
        let id = &actor.id;
        for (other, other_footprint) in &placed {
            if other == id {
                return Err(value.error(format!("the id `{id}` is already taken")));
            }
            if other_footprint.overlaps(&footprint) {
                return Err(value.error(format!(
                    "vehicle `{id}` starts in contact with `{other}`; \
                     `s` is the distance from the ego's centre to its centre"
                )));
            }
        }
        placed.push((id.clone(), footprint));
        actors.push(actor);
    }
    Ok(actors)
}

fn read_vehicle(
    value: &Value,
    number: usize,
    road: &Road,
) -> Result<(Actor, Footprint), InputError> {
    let table = value.table(&[
        "id",
        "kind",
        "length",
        "width",
        "lane",
        "offset",
        "s",
        "heading",
        "speed",
        "hidden_until",
        "driver",
        "events",
    ])?;
    let kinds = ActorKind::ALL;
    let kind = table.optional("kind", |kind| kind.choice("kind", kinds.map(ActorKind::name)))?;
    let kind = kind.map_or(ActorKind::Car, |index| kinds[index]);
    let length_m = table.number("length", "m", 0.001..=1000.0)?.unwrap_or(kind.usual_size_m().0);
    let width_m = table.number("width", "m", 0.001..=100.0)?.unwrap_or(kind.usual_size_m().1);
    let motion = read_motion(&table, road)?;
    let d_m = road.lane(motion.lane).centre_m(motion.s_m) + motion.offset_m;
    let mut pose = road.to_world(motion.s_m, d_m);
    pose.heading_rad += motion.heading_rad;
    let footprint = Footprint::new(pose, length_m, width_m);
    let hidden_until =
        table.optional("hidden_until", |until| read_trigger(&until.table(&TRIGGER_KEYS)?))?;
    let id = table.optional("id", read_id)?.unwrap_or_else(|| number.to_string());
    let actor = Actor::new(id, kind, Motion::Simulated(motion));
    Ok((Actor { length_m, width_m, hidden_until, ..actor }, footprint))
}

fn read_id(value: &Value) -> Result<String, InputError> {
    match (value.text(), value.integer(0..=u64::MAX)) {
        (Ok(text), _) if names::same(text, "ego") || text.trim().is_empty() => {
            Err(value.must_be("a name other than `ego`"))
        }
        (Ok(text), _) => Ok(text.to_owned()),
        (_, Ok(number)) => Ok(number.to_string()),
        (Err(error), _) => Err(error),
    }
}

fn read_motion(table: &Table<'_>, road: &Road) -> Result<Simulated, InputError> {
    let s_m = table.require("s")?.number("m", PLACES_M)?;
    let speed_mps = read_speed(table.require("speed")?)?;
    let events = limited_list(table, "events", MAX_EVENTS)?;
    let lane = read_lane_at(table.require("lane")?, road, s_m)?;
    let start = Simulated::in_lane(road, lane, s_m, speed_mps);
    Ok(Simulated {
        offset_m: table.number("offset", "m", OFFSETS_M)?.unwrap_or(0.0),
        heading_rad: table.optional("heading", read_heading)?.unwrap_or(start.heading_rad),
        driver: table.optional("driver", |driver| read_driver(driver, speed_mps.abs()))?.flatten(),
        events: events.iter().map(|event| read_event(event, road)).collect::<Result<_, _>>()?,
        ..start
    })
}

fn read_speed(value: &Value) -> Result<f64, InputError> {
    if value.number("m/s", f64::MIN..=f64::MAX)? < -MAX_REVERSING_MPS {
        return Err(value.error(format!(
            "a negative `speed` reverses, at up to {MAX_REVERSING_MPS} m/s; \
             to drive towards the ego, give a positive one and `heading = \"180 deg\"`"
        )));
    }
    value.number("m/s", -MAX_REVERSING_MPS..=*SPEEDS_MPS.end())
}

fn read_heading(value: &Value) -> Result<f64, InputError> {
    let heading_rad = value.number("rad", f64::MIN..=f64::MAX)?;
    if heading_rad.abs() > TAU {
        return Err(value.must_be("within one turn, in radians or as in \"90 deg\""));
    }
    Ok(heading_rad)
}

fn read_driver(value: &Value, speed_mps: f64) -> Result<Option<Driver>, InputError> {
    let mut driver = Driver::new(speed_mps);
    if !value.is_table() {
        let wanted = value.boolean().map_err(|_| value.must_be("true, false or a table"))?;
        return Ok(wanted.then_some(driver));
    }
    let keys =
        [&DRIVER_FIELDS.map(|field| field.0)[..], &["changes_lanes", "reaction_time", "temper"]]
            .concat();
    let table = value.table(&keys)?;
    for (key, unit, range, place) in DRIVER_FIELDS {
        if let Some(number) = table.number(key, unit, range)? {
            *place(&mut driver) = number;
        }
    }
    driver.changes_lanes = table.optional("changes_lanes", Value::boolean)?.unwrap_or(false);
    driver.reaction_s = table.number("reaction_time", "s", 0.0..=10.0)?.unwrap_or(0.0);
    let temper =
        table.optional("temper", |name| name.choice("temper", Temper::ALL.map(Temper::name)))?;
    driver.temper = temper.map_or(Temper::Ordinary, |index| Temper::ALL[index]);
    Ok(Some(driver))
}

fn read_event(value: &Value, road: &Road) -> Result<Event, InputError> {
    let table = value
        .table(&[&TRIGGER_KEYS[..], &["delay", "duration"], &ACTION_KEYS.concat()].concat())?;
    Ok(Event {
        trigger: read_trigger(&table)?,
        delay_s: table.number("delay", "s", TIMES_S)?.unwrap_or(0.0),
        action: read_action(&table, road)?,
    })
}

fn read_trigger(table: &Table<'_>) -> Result<Trigger, InputError> {
    let time_s = table.number("time", "s", TIMES_S)?;
    let gap_m = table.number("gap", "m", 0.0..=*PLACES_M.end())?;
    match (time_s, gap_m, table.optional("ego_changes_lane", Value::boolean)?) {
        (Some(time_s), None, None | Some(false)) => Ok(Trigger::Time(time_s)),
        (None, Some(gap_m), None | Some(false)) => Ok(Trigger::GapBelow(gap_m)),
        (None, None, Some(true)) => Ok(Trigger::EgoChangesLane),
        _ => Err(table.error("give one trigger: `time`, `gap`, or `ego_changes_lane = true`")),
    }
}

fn read_action(table: &Table<'_>, road: &Road) -> Result<Action, InputError> {
    let number = |key, unit, range| table.require(key)?.number(unit, range);
    let duration_s = || number("duration", "s", 0.1..=*TIMES_S.end());
    let is_untimed = table.get("duration").is_none();
    match ACTION_KEYS.map(|keys| keys.iter().any(|key| table.get(key).is_some())) {
        [true, false, false, false] if is_untimed => Ok(Action::Speed {
            target_mps: read_speed(table.require("speed")?)?,
            rate_mps2: number("rate", "m/s²", 0.001..=100.0)?,
        }),
        [false, true, false, false] => Ok(Action::ChangeLane {
            lane: read_any_lane(table.require("lane")?, road)?,
            offset_m: table.number("offset", "m", OFFSETS_M)?.unwrap_or(0.0),
            duration_s: duration_s()?,
        }),
        [false, false, true, false] if is_untimed => Ok(Action::SpeedWave {
            amplitude_mps: number("amplitude", "m/s", -50.0..=50.0)?,
            period_s: number("period", "s", 0.1..=*TIMES_S.end())?,
        }),
        [false, false, false, true] => Ok(Action::Turn {
            heading_rad: read_heading(table.require("heading")?)?,
            duration_s: duration_s()?,
        }),
        _ => Err(table.error(
            "give one action: `speed` and `rate`, `lane` and `duration`, `heading` and `duration`, \
             or `amplitude` and `period`",
        )),
    }
}
