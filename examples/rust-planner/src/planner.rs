//! Follows what is ahead, and changes lanes when told to or when another lane is more open.

use lanebench::{Observation, ParamSpec, PlanError, Planner, PlannerDef, Trajectory};

/// Each episode gets a new one, which may keep state.
struct Follower {
    headway_s: f64,
    change_s: f64,
    change: Option<LaneChange>,
}

#[derive(Clone, Copy)]
struct LaneChange {
    lane: usize,
    shift_m: f64,
    length_m: f64,
    end_m: f64,
}

impl Follower {
    /// The intelligent driver model, behind the next vehicle and before the lane's end.
    fn follow(&self, seen: &Observation, lane: usize, keep_m: f64) -> f64 {
        let (speed, end_m) = (seen.ego.speed_mps, seen.road.lanes[lane].end_m);
        let ahead = seen.ahead(lane, 1.0).map(|it| (seen.gap_m(Some(it)), it.s_dot_mps));
        let end = (end_m < seen.road.end_m - 10.0).then_some((end_m - seen.ego.s_m - 3.0, 0.0));
        let mut accel = (0.5 * (seen.cruise_speed_mps() - speed)).clamp(-2.0, 1.5);
        for (gap_m, its_speed) in ahead.into_iter().chain(end) {
            let wanted_m = keep_m + (speed * (self.headway_s + (speed - its_speed) / 4.0)).max(0.0);
            accel = accel.min(1.5 - 1.5 * (wanted_m / gap_m.max(0.1)).powi(2));
        }
        accel.max(-9.0)
    }

    fn has_gap(&self, seen: &Observation, lane: usize) -> bool {
        let (speed, behind) = (seen.ego.speed_mps, seen.behind(lane, 1.0));
        let closing = behind.map_or(0.0, |it| (it.s_dot_mps - speed).max(0.0));
        let wanted_m = 3.0 + 0.4 * speed + closing * (1.0 + closing / 3.0);
        seen.gap_m(behind) > wanted_m && self.follow(seen, lane, 1.0) > -3.0
    }
}

/// How far a lane lets the ego drive, with a bonus for staying and one for the task.
fn appeal_m(seen: &Observation, lane: usize) -> f64 {
    let open_m = (10.0 * seen.cruise_speed_mps()).min(seen.road.lanes[lane].end_m - seen.ego.s_m);
    let ahead_m = seen.ahead(lane, 1.0).map(|it| seen.gap_m(Some(it)) + 8.0 * it.s_dot_mps);
    let off_task = seen.task.target_lane.map_or(0, |target| lane.abs_diff(target)) as f64;
    open_m.min(ahead_m.unwrap_or(open_m)) + 30.0 * f64::from(lane == seen.ego.lane)
        - 150.0 * off_task
}

impl Planner for Follower {
    fn plan(&mut self, seen: &Observation, trajectory: &mut Trajectory) -> Result<(), PlanError> {
        let (ego, lanes, gap_m) =
            (seen.ego, &seen.road.lanes, seen.gap_m(seen.ahead(seen.ego.lane, 1.0)));
        let (mut s_m, mut speed, mut accel) = (ego.s_m, ego.speed_mps.max(0.0), f64::MAX);
        self.change = self.change.filter(|change| s_m < change.end_m);
        let near = (0..lanes.len()).filter(|&lane| seen.road.may_cross(ego.lane, lane, s_m));
        let best = near.max_by(|&a, &b| appeal_m(seen, a).total_cmp(&appeal_m(seen, b)));
        let is_better = |&lane: &usize| appeal_m(seen, lane) > appeal_m(seen, ego.lane);
        if let (None, Some(lane)) = (self.change, best.filter(is_better)) {
            if self.has_gap(seen, lane) {
                let shift_m = lanes[ego.lane].centre_m(s_m) - lanes[lane].centre_m(s_m);
                let length_m =
                    (self.change_s * speed).min(gap_m + speed).max(2.5 * speed).max(10.0);
                self.change = Some(LaneChange { lane, shift_m, length_m, end_m: s_m + length_m });
            } else if speed > 0.7 * seen.cruise_speed_mps() {
                accel = -1.0; // Drops back to a gap.
            }
        }
        let lane = self.change.map_or(ego.lane, |change| change.lane);
        let keep_m = if lane == ego.lane { 8.0 } else { 1.0 }; // Room to pull out later.
        accel = accel.min(self.follow(seen, ego.lane, keep_m)).min(self.follow(seen, lane, keep_m));
        if let Some(thinking) = trajectory.thinking() {
            thinking.value("gap_m", gap_m);
        }
        for step in 0..16 {
            let offset_m = self.change.map_or(0.0, |change| {
                let rest = ((change.end_m - s_m) / change.length_m).max(0.0);
                change.shift_m * rest * rest * (3.0 - 2.0 * rest)
            });
            trajectory.push(
                0.2 * f64::from(step),
                s_m,
                lanes[lane].centre_m(s_m) + offset_m,
                speed,
            );
            speed = (speed + 0.2 * accel).max(0.0);
            s_m += 0.2 * speed;
        }
        Ok(())
    }
}

pub fn follower() -> PlannerDef {
    let params = vec![
        ParamSpec::new("headway_s", "s", 1.2, 0.5..=3.0, "Time gap to the car ahead"),
        ParamSpec::new("change_s", "s", 4.0, 2.5..=8.0, "Duration of an unhurried lane change"),
    ];
    PlannerDef::new("follower", "Keeps its distance, and changes lanes", params, |params| {
        Follower {
            headway_s: params.get("headway_s"),
            change_s: params.get("change_s"),
            change: None,
        }
    })
}
