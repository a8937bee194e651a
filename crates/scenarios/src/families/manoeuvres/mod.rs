//! The families of the `manoeuvres` suite: the papers' own questions, on a straight test track.

mod follower_surges;
mod held_change;
mod huang_overtake;
mod leader_slows;
mod near_obstacle;
mod yang_obstacle;

use crate::Family;

pub(super) const FAMILIES: &[&Family] = &[
    &held_change::FAMILY,
    &near_obstacle::FAMILY,
    &leader_slows::FAMILY,
    &follower_surges::FAMILY,
    &huang_overtake::FAMILY,
    &yang_obstacle::FAMILY,
];
