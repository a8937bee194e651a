//! The lanes that the ego covers, and what entering them asks of their followers.

use crate::traffic::Body;
use crate::world::World;

const CUT_OFF_WINDOW_S: f64 = 3.0;
/// A follower that needs more braking than this has been cut off.
pub(crate) const CUT_OFF_BRAKE_MPS2: f64 = 4.0;
/// Stands for "no braking would do", in a form that statistics can use.
const HOPELESS_BRAKE_MPS2: f64 = 20.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct LaneWatch {
    /// A bit for each lane under the ego's footprint.
    covered: u64,
    /// When the ego last entered a lane, and the follower that it entered ahead of.
    last_entry: Option<(f64, usize)>,
    last_cut_off_s: Option<f64>,
    /// The hardest braking that any entry asked of a follower.
    pub imposed_braking_mps2: f64,
}

impl LaneWatch {
    pub fn new(world: &World) -> Self {
        Self { covered: covered_lanes(world), ..Self::default() }
    }

    #[inline]
    pub fn is_across_lanes(&self) -> bool {
        self.covered & self.covered.wrapping_sub(1) != 0
    }

    /// The follower that the ego has only just pulled in front of.
    #[inline]
    pub fn fresh_follower(&self, time_s: f64) -> Option<usize> {
        self.last_entry.filter(|entry| time_s - entry.0 <= CUT_OFF_WINDOW_S).map(|entry| entry.1)
    }

    /// Whether it has only just entered a lane whose follower then had to brake hard.
    pub fn has_cut_off(&self, time_s: f64) -> bool {
        self.last_cut_off_s.is_some_and(|at_s| time_s - at_s <= CUT_OFF_WINDOW_S)
    }

    #[inline(always)]
    pub fn update(&mut self, world: &World) {
        let covered = covered_lanes(world);
        let entered = covered & !self.covered;
        self.covered = covered;
        if entered == 0 {
            return;
        }
        let ego = world.traffic.ego();
        let lane = world.scenario.road.lane(entered.trailing_zeros() as usize);
        let follows = |(_, body): &(usize, &Body)| {
            let (right_m, left_m) = lane.edges_m(body.s_m);
            body.present && body.s_m < ego.s_m && (right_m..left_m).contains(&body.d_m)
        };
        let followers = world.traffic.others().iter().enumerate().filter(follows);
        if let Some((index, follower)) = followers.max_by(|a, b| a.1.s_m.total_cmp(&b.1.s_m)) {
            let needed_mps2 = braking_needed_mps2(follower, ego);
            self.last_entry = Some((world.time_s, index));
            self.imposed_braking_mps2 = self.imposed_braking_mps2.max(needed_mps2);
            if needed_mps2 > CUT_OFF_BRAKE_MPS2 {
                self.last_cut_off_s = Some(world.time_s);
            }
        }
    }
}

#[inline(always)]
fn covered_lanes(world: &World) -> u64 {
    let ego = world.traffic.ego();
    let (road, mut covered, mut bit) = (&world.scenario.road, 0, 1_u64);
    let (right_m, left_m) = (ego.d_m - ego.half_span_d_m, ego.d_m + ego.half_span_d_m);
    for lanes in [&road.lanes, &road.oncoming_lanes] {
        for lane in lanes {
            if right_m < lane.left.at(ego.s_m)
                && left_m > lane.right.at(ego.s_m)
                && lane.exists_at(ego.s_m)
            {
                covered |= bit;
            }
            bit <<= 1;
        }
    }
    covered
}

/// The steady braking that keeps `follower` off `leader`, if that goes on braking as it is.
pub(crate) fn braking_needed_mps2(follower: &Body, leader: &Body) -> f64 {
    let (gap_m, closing_mps) = (follower.gap_to_m(leader), follower.s_dot_mps - leader.s_dot_mps);
    let leader_mps2 = (-leader.accel_mps2).max(1e-9);
    if gap_m <= 0.0 {
        return if closing_mps > 0.0 { HOPELESS_BRAKE_MPS2 } else { 0.0 };
    }
    let meets_while_moving = 2.0 * gap_m * leader_mps2 < closing_mps * leader.s_dot_mps;
    let needed_mps2 = if meets_while_moving {
        leader_mps2 + closing_mps * closing_mps / (2.0 * gap_m)
    } else {
        follower.s_dot_mps.max(0.0).powi(2) / (2.0 * gap_m + leader.s_dot_mps.powi(2) / leader_mps2)
    };
    needed_mps2.min(HOPELESS_BRAKE_MPS2)
}
