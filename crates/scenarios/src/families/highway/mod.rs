//! The families of the `highway` suite.
//!
//! Each has a `twist`, which decides what happens and must not show at the start. So whatever is
//! in plain view is placed, and takes its random draws, in the same way for every twist.

/// Declares `Twist`, whose variants stand for the values of `twist` from 0 on.
macro_rules! twists {
    ($($variant:ident),+) => {
        #[derive(Clone, Copy, PartialEq)]
        enum Twist { $($variant),+ }

        impl Twist {
            fn of(value: f64) -> Self {
                [$(Self::$variant),+][value as usize]
            }
        }
    };
}

mod accelerating_follower;
mod braking_leader;
mod car_alongside;
mod crossing_person;
mod cut_in;
mod cut_out;
mod cyclist;
mod dense_traffic;
mod drifting_neighbour;
mod emergency_stop;
mod evasive_steer;
mod exit;
mod icy_bend;
mod icy_queue;
mod lane_change;
mod lane_drop;
mod lanes_blocked;
mod obstacle_row;
mod oncoming_overtaker;
mod oncoming_pass;
mod overtake;
mod partly_blocked;
mod pull_out;
mod reversing_out;
mod roadworks;
mod slow_down;
mod stop_and_go;
mod stopped_obstacle;
mod waved_across;
mod wrong_way;

pub(super) static FAMILIES: &[&crate::Family] = &[
    &lane_change::FAMILY,
    &stopped_obstacle::FAMILY,
    &evasive_steer::FAMILY,
    &overtake::FAMILY,
    &slow_down::FAMILY,
    &accelerating_follower::FAMILY,
    &braking_leader::FAMILY,
    &cut_in::FAMILY,
    &cut_out::FAMILY,
    &emergency_stop::FAMILY,
    &lane_drop::FAMILY,
    &dense_traffic::FAMILY,
    &stop_and_go::FAMILY,
    &obstacle_row::FAMILY,
    &pull_out::FAMILY,
    &drifting_neighbour::FAMILY,
    &partly_blocked::FAMILY,
    &lanes_blocked::FAMILY,
    &car_alongside::FAMILY,
    &exit::FAMILY,
    &roadworks::FAMILY,
    &crossing_person::FAMILY,
    &waved_across::FAMILY,
    &cyclist::FAMILY,
    &icy_bend::FAMILY,
    &icy_queue::FAMILY,
    &oncoming_pass::FAMILY,
    &oncoming_overtaker::FAMILY,
    &wrong_way::FAMILY,
    &reversing_out::FAMILY,
];
