//! The `lanebench` program, used as its users use it.

mod assists;
mod bench;
mod commonroad;
mod folders;
mod formats;
mod gate;
mod inputs;
mod long_runs;
mod openscenario;
mod place;
mod recordings;
