//! A file's traffic as a recording, whatever its planning problems ask.

use std::f64::consts::FRAC_PI_4;
use std::path::Path;

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{ActorKind, FAR_M, Point, Pose, Road};

use super::file::{Fault, File, Lanelet, Obstacle, Position, Prediction};
use super::road::{self, Network};
use super::shape;
use crate::input::{self, InputError};
use crate::recordings::track::{Class, Sample, Track, Vehicle, unbroken};
use crate::recordings::{Reason, Source, URBAN, slug};

const MAX_ROAD_M: f64 = 5000.0;
const JUNCTION_RADIUS_M: f64 = 20.0;
const MAX_CARRIAGEWAYS: usize = 8;
/// A vehicle that is seen to move less than this shows no direction.
const MOVED_M: f64 = 5.0;
/// What stays further than this from a carriageway is not its traffic.
const BESIDE_M: f64 = 3.0;

/// An obstacle's centre over time.
struct Way {
    vehicle: Vehicle,
    heading_rad: Option<f64>,
    places: Vec<(f64, Point)>,
}

/// A recording for each carriageway that has traffic.
pub fn read_traffic(path: &Path) -> Result<Vec<Source>, InputError> {
    let file = File::parse(&input::read_bytes(path)?);
    let file = file.map_err(|Fault { line, cause }| InputError::new(path, line, cause))?;
    let refused = |cause: &str| InputError::new(path, None, cause);
    let mut ways: Vec<Way> = file.obstacles.iter().filter_map(|o| way(o, file.step_s)).collect();
    if !ways.iter().any(|way| way.moved().length() > MOVED_M) {
        return Err(refused("it has no recorded trajectory of a moving vehicle"));
    }
    if file.lanelets.iter().any(is_junction_turn) || file.ignored.contains(&"traffic lights") {
        return Err(refused(URBAN));
    }
    stand_throughout(&mut ways);
    ways.sort_by(|a, b| b.moved().length().total_cmp(&a.moved().length()));

    // `USA_US101-3_1_T-1` is cut 1 of recording 3 at a site.
    let stem = slug(&path.file_stem().unwrap_or_default().to_string_lossy());
    let (site, rest) =
        file.benchmark_id.trim_start_matches("C-").split_once('-').unwrap_or((&stem, ""));
    let cut_from = format!("{site}-{}", rest.split('_').next().unwrap_or_default());
    let network = Network::new(&file.lanelets);
    let (mut sources, mut strays) = (Vec::<Source>::new(), Vec::new());
    while let Some(first) = ways.first().filter(|way| way.moved().length() > MOVED_M)
        && sources.len() < MAX_CARRIAGEWAYS
    {
        let built = road::build(&network, first.start(), &[], MAX_ROAD_M).map(|built| built.road);
        let Some(mut road) = built.ok().filter(|road| first.along(road).is_some()) else {
            strays.push(ways.remove(0));
            continue;
        };
        // A scenario ends with its driver's recording, and a faster ego must not end it sooner.
        road.end_m = FAR_M;
        let name = if sources.is_empty() {
            stem.clone()
        } else {
            format!("{stem}-road{}", sources.len() + 1)
        };
        let mut source = Source {
            cut_from: cut_from.clone(),
            shares_ids: true,
            ..Source::new(name, site, path.to_owned(), road)
        };
        ways.retain(|way| {
            let Some(samples) = way.along(&source.road) else { return true };
            source.add(&way.vehicle.id, Track::smooth(&way.vehicle, &unbroken(&samples)));
            false
        });
        if sources.iter().any(|other| crosses(&other.road, first_pose(&source))) {
            return Err(refused(URBAN));
        }
        sources.push(source);
    }
    let first = sources.first_mut().ok_or_else(|| refused("no vehicle drives along its lanes"))?;
    first.left_out.extend(
        strays.iter().chain(&ways).map(|way| (way.vehicle.id.clone(), Reason::NotAlongRoad)),
    );
    Ok(sources)
}

/// A turn of more than an eighth of a circle, at a radius that no ramp has.
fn is_junction_turn(lanelet: &Lanelet) -> bool {
    let (centre, length_m) = (&lanelet.centre, lanelet.centre.length_m());
    let turn_rad = wrap_angle(centre.heading_rad(length_m) - centre.heading_rad(0.0)).abs();
    turn_rad > FRAC_PI_4 && length_m < JUNCTION_RADIUS_M * turn_rad
}

fn first_pose(source: &Source) -> Option<Pose> {
    source.tracks.first().map(|track| track.at(track.first_step, &source.road).pose(&source.road))
}

/// Whether a vehicle drives across this road's direction, rather than with or against it.
fn crosses(road: &Road, pose: Option<Pose>) -> bool {
    pose.is_some_and(|pose| {
        let road_rad = road.to_world(road.to_frame(pose.position).s_m, 0.0).heading_rad;
        (pose.heading_rad - road_rad).sin().abs() > FRAC_PI_4.sin()
    })
}

fn way(obstacle: &Obstacle, step_s: f64) -> Option<Way> {
    let later = match &obstacle.prediction {
        Prediction::Trajectory(states) if !states.is_empty() => &states[..],
        Prediction::Static if !obstacle.is_road_boundary => &[],
        _ => return None,
    };
    let (_, length_m, width_m) = shape::enclose(&obstacle.body.shapes, 0.0);
    let places = std::iter::once(&obstacle.initial).chain(later).map(|state| {
        let position = match &state.position {
            Position::Exact(point) => *point,
            Position::Within(shapes) => shape::enclose(shapes, 0.0).0.position,
        };
        let heading_rad = state.heading_rad.map_or(0.0, |range| range.middle());
        let shapes = obstacle.body.placed(Pose { position, heading_rad }, 0.0);
        (f64::from(state.step) * step_s, shape::enclose(&shapes, heading_rad).0.position)
    });
    let class = match obstacle.kind {
        ActorKind::Car => Class::Car,
        ActorKind::Truck => Class::Truck,
        ActorKind::Motorcycle => Class::Motorcycle,
        _ => Class::Other,
    };
    Some(Way {
        vehicle: Vehicle {
            id: slug(&obstacle.id),
            class,
            length_m: length_m.max(0.1),
            width_m: width_m.max(0.1),
        },
        heading_rad: obstacle.initial.heading_rad.map(|range| range.middle()),
        places: places.collect(),
    })
}

/// Gives static obstacles a place for each second in which anything moves.
fn stand_throughout(ways: &mut [Way]) {
    let last_s = ways.iter().map(|way| way.places[way.places.len() - 1].0).fold(0.0, f64::max);
    for way in ways.iter_mut().filter(|way| way.places.len() == 1) {
        let place = way.places[0].1;
        way.places =
            (0..=last_s.min(3600.0) as u32 + 2).map(|time_s| (time_s.into(), place)).collect();
    }
}

impl Way {
    fn moved(&self) -> Point {
        self.places[self.places.len() - 1].1 - self.places[0].1
    }

    fn start(&self) -> Pose {
        let moved = self.moved();
        let heading_rad = self.heading_rad.unwrap_or(moved.y_m.atan2(moved.x_m));
        Pose { position: self.places[0].1, heading_rad }
    }

    /// Its places in a road's frame, if it mostly drives on that road and the right way.
    fn along(&self, road: &Road) -> Option<Vec<Sample>> {
        let mut s_m = road.to_frame(self.places[0].1).s_m;
        let project = |&(time_s, point): &(f64, Point)| {
            let place = road.line.project_near(point, s_m).0;
            s_m = place.s_m;
            Sample { time_s, s_m, d_m: place.d_m }
        };
        let samples: Vec<Sample> = self.places.iter().map(project).collect();
        let near =
            samples.iter().filter(|at| road.off_road_by_m(at.s_m, at.d_m) < BESIDE_M).count();
        let (gained_m, moved_m) =
            (samples[samples.len() - 1].s_m - samples[0].s_m, self.moved().length());
        (2 * near > samples.len() && (moved_m < MOVED_M || gained_m > 0.7 * moved_m))
            .then_some(samples)
    }
}
