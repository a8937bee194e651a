use lanebench_core::curve::{Bezier, Boundary, Polynomial};
use lanebench_core::{Point, Reference, Trajectory};

use crate::assert_near;

#[test]
fn a_quadratic_bezier_is_its_parabola() {
    // y = x² from x = −1 to 1, whose curvature is 2 / (1 + 4x²)^1.5.
    let curve = Bezier([Point::new(-1.0, 1.0), Point::new(0.0, -1.0), Point::new(1.0, 1.0)]);
    assert_eq!(curve.point(0.75), Point::new(0.5, 0.25));
    assert_near(curve.curvature_per_m(0.5), 2.0, 1e-12);
    assert_near(curve.curvature_per_m(0.75), 2.0 / 8f64.sqrt(), 1e-12);
}

#[test]
fn polynomials_meet_their_boundaries() {
    let (start, end) = (
        Boundary { value: 1.0, first: -2.0, second: 0.5 },
        Boundary { value: 7.0, first: 3.0, second: -1.0 },
    );
    let (quintic, quartic) =
        (Polynomial::quintic(start, end, 2.5), Polynomial::quartic(start, 3.0, -1.0, 2.5));
    assert_near(quintic.value(2.5), 7.0, 1e-12);
    for polynomial in [quintic, quartic] {
        assert_eq!(polynomial.at(0.0), start);
        assert_near(polynomial.at(2.5).first, 3.0, 1e-12);
        assert_near(polynomial.at(2.5).second, -1.0, 1e-12);
    }
}

#[test]
fn a_reference_recovers_a_parabola_from_uneven_points() {
    let mut trajectory = Trajectory::default();
    for (time_s, s_m) in [(0.0, 0.0), (1.0, 1.0), (2.0, 4.0), (3.0, 9.0), (4.0, 9.0)] {
        trajectory.push(time_s, s_m, 0.01 * s_m * s_m, 2.0 * time_s);
    }
    let mut reference = Reference::default();
    reference.load(&trajectory);
    for s_m in [0.0, 0.5, 2.0, 8.0] {
        let path = reference.path_at(s_m);
        assert_near(path.d_m, 0.01 * s_m * s_m, 1e-12);
        assert_near(path.slope, 0.02 * s_m, 1e-12);
        assert_near(path.bend_per_m, 0.02, 1e-12);
    }
    assert_near(reference.path_at(19.0).d_m, 0.81 + 1.8, 1e-12);
    let motion = reference.speed_at(1.25);
    assert_eq!((motion.speed_mps, motion.accel_mps2), (2.5, 2.0));
}
