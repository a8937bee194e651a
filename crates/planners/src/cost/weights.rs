//! The settings that `frenet` and `rollout` share. A cost is counted in seconds of lost progress.

use lanebench_core::ParamSpec;

use crate::outlook::{Cornering, Role};

lanebench_core::parameters! {
    pub(crate) struct Weights {
        /// The time gap kept to a leader; more is safer and slower.
        headway_s = 1.25, "s", 0.6..=2.5;
        /// The gap left to something that stands, which is the room to steer round it.
        stand_off_m = 7.5, "m", 2.0..=12.0;
        /// A time to collision below this has a cost, and braking aims to stay above it.
        safe_ttc_s = 3.2, "s", 1.0..=5.0;
        /// A gap to another body below this has a cost at 25 m/s; at a standstill, half of it has.
        safe_gap_m = 1.1, "m", 0.3..=2.0;
        /// The same for a person or a motorcycle, at 50 km/h.
        person_gap_m = 1.7, "m", 0.8..=2.5, on_request;
        /// The lateral acceleration accepted in a bend.
        bend_accel_mps2 = 3.0, "m/s²", 1.0..=5.0, on_request;
        /// The share of the tyres' grip that a bend may take; slowing for it may take half as much.
        bend_grip_share = 0.55, "", 0.2..=0.8, on_request;
        /// The braking with which a bend or a lower limit is approached.
        approach_mps2 = 1.5, "m/s²", 0.5..=4.0, on_request;
        /// Where the grip changes, the ego stays able to stop within this distance.
        sight_m = 180.0, "m", 50.0..=500.0, log, on_request;
        /// The share of the tyres' grip that steering may ask for.
        grip_share = 0.85, "", 0.5..=0.95;
        /// How long a follower is expected to take to react to the ego.
        reaction_s = 0.9, "s", 0.3..=3.0, studied_in(0.7, 3.0);
        /// The share of the grip that a follower is expected to brake with; 60% of it after a merge.
        follower_grip_share = 0.72, "", 0.2..=1.0, on_request;
        /// The cost of the peak lateral acceleration, squared.
        lateral_accel_weight = 0.12, "s⁵/m²", 0.01..=3.0, log;
        /// The cost of the peak acceleration or braking, squared.
        accel_weight = 0.12, "s⁵/m²", 0.01..=3.0, log;
        /// The cost of squared jerk over time.
        jerk_weight = 0.04, "s⁶/m²", 0.003..=1.0, log;
        /// The cost of a time to collision of zero.
        ttc_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of a gap of zero is four times this.
        gap_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of the lightest contact, or of leaving the road.
        contact_cost_s = 500.0, "s", 100.0..=3000.0, log, on_request;
        /// The share of those costs that counts towards one who already follows the ego.
        follower_share = 0.3, "", 0.02..=1.0, log, on_request;
        /// A risk that is predicted for this far ahead counts half, as there is time to avoid it.
        certainty_s = 6.0, "s", 2.0..=12.0, on_request;
        /// The cost of each second spent with no headway at all.
        headway_weight = 3.5, "", 0.1..=20.0, log;
        /// The cost of each second spent with no way to stop if the leader brakes its hardest.
        stopping_weight = 2.0, "", 0.1..=30.0, log;
        /// The cost of each second, for each m/s at which the ego would hit a neighbour that cut in.
        cut_in_weight = 0.1, "s/m", 0.005..=2.0, log;
        /// The same for a person who stepped or swerved into the ego's way.
        person_weight = 0.9, "s/m", 0.005..=5.0, log, on_request;
        /// The same for something that came out from a standing vehicle, or from behind it.
        hidden_weight = 0.5, "s/m", 0.005..=2.0, log, on_request;
        /// From the start of such a move until the ego brakes fully.
        response_s = 0.8, "s", 0.3..=1.5, on_request;
        /// The cost of each second spent right in front of a follower.
        crowding_weight = 0.4, "", 0.1..=10.0, log, studied_in(0.1, 2.0);
        /// The cost of merging right in front of a follower.
        merge_cost_s = 25.0, "s", 1.0..=100.0, log, studied_in(1.0, 30.0);
        /// The cost of the braking asked of a follower, squared.
        courtesy_weight = 0.6, "s⁵/m²", 0.05..=10.0, log;
        /// The cost of each second spent a lane away from the task's lane.
        task_weight = 1.1, "", 0.03..=2.0, log, studied_in(1.0, 2.0);
        /// The cost of ending the horizon a lane away from the task's lane.
        task_cost_s = 8.0, "s", 0.1..=40.0, log, studied_in(7.0, 40.0);
        /// The share of those two that counts when the ego leaves that lane to pass.
        detour_share = 0.15, "", 0.02..=1.0, log, on_request;
        /// It leaves that lane only if the one beside it loses this much less time.
        worth_passing_s = 3.0, "s", 0.5..=10.0, log, on_request;
        /// The time away after which they count fully again.
        return_s = 25.0, "s", 3.0..=60.0, log, on_request;
        /// The weight of time lost beyond the horizon, against time lost within it.
        beyond_weight = 0.8, "", 0.2..=1.0;
        /// The cost of stopping right behind something that stands, with no room to steer round.
        trapped_cost_s = 15.0, "s", 1.0..=60.0, log, on_request;
        /// Each second of standing makes progress worth this share more.
        impatience_per_s = 0.5, "1/s", 0.05..=2.0, log, on_request;
        /// The cost of missing a goal.
        goal_cost_s = 160.0, "s", 3.0..=300.0, log, on_request;
        /// The cost of each second spent across a lane line, beyond what a lane change takes.
        straddle_weight = 0.8, "", 0.05..=3.0, log;
        /// The cost of crossing a solid line.
        solid_line_cost_s = 5.0, "s", 0.5..=100.0, log, on_request;
        /// The cost of each second spent in an oncoming lane.
        oncoming_weight = 0.15, "", 0.02..=5.0, log, on_request;
        /// The time to spare to oncoming traffic, when the ego is back from passing.
        passing_spare_s = 3.0, "s", 0.5..=8.0, on_request;
        /// The cost of touching the road's edge; it begins 0.2 m before that.
        edge_cost_s = 1.0, "s", 0.1..=10.0, log, on_request;
        /// A lane that loses this much less time than the ego's is a reason to change.
        better_lane_s = 1.2, "s", 0.1..=6.0, log, on_request;
        /// The further cost of heading for a lane that is no better for the task or for progress.
        needless_cost_s = 4.0, "s", 0.1..=10.0, log;
        /// The further cost of a change for progress after another; after two it is four times this.
        weaving_cost_s = 6.0, "s", 0.1..=20.0, log, on_request;
        /// What stands is likely to stay, so its lane loses up to this share of the free distance more.
        standing_share = 0.7, "", 0.0..=1.0, on_request;
        /// Progress towards a parked vehicle keeps this share of its worth, as there may be a way past.
        advancing_share = 0.6, "", 0.0..=1.0, on_request;
        /// Each metre still to drop back for a gap in the task's lane costs as much as this many lost.
        dropping_weight = 2.5, "", 0.0..=6.0, on_request;
        /// Each metre from the best lane costs this share of what that lane gains.
        approach_weight = 0.033, "1/m", 0.0..=0.2, on_request;
        /// The share of a contact's cost for having no time left to get out of oncoming traffic's way.
        conflict_share = 0.1, "", 0.02..=1.0, log, on_request;
        /// A pass that lasts this long after the horizon could meet traffic that is not yet in sight.
        longest_pass_s = 9.0, "s", 0.0..=20.0, on_request;
        /// Each m/s above what the limit or a bend allows costs this many times as much as one too few.
        speeding_weight = 10.0, "", 1.0..=50.0, log, on_request;
        /// No gap at all behind counts as this many times the usual crowding, whoever is to blame.
        tailgated_weight = 5.0, "", 0.0..=20.0, on_request;
        /// From a leader's braking until the ego brakes fully.
        braking_response_s = 0.55, "s", 0.1..=1.5, on_request;
        /// The share of the grip that the ego counts on to stop for a sudden move.
        stopping_grip_share = 0.8, "", 0.4..=1.0, on_request;
        /// The time gap that is due to a follower.
        follower_gap_s = 0.9, "s", 0.3..=2.0, on_request;
        /// A tailgater is trusted to react only this much later; so is anyone in another lane while a goal is open.
        distrust_s = 2.0, "s", 0.0..=5.0, on_request;
        /// The cost of each second by which a planned change is put off, or it could be put off for ever.
        postponing_weight = 0.3, "", 0.0..=2.0, on_request;
        /// The gap that is left when following at a crawl.
        crawl_gap_m = 2.5, "m", 1.0..=6.0, on_request;
        /// How fast a vehicle is feared to cut in; people and hidden things are half as fast again.
        intrusion_mps = 1.2, "m/s", 0.5..=3.0, on_request;
        /// The room allowed for lagging behind a swerve, for each m/s² of it.
        swerve_margin_s2 = 0.02, "s²", 0.0..=0.1, on_request;
        /// The same for each m/s of lateral speed, in a steep turn at town speed.
        angle_margin_s = 0.12, "s", 0.0..=0.4, on_request;
        /// The share by which the task's weights grow with each second out of its lane.
        insistence_per_s = 0.06, "1/s", 0.0..=0.5, studied_in(0.05, 0.5);
        /// A goal's lane has its full weight this long before the goal, and as long again for each lane to cross.
        goal_lead_s = 3.0, "s", 2.0..=15.0, log;
        /// A calm plan is made anew this often, and at once when something unexpected happens.
        replan_every_s = 0.3, "s", 0.0..=0.6, on_request;
        /// Other paths are looked for this often, and at once when the one being driven gets worse.
        search_every_s = 0.6, "s", 0.1..=1.5, on_request;
        /// With a risk that costs more than this, swerves and hard braking are tried too.
        risk_s = 4.0, "s", 0.5..=30.0, log, on_request;
        /// The cost of heading for another lane than before, which keeps decisions steady.
        switch_cost_s = 0.5, "s", 0.02..=3.0, log;
    }
}

impl Weights {
    /// With the defaults that a study found for one planner.
    pub fn tuned_specs(tuned: &[(&str, f64)]) -> Vec<ParamSpec> {
        let mut specs = Self::specs();
        for (name, value) in tuned {
            let spec = specs.iter_mut().find(|spec| spec.name == *name);
            spec.expect("it is a weight's name").default = *value;
        }
        specs
    }

    pub fn cornering(&self) -> Cornering {
        Cornering {
            accel_mps2: self.bend_accel_mps2,
            grip_share: self.bend_grip_share,
            brake_mps2: self.approach_mps2,
            sight_m: self.sight_m,
        }
    }

    /// The gap that is due at a standstill, how it grows with the ego's speed, and its maximum.
    #[inline]
    pub fn clearance(&self, role: Role) -> (f32, f32, f32) {
        let (usual_m, person_m) = (self.safe_gap_m as f32, self.person_gap_m as f32);
        match role {
            Role::Person => (0.82 * person_m, 0.014 * person_m, 1.3 * person_m),
            Role::Motorcycle => (0.82 * person_m, 0.014 * person_m, person_m),
            Role::LaneEnd => (0.2, 0.0, 0.2),
            _ => (0.5 * usual_m, 0.02 * usual_m, f32::MAX),
        }
    }
}
