//! Recorded traffic that answers the ego. A vehicle repeats its recording exactly until someone who
//! has left theirs is more in its way than the recording had it. It then drives along its own path
//! as a driver would, catches up, and rejoins the recording.

mod conflict;
mod detour;

use lanebench_core::Scenario;
use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::recorded::TrafficMode;

use super::Body;
use conflict::{Pair, Placement};
use detour::{Caution, Detour};

/// An ego this near to the human's place and speed is driving the recording.
const SAME_PLACE_M: f64 = 0.15;
const SAME_SPEED_MPS: f64 = 0.15;
/// Only vehicles that head along the road react; those that cross or oncome are replayed.
const ALONG_THE_ROAD_RAD: f64 = 0.6;

#[derive(Clone, Debug)]
enum Status {
    /// Its recording has not begun.
    Expected,
    OnRecording,
    /// Its recording has begun, but there is no room where it does.
    Waiting,
    Off(Box<Detour>),
    /// It has gone, or is no vehicle with a recorded path.
    Passive,
}

#[derive(Clone, Debug)]
pub(super) struct Reactions<'a> {
    scenario: &'a Scenario,
    statuses: Vec<Status>,
    /// Where the recording has each actor now, and then the ego.
    recorded: Vec<Option<Placement>>,
    /// Those who are not where it has them.
    displaced: Vec<usize>,
}

impl<'a> Reactions<'a> {
    /// `bodies` are at the start, with the ego's last. `None` unless the traffic is to react.
    pub fn new(scenario: &'a Scenario, bodies: &[Body]) -> Option<Self> {
        (scenario.traffic == TrafficMode::Reactive).then(|| {
            let status = |(index, body): (usize, &Body)| match states(scenario, index) {
                [] | [_] => Status::Passive,
                _ if body.present => Status::OnRecording,
                _ => Status::Expected,
            };
            let statuses = bodies[..scenario.actors.len()].iter().enumerate().map(status).collect();
            Self {
                scenario,
                statuses,
                recorded: bodies.iter().map(Placement::of).collect(),
                displaced: Vec::new(),
            }
        })
    }

    /// Chooses what each vehicle does in the step that starts at `time_s`.
    pub fn decide(&mut self, bodies: &[Body], time_s: f64) {
        let ego = self.statuses.len();
        self.recorded[ego] = self.human(&bodies[ego], time_s);
        let is_as_recorded = self.recorded[ego].is_some_and(|human| {
            (human.s_m - bodies[ego].s_m).hypot(human.d_m - bodies[ego].d_m) < SAME_PLACE_M
                && (human.s_dot_mps - bodies[ego].s_dot_mps).abs() < SAME_SPEED_MPS
        });
        self.displaced.clear();
        self.displaced
            .extend((0..ego).filter(|&index| matches!(self.statuses[index], Status::Off(_))));
        self.displaced.extend((!is_as_recorded).then_some(ego));

        for (index, own) in bodies[..ego].iter().enumerate().filter(|(_, body)| body.present) {
            let pair = |other: usize| {
                let actual = Placement::of(own)
                    .zip(Placement::of(&bodies[other]))
                    .filter(|_| other != index)?;
                Some(Pair { actual, recorded: self.recorded[index].zip(self.recorded[other]) })
            };
            if matches!(self.statuses[index], Status::OnRecording)
                && own.relative_heading_rad.abs() < ALONG_THE_ROAD_RAD
                && self
                    .displaced
                    .iter()
                    .filter_map(|&other| pair(other))
                    .any(|pair| pair.is_worse_than_recorded())
            {
                let detour = Detour::new(states(self.scenario, index), &self.scenario.road, own);
                self.statuses[index] = Status::Off(Box::new(detour));
            }
            if let Status::Off(detour) = &mut self.statuses[index] {
                detour.caution =
                    Caution::towards((0..bodies.len()).filter_map(pair), detour.caution.tightness);
            }
        }
    }

    /// Takes bodies that have been replayed to `time_s`, and puts those that are off their
    /// recording where they really are.
    pub fn advance(&mut self, bodies: &mut [Body], time_s: f64, step_s: f64) {
        let road = &self.scenario.road;
        for (index, status) in self.statuses.iter_mut().enumerate() {
            let body = &mut bodies[index];
            self.recorded[index] = Placement::of(body);
            match status {
                Status::Off(detour) => {
                    let has_ended = detour.advance(road, time_s, step_s, body);
                    if has_ended {
                        *status = if body.present { Status::OnRecording } else { Status::Passive };
                    }
                }
                Status::Waiting => body.present = false,
                _ => {}
            }
        }
        for index in 0..self.statuses.len() {
            match self.statuses[index] {
                Status::Expected if bodies[index].present => self.appear(index, bodies),
                Status::Waiting => self.try_to_enter(index, bodies),
                _ => {}
            }
        }
    }

    fn appear(&mut self, index: usize, bodies: &mut [Body]) {
        let is_in_the_way = |&other: &usize| {
            let actual = Placement::of(&bodies[index]).zip(Placement::of(&bodies[other]));
            let recorded = self.recorded[index].zip(self.recorded[other]);
            actual.is_some_and(|actual| Pair { actual, recorded }.bars_entry())
        };
        let must_wait = bodies[index].relative_heading_rad.abs() < ALONG_THE_ROAD_RAD
            && self.displaced.iter().any(is_in_the_way);
        self.statuses[index] = if must_wait { Status::Waiting } else { Status::OnRecording };
        bodies[index].present = !must_wait;
    }

    /// It enters late at the start of its path, no faster than whoever is just ahead.
    fn try_to_enter(&mut self, index: usize, bodies: &mut [Body]) {
        let (road, states) = (&self.scenario.road, states(self.scenario, index));
        let mut entering = Body { present: true, accel_mps2: 0.0, ..bodies[index] };
        entering.place(road, states[0].pose, states[0].speed_mps);
        let Some(own) = Placement::of(&entering) else { return };
        if let Some(speed_mps) = own.entry_speed_mps(bodies.iter().filter_map(Placement::of)) {
            entering.place(road, states[0].pose, speed_mps);
            self.statuses[index] = Status::Off(Box::new(Detour::new(states, road, &entering)));
            self.displaced.push(index);
            bodies[index] = entering;
        }
    }

    /// The ego as the human had it.
    fn human(&self, ego: &Body, time_s: f64) -> Option<Placement> {
        let human = self.scenario.recorded.as_ref()?.at(time_s);
        let mut body = Body { present: true, s_m: human.s_m, accel_mps2: human.accel_mps2, ..*ego };
        body.place(&self.scenario.road, human.pose, human.speed_mps);
        Placement::of(&body)
    }
}

/// None for an actor that is not replayed, or that is a region rather than a vehicle.
fn states(scenario: &Scenario, index: usize) -> &[RecordedState] {
    match &scenario.actors[index].motion {
        Motion::Replayed(states) if states.iter().all(|state| state.occupancy.is_none()) => states,
        _ => &[],
    }
}
