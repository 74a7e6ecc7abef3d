//! Constructed splines lie on the implicit equations of what they stand for.

mod arithmetics;
mod blend;
mod boolean_sum;
mod curved_tears;
mod everyday;
mod round;
mod sample;
mod torn;

use verispline_geometry::{Shape, Sweep, Torus, construct};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use crate::sample::unit_circle;

fn at(coordinates: [i32; 3]) -> [Rational; 3] {
    coordinates.map(Rational::from)
}

#[track_caller]
fn assert_lies_on(spline: &Nurbs<Rational>, implicit: &Polynomial) {
    for step in 0..=13 {
        let fractions = [Rational::from((step, 13)), Rational::from((step * 5 % 14, 13))];
        let place: Vec<Rational> =
            spline.domain().iter().zip(fractions).map(|(side, t)| side.width() * t + side.lo()).collect();
        assert_eq!(implicit.evaluate(&spline.evaluate(&place).unwrap()), 0, "{place:?}");
    }
}

#[test]
fn a_ringed_surface_about_a_circle_is_a_torus() {
    let radius = construct::constant(&[(1, 3).into()]).unwrap();
    let ringed = Sweep::ringed(&unit_circle(), None, &radius).unwrap();
    let Some(Shape::Spline(form)) = ringed.form() else { panic!("a circle's tangent has a rational length") };
    assert_lies_on(form, &Torus::new(at([0, 0, 0]), at([0, 0, 1]), 1.into(), (1, 3).into()).unwrap().implicit());
}

/// The two curves differ in weights, knots and domain.
#[test]
fn rulings_join_equal_fractions_of_the_domains() {
    let knots = vec![verispline_kernel::spline::Knots::new(1, [5, 5, 7, 7]).unwrap()];
    let line = Nurbs::new(knots, &[at([0, 0, 2]).into(), at([10, 0, 2]).into()], Some(&[1.into(), 3.into()])).unwrap();
    let surface = construct::ruled(&unit_circle(), &line, &()).unwrap();
    // Halfway, the circle is at (−1, 0, 0) and the line at (15/2, 0, 2).
    assert_eq!(surface.evaluate(&[2.into(), (1, 2).into()]).unwrap(), [(13, 4), (0, 1), (1, 1)].map(Rational::from));
}
