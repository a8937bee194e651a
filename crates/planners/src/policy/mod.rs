//! What a learned policy observes, and how its actions are carried out.
//!
//! The Gymnasium environment and `bench` both drive through a [`Pilot`], so a policy meets the same
//! numbers in both.

mod controls;
mod table;

use lanebench_core::{Observation, PlanError, Planner, Trajectory, names};

pub use self::table::{BOUND, COLUMNS};
use crate::behaviour::{Order, Ordered};

/// A period is a whole number of these, the default planning cycle.
const CYCLE_S: f64 = 0.1;
const LONGEST_PERIOD_S: f64 = 10.0;
const MOST_VEHICLES: usize = 100;
const CLOCK_ROUNDING_S: f64 = 1e-6;
/// By their numbers, which are highway-env's.
const ORDERS: [Order; 5] = [Order::Left, Order::Idle, Order::Right, Order::Faster, Order::Slower];

/// What a policy and lanebench must agree on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interface {
    is_discrete: bool,
    vehicles: usize,
    period_s: f64,
}

/// An action that has been checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Action([f32; 2]);

impl Interface {
    /// The arguments are the user's keywords.
    pub fn new(action: &str, vehicles: Option<i64>, period_s: Option<f64>) -> Result<Self, String> {
        let kind = names::position("action", action, ["controls", "manoeuvre"]);
        let is_discrete = kind.map_err(|unknown| unknown.0)? == 1;
        let asked = vehicles.unwrap_or(8);
        let vehicles = (usize::try_from(asked).ok().filter(|count| *count <= MOST_VEHICLES))
            .ok_or_else(|| format!("`vehicles` must be from 0 to {MOST_VEHICLES}, not {asked}"))?;
        let period_s = period_s.unwrap_or(if is_discrete { 0.5 } else { CYCLE_S });
        let whole_s = (period_s / CYCLE_S).round().max(1.0) * CYCLE_S;
        if (period_s - whole_s).abs() < 0.5 * CLOCK_ROUNDING_S && period_s <= LONGEST_PERIOD_S {
            return Ok(Self { is_discrete, vehicles, period_s });
        }
        Err(format!(
            "`period_s` must be a multiple of {CYCLE_S} up to {LONGEST_PERIOD_S}, not {period_s}"
        ))
    }

    pub fn period_s(&self) -> f64 {
        self.period_s
    }

    /// Of an observation, which has [`COLUMNS`] numbers in each.
    pub fn rows(&self) -> usize {
        self.vehicles + table::FIXED_ROWS
    }

    /// How many manoeuvres there are, unless actions are controls.
    pub fn manoeuvres(&self) -> Option<usize> {
        self.is_discrete.then_some(ORDERS.len())
    }

    pub fn numbers_per_action(&self) -> usize {
        if self.is_discrete { 1 } else { 2 }
    }

    /// Reads them from little-endian `f32`s. Controls beyond their range are clipped.
    pub fn actions<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = Checked> + use<'a> {
        bytes.as_chunks().0.chunks_exact(self.numbers_per_action()).map(|numbers| match *numbers {
            [accel, steer] => controls([accel, steer].map(f32::from_le_bytes)),
            _ => manoeuvre(f32::from_le_bytes(numbers[0])),
        })
    }
}

type Checked = Result<Action, String>;

fn controls([accel, steer]: [f32; 2]) -> Checked {
    if accel.is_finite() && steer.is_finite() {
        return Ok(Action([accel, steer].map(|share| share.clamp(-1.0, 1.0))));
    }
    Err(format!("acceleration and steering must be finite numbers, not {accel} and {steer}"))
}

fn manoeuvre(number: f32) -> Checked {
    if (0..ORDERS.len()).any(|order| order as f32 == number) {
        return Ok(Action([number, 0.0]));
    }
    Err(format!("a manoeuvre must be 0, 1, 2, 3 or 4, not {number}"))
}

/// Carries out a policy's last action in each planning cycle. Each episode gets a new one.
pub struct Pilot {
    period_s: f64,
    due_s: f64,
    action: Action,
    /// `None` for controls.
    behaviour: Option<Box<Ordered>>,
}

impl Pilot {
    pub fn new(interface: &Interface) -> Self {
        Self {
            period_s: interface.period_s,
            due_s: 0.0,
            action: Action([0.0; 2]),
            behaviour: interface.is_discrete.then(Box::default),
        }
    }

    /// Whether the policy is to act before the cycle at this time.
    #[inline]
    pub fn is_due(&self, time_s: f64) -> bool {
        time_s + CLOCK_ROUNDING_S >= self.due_s
    }

    /// Fills a table of [`Interface::rows`] rows.
    pub fn observe(&self, observation: &Observation<'_>, rows: &mut [[f32; COLUMNS]]) {
        let in_force = match &self.behaviour {
            Some(behaviour) => {
                let lane = &observation.road.lanes[behaviour.lane(observation)];
                [behaviour.speed_share(), table::lane_offset(observation, lane)]
            }
            None => self.action.0.map(f64::from),
        };
        table::fill(observation, in_force, rows);
    }

    #[inline]
    pub fn act(&mut self, observation: &Observation<'_>, action: Action) {
        (self.action, self.due_s) = (action, observation.time_s + self.period_s);
        if let Some(behaviour) = &mut self.behaviour {
            behaviour.order(observation, ORDERS[action.0[0] as usize]);
        }
    }
}

impl Planner for Pilot {
    #[inline]
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        match &mut self.behaviour {
            Some(behaviour) => behaviour.drive(observation, trajectory),
            None => controls::drive(observation, self.action.0.map(f64::from), trajectory),
        }
        Ok(())
    }
}
