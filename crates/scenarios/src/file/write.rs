//! From a scenario to a file that reads back as the same scenario.

use std::fmt::Display;
use std::path::Path;

use lanebench_core::actor::{Action, Motion, Simulated, Temper, Trigger};
use lanebench_core::{Actor, Goal, Interval, Road, Scenario, Sensor, vehicle_presets};

use super::parse_scenario;
use super::sensor::SENSOR_FIELDS;
use super::vehicles::DRIVER_FIELDS;
use crate::input::{FORMAT_VERSION, InputError, vehicle_values};

/// The text of a scenario file that gives this very scenario, but for its id. Recorded traffic
/// and mapped roads have no such file.
pub fn scenario_to_toml(scenario: &Scenario) -> Result<String, InputError> {
    let refuse = |cause: &str| {
        let id = &scenario.id;
        InputError::without_file(format!("`{id}` cannot be written as a scenario file: {cause}"))
    };
    let text = Writer::default().scenario(scenario);
    let read_back = parse_scenario(Path::new(""), &text).map_err(|error| refuse(&error.cause))?;
    if (Scenario { id: scenario.id.clone(), ..read_back }) != *scenario {
        return Err(refuse(
            "such files hold no mapped road, recorded traffic, storyboard or goal area",
        ));
    }
    Ok(text)
}

#[derive(Default)]
pub(super) struct Writer {
    text: String,
}

impl Writer {
    pub(super) fn header(&mut self, header: &str) {
        self.text += &format!("\n{header}\n");
    }

    pub(super) fn line(&mut self, key: &str, value: impl Display) {
        self.text += &format!("{key} = {value}\n");
    }

    /// With the fewest digits that read back as the same bits.
    pub(super) fn number(&mut self, key: &str, number: f64) {
        self.line(key, format!("{number:?}"));
    }

    pub(super) fn number_unless(&mut self, key: &str, number: f64, default: f64) {
        if number != default {
            self.number(key, number);
        }
    }

    fn scenario(mut self, scenario: &Scenario) -> String {
        self.line("format_version", FORMAT_VERSION);
        self.line("family", quoted(&scenario.family));
        self.number("duration", scenario.duration_s);
        self.road(&scenario.road);
        self.ego(scenario);
        for command in &scenario.lane_commands {
            self.header("[[ego.commands]]");
            self.number("time", command.time_s);
            self.line("target_lane", command.lane);
        }
        scenario.task.goals.iter().for_each(|goal| self.goal(goal));
        self.sensor(scenario);
        for actor in &scenario.actors {
            if let Motion::Simulated(motion) = &actor.motion {
                self.vehicle(actor, motion, &scenario.road);
            }
        }
        if !scenario.parameters.is_empty() {
            self.header("[parameters] # labels for the results; they change nothing above");
        }
        for (name, value) in &scenario.parameters {
            let is_bare = |c: char| c.is_ascii_alphanumeric() || c == '_';
            let bare = !name.is_empty() && name.chars().all(is_bare);
            self.number(&if bare { name.clone() } else { quoted(name) }, *value);
        }
        self.text
    }

    fn sensor(&mut self, scenario: &Scenario) {
        self.header("[sensor]");
        let (mut sensor, mut exact) = (scenario.sensor, Sensor::default());
        for (key, _, _, place) in SENSOR_FIELDS {
            if key == "range" || place(&mut sensor) != place(&mut exact) {
                self.number(key, *place(&mut sensor));
            }
        }
        if sensor.occlusion {
            self.line("occlusion", true);
        }
        self.line("seed", scenario.noise_seed);
    }

    fn ego(&mut self, scenario: &Scenario) {
        let Scenario { road, ego, task, .. } = scenario;
        // At s = 0 the road frame and the world coincide.
        let d_m = ego.pose.position.y_m;
        let lane = road.any_lane_at(0.0, d_m);
        self.header("[ego]");
        self.line("lane", lane);
        self.number_unless("offset", d_m - road.lane(lane).centre_m(0.0), 0.0);
        self.number_unless("heading", ego.pose.heading_rad, 0.0);
        self.number("speed", ego.speed_mps);
        self.number_unless("desired_speed", task.desired_speed_mps, ego.speed_mps);
        if let Some(lane) = task.target_lane {
            self.line("target_lane", lane);
        }
        self.number_unless("load", scenario.load_kg, 0.0);
        let Some(vehicle) = scenario.vehicle else { return };
        if let Some((name, ..)) = vehicle_presets().iter().find(|preset| preset.2 == vehicle) {
            return self.line("vehicle", quoted(name));
        }
        self.header("[ego.vehicle]");
        vehicle_values(vehicle).into_iter().for_each(|(key, value)| self.number(key, value));
    }

    fn goal(&mut self, goal: &Goal) {
        self.header("[[goals]]");
        let spans = [
            ("time", Some(goal.time_s)),
            ("s", goal.s_m),
            ("d", goal.d_m),
            ("speed", goal.speed_mps),
            ("heading", goal.heading_rad),
        ];
        for (key, span) in spans {
            if let Some(Interval { min, max }) = span {
                self.line(key, format!("[{min:?}, {max:?}]"));
            }
        }
    }

    fn vehicle(&mut self, actor: &Actor, motion: &Simulated, road: &Road) {
        self.header("[[vehicles]]");
        self.line("id", quoted(&actor.id));
        self.line("kind", quoted(actor.kind.name()));
        self.number_unless("length", actor.length_m, actor.kind.usual_size_m().0);
        self.number_unless("width", actor.width_m, actor.kind.usual_size_m().1);
        self.line("lane", motion.lane);
        self.number_unless("offset", motion.offset_m, 0.0);
        self.number("s", motion.s_m);
        let along_lane_rad = Simulated::in_lane(road, motion.lane, 0.0, 0.0).heading_rad;
        self.number_unless("heading", motion.heading_rad, along_lane_rad);
        self.number("speed", motion.speed_mps);
        if let Some(trigger) = actor.hidden_until {
            self.trigger("hidden_until.", trigger);
        }
        if let Some(mut driver) = motion.driver {
            self.header("[vehicles.driver]");
            for (key, _, _, place) in DRIVER_FIELDS {
                self.number(key, *place(&mut driver));
            }
            self.line("changes_lanes", driver.changes_lanes);
            self.number_unless("reaction_time", driver.reaction_s, 0.0);
            if driver.temper != Temper::Ordinary {
                self.line("temper", quoted(driver.temper.name()));
            }
        }
        for event in &motion.events {
            self.header("[[vehicles.events]]");
            self.trigger("", event.trigger);
            self.number_unless("delay", event.delay_s, 0.0);
            self.action(event.action);
        }
    }

    fn trigger(&mut self, prefix: &str, trigger: Trigger) {
        self.text += prefix;
        match trigger {
            Trigger::Time(time_s) => self.number("time", time_s),
            Trigger::GapBelow(gap_m) => self.number("gap", gap_m),
            Trigger::EgoChangesLane => self.line("ego_changes_lane", true),
        }
    }

    fn action(&mut self, action: Action) {
        match action {
            Action::Speed { target_mps, rate_mps2 } => {
                self.number("speed", target_mps);
                self.number("rate", rate_mps2);
            }
            Action::ChangeLane { lane, offset_m, duration_s } => {
                self.line("lane", lane);
                self.number_unless("offset", offset_m, 0.0);
                self.number("duration", duration_s);
            }
            Action::SpeedWave { amplitude_mps, period_s } => {
                self.number("amplitude", amplitude_mps);
                self.number("period", period_s);
            }
            Action::Turn { heading_rad, duration_s } => {
                self.number("heading", heading_rad);
                self.number("duration", duration_s);
            }
        }
    }
}

pub(super) fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
