//! The trackers against the simulator, and their QP solver against clarabel.

mod contract;
mod random_qp;
mod recording;
mod rig;
mod solver;
mod speed;
mod steering;
