//! Everything on the road but the ego's own dynamics.

mod body;
mod conduct;
mod driver;
mod neighbours;
mod reactive;
mod replay;
mod simulated;

use std::hint::cold_path;

use lanebench_core::actor::{Motion, Trigger};
use lanebench_core::{Footprint, Scenario};

pub(crate) use body::Body;
use neighbours::{Order, Surroundings};
use reactive::Reactions;
use replay::Replay;
use simulated::Agent;

use crate::storyboard::Player;

/// Times this close are the same time.
pub(crate) const CLOCK_ROUNDING_S: f64 = 1e-6;
/// How far sideways the ego must move for [`Trigger::EgoChangesLane`].
const CHANGE_NOTICED_M: f64 = 0.3;

/// The present, as triggers see it.
struct Moment<'t, 'a> {
    time_s: f64,
    step_s: f64,
    ego: &'t Body<'a>,
    ego_shift_m: f64,
    /// What the ego's indicator shows.
    ego_target_lane: Option<usize>,
}

impl Moment<'_, '_> {
    fn has_reached(&self, time_s: f64) -> bool {
        self.time_s + CLOCK_ROUNDING_S >= time_s
    }

    fn meets(&self, trigger: Trigger, actor: &Body) -> bool {
        match trigger {
            Trigger::Time(time_s) => self.has_reached(time_s),
            Trigger::GapBelow(gap_m) => self.ego.apart_m(actor) <= gap_m,
            Trigger::EgoChangesLane => self.ego_shift_m.abs() >= CHANGE_NOTICED_M,
        }
    }
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would slow every step and every clone")]
enum Mover<'a> {
    Simulated(Agent<'a>),
    Replayed(Replay<'a>),
    /// It stands still, or the storyboard moves it.
    Fixed,
}

#[derive(Clone, Debug)]
pub(crate) struct Traffic<'a> {
    scenario: &'a Scenario,
    /// One for each of the scenario's actors, and then the ego's.
    bodies: Vec<Body<'a>>,
    movers: Vec<Mover<'a>>,
    player: Option<Box<Player<'a>>>,
    /// Where each actor was before the last step, if it was present.
    before: Vec<Option<Footprint>>,
    order: Order,
    reactions: Option<Reactions<'a>>,
    /// Whether any actor has yet to be revealed.
    has_hidden: bool,
    ego_start_lane: usize,
    ego_start_offset_m: f64,
}

impl<'a> Traffic<'a> {
    pub fn new(scenario: &'a Scenario, ego: Body<'a>, step_s: f64) -> Self {
        let road = &scenario.road;
        let count = scenario.actors.len();
        let (mut bodies, mut movers) = (Vec::with_capacity(count + 1), Vec::with_capacity(count));
        for (index, actor) in scenario.actors.iter().enumerate() {
            let mut body = Body {
                present: true,
                revealed: actor.hidden_until.is_none(),
                footprint: Footprint::new(Default::default(), actor.length_m, actor.width_m),
                outline: actor.outline.as_ref(),
                ..Body::default()
            };
            movers.push(match &actor.motion {
                Motion::Simulated(start) => {
                    Mover::Simulated(Agent::new(start, index, road, &mut body))
                }
                Motion::Replayed(states) => {
                    Mover::Replayed(Replay::new(actor, states, road, &mut body))
                }
                Motion::Fixed(pose) => {
                    body.s_m = road.to_frame(pose.position).s_m;
                    body.place(road, *pose, 0.0);
                    Mover::Fixed
                }
                Motion::Directed => Mover::Fixed,
            });
            bodies.push(body);
        }
        bodies.push(ego);
        let ego_start_lane = road.lane_at(ego.s_m, ego.d_m);
        let mut traffic = Self {
            scenario,
            reactions: Reactions::new(scenario, &bodies),
            bodies,
            movers,
            player: scenario.storyboard.as_ref().map(|board| Box::new(Player::new(board, step_s))),
            before: vec![None; count],
            order: Order::new(count + 1),
            has_hidden: true,
            ego_start_lane,
            ego_start_offset_m: ego.d_m - road.lanes[ego_start_lane].centre_m(ego.s_m),
        };
        traffic.update_ego(ego, 0.0, step_s);
        traffic
    }

    /// In the order of the scenario's actors.
    #[inline]
    pub fn others(&self) -> &[Body<'a>] {
        &self.bodies[..self.movers.len()]
    }

    #[inline]
    pub fn others_mut(&mut self) -> &mut [Body<'a>] {
        &mut self.bodies[..self.movers.len()]
    }

    #[inline]
    pub fn ego(&self) -> &Body<'a> {
        &self.bodies[self.movers.len()]
    }

    #[inline]
    pub fn before(&self) -> &[Option<Footprint>] {
        &self.before
    }

    /// The actors' indices in order of s.
    #[inline]
    pub fn by_s(&self) -> impl Iterator<Item = usize> {
        self.order.by_s().filter(|&index| index < self.movers.len())
    }

    /// Those of [`Self::by_s`] whose s is greater than this.
    #[inline]
    pub fn beyond(&self, s_m: f64) -> impl Iterator<Item = usize> {
        self.order.beyond(s_m).filter(|&index| index < self.movers.len())
    }

    /// Whether a storyboard's stop trigger has fired.
    #[inline]
    pub fn has_stopped(&self) -> bool {
        self.player.as_ref().is_some_and(|player| player.has_stopped())
    }

    #[inline]
    fn ego_shift_m(&self) -> f64 {
        let ego = self.ego();
        let centre_m = self.scenario.road.lanes[self.ego_start_lane].centre_m(ego.s_m);
        ego.d_m - centre_m - self.ego_start_offset_m
    }

    /// Moves every actor through the step that starts at `time_s`.
    #[inline(always)]
    pub fn advance(&mut self, time_s: f64, step_s: f64) {
        let road = &self.scenario.road;
        let ego = &self.bodies[self.movers.len()];
        let ego_target_lane = self.scenario.target_lane_at(time_s);
        let moment =
            Moment { time_s, step_s, ego, ego_shift_m: self.ego_shift_m(), ego_target_lane };
        for (index, mover) in self.movers.iter_mut().enumerate() {
            if let Mover::Simulated(agent) = mover {
                agent.decide(Surroundings::new(&self.bodies, &self.order, index), road, &moment);
            }
        }
        if let Some(reactions) = &mut self.reactions {
            reactions.decide(&self.bodies, time_s);
        }
        let actors = self.movers.iter_mut().zip(&mut self.bodies).zip(&mut self.before);
        for ((mover, body), before) in actors {
            // `then_some` would copy it by way of the stack, and wait for that.
            if body.present {
                *before = Some(body.footprint);
            } else {
                cold_path();
                *before = None;
            }
            match mover {
                Mover::Simulated(agent) => agent.advance(road, time_s + step_s, step_s, body),
                Mover::Replayed(replay) => replay.advance(road, time_s + step_s, body),
                Mover::Fixed => {}
            }
        }
        if let Some(player) = &mut self.player {
            player.advance(time_s + step_s, step_s, road, &mut self.bodies);
        }
        if let Some(reactions) = &mut self.reactions {
            reactions.advance(&mut self.bodies, time_s + step_s, step_s);
        }
    }

    /// Completes a step with where the ego has got to at `time_s`.
    #[inline(always)]
    pub fn update_ego(&mut self, ego: Body<'a>, time_s: f64, step_s: f64) {
        self.bodies[self.movers.len()] = ego;
        if let Some(player) = &mut self.player {
            player.direct(time_s, &self.scenario.road, &mut self.bodies);
        }
        self.order.update(&self.bodies);
        if self.has_hidden {
            self.reveal(time_s, step_s);
        }
    }

    fn reveal(&mut self, time_s: f64, step_s: f64) {
        let (ego_shift_m, ego_target_lane) =
            (self.ego_shift_m(), self.scenario.target_lane_at(time_s));
        let (others, ego) = self.bodies.split_at_mut(self.movers.len());
        let moment = Moment { time_s, step_s, ego: &ego[0], ego_shift_m, ego_target_lane };
        self.has_hidden = false;
        for (body, actor) in others.iter_mut().zip(&self.scenario.actors) {
            if !body.revealed {
                body.revealed =
                    actor.hidden_until.is_none_or(|trigger| moment.meets(trigger, body));
                self.has_hidden |= !body.revealed;
            }
        }
    }

    /// Takes the actors back to `share` of the way through the last step.
    pub fn rewind(&mut self, share: f64) {
        self.player.iter_mut().for_each(|player| player.halt());
        for (body, before) in self.bodies.iter_mut().zip(&self.before) {
            let Some(before) = before else {
                body.present &= share >= 1.0;
                continue;
            };
            let footprint = crate::contact::between(before, &body.footprint, share);
            let turn_rad = body.footprint.forward.cross(footprint.forward).asin();
            body.present = true;
            body.footprint = footprint;
            body.heading_rad += turn_rad;
        }
    }
}
