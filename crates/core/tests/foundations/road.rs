use lanebench_core::{Point, ReferenceLine, Road, Segment};
use proptest::prelude::*;

use crate::{assert_near, seeded};

fn road(segments: &[(f64, f64, f64)]) -> Road {
    let segment = |&(length_m, start_curvature_per_m, end_curvature_per_m): &(f64, f64, f64)| {
        Segment { length_m, start_curvature_per_m, end_curvature_per_m }
    };
    Road::uniform(
        ReferenceLine::from_segments(&segments.iter().map(segment).collect::<Vec<_>>()),
        3,
        3.5,
    )
}

#[test]
fn an_arc_lies_on_its_circle() {
    let pose = road(&[(400.0, 0.005, 0.005)]).to_world(301.0, 3.5);
    assert_near(pose.heading_rad, 1.505, 1e-12);
    assert_near(pose.position.x_m, 196.5 * 1.505_f64.sin(), 1e-5);
    assert_near(pose.position.y_m, 200.0 - 196.5 * 1.505_f64.cos(), 1e-5);
}

#[test]
fn a_clothoid_ends_at_the_fresnel_integrals() {
    // Turning by π/2 over 400 m, it ends at 400·(C(1), S(1)).
    let end = road(&[(400.0, 0.0, std::f64::consts::PI / 400.0)]).to_world(400.0, 0.0).position;
    assert_near(end.x_m, 400.0 * 0.779_893_400, 1e-4);
    assert_near(end.y_m, 400.0 * 0.438_259_147, 1e-4);
}

#[test]
fn lanes_are_found_and_end() {
    let mut road = road(&[]);
    road.lanes[2].end_m = 100.0;
    let lanes = [(0.0, -9.0), (0.0, 1.7), (0.0, 1.8), (0.0, 7.0), (150.0, 7.0)]
        .map(|(s, d)| road.lane_at(s, d));
    assert_eq!(lanes, [0, 0, 1, 2, 1]);
    assert_eq!((road.off_road_by_m(0.0, 7.0), road.off_road_by_m(150.0, 7.0)), (0.0, 1.75));
    let crossings = [(1, 2, 0.0), (1, 2, 150.0), (0, 2, 0.0), (0, usize::MAX, 0.0)]
        .map(|(a, b, s)| road.can_cross(a, b, s));
    assert_eq!(crossings, [true, false, false, false]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_frame_and_the_world_are_inverses(
        segments in prop::collection::vec((1.0..60.0, -0.012..0.012, -0.012..0.012), 0..4),
        s_m in -50.0..250.0,
        d_m in -15.0..15.0,
    ) {
        let road = road(&segments);
        let place = road.to_frame(road.to_world(s_m, d_m).position);
        assert_near(place.s_m, s_m, 2e-4);
        assert_near(place.d_m, d_m, 1e-6);
    }

    #[test]
    fn no_number_makes_the_frame_panic_or_hang(x in prop::num::f64::ANY, y in prop::num::f64::ANY) {
        let road = road(&[(300.0, 0.02, 0.02)]);
        let place = road.to_frame(Point::new(x, y));
        assert!(road.lane_at(place.s_m, place.d_m) < 3);
        assert!(road.to_world(x, y).heading_rad.abs() < 6.1 || x.is_nan());
    }
}
