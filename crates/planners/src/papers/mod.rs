//! The five papers' methods. `docs/methods.md` gives the reading of each paper that was built.

pub mod bezier_adaptive;
pub mod bezier_comfort;
pub mod bezier_optimal;
pub mod bezier_risk;
pub mod network;
