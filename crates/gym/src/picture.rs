//! The scene from above, turned so that the road runs from left to right at the ego.

use lanebench_core::{Footprint, Lane, Point, Pose, Road};
use lanebench_sim::Simulation;

pub const WIDTH: usize = 800;
pub const HEIGHT: usize = 240;
const PIXELS_PER_M: f64 = 6.0;
/// Where the road's middle is drawn, level with the ego.
const ANCHOR: Point = Point::new(0.3 * WIDTH as f64, 0.5 * HEIGHT as f64);
/// The road is drawn in pieces of this length, of which every third has a dash.
const PIECE_M: f64 = 3.0;
const REACH_M: f64 = 150.0;
const HALF_LINE_M: f64 = 0.12;

type Colour = [u8; 3];
const VERGE: Colour = [222, 229, 214];
const ASPHALT: Colour = [88, 92, 99];
const ONCOMING: Colour = [108, 96, 92];
const SHOULDER: Colour = [140, 143, 148];
const TARGET: Colour = [80, 116, 98];
const PAINT: Colour = [245, 245, 245];
const EGO: Colour = [64, 170, 255];
const SEEN: Colour = [255, 190, 70];
const UNSEEN: Colour = [176, 164, 146];

struct Canvas<'a> {
    road: &'a Road,
    origin: Point,
    forward: Point,
    pixels: Vec<Colour>,
}

/// Rows of red, green and blue, from the top.
pub fn draw(simulation: &Simulation) -> Vec<Colour> {
    let (seen, frame) = (simulation.observe(), simulation.frame());
    let (road, ego) = (seen.road, &frame.ego);
    let edges_m = road.all_lanes().flat_map(|lane| <[f64; 2]>::from(lane.edges_m(ego.s_m)));
    let (right_m, left_m) = edges_m.fold((ego.d_m, ego.d_m), |(a, b), d| (a.min(d), b.max(d)));
    let in_view_m = 0.35 * HEIGHT as f64 / PIXELS_PER_M;
    let middle_m = ego.d_m + (0.5 * (right_m + left_m) - ego.d_m).clamp(-in_view_m, in_view_m);
    let Pose { position: origin, heading_rad } = road.to_world(ego.s_m, middle_m);
    let pixels = vec![VERGE; WIDTH * HEIGHT];
    let mut canvas = Canvas { road, origin, forward: Point::unit(heading_rad), pixels };

    let pieces = ((ego.s_m - REACH_M) / PIECE_M) as i64..((ego.s_m + REACH_M) / PIECE_M) as i64;
    let target = seen.task.target_lane;
    let lanes = road.all_lanes().enumerate().map(|(number, lane)| match number {
        _ if road.is_oncoming(number) => (lane, ONCOMING),
        _ if target == Some(number) => (lane, TARGET),
        _ => (lane, ASPHALT),
    });
    for (lane, colour) in road.pavement.iter().map(|strip| (strip, SHOULDER)).chain(lanes) {
        pieces.clone().for_each(|piece| canvas.strip(lane, piece, |edges_m| edges_m, colour));
    }
    for (number, piece) in (0..road.lane_count()).flat_map(|n| pieces.clone().map(move |p| (n, p)))
    {
        canvas.lines(number, piece);
    }
    for other in &frame.others {
        let corners = Footprint::new(other.pose, other.length_m, other.width_m).corners();
        canvas.fill(corners, if other.seen { SEEN } else { UNSEEN });
    }
    let vehicle = seen.vehicle;
    canvas.fill(Footprint::new(ego.pose, vehicle.length_m, vehicle.width_m).corners(), EGO);
    canvas.pixels
}

impl Canvas<'_> {
    /// A lane's two lines: solid where they are painted so, or where no lane lies beyond.
    fn lines(&mut self, number: usize, piece: i64) {
        let (road, s_m) = (self.road, (piece as f64 + 0.5) * PIECE_M);
        let lane = road.lane(number);
        for is_left in [false, true] {
            let is_open = (0..road.lane_count()).any(|other| {
                (road.lane(other).centre_m(s_m) > lane.centre_m(s_m)) == is_left
                    && road.may_cross(number, other, s_m)
            });
            if !is_open || piece % 3 == 0 {
                let line = |(right_m, left_m)| {
                    let edge_m = if is_left { left_m } else { right_m };
                    (edge_m - HALF_LINE_M, edge_m + HALF_LINE_M)
                };
                self.strip(lane, piece, line, PAINT);
            }
        }
    }

    /// A piece of a lane, between the offsets that `span_m` makes of its edges.
    fn strip(
        &mut self,
        lane: &Lane,
        piece: i64,
        span_m: impl Fn((f64, f64)) -> (f64, f64),
        colour: Colour,
    ) {
        let from_m = (piece as f64 * PIECE_M).max(lane.start_m);
        let to_m = ((piece + 1) as f64 * PIECE_M).min(lane.end_m).min(self.road.end_m);
        if from_m < to_m {
            let (near, far) = (span_m(lane.edges_m(from_m)), span_m(lane.edges_m(to_m)));
            let corners = [(from_m, near.0), (to_m, far.0), (to_m, far.1), (from_m, near.1)];
            self.fill(corners.map(|(s_m, d_m)| self.road.to_world(s_m, d_m).position), colour);
        }
    }

    /// Colours the pixels whose centres lie in a convex shape of the world.
    fn fill(&mut self, corners: [Point; 4], colour: Colour) {
        let corners = corners.map(|corner| {
            let place = (corner - self.origin).resolved(self.forward) * PIXELS_PER_M;
            (ANCHOR.x_m + place.x_m, ANCHOR.y_m - place.y_m)
        });
        let pixels = |ends: &mut dyn Iterator<Item = f64>, count: usize| {
            let (low, high) = ends.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
            (low.round() as usize)..(high.round() as usize).min(count)
        };
        for row in pixels(&mut corners.iter().map(|corner| corner.1), HEIGHT) {
            let y = row as f64 + 0.5;
            let sides = (0..4).map(|side| (corners[side], corners[(side + 1) % 4]));
            let mut crossings = (sides.filter(|(a, b)| (a.1 <= y) != (b.1 <= y)))
                .map(|(a, b)| a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1));
            for column in pixels(&mut crossings, WIDTH) {
                self.pixels[row * WIDTH + column] = colour;
            }
        }
    }
}
