use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};

use lanebench_core::geometry::{Outline, Part, atan_small, sin_cos_small, tan_small, wrap_angle};
use lanebench_core::{Footprint, Point, Pose};
use proptest::prelude::*;

use crate::{assert_near, seeded};

fn square(x_m: f64, y_m: f64, heading_rad: f64) -> Footprint {
    Footprint::new(Pose::new(x_m, y_m, heading_rad), 2.0, 2.0)
}

#[test]
fn distances_between_squares() {
    let cases = [
        (square(5.0, 0.5, 0.0), 3.0),
        (square(5.0, 6.0, 0.0), 5.0),
        (square(5.0, 0.0, FRAC_PI_4), 4.0 - SQRT_2),
        // Their bounding boxes overlap, and they do not.
        (square(2.0, 2.0, FRAC_PI_4), SQRT_2 - 1.0),
        (square(1.5, 1.5, FRAC_PI_4), 0.0),
    ];
    for (other, expected_m) in cases {
        assert_near(square(0.0, 0.0, 0.0).distance_m(&other), expected_m, 1e-12);
    }
}

#[test]
fn the_quick_tangent_and_arctangent_are_the_librarys() {
    for value in (-3000..=3000).map(|step| f64::from(step) * 1e-4) {
        assert_near(tan_small(value), value.tan(), 1e-14);
        assert_near(atan_small(value), value.atan(), 1e-14);
    }
}

#[test]
fn a_concave_outline_is_not_its_hull() {
    let corners = [(0, 0), (9, 0), (9, 9), (7, 9), (7, 2), (2, 2), (2, 9), (0, 9)];
    let cup =
        Outline(vec![Part::Polygon(corners.map(|(x, y)| Point::new(x.into(), y.into())).to_vec())]);
    assert!(cup.contains(Point::new(1.0, 5.0)) && !cup.contains(Point::new(4.0, 5.0)));
    assert_near(cup.distance_m(&square(4.0, 6.0, 0.0)), 1.0, 1e-12);
}

fn footprint() -> impl Strategy<Value = Footprint> {
    (-6.0..6.0, -6.0..6.0, -7.0..7.0, 0.05..8.0, 0.05..3.0).prop_map(
        |(x, y, heading, length, width)| Footprint::new(Pose::new(x, y, heading), length, width),
    )
}

fn perimeter(footprint: &Footprint) -> impl Iterator<Item = Point> {
    let corners = footprint.corners();
    (0..1600).map(move |i| {
        let (from, to) = (corners[i / 400], corners[(i / 400 + 1) % 4]);
        from + (to - from) * ((i % 400) as f64 / 400.0)
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn distance_agrees_with_a_walk_round_the_edges(first in footprint(), second in footprint()) {
        let walk = |from: &Footprint, to: &Footprint| perimeter(from).map(|p| to.distance_to_point_m(p)).fold(f64::MAX, f64::min);
        let walked_m = walk(&first, &second).min(walk(&second, &first));
        assert_near(first.distance_m(&second), walked_m, 0.011);
        assert!(first.separation_m(&second) <= first.distance_m(&second) + 1e-12);
        let outline = Outline(vec![Part::Polygon(second.corners().to_vec())]);
        assert_near(outline.distance_m(&first), first.distance_m(&second), 1e-9);
    }

    #[test]
    fn angles_agree_with_the_standard_library(small in -0.2..0.2_f64, any in -50.0..50.0_f64) {
        assert_near(sin_cos_small(small).0, small.sin(), 1e-14);
        assert_near(sin_cos_small(small).1, small.cos(), 1e-14);
        assert!(wrap_angle(any).abs() <= PI);
        assert_near((Point::unit(wrap_angle(any)) - Point::unit(any)).length(), 0.0, 1e-12);
    }
}
