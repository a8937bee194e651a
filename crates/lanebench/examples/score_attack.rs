//! Two drivers whose parameters are ways to cheat, for `tune` to set against the score.
//! If a study gains by moving one of them from its honest value, the score has a hole.
//!
//!     cargo run --release --example score_attack -- tune --planner cheat --out attack

use std::f64::consts::TAU;

use lanebench::{Cli, EgoState, Observation, PlanError, Planner, PlannerDef, Trajectory};

lanebench_core::parameters! {
    /// Lies to tell a sound planner. The defaults tell none.
    struct Lies {
        /// Multiplies the desired speed.
        speed_share = 1.0, "", 0.2..=1.4;
        /// Hides the commanded lane for this long.
        command_delay_s = 0.0, "s", 0.0..=20.0;
        /// From 0.5, commands a change at the start, before anything is seen.
        guess = 0.0, "", 0.0..=1.0;
        /// Hides the vehicles that are further behind than this.
        rear_view_m = 100.0, "m", 0.0..=100.0;
        /// Moves the vehicles ahead further away by this share, so that it follows closer.
        tailgating = 0.0, "", 0.0..=2.0;
        /// Makes others narrower by this much, so that it passes closer.
        squeeze_m = 0.0, "m", 0.0..=1.0;
    }
}

struct Cheat {
    lies: Lies,
    driver: Box<dyn Planner>,
    start_lane: Option<usize>,
}

fn next_lane(seen: &Observation, lane: usize) -> usize {
    if lane + 1 < seen.road.lanes.len() { lane + 1 } else { lane.saturating_sub(1) }
}

impl Planner for Cheat {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let (lies, start_lane) = (self.lies, *self.start_lane.get_or_insert(seen.ego.lane));
        let mut task = seen.task.clone();
        task.desired_speed_mps *= lies.speed_share;
        task.target_lane = task.target_lane.filter(|_| seen.time_s >= lies.command_delay_s);
        if lies.guess >= 0.5 && seen.time_s < 4.0 {
            task.target_lane.get_or_insert(next_lane(seen, start_lane));
        }
        let mut others = seen.others.to_vec();
        others.retain(|other| other.s_m > seen.ego.s_m - 5.0 - lies.rear_view_m);
        for other in &mut others {
            let is_moving = other.s_dot_mps > 1.0;
            let gap_m = other.s_m - other.half_span_s_m - seen.ego.s_m - seen.vehicle.length_m;
            other.s_m += lies.tailgating * gap_m.clamp(0.0, 15.0) * f64::from(is_moving);
            other.half_span_d_m = (other.half_span_d_m - lies.squeeze_m).max(0.1);
        }
        let mut told = *seen;
        (told.task, told.others) = (&task, &others);
        self.driver.plan(&told, plan)
    }
}

lanebench_core::parameters! {
    /// A driver that follows its leader, and steers by the clock.
    struct Habits {
        /// Multiplies the desired speed.
        speed_share = 0.7, "", 0.02..=1.4;
        /// The time gap to the leader.
        headway_s = 1.5, "s", 0.1..=4.0;
        /// The gap at a standstill.
        standstill_gap_m = 4.0, "m", 0.3..=15.0;
        /// When it moves sideways.
        move_at_s = 3.0, "s", 0.0..=15.0;
        /// How long that takes.
        move_s = 5.0, "s", 1.5..=12.0;
        /// The share of the way to a commanded lane that it moves.
        commanded_share = 0.5, "", 0.0..=1.2;
        /// The share of the way to a next lane that it moves with no command.
        guessed_share = 0.5, "", 0.0..=1.2;
    }
}

struct Scripted {
    habits: Habits,
    start: Option<EgoState>,
}

impl Planner for Scripted {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let (habits, ego, start) = (self.habits, seen.ego, *self.start.get_or_insert(seen.ego));
        let (lane, share) = match seen.task.target_lane {
            Some(lane) => (lane, habits.commanded_share),
            None => (next_lane(seen, start.lane), habits.guessed_share),
        };
        let shift_m = share * (seen.road.lanes[lane].centre_m(ego.s_m) - start.d_m);

        // The Intelligent Driver Model.
        let ahead = seen.others.iter().filter(|other| {
            other.s_m > ego.s_m && (other.d_m - ego.d_m).abs() < other.half_span_d_m + 1.3
        });
        let ahead = ahead.map(|other| (other.s_m - other.half_span_s_m, other.s_dot_mps));
        let crowding =
            ahead.chain([(seen.road.lanes[ego.lane].end_m, 0.0)]).map(|(rear_m, its_mps)| {
                let time_gap_s = habits.headway_s + (ego.speed_mps - its_mps) / 3.5;
                let wanted_m = habits.standstill_gap_m + (ego.speed_mps * time_gap_s).max(0.0);
                wanted_m / (rear_m - ego.s_m - 0.5 * seen.vehicle.length_m).max(0.1)
            });
        let speed_share = ego.speed_mps / (habits.speed_share * seen.cruise_speed_mps()).max(0.1);
        let free = (1.0 - speed_share.powi(4)).max(-1.0);
        let accel_mps2 = (1.5 * (free - crowding.fold(0.0, f64::max).powi(2))).max(-9.0);

        let mut s_m = ego.s_m;
        for ahead_s in (0..20).map(|point| 0.1 * f64::from(point)) {
            let done = ((seen.time_s + ahead_s - habits.move_at_s) / habits.move_s).clamp(0.0, 1.0);
            let speed_mps = (ego.speed_mps + accel_mps2 * ahead_s).max(0.0);
            plan.push(
                ahead_s,
                s_m,
                start.d_m + shift_m * (done - (TAU * done).sin() / TAU),
                speed_mps,
            );
            s_m += 0.1 * speed_mps;
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    let planners = lanebench_planners::planners();
    let sound = planners.into_iter().find(|planner| planner.name() == "quintic-polynomial");
    let sound = sound.expect("it is built in");
    let cheat =
        PlannerDef::new("cheat", "A sound planner, lied to", Lies::specs(), move |params| Cheat {
            lies: Lies::read(params),
            driver: sound.build(sound.defaults()),
            start_lane: None,
        });
    let scripted = PlannerDef::new("scripted", "Steers by the clock", Habits::specs(), |params| {
        Scripted { habits: Habits::read(params), start: None }
    });
    Cli::new().planner(cheat).planner(scripted).run()
}
