//! A search, with knowledge of the future, for any way through a scenario.
//!
//! It drives a manoeuvre in the simulator until that fails, goes back a little way from the
//! failures that came latest, and tries other manoeuvres from there. A quick pass tries only the
//! centres of the ego's lanes, which settles most scenarios. A thorough one then tries the rest.

mod lines;
mod manoeuvre;

use std::collections::{HashSet, VecDeque};

use lanebench_core::{PlannerView, Reference, Tracker, TrackerInput, Trajectory};

use crate::episode::Setup;
use crate::world::World;
use lines::Line;
use manoeuvre::{Manoeuvre, Path};

/// A way through that the quick pass finds has at most this many manoeuvres.
const QUICK_MANOEUVRES: usize = 5;
/// How many of the latest failures each of its rounds goes back from.
const QUICK_BEAM_WIDTH: usize = 3;
/// How far before a failure another manoeuvre may begin.
const QUICK_LOOK_BACK_S: [f64; 3] = [4.5, 2.5, 1.25];
const THOROUGH_LOOK_BACK_S: [f64; 4] = [8.0, 4.5, 2.5, 1.25];
/// The thorough pass gives up after simulating the scenario's duration this many times.
const THOROUGH_BUDGET: f64 = 500.0;
const LONGEST_BUDGETED_S: f64 = 60.0;
/// A further manoeuvre must put a failure off by this long to be preferred to a fresh attempt.
const MANOEUVRE_COST_S: f64 = 0.5;
const SNAPSHOT_EVERY_S: f64 = 0.5;
/// Enough for the longest look back.
const SNAPSHOTS_KEPT: usize = (THOROUGH_LOOK_BACK_S[0] / SNAPSHOT_EVERY_S) as usize + 3;
/// Each branch holds a copy of all actors, so in a crowd the least promising ones are dropped.
const MOST_ACTORS_IN_BRANCHES: usize = 200_000;

/// Whether the search drove the whole scenario with no contact and without leaving the road.
/// False means only that it found no way.
pub fn is_avoidable(setup: &Setup, new_tracker: &dyn Fn() -> Box<dyn Tracker>) -> bool {
    has_way_out(setup.world(), new_tracker)
}

pub(crate) fn has_way_out(world: World, new_tracker: &dyn Fn() -> Box<dyn Tracker>) -> bool {
    let view = PlannerView::new(world.scenario, 1.0);
    let mut search = Search { new_tracker, view, simulated_s: 0.0 };
    search.quick_pass(&world) || search.thorough_pass(world)
}

struct Search<'t> {
    new_tracker: &'t dyn Fn() -> Box<dyn Tracker>,
    /// The tracker is told the true friction.
    view: PlannerView,
    simulated_s: f64,
}

/// A drive that ended in contact or off the road.
struct Failure<'a> {
    end: Box<World<'a>>,
    /// The world at intervals through the end of the last manoeuvre.
    snapshots: VecDeque<World<'a>>,
}

impl<'a> Failure<'a> {
    fn branch_points(&self, look_back_s: &[f64]) -> Vec<World<'a>> {
        let before = |back_s| self.snapshots.iter().rfind(|w| w.time_s <= self.end.time_s - back_s);
        let mut points: Vec<_> = look_back_s.iter().filter_map(before).cloned().collect();
        points.dedup_by_key(|world| world.steps);
        points
    }
}

/// A state from which the thorough pass has yet to try its manoeuvres.
struct Branch<'a> {
    world: World<'a>,
    /// The lines that were free where the drive through this state failed.
    gaps: Vec<Line>,
    manoeuvres: u32,
    /// When that drive failed, less the cost of its manoeuvres.
    priority_s: f64,
}

impl Search<'_> {
    /// A beam search.
    fn quick_pass(&mut self, world: &World) -> bool {
        let mut starts = vec![world.clone()];
        for _ in 0..QUICK_MANOEUVRES {
            let mut failures = Vec::new();
            for start in &starts {
                for manoeuvre in manoeuvre::basic(lines::next_lanes(start)) {
                    match self.drive(start.clone(), manoeuvre) {
                        Ok(()) => return true,
                        Err(failure) => failures.push(failure),
                    }
                    failures.sort_by(|a, b| b.end.time_s.total_cmp(&a.end.time_s));
                    failures.truncate(QUICK_BEAM_WIDTH);
                }
            }
            starts = failures
                .iter()
                .flat_map(|failure| failure.branch_points(&QUICK_LOOK_BACK_S))
                .collect();
        }
        false
    }

    /// A best-first search that branches only once from states that are nearly alike.
    fn thorough_pass(&mut self, world: World) -> bool {
        let duration_s = world.scenario.duration_s.min(LONGEST_BUDGETED_S);
        let budget_s = self.simulated_s + THOROUGH_BUDGET * duration_s;
        let most_open = MOST_ACTORS_IN_BRANCHES / world.scenario.actors.len().max(1);
        let mut visited = HashSet::new();
        let mut open = vec![Branch { world, gaps: Vec::new(), manoeuvres: 0, priority_s: 0.0 }];
        while let Some(Branch { world, gaps, manoeuvres, .. }) = open.pop() {
            let (mut lines, mut tried) = (lines::near_lanes(&world), 0);
            lines::add_new(&mut lines, gaps);
            while let Some(&line) = lines.get(tried) {
                tried += 1;
                for manoeuvre in manoeuvre::all(line) {
                    let Err(failure) = self.drive(world.clone(), manoeuvre) else { return true };
                    if self.simulated_s > budget_s {
                        return false;
                    }
                    let (gaps, manoeuvres) = (lines::gaps(&failure.end), manoeuvres + 1);
                    let priority_s = failure.end.time_s - MANOEUVRE_COST_S * f64::from(manoeuvres);
                    for world in failure.branch_points(&THOROUGH_LOOK_BACK_S) {
                        if visited.insert(cell(&world)) {
                            open.push(Branch { world, gaps: gaps.clone(), manoeuvres, priority_s });
                        }
                    }
                    lines::add_new(&mut lines, gaps);
                    if open.len() > most_open {
                        open.sort_by(|a, b| a.priority_s.total_cmp(&b.priority_s));
                        open.drain(..open.len() - most_open);
                    }
                }
            }
            open.sort_by(|a, b| a.priority_s.total_cmp(&b.priority_s));
        }
        false
    }

    fn drive<'a>(&mut self, mut world: World<'a>, manoeuvre: Manoeuvre) -> Result<(), Failure<'a>> {
        let mut tracker = (self.new_tracker)();
        let path = Path::new(&world, manoeuvre);
        let steps_per_snapshot = (SNAPSHOT_EVERY_S / world.step_s).round() as u32;
        let (mut trajectory, mut reference) = (Trajectory::default(), Reference::default());
        let (first_step, mut planned_at_s, mut snapshots) = (world.steps, 0.0, VecDeque::new());
        while !world.is_over() {
            if (world.steps - first_step).is_multiple_of(steps_per_snapshot) {
                if world.steps > first_step {
                    if snapshots.len() == SNAPSHOTS_KEPT {
                        snapshots.pop_front();
                    }
                    snapshots.push_back(world.clone());
                }
                path.sample(&world, &mut trajectory);
                reference.load(&trajectory);
                planned_at_s = world.time_s;
            }
            self.view.update(world.scenario, world.time_s, world.ego.s_m);
            self.simulated_s += world.step_s;
            let plan_age_s = world.time_s - planned_at_s;
            let road = self.view.road(world.scenario);
            let command =
                tracker.track(&TrackerInput::new(road, &world.ego, &reference, plan_age_s));
            if world.step(command, &reference, plan_age_s).is_some() {
                return Err(Failure { end: Box::new(world), snapshots });
            }
        }
        Ok(())
    }
}

/// The ego's time, place and speed, coarsely.
fn cell(world: &World) -> [i64; 4] {
    let ego = &world.ego;
    [world.time_s, ego.s_m / 5.0, ego.d_m / 0.7, ego.speed_mps / 2.0]
        .map(|size| size.round() as i64)
}
