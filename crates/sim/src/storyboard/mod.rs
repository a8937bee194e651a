//! Plays an OpenSCENARIO storyboard against the ego as it drives.
//!
//! Each step first moves the entities by the actions that are under way. Then, once the ego has
//! moved too, it checks the triggers, and starts and stops what they name.

mod conditions;
mod control;
mod elements;
mod performer;
mod polyline;
mod start;

use conditions::Memory;
use elements::Progress;
use lanebench_core::storyboard::{Storyboard, Value};
use lanebench_core::{Point, Pose, Road};
use performer::Performer;

use crate::frame::stretch;
use crate::traffic::Body;

#[derive(Clone, Debug)]
pub(crate) struct Player<'a> {
    board: &'a Storyboard,
    /// One for each entity, with the ego last.
    performers: Vec<Performer<'a>>,
    /// One for each element.
    progress: Vec<Progress>,
    /// One for each condition.
    memories: Vec<Memory>,
    variables: Vec<Value>,
    time_s: f64,
    step_s: f64,
    /// Counts the elements' transitions, so that a condition sees each of them once.
    transitions: u32,
    has_stopped: bool,
    is_halted: bool,
}

impl<'a> Player<'a> {
    pub fn new(board: &'a Storyboard, step_s: f64) -> Self {
        let performer = |entity| Performer::new(&board.map, entity);
        let mut player = Self {
            board,
            performers: board.entities.iter().map(performer).collect(),
            progress: vec![Progress::default(); board.elements.len()],
            memories: vec![Memory::default(); board.conditions.len()],
            variables: board.variables.clone(),
            time_s: 0.0,
            step_s,
            transitions: 0,
            has_stopped: false,
            is_halted: false,
        };
        for (entity, action) in &board.init {
            player.begin(*entity, action, None);
        }
        board.stories.iter().for_each(|&story| player.stand_by(story));
        player
    }

    /// Whether the stop trigger has fired.
    #[inline]
    pub fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    /// Leaves the storyboard where it is, for a step that a contact has cut short.
    pub fn halt(&mut self) {
        self.is_halted = true;
    }

    fn ego(&self) -> usize {
        self.performers.len() - 1
    }

    /// Moves the entities through the step that ends at `end_s`.
    pub fn advance(&mut self, end_s: f64, step_s: f64, road: &Road, bodies: &mut [Body]) {
        (self.time_s, self.step_s) = (end_s, step_s);
        for entity in 0..self.performers.len() {
            self.perform(entity);
        }
        self.show(road, bodies);
    }

    /// Completes a step with where the ego has got to. `bodies` ends with the ego's.
    pub fn direct(&mut self, time_s: f64, road: &Road, bodies: &mut [Body]) {
        if self.is_halted {
            return;
        }
        let (board, ego) = (self.board, self.ego());
        let elapsed_s = if time_s > 0.0 { self.step_s } else { 0.0 };
        self.time_s = time_s;
        self.performers[ego].follow_body(&board.map, &board.entities[ego], &bodies[ego], elapsed_s);
        for entity in 0..ego {
            self.hold_distance(entity);
        }
        self.performers.iter_mut().for_each(|each| each.count_time(&board.map, elapsed_s));
        board.stories.iter().for_each(|&story| self.settle(story));
        board.stories.iter().for_each(|&story| self.visit(story, None));
        self.has_stopped |= self.fires(&board.stop);
        self.show(road, bodies);
    }

    /// Brings the bodies of the entities that have moved up to date.
    fn show(&mut self, road: &Road, bodies: &mut [Body]) {
        let ego = self.ego();
        for (performer, body) in self.performers[..ego].iter_mut().zip(bodies) {
            body.present = performer.present;
            if !std::mem::take(&mut performer.has_moved) {
                continue;
            }
            let state = &performer.state;
            let position = state.footprint.centre;
            if std::mem::take(&mut performer.has_jumped) {
                body.s_m = road.to_frame(position).s_m;
            }
            body.place(road, Pose { position, ..state.pose }, state.speed_mps);
            let course = Point::unit(body.relative_heading_rad + state.slip_rad);
            let stretch = stretch(road.curvature_per_m(body.s_m), body.d_m);
            body.s_dot_mps = state.speed_mps * course.x_m / stretch;
            body.d_dot_mps = state.speed_mps * course.y_m;
            body.accel_mps2 = performer.accel_mps2 * course.x_m;
        }
    }
}
