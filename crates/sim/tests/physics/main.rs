//! The simulator against values worked out by hand. The ego is 4.7 × 1.85 m, other cars are
//! 4.6 × 1.8 m, so two of them touch at 4.65 m along or 1.825 m across; lanes are 3.5 m wide.

mod answers;
mod attainable;
mod avoidable;
mod conduct;
mod contact;
mod metrics;
mod recorded;
mod road_users;
mod score;
mod sensor;
mod simulation;
mod stage;
mod traffic;
mod vehicle;
