//! The planners and trackers that this program knows.

mod entrant;
mod file;

use std::sync::Arc;

pub use entrant::{Entrant, PlannerSource, PlannerSpec};
pub use file::{planner_to_toml, set_param};
use lanebench_core::{
    Observation, ParamSpec, Params, PlanError, Planner, PlannerDef, TrackerDef, Trajectory, names,
};

use crate::protocol::Programs;
use crate::{Error, Result};

/// An entrant whose names have been looked up, so that an episode can build it.
#[derive(Clone, Debug)]
pub struct ResolvedEntrant {
    pub planner: PlannerDef,
    /// The planner's parameters, and then every tracker's.
    pub params: Params,
    pub tracker: &'static TrackerDef,
    /// Whether the recorded drive stands in for planner and tracker.
    pub is_human: bool,
}

#[derive(Clone, Debug)]
pub struct Registry {
    planners: Vec<PlannerDef>,
    tracker_params: Vec<ParamSpec>,
    programs: Arc<Programs>,
}

impl Default for Registry {
    /// The built-in planners.
    fn default() -> Self {
        let trackers = lanebench_control::trackers().iter();
        Self {
            planners: lanebench_planners::planners(),
            tracker_params: trackers.flat_map(|tracker| (tracker.params)()).collect(),
            programs: Arc::default(),
        }
    }
}

impl Registry {
    /// Adds a user's planner. It replaces a built-in one of the same name, so that a later
    /// release's new planner cannot break the user's program.
    pub fn add(&mut self, planner: PlannerDef) -> Result<()> {
        let name = planner.name();
        if name.trim().is_empty() || name.contains(',') {
            return Err(Error::refused(format!(
                "`{name}` is empty or holds a comma, so it cannot name a planner"
            )));
        }
        let declared = self.with_tracker_params(&planner).check_declarations();
        declared.map_err(|error| Error::refused(format!("planner `{name}`: {error}")))?;
        self.planners.retain(|known| !names::same(known.name(), name));
        self.planners.push(planner);
        Ok(())
    }

    pub fn planners(&self) -> &[PlannerDef] {
        &self.planners
    }

    pub fn tracker(&self, name: &str) -> Result<&'static TrackerDef> {
        let trackers = lanebench_control::trackers();
        let index = names::position("tracker", name, trackers.iter().map(|tracker| tracker.name));
        Ok(&trackers[index.map_err(Error::refused)?])
    }

    pub fn default_tracker(&self) -> &'static TrackerDef {
        &lanebench_control::trackers()[0]
    }

    fn registered(&self, name: &str) -> Result<&PlannerDef> {
        let index = names::position("planner", name, self.planners.iter().map(PlannerDef::name));
        Ok(&self.planners[index.map_err(Error::refused)?])
    }

    pub fn definition(&self, source: &PlannerSource) -> Result<PlannerDef> {
        match source {
            PlannerSource::Registered(name) => self.registered(name).cloned(),
            PlannerSource::Command(command) => Ok(self.programs.get(command)?.definition()),
            PlannerSource::Human => {
                Ok(PlannerDef::new(entrant::HUMAN, "The recorded drive", Vec::new(), |_| Unplanned))
            }
        }
    }

    pub(crate) fn programs(&self) -> &Programs {
        &self.programs
    }

    /// From now on, what planners' programs write to standard error during episodes is shown.
    pub fn show_planner_logs(&self) {
        self.programs.show_logs();
    }

    /// The defaults of all that a planner file can set.
    fn with_tracker_params(&self, planner: &PlannerDef) -> Params {
        let own = planner.defaults().iter().map(|(spec, _)| spec);
        Params::defaults(own.chain(&self.tracker_params).cloned().collect::<Vec<_>>())
    }

    pub fn resolve(&self, entrant: &Entrant) -> Result<ResolvedEntrant> {
        let planner = self.definition(&entrant.planner.source)?;
        let mut params = self.with_tracker_params(&planner);
        let refused =
            |error| Error::refused(format!("planner `{}`: {error}", entrant.planner.name));
        for (name, &value) in &entrant.planner.params {
            params.set(name, value).map_err(refused)?;
        }
        for (name, choice) in &entrant.planner.choices {
            params.choose(name, choice).map_err(refused)?;
        }
        let is_human = entrant.planner.source == PlannerSource::Human;
        Ok(ResolvedEntrant { planner, params, is_human, tracker: self.tracker(&entrant.tracker)? })
    }
}

/// What `human` has in a planner's place, as the simulator drives the recording itself.
struct Unplanned;

impl Planner for Unplanned {
    fn plan(&mut self, _: &Observation, _: &mut Trajectory) -> std::result::Result<(), PlanError> {
        Err(PlanError::new("`human` is a recording, and cannot plan"))
    }
}
