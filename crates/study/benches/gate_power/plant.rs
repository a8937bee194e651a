//! A built-in planner with a defect.

use lanebench_core::{
    Observation, OtherVehicle, Params, PlanError, Planner, PlannerDef, Trajectory,
};
use lanebench_runner::registry::{PlannerSpec, Registry};

pub struct Fault {
    pub description: &'static str,
    pub planner: &'static str,
    /// The one family that it is confined to.
    pub family: Option<&'static str>,
    pub defect: Defect<'static>,
}

/// Calls the sound planner, with whatever it does to the observation or to the plan.
pub type Wrapper = fn(&mut dyn Planner, &Observation, &mut Trajectory) -> Result<(), PlanError>;

pub enum Defect<'a> {
    /// Multiplies parameters, even beyond their declared range.
    Scaled(&'a [(&'a str, f64)]),
    /// Sets parameters of the tracker.
    Tracker(&'a [(&'a str, f64)]),
    Wrapped(Wrapper),
}

struct Faulty(Box<dyn Planner>, Wrapper);

impl Planner for Faulty {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        self.1(&mut *self.0, seen, plan)
    }
}

pub fn plant(name: &str, defect: &Defect) -> lanebench_study::Result<(Registry, PlannerSpec)> {
    let (mut registry, mut spec) = (Registry::default(), PlannerSpec::registered(name));
    let sound = registry.definition(&spec.source)?;
    let mut specs: Vec<_> = sound.defaults().iter().map(|(spec, _)| spec.clone()).collect();
    let mut wrapper: Wrapper = |planner, seen, plan| planner.plan(seen, plan);
    match *defect {
        Defect::Scaled(factors) => {
            for (name, factor) in factors {
                let spec = specs.iter_mut().find(|spec| spec.name == *name);
                spec.expect("it is declared").default *= factor;
            }
        }
        Defect::Tracker(values) => {
            spec.params.extend(values.iter().map(|&(name, value)| (name.to_owned(), value)))
        }
        Defect::Wrapped(faulty) => wrapper = faulty,
    }
    let params = Params::defaults(specs);
    registry
        .add(PlannerDef::new(name, "", vec![], move |_| Faulty(sound.build(&params), wrapper)))?;
    Ok((registry, spec))
}

/// Plans with each other vehicle changed, or dropped if `change` returns false.
pub fn misinformed(
    planner: &mut dyn Planner,
    seen: &Observation,
    plan: &mut Trajectory,
    change: impl FnMut(&mut OtherVehicle) -> bool,
) -> Result<(), PlanError> {
    let (mut seen, mut others) = (*seen, seen.others.to_vec());
    others.retain_mut(change);
    seen.others = &others;
    planner.plan(&seen, plan)
}
