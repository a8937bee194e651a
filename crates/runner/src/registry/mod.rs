//! The planners and trackers that this program knows.

mod entrant;
mod file;
mod frame_check;

use std::sync::Arc;

pub use entrant::{Entrant, PlannerSource, PlannerSpec};
pub use file::{planner_to_toml, set_param};
pub(crate) use frame_check::FrameCheck;
use lanebench_core::{
    Observation, Params, PlanError, Planner, PlannerDef, TrackerDef, Trajectory, names,
};

use crate::protocol::{Policy, Programs};
use crate::{Error, Result};

/// An entrant whose names have been looked up, so that an episode can build it.
#[derive(Clone, Debug)]
pub struct ResolvedEntrant {
    pub planner: PlannerDef,
    /// The planner's parameters, and then every tracker's.
    pub params: Params,
    pub tracker: TrackerDef,
    /// Whether the tracker is a user's, whose panics must be contained.
    pub has_own_tracker: bool,
    /// Whether the recorded drive stands in for planner and tracker.
    pub is_human: bool,
    pub(crate) policy: Option<Policy>,
}

impl ResolvedEntrant {
    /// How many episodes it would like to drive side by side.
    pub fn batch(&self) -> usize {
        self.policy.as_ref().map_or(1, |policy| policy.batch)
    }
}

#[derive(Clone, Debug)]
pub struct Registry {
    planners: Vec<PlannerDef>,
    trackers: Vec<TrackerDef>,
    /// The names of those that a user added.
    own_trackers: Vec<String>,
    programs: Arc<Programs>,
}

impl Default for Registry {
    /// The built-in planners and trackers.
    fn default() -> Self {
        Self {
            planners: lanebench_planners::planners(),
            trackers: lanebench_control::trackers().to_vec(),
            own_trackers: Vec::new(),
            programs: Arc::default(),
        }
    }
}

impl Registry {
    /// Adds a user's planner. It replaces a built-in one of the same name, so that a later
    /// release's new planner cannot break the user's program.
    pub fn add(&mut self, planner: PlannerDef) -> Result<()> {
        let name = planner.name();
        check_name(name, "planner")?;
        let declared = self.with_tracker_params(&planner).check_declarations();
        declared.map_err(|error| Error::refused(format!("planner `{name}`: {error}")))?;
        self.planners.retain(|known| !names::same(known.name(), name));
        self.planners.push(frame_check::checked(&planner));
        Ok(())
    }

    pub fn planners(&self) -> &[PlannerDef] {
        &self.planners
    }

    /// Adds a user's tracker, in the place of any built-in one of the same name.
    pub fn add_tracker(&mut self, tracker: TrackerDef) -> Result<()> {
        let name = tracker.name();
        check_name(name, "tracker")?;
        let refused = |cause| Error::refused(format!("tracker `{name}`: {cause}"));
        tracker.defaults().check_declarations().map_err(|error| refused(error.to_string()))?;
        let prefix = format!("{name}.");
        if let Some(stray) = tracker.specs().iter().find(|spec| !spec.name.starts_with(&prefix)) {
            let stray = &stray.name;
            return Err(refused(format!(
                "its parameter `{stray}` must be named `{prefix}{stray}`, as planner files set it \
                 beside the planner's own"
            )));
        }
        match self.trackers.iter_mut().find(|known| names::same(known.name(), name)) {
            Some(known) => *known = tracker.clone(),
            None => self.trackers.push(tracker.clone()),
        }
        self.own_trackers.push(name.to_owned());
        self.planners.iter().try_for_each(|planner| {
            let declared = self.with_tracker_params(planner).check_declarations();
            declared.map_err(|error| refused(format!("with `{}`, {error}", planner.name())))
        })
    }

    pub fn trackers(&self) -> &[TrackerDef] {
        &self.trackers
    }

    pub fn tracker(&self, name: &str) -> Result<&TrackerDef> {
        let index = names::position("tracker", name, self.trackers.iter().map(TrackerDef::name));
        Ok(&self.trackers[index.map_err(Error::refused)?])
    }

    /// Always the built-in one, so that no user's tracker decides what was avoidable.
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
        let trackers = self.trackers.iter().flat_map(|tracker| tracker.defaults().iter());
        let all = planner.defaults().iter().chain(trackers);
        Params::defaults(all.map(|(spec, _)| spec.clone()).collect::<Vec<_>>())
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
        let tracker = self.tracker(&entrant.tracker)?.clone();
        let has_own_tracker = self.own_trackers.iter().any(|own| own == tracker.name());
        let policy = match &entrant.planner.source {
            PlannerSource::Command(command) => self.programs.get(command)?.policy(),
            _ => None,
        };
        Ok(ResolvedEntrant { planner, params, tracker, has_own_tracker, is_human, policy })
    }
}

fn check_name(name: &str, kind: &str) -> Result<()> {
    if name.trim().is_empty() || name.contains(',') {
        let cause = format!("`{name}` is empty or holds a comma, so it cannot name a {kind}");
        return Err(Error::refused(cause));
    }
    Ok(())
}

/// What `human` has in a planner's place, as the simulator drives the recording itself.
struct Unplanned;

impl Planner for Unplanned {
    fn plan(&mut self, _: &Observation, _: &mut Trajectory) -> std::result::Result<(), PlanError> {
        Err(PlanError::new("`human` is a recording, and cannot plan"))
    }
}
