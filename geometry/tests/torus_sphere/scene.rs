//! Pairs whose case is known by construction, and exact motions of them.

use std::array::from_fn;

use proptest::prelude::*;
use rug::ops::Pow;
use verispline_backends::Backend;
use verispline_geometry::{Answer, Problem, Settings, Shape, Sphere, Torus};
use verispline_kernel::Rational;

/// A torus at the origin with its axis along `(0, i, j)`, and a sphere at `(a, i, j)`. So `h² = i² + j²`, and most axes
/// have an irrational length.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// `R`, `r`, `δ`.
    pub radii: [f64; 3],
    /// `a`, `i`, `j`.
    pub center: [i32; 3],
    /// The case with a slightly smaller sphere, with this one, and with a slightly larger one.
    pub cases: [&'static str; 3],
}

const fn layout(radii: [f64; 3], center: [i32; 3], cases: [&'static str; 3]) -> Layout {
    Layout { radii, center, cases }
}

/// The comments give the distances from the sphere's centre to those of the near and the far circle.
pub const LAYOUTS: [Layout; 22] = [
    // 7 and 9.
    layout([4.0, 2.0, 5.0], [2, 3, 6], ["apart", "touch-outside", "one-loop"]),
    layout([4.0, 2.0, 7.0], [2, 3, 6], ["one-loop", "figure-eight", "loops-around-axis"]),
    layout([4.0, 2.0, 8.0], [2, 3, 6], ["loops-around-axis"; 3]),
    layout([4.0, 2.0, 9.0], [2, 3, 6], ["loops-around-axis", "figure-eight", "one-loop"]),
    layout([4.0, 2.0, 11.0], [2, 3, 6], ["one-loop", "touch-around", "torus-in-sphere"]),
    layout([4.0, 0.5, 7.5], [2, 3, 6], ["one-loop", "figure-eight", "loops-around-tube"]),
    layout([4.0, 0.5, 8.0], [2, 3, 6], ["loops-around-tube"; 3]),
    layout([4.0, 0.5, 8.5], [2, 3, 6], ["loops-around-tube", "figure-eight", "one-loop"]),
    layout([4.0, 1.0, 8.0], [2, 3, 6], ["one-loop", "villarceau-circles", "one-loop"]),
    // 2 and 8.
    layout([5.0, 3.0, 5.0], [3, 0, 0], ["one-loop", "villarceau-circles", "one-loop"]),
    // 3 and √89.
    layout([5.0, 4.0, 1.0], [4, 2, 2], ["sphere-in-tube", "touch-in-tube", "one-loop"]),
    // 2 and 4.
    layout([3.0, 2.5, 1.5], [1, 0, 0], ["one-loop", "figure-eight", "loops-around-axis"]),
    // Both 3.
    layout([2.0, 1.0, 2.0], [0, 1, 2], ["apart", "tangent-profile-circle", "profile-circles"]),
    layout([2.0, 1.0, 3.0], [0, 1, 2], ["profile-circles"; 3]),
    layout([2.0, 1.0, 4.0], [0, 1, 2], ["profile-circles", "tangent-profile-circle", "torus-in-sphere"]),
    // Both 7.
    layout([6.0, 5.0, 2.0], [0, 2, 3], ["apart", "tangent-profile-circle", "profile-circles"]),
    // Both 4.
    layout([4.0, 1.0, 4.0], [0, 0, 0], ["profile-circles"; 3]),
    // 1 and 9, with a² = R² + δ² − r².
    layout([4.0, 2.25, 3.75], [5, 0, 0], ["loops-around-tube", "cross-section-circles", "loops-around-tube"]),
    // 0 and 10; 1 and 11; 4 and 14.
    layout([5.0, 2.0, 2.0], [5, 0, 0], ["sphere-in-tube", "tangent-cross-section-circle", "loops-around-tube"]),
    layout([5.0, 2.0, 2.0], [6, 0, 0], ["one-loop"; 3]),
    layout([5.0, 2.0, 2.0], [9, 0, 0], ["apart", "touch-outside", "one-loop"]),
    // √2 and √3138, on a torus whose hole is nearly shut.
    layout([28.0, 27.984375, 29.0], [28, 1, 1], ["loops-around-axis"; 3]),
];

/// A rotation by a nonzero quaternion, a shift, and a scaling by a power of ten.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub quaternion: [i32; 4],
    pub shift: [i64; 3],
    pub exponent: i32,
}

impl Motion {
    pub const NONE: Motion = Motion { quaternion: [1, 0, 0, 0], shift: [0; 3], exponent: 0 };

    pub fn any() -> impl Strategy<Value = Motion> {
        let shift = prop_oneof![3 => [-40..40_i64, -40..40, -40..40], 1 => Just([1 << 40, -(1 << 30), 3])];
        let exponent = prop_oneof![Just(0), -120..120];
        ([1..9, -9..9, -9..9, -9..9], shift, exponent).prop_map(|(quaternion, shift, exponent)| Motion {
            quaternion,
            shift,
            exponent,
        })
    }

    fn rotate(&self, vector: [i32; 3]) -> [Rational; 3] {
        let [w, x, y, z] = self.quaternion;
        let rows = [
            [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
        ];
        rows.map(|row| ((0..3).map(|k| row[k] * vector[k]).sum::<i32>(), w * w + x * x + y * y + z * z).into())
    }

    fn place(&self, point: [i32; 3]) -> [Rational; 3] {
        let rotated = self.rotate(point);
        from_fn(|k| (Rational::from((self.shift[k], 7)) + &rotated[k]) * power_of_ten(self.exponent))
    }
}

pub fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub torus: Torus,
    pub sphere: Sphere,
}

impl Scene {
    /// The layout with its sphere's radius grown by `growth`, then moved.
    pub fn new(layout: Layout, growth: Rational, motion: Motion) -> Self {
        let [major, minor, radius] = layout.radii.map(|radius| Rational::from_f64(radius).unwrap());
        let [major, minor, radius] =
            [major, minor, radius + growth].map(|radius| radius * power_of_ten(motion.exponent));
        let axis = match layout.center {
            [_, 0, 0] => [0, 1, -1],
            [_, i, j] => [0, i, j],
        };
        let sense = if motion.quaternion[1] < 0 { -3 } else { 1 };
        Scene {
            torus: Torus::new(motion.place([0; 3]), motion.rotate(axis.map(|k| k * sense)), major, minor).unwrap(),
            sphere: Sphere::new(motion.place(layout.center), radius).unwrap(),
        }
    }

    pub fn problem(&self) -> Problem {
        Problem::Intersect { a: Shape::Torus(self.torus.clone()), b: Shape::Sphere(self.sphere.clone()) }
    }

    pub fn run(&self, backend: Backend) -> Answer {
        let mut settings = Settings::default();
        settings.backend = backend;
        // The default fit of a large shape has all the digits of a double, which only makes the tests slow.
        settings.fit = settings.fit.max(1e-7 * self.torus.minor().to_f64()).min(f64::MAX);
        self.problem().run(&settings).unwrap()
    }
}
