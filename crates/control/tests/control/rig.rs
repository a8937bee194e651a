//! Drives a tracker through the simulator along a scripted plan.

use lanebench_control::trackers;
use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{
    EgoStart, EgoState, Observation, PlanError, Planner, ReferenceLine, Road, Scenario, Segment,
    Tracker, Trajectory, VehicleParams,
};
use lanebench_sim::{Episode, Frame, Rates, Setup, Trace, run_episode};

pub const LANE_M: f64 = 3.5;
pub const ICE: f64 = 0.1;
/// The trackers that steer and brake.
pub const CONTROLLERS: [&str; 3] = ["mpc", "state-feedback", "sliding-mode"];

#[derive(Clone, Copy, Debug)]
pub enum Path {
    Straight,
    /// A quintic to the next lane, fixed to the road.
    Change {
        start_m: f64,
        length_m: f64,
    },
    /// A straight diagonal to the next lane.
    Kinked {
        start_m: f64,
        length_m: f64,
    },
    /// A half cosine to the next lane, whose curvature steps at both ends.
    Cosine {
        start_m: f64,
        length_m: f64,
    },
    /// The next lane's centre, from the first moment.
    NextLane,
    /// A quintic from the measured state that reaches the next lane at `end_m`, or 1.5 s ahead.
    Replanned {
        end_m: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Speed {
    /// From the starting speed, this acceleration from this time on, fixed to the clock.
    Ramp { from_s: f64, accel_mps2: f64 },
    /// The same, but each plan starts from the measured speed.
    Replanned { from_s: f64, accel_mps2: f64 },
    /// Brakes at 2 m/s² to a stop, and pulls away at 1 m/s² at this time.
    StopUntil(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub tracker: &'static str,
    pub params: &'static [(&'static str, f64)],
    pub vehicle: VehicleParams,
    pub tracker_hz: u32,
    pub speed_mps: f64,
    pub friction: f64,
    pub curvature_per_m: f64,
    pub load_kg: f64,
    pub duration_s: f64,
    pub path: Path,
    pub speed: Speed,
}

impl Case {
    /// Steady driving down a dry, straight lane.
    pub fn new(tracker: &'static str, speed_mps: f64) -> Self {
        Self {
            tracker,
            params: &[],
            vehicle: VehicleParams::default(),
            tracker_hz: 20,
            speed_mps,
            friction: Road::DRY_FRICTION,
            curvature_per_m: 0.0,
            load_kg: 0.0,
            duration_s: 12.0,
            path: Path::Straight,
            speed: Speed::Ramp { from_s: 0.0, accel_mps2: 0.0 },
        }
    }

    /// A lane change that starts after 2 s and lasts `duration_s`.
    pub fn change(tracker: &'static str, speed_mps: f64, duration_s: f64) -> Self {
        let path = Path::Change { start_m: 2.0 * speed_mps, length_m: duration_s * speed_mps };
        Self { path, ..Self::new(tracker, speed_mps) }
    }

    pub fn build_tracker(&self) -> Box<dyn Tracker> {
        let def = trackers().iter().find(|def| def.name() == self.tracker).unwrap();
        let mut params = def.defaults().clone();
        for (name, value) in self.params {
            params.set(name, *value).unwrap();
        }
        def.build(&params, &self.vehicle, 1.0 / f64::from(self.tracker_hz))
    }

    pub fn drive(&self) -> Drive {
        self.drive_with(self.build_tracker().as_mut())
    }

    /// Starts in the third of six lanes, so that an overshoot is measured and ends nothing.
    pub fn drive_with(&self, tracker: &mut dyn Tracker) -> Drive {
        let line = ReferenceLine::from_segments(&[Segment {
            length_m: 100.0 + 1.5 * self.speed_mps * self.duration_s,
            start_curvature_per_m: self.curvature_per_m,
            end_curvature_per_m: self.curvature_per_m,
        }]);
        let mut road = Road::uniform(line, 6, LANE_M);
        road.friction = self.friction;
        let ego = EgoStart::in_lane(&road, 2, 0.0, self.speed_mps);
        let mut scenario = Scenario::new("case", "test", self.duration_s, road, ego);
        scenario.load_kg = self.load_kg;
        let rates = Rates { tracker_hz: self.tracker_hz, ..Rates::default() };
        let setup = Setup { scenario: &scenario, vehicle: &self.vehicle, rates };
        let mut trace = Trace::default();
        let episode = run_episode(&setup, &mut { *self }, tracker, Some(&mut trace));
        Drive { episode, frames: trace.frames }
    }

    fn planned_speed_mps(&self, now: &Observation<'_>, ahead_s: f64) -> f64 {
        let time_s = now.time_s + ahead_s;
        let speed_mps = match self.speed {
            Speed::Ramp { from_s, accel_mps2 } => {
                self.speed_mps + accel_mps2 * (time_s - from_s).max(0.0)
            }
            Speed::Replanned { from_s, .. } if now.time_s < from_s => self.speed_mps,
            Speed::Replanned { accel_mps2, .. } => now.ego.speed_mps + accel_mps2 * ahead_s,
            Speed::StopUntil(until_s) => (self.speed_mps - 2.0 * time_s).max(time_s - until_s),
        };
        speed_mps.max(0.0)
    }

    fn planned_d_m(&self, ego: &EgoState, s_m: f64) -> f64 {
        let (from, to) = (Boundary::at_rest(START_D_M), Boundary::at_rest(TARGET_D_M));
        let quintic = |from, start_m: f64, length_m: f64| {
            Polynomial::quintic(from, to, length_m).value((s_m - start_m).clamp(0.0, length_m))
        };
        match self.path {
            Path::Straight => START_D_M,
            Path::NextLane => TARGET_D_M,
            Path::Change { start_m, length_m } => quintic(from, start_m, length_m),
            Path::Kinked { start_m, length_m } => {
                START_D_M + LANE_M * ((s_m - start_m) / length_m).clamp(0.0, 1.0)
            }
            Path::Cosine { start_m, length_m } => {
                let share = ((s_m - start_m) / length_m).clamp(0.0, 1.0);
                START_D_M + 0.5 * LANE_M * (1.0 - (std::f64::consts::PI * share).cos())
            }
            Path::Replanned { end_m } => {
                let from =
                    Boundary { value: ego.d_m, first: ego.path_slope, second: ego.path_bend_per_m };
                quintic(from, ego.s_m, (end_m - ego.s_m).max(1.5 * ego.speed_mps).max(8.0))
            }
        }
    }
}

pub const START_D_M: f64 = 2.0 * LANE_M;
pub const TARGET_D_M: f64 = 3.0 * LANE_M;

impl Planner for Case {
    fn plan(&mut self, now: &Observation<'_>, out: &mut Trajectory) -> Result<(), PlanError> {
        let mut s_m = now.ego.s_m;
        for index in 0..=30 {
            let ahead_s = 0.1 * f64::from(index);
            let d_m = self.planned_d_m(&now.ego, s_m);
            out.push(ahead_s, s_m, d_m, self.planned_speed_mps(now, ahead_s));
            s_m += 0.1 * self.planned_speed_mps(now, ahead_s + 0.05);
        }
        Ok(())
    }
}

pub struct Drive {
    pub episode: Episode,
    pub frames: Vec<Frame>,
}

impl Drive {
    /// The largest size of a quantity from `from_s` on.
    pub fn peak_from(&self, from_s: f64, quantity: impl Fn(&EgoState) -> f64) -> f64 {
        let late = self.frames.iter().filter(|frame| frame.time_s > from_s - 1e-6);
        late.map(|frame| quantity(&frame.ego).abs()).reduce(f64::max).expect("it ended early")
    }

    pub fn peak(&self, quantity: impl Fn(&EgoState) -> f64) -> f64 {
        self.peak_from(0.0, quantity)
    }

    /// The largest size of a quantity's rate.
    pub fn peak_rate(&self, quantity: impl Fn(&EgoState) -> f64) -> f64 {
        let rate = |pair: &[Frame]| {
            (quantity(&pair[1].ego) - quantity(&pair[0].ego)) / (pair[1].time_s - pair[0].time_s)
        };
        self.frames.windows(2).map(|pair| rate(pair).abs()).fold(0.0, f64::max)
    }

    pub fn at(&self, time_s: f64) -> &EgoState {
        &self.frames.iter().find(|frame| frame.time_s > time_s - 1e-6).expect("it ended early").ego
    }

    pub fn last(&self) -> &EgoState {
        &self.frames.last().unwrap().ego
    }

    pub fn error_m(&self) -> f64 {
        self.episode.metrics.max_tracking_error_m
    }

    pub fn overshoot_m(&self) -> f64 {
        self.peak(|ego| (ego.d_m - TARGET_D_M).max(0.0))
    }

    /// The largest angle between the body and its travel, which tells a slide or a spin.
    pub fn drift_rad(&self) -> f64 {
        self.peak(|ego| ego.lateral_speed_mps.atan2(ego.speed_mps + 0.1))
    }
}
