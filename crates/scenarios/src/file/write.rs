//! From a scenario to a file that reads back as the same scenario.

use std::fmt::Display;
use std::path::Path;

use lanebench_core::actor::{Action, Motion, Simulated, Trigger};
use lanebench_core::{Actor, FAR_M, Goal, Interval, Road, Scenario, vehicle_presets};

use super::parse_scenario;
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
        return Err(refuse("such files hold no mapped road, recorded traffic or goal area"));
    }
    Ok(text)
}

#[derive(Default)]
struct Writer {
    text: String,
}

impl Writer {
    fn header(&mut self, header: &str) {
        self.text += &format!("\n{header}\n");
    }

    fn line(&mut self, key: &str, value: impl Display) {
        self.text += &format!("{key} = {value}\n");
    }

    /// With the fewest digits that read back as the same bits.
    fn number(&mut self, key: &str, number: f64) {
        self.line(key, format!("{number:?}"));
    }

    fn number_unless(&mut self, key: &str, number: f64, default: f64) {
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
        scenario.task.goals.iter().for_each(|goal| self.goal(goal));
        self.header("[sensor]");
        self.number("range", scenario.sensor.range_m);
        self.number_unless("position_noise", scenario.sensor.position_noise_m, 0.0);
        self.number_unless("speed_noise", scenario.sensor.speed_noise_mps, 0.0);
        self.number_unless("delay", scenario.sensor.delay_s, 0.0);
        self.line("seed", scenario.noise_seed);
        for actor in &scenario.actors {
            if let Motion::Simulated(motion) = &actor.motion {
                self.vehicle(actor, motion);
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

    fn road(&mut self, road: &Road) {
        self.header("[road]");
        self.line("lanes", road.lanes.len());
        self.number("lane_width", road.lanes[0].width_m(0.0));
        self.number("friction", road.friction);
        if let Some(limit_mps) = road.speed_limit_mps {
            self.number("speed_limit", limit_mps);
        }
        self.number_unless("length", road.end_m, FAR_M);
        for segment in road.line.segments() {
            self.header("[[road.segments]]");
            self.number("length", segment.length_m);
            let start = segment.start_curvature_per_m;
            self.number("curvature", start);
            self.number_unless("end_curvature", segment.end_curvature_per_m, start);
        }
        for (index, lane) in road.lanes.iter().enumerate() {
            if (lane.start_m, lane.end_m) != (-FAR_M, FAR_M) {
                self.header("[[road.partial_lanes]]");
                self.line("lane", index);
                self.number_unless("start", lane.start_m, -FAR_M);
                self.number_unless("end", lane.end_m, FAR_M);
            }
        }
    }

    fn ego(&mut self, scenario: &Scenario) {
        let Scenario { road, ego, task, .. } = scenario;
        // At s = 0 the road frame and the world coincide.
        let d_m = ego.pose.position.y_m;
        let lane = road.lane_at(0.0, d_m);
        self.header("[ego]");
        self.line("lane", lane);
        self.number_unless("offset", d_m - road.lanes[lane].centre_m(0.0), 0.0);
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

    fn vehicle(&mut self, actor: &Actor, motion: &Simulated) {
        self.header("[[vehicles]]");
        self.line("id", quoted(&actor.id));
        self.line("kind", quoted(actor.kind.name()));
        self.number_unless("length", actor.length_m, actor.kind.usual_size_m().0);
        self.number_unless("width", actor.width_m, actor.kind.usual_size_m().1);
        self.line("lane", motion.lane);
        self.number_unless("offset", motion.offset_m, 0.0);
        self.number("s", motion.s_m);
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
        }
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
