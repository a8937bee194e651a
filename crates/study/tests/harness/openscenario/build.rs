//! Small files to read, and a drive through them.
//!
//! The road runs along x, with lanes 3.5 m wide: 1 is oncoming, and -1 to -3 have their centres at
//! y = -1.75, -5.25 and -8.75. Cars are 4 m by 2 m, with their centre at their reference point.
//! The ego holds 10 m/s in lane -3 from s = 100, and `Car` starts at 10 m/s in lane -1 at s = 150.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use lanebench_core::{Observation, PlanError, Planner, Scenario, Trajectory};
use lanebench_scenarios::ScenarioSet;
use lanebench_sim::{Episode, OtherFrame, Rates, Setup, Trace, run_episode};

pub fn lane(id: i32, inside: &str) -> String {
    let width = if inside.contains("<width") {
        ""
    } else {
        "<width sOffset='0' a='3.5' b='0' c='0' d='0'/>"
    };
    format!("<lane id='{id}' type='driving'>{width}{inside}</lane>")
}

pub fn section(s_m: f64, left: &str, centre: &str, right: &str) -> String {
    format!(
        "<laneSection s='{s_m}'><left>{left}</left><center><lane id='0' type='none'>{centre}</lane>\
         </center><right>{right}</right></laneSection>"
    )
}

pub fn four_lanes() -> String {
    section(0.0, &lane(1, ""), "", &[-1, -2, -3].map(|id| lane(id, "")).concat())
}

pub fn geometry(
    s_m: f64,
    (x_m, y_m, heading_rad): (f64, f64, f64),
    length_m: f64,
    shape: &str,
) -> String {
    format!(
        "<geometry s='{s_m}' x='{x_m}' y='{y_m}' hdg='{heading_rad}' length='{length_m}'>{shape}</geometry>"
    )
}

pub fn road(id: &str, extra: &str, geometries: &str, lanes: &str) -> String {
    format!(
        "<road id='{id}' junction='-1'>{extra}<planView>{geometries}</planView><lanes>{lanes}</lanes></road>\n"
    )
}

pub fn straight(lanes: &str) -> String {
    road("1", "", &geometry(0.0, (0.0, 0.0, 0.0), 1000.0, "<line/>"), lanes)
}

pub fn in_lane(id: i32, s_m: f64) -> String {
    format!("<LanePosition roadId='1' laneId='{id}' s='{s_m}'/>")
}

pub fn teleport(position: &str) -> String {
    format!(
        "<PrivateAction><TeleportAction><Position>{position}</Position></TeleportAction></PrivateAction>"
    )
}

fn dynamics(spelled: &str) -> String {
    let [shape, dimension, value] = spelled.split(' ').collect::<Vec<_>>()[..] else { panic!() };
    format!("dynamicsShape='{shape}' dynamicsDimension='{dimension}' value='{value}'")
}

/// `how` is a shape, a dimension and a value, such as `linear rate 2`.
pub fn speed_towards(target: &str, how: &str) -> String {
    format!(
        "<PrivateAction><LongitudinalAction><SpeedAction><SpeedActionDynamics {}/><SpeedActionTarget>\
         {target}</SpeedActionTarget></SpeedAction></LongitudinalAction></PrivateAction>",
        dynamics(how)
    )
}

pub fn speed(value: impl std::fmt::Display, how: &str) -> String {
    speed_towards(&format!("<AbsoluteTargetSpeed value='{value}'/>"), how)
}

pub fn set_speed(value: impl std::fmt::Display) -> String {
    speed(value, "step time 0")
}

pub fn lane_change(target: &str, how: &str) -> String {
    format!(
        "<PrivateAction><LateralAction><LaneChangeAction><LaneChangeActionDynamics {}/>\
         <LaneChangeTarget>{target}</LaneChangeTarget></LaneChangeAction></LateralAction></PrivateAction>",
        dynamics(how)
    )
}

pub fn condition(edge: &str, delay_s: f64, by: &str) -> String {
    format!("<Condition name='c' conditionEdge='{edge}' delay='{delay_s}'>{by}</Condition>")
}

pub fn by_value(test: &str) -> String {
    format!("<ByValueCondition>{test}</ByValueCondition>")
}

pub fn by_entity(entity: &str, test: &str) -> String {
    format!(
        "<ByEntityCondition><TriggeringEntities triggeringEntitiesRule='any'><EntityRef entityRef='{entity}'/>\
         </TriggeringEntities><EntityCondition>{test}</EntityCondition></ByEntityCondition>"
    )
}

pub fn time(rule: &str, time_s: f64) -> String {
    by_value(&format!("<SimulationTimeCondition rule='{rule}' value='{time_s}'/>"))
}

pub fn at(time_s: f64) -> String {
    condition("none", 0.0, &time("greaterOrEqual", time_s))
}

pub fn state(kind: &str, name: &str, state: &str) -> String {
    by_value(&format!(
        "<StoryboardElementStateCondition storyboardElementType='{kind}' storyboardElementRef='{name}' state='{state}'/>"
    ))
}

/// Its action has its name too.
pub fn event(name: &str, priority: &str, action: &str, conditions: &str) -> String {
    format!(
        "<Event name='{name}' priority='{priority}'><Action name='{name}'>{action}</Action>\
         <StartTrigger><ConditionGroup>{conditions}</ConditionGroup></StartTrigger></Event>"
    )
}

pub const CAR: &str = "<Vehicle name='car' vehicleCategory='car'><BoundingBox><Center x='0' y='0' z='0'/>\
    <Dimensions length='4' width='2' height='1'/></BoundingBox>\
    <Performance maxSpeed='50' maxAcceleration='2' maxDeceleration='5'/></Vehicle>";

pub fn document(inside: &str) -> String {
    format!("<OpenSCENARIO><FileHeader revMajor='1' revMinor='2'/>\n{inside}</OpenSCENARIO>")
}

/// Each part has a line of its own in the file, from the second: `top`, `car`, `ego_init`,
/// `car_init`, `events` and `stop`.
#[derive(Clone)]
pub struct Files {
    pub roads: String,
    pub top: String,
    pub car: String,
    pub ego_init: String,
    pub car_init: String,
    pub events: String,
    pub stop: String,
    pub catalogue: String,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            roads: straight(&four_lanes()),
            top: String::new(),
            car: CAR.into(),
            ego_init: teleport(&in_lane(-3, 100.0)) + &set_speed(10),
            car_init: teleport(&in_lane(-1, 150.0)) + &set_speed(10),
            events: String::new(),
            stop: at(10.0),
            catalogue: String::new(),
        }
    }
}

impl Files {
    pub fn with_events(events: &[String]) -> Self {
        Self { events: events.concat(), ..Self::default() }
    }

    pub fn text(&self) -> String {
        let Self { top, car, ego_init, car_init, events, stop, .. } = self;
        document(&format!(
            "{top}<CatalogLocations><VehicleCatalog><Directory path='catalogues'/></VehicleCatalog>\
             </CatalogLocations><RoadNetwork><LogicFile filepath='road.xodr'/></RoadNetwork>\n\
             <Entities><ScenarioObject name='Ego'>{CAR}</ScenarioObject><ScenarioObject name='Car'>{car}\
             </ScenarioObject></Entities>\n\
             <Storyboard><Init><Actions><Private entityRef='Ego'>{ego_init}</Private>\n\
             <Private entityRef='Car'>{car_init}</Private></Actions></Init>\n\
             <Story name='story'><Act name='act'><ManeuverGroup name='group' maximumExecutionCount='1'>\
             <Actors selectTriggeringEntities='false'><EntityRef entityRef='Car'/></Actors>\
             <Maneuver name='maneuver'>{events}</Maneuver></ManeuverGroup></Act></Story>\n\
             <StopTrigger><ConditionGroup>{stop}</ConditionGroup></StopTrigger></Storyboard>"
        ))
    }

    /// A folder with `scenario.xosc` and all that it needs.
    pub fn write(&self, scenario: impl AsRef<[u8]>) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &[u8]| fs::write(folder.path().join(name), text).unwrap();
        fs::create_dir(folder.path().join("catalogues")).unwrap();
        write("scenario.xosc", scenario.as_ref());
        write("road.xodr", format!("<OpenDRIVE>\n{}</OpenDRIVE>", self.roads).as_bytes());
        let catalogue = document(&format!("<Catalog name='things'>{}</Catalog>", self.catalogue));
        write("catalogues/any.xosc", catalogue.as_bytes());
        folder
    }

    /// The scenario of `text` in place of its own, or why there is none.
    pub fn load_as(&self, text: impl AsRef<[u8]>) -> Result<Arc<Scenario>, String> {
        let set = load(&self.write(text).path().join("scenario.xosc"), None)?;
        Ok(set.get(0).resolve().unwrap())
    }

    pub fn scenario(&self) -> Arc<Scenario> {
        self.load_as(self.text()).unwrap()
    }

    pub fn drive(&self) -> Drive {
        drive(&self.scenario())
    }
}

pub fn load(path: &Path, count: Option<usize>) -> Result<ScenarioSet, String> {
    ScenarioSet::from_paths(&[path], count, None, &|_, _| unreachable!())
        .map_err(|it| it.to_string())
}

/// Holds the lane and the speed of the start.
#[derive(Default)]
struct Cruise(Option<(usize, f64)>);

impl Planner for Cruise {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let (lane, speed_mps) = *self.0.get_or_insert((seen.ego.lane, seen.ego.speed_mps));
        for time_s in (0..16).map(|step| 0.2 * f64::from(step)) {
            let s_m = seen.ego.s_m + speed_mps * time_s;
            plan.push(time_s, s_m, seen.road.lanes[lane].centre_m(s_m), speed_mps);
        }
        Ok(())
    }
}

pub struct Drive {
    pub episode: Episode,
    pub trace: Trace,
}

pub fn drive(scenario: &Scenario) -> Drive {
    let (vehicle, rates) = (scenario.vehicle.unwrap(), Rates::default());
    let trackers = lanebench_control::trackers();
    let mpc = trackers.iter().find(|tracker| tracker.name() == "mpc").unwrap();
    let mut tracker = mpc.build(mpc.defaults(), &vehicle, rates.tracker_step_s());
    let (setup, mut trace) = (Setup { scenario, vehicle: &vehicle, rates }, Trace::default());
    let episode = run_episode(&setup, &mut Cruise::default(), tracker.as_mut(), Some(&mut trace));
    Drive { episode, trace }
}

impl Drive {
    pub fn others(&self, time_s: f64) -> &[OtherFrame] {
        &self.trace.frames[(time_s * 20.0).round() as usize].others
    }

    pub fn car(&self, time_s: f64) -> OtherFrame {
        self.others(time_s)[0]
    }

    pub fn x_m(&self, time_s: f64) -> f64 {
        self.car(time_s).pose.position.x_m
    }

    pub fn y_m(&self, time_s: f64) -> f64 {
        self.car(time_s).pose.position.y_m
    }

    pub fn end_s(&self) -> f64 {
        self.episode.metrics.duration_s
    }
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
