//! The life of stories, acts, maneuver groups, maneuvers, events and actions.

use lanebench_core::storyboard::{Phase, Priority, Role, Transition};

use super::Player;

/// When a transition last happened.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub time_s: f64,
    /// Its number among all transitions, from 1.
    pub number: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Progress {
    pub phase: Phase,
    /// One for each [`Transition`].
    pub stamps: [Option<Stamp>; 4],
    runs: u32,
    /// Whom its actions are for. An act has the entities that set it off.
    actors: Vec<usize>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { phase: Phase::Dormant, stamps: [None; 4], runs: 0, actors: Vec::new() }
    }
}

impl Player<'_> {
    /// Checks the triggers of an element and of all within it, in the file's order.
    pub(super) fn visit(&mut self, index: usize, parent: Option<usize>) {
        let element = &self.board.elements[index];
        if self.progress[index].phase == Phase::Standby
            && element.start.as_ref().is_none_or(|trigger| self.fires(trigger))
        {
            self.start(index, parent);
        }
        if matches!(self.progress[index].phase, Phase::Standby | Phase::Running)
            && self.fires(&element.stop)
        {
            self.stop(index);
        }
        if self.progress[index].phase == Phase::Running {
            element.children.iter().for_each(|&child| self.visit(child, Some(index)));
            self.end_if_done(index);
        }
    }

    /// Ends whatever the last step has completed, so that every trigger sees it in this step.
    pub(super) fn settle(&mut self, index: usize) {
        if self.progress[index].phase == Phase::Running {
            self.board.elements[index].children.iter().for_each(|&child| self.settle(child));
            self.end_if_done(index);
        }
    }

    /// Makes an element wait for its start trigger, which forgets what it has seen.
    pub(super) fn stand_by(&mut self, index: usize) {
        let element = &self.board.elements[index];
        self.progress[index].phase = Phase::Standby;
        for &condition in element.start.iter().flatten().flatten() {
            self.memories[condition].forget();
        }
    }

    fn start(&mut self, index: usize, parent: Option<usize>) {
        let board = self.board;
        let element = &board.elements[index];
        if let (Role::Event(priority), Some(maneuver)) = (&element.role, parent) {
            for &other in &board.elements[maneuver].children {
                match priority {
                    _ if self.progress[other].phase != Phase::Running => {}
                    Priority::Override => self.stop(other),
                    Priority::Skip => return self.pass(index, Transition::Skip, Phase::Standby),
                    Priority::Parallel => {}
                }
            }
        }
        let inherited = parent.map_or(&[][..], |parent| &self.progress[parent].actors);
        let mut actors = match &element.role {
            Role::Act => element.start.iter().flat_map(|it| self.triggering_entities(it)).collect(),
            Role::ManeuverGroup { actors, adds_triggering_entities: false } => actors.clone(),
            Role::ManeuverGroup { actors, .. } => [actors, inherited].concat(),
            _ => inherited.to_vec(),
        };
        actors.sort_unstable();
        actors.dedup();
        self.pass(index, Transition::Start, Phase::Running);
        if let Role::Action(action) = &element.role {
            self.act(action, index, &actors);
        }
        self.progress[index].runs += 1;
        self.progress[index].actors = actors;
        for &child in &element.children {
            self.progress[child].runs = 0;
            self.stand_by(child);
        }
    }

    fn end_if_done(&mut self, index: usize) {
        let element = &self.board.elements[index];
        let is_done = match element.role {
            Role::Action(_) => !self.performers.iter().any(|each| each.is_run_by(index)),
            _ => element.children.iter().all(|&it| self.progress[it].phase == Phase::Complete),
        };
        if is_done && self.progress[index].phase == Phase::Running {
            self.pass(index, Transition::End, Phase::Complete);
            if self.progress[index].runs < element.most_runs {
                self.stand_by(index);
            }
        }
    }

    /// Completes an element before its time, with all that is within it.
    pub(super) fn stop(&mut self, index: usize) {
        if matches!(self.progress[index].phase, Phase::Standby | Phase::Running) {
            let board = self.board;
            self.pass(index, Transition::Stop, Phase::Complete);
            board.elements[index].children.iter().for_each(|&child| self.stop(child));
            self.performers.iter_mut().for_each(|each| each.release(&board.map, index));
        }
    }

    fn pass(&mut self, index: usize, transition: Transition, phase: Phase) {
        self.transitions = self.transitions.saturating_add(1);
        let progress = &mut self.progress[index];
        progress.phase = phase;
        progress.stamps[transition as usize] =
            Some(Stamp { time_s: self.time_s, number: self.transitions });
    }
}
