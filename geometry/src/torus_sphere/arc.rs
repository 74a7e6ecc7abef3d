//! The intersection in closed form: one arc and its three mirror images.
//!
//! In the torus's frame the sphere's centre is `(a, 0, h)`, and the torus is `((R + r cos φ)·(cos θ, sin θ), r sin φ)`.
//! With `u = R − a cos θ` and `g = (K + 2Ru) / 2r`, such a point is on the sphere when `u cos φ − h sin φ = −g`. The
//! discriminant `u² + h² − g²` is `(R² − r²) / r² · (u − u₁)(u₂ − u)`, so `u` runs through the part of `[u₁, u₂]` that
//! lies in `[R − a, R + a]`. Each such `u` gives two values of `θ`, and two of `φ`.

use std::array::from_fn;

use verispline_kernel::Rational;

use super::Pair;
use super::case::{Case, End};
use super::endpoint::Endpoint;
use super::span::{Span, Vector};

/// One of the four arcs. Bit 0 negates `θ`, and bit 1 takes the other solution for `φ`.
pub(super) type Image = usize;

/// The bit of an [`Image`] that negates `θ`.
pub(super) const OTHER_SIDE: Image = 1;
/// The bit of an [`Image`] that takes the other solution for `φ`.
pub(super) const OTHER_ROOT: Image = 2;

/// The quantities that fix a cross-section of the tube and the points on it. All are linear along the arc.
#[derive(Clone, Debug)]
pub(super) struct Section<E> {
    /// `1 − cos θ` and `1 + cos θ`, whose product is `sin² θ`.
    sine_factors: [Span<E>; 2],
    /// Multiples of `u − u₁` and `u₂ − u`, whose product is the discriminant.
    root_factors: [Span<E>; 2],
    u: Span<E>,
    g: Span<E>,
}

impl<E: Endpoint> Section<E> {
    fn zip<F>(&self, other: &Self, join: impl Fn(&Span<E>, &Span<E>) -> Span<F>) -> Section<F> {
        Section {
            sine_factors: from_fn(|index| join(&self.sine_factors[index], &other.sine_factors[index])),
            root_factors: from_fn(|index| join(&self.root_factors[index], &other.root_factors[index])),
            u: join(&self.u, &other.u),
            g: join(&self.g, &other.g),
        }
    }

    /// The cosine and the sine of `θ`, for the images without [`OTHER_SIDE`].
    pub fn around_axis(&self) -> [Span<E>; 2] {
        let [below, above] = &self.sine_factors;
        [(&Span::exact(1.0) - below).within(-1.0, 1.0), (below * above).sqrt().within(0.0, 1.0)]
    }
}

/// Where the four arcs are on the torus.
pub(super) struct Angles<E> {
    /// As from [`Section::around_axis`].
    around_axis: [Span<E>; 2],
    /// As from [`Arc::around_tube`].
    around_tube: [[Span<E>; 2]; 2],
}

/// The shapes in the torus's frame.
#[derive(Clone, Debug)]
pub(super) struct Frame<E> {
    pub origin: Vector<E>,
    /// Orthonormal: towards the sphere's centre, across the plane of symmetry, and along the axis.
    pub basis: [Vector<E>; 3],
    pub major: Span<E>,
    pub minor: Span<E>,
    /// `h`.
    pub height: Span<E>,
}

impl<E: Endpoint> Frame<E> {
    /// The vector with these coordinates in the basis.
    pub fn direction(&self, [x, y, z]: [&Span<E>; 3]) -> Vector<E> {
        from_fn(|index| &(&(x * &self.basis[0][index]) + &(y * &self.basis[1][index])) + &(z * &self.basis[2][index]))
    }

    /// The point with these coordinates in the frame.
    pub fn point(&self, coordinates: [&Span<E>; 3]) -> Vector<E> {
        let direction = self.direction(coordinates);
        from_fn(|index| &self.origin[index] + &direction[index])
    }
}

/// The arc from the nearest section that meets the sphere to the farthest. A point of contact is both ends.
#[derive(Clone, Debug)]
pub(super) struct Arc<E> {
    pub frame: Frame<E>,
    pub ends: [Section<E>; 2],
}

impl<E: Endpoint> Arc<E> {
    /// Encloses the arc, given that `case` is the pair's and is not empty. What the case says is zero, is exactly zero.
    pub fn new(pair: &Pair, case: Case, bits: u32) -> Self {
        let convert = |value: &Rational| Span::<E>::around(value, bits);
        let [major, minor, radius] = [pair.torus.major(), pair.torus.minor(), pair.sphere.radius()].map(convert);
        let offset = pair.offset.each_ref().map(convert);
        let up = unit(pair.torus.axis().each_ref().map(convert));
        let moment = cross(&up, &offset);
        let (off_axis, height) = (dot(&moment, &moment).sqrt(), dot(&up, &offset));
        let across = match case {
            Case::ProfileCircles | Case::TangentProfileCircle => any_normal(&up),
            _ => unit(moment),
        };
        let basis = [cross(&across, &up), across, up];
        let origin = pair.torus.center().each_ref().map(convert);
        let mut frame = Frame { origin, basis, major, minor, height };
        let ends = match case {
            Case::CrossSectionCircles | Case::TangentCrossSectionCircle => {
                frame.height = Span::exact(0.0);
                whole_section(&frame, &off_axis, case)
            }
            _ => end_sections(&frame, &off_axis, &radius, case),
        };
        Arc { frame, ends }
    }

    pub fn to_doubles(&self) -> Arc<f64> {
        let Frame { origin, basis, major, minor, height } = &self.frame;
        let vector = |vector: &Vector<E>| vector.each_ref().map(Span::to_doubles);
        let [major, minor, height] = [major, minor, height].map(Span::to_doubles);
        Arc {
            frame: Frame { origin: vector(origin), basis: basis.each_ref().map(vector), major, minor, height },
            ends: self.ends.each_ref().map(|end| end.zip(end, |span, _| span.to_doubles())),
        }
    }

    /// The section at `share` of the way from the near end to the far one, give or take 2⁻⁵³.
    pub fn section(&self, share: f64) -> Section<E> {
        // The second subtraction is exact (Sterbenz), so the two weights sum to 1.
        let rest = 1.0 - share;
        let (share, rest) = (Span::exact(1.0 - rest), Span::exact(rest));
        self.ends[0].zip(&self.ends[1], |near, far| &(near * &rest) + &(far * &share))
    }

    /// The distance from the axis and the height of both solutions for `φ`.
    pub fn around_tube(&self, section: &Section<E>) -> [[Span<E>; 2]; 2] {
        let (Frame { major, minor, height, .. }, Section { u, g, root_factors, .. }) = (&self.frame, section);
        let scale = (&u.square() + &height.square()).recip();
        let (u, height) = (u * &scale, height * &scale);
        let root = (&root_factors[0] * &root_factors[1]).sqrt();
        let (middle, aside) = ([-&(g * &u), g * &height], [&root * &height, &root * &u]);
        let solutions: [[Span<E>; 2]; 2] = [from_fn(|k| &middle[k] + &aside[k]), from_fn(|k| &middle[k] - &aside[k])];
        solutions.map(|[cos, sin]| [major + &(minor * &cos.within(-1.0, 1.0)), minor * &sin.within(-1.0, 1.0)])
    }

    /// Both angles on `section`.
    pub fn angles(&self, section: &Section<E>) -> Angles<E> {
        Angles { around_axis: section.around_axis(), around_tube: self.around_tube(section) }
    }

    /// Both angles on all sections from one to another, given those on the two.
    ///
    /// Each `θ` or `φ` is met at one `u` at most, unless it is constant. So both are monotone, and a cosine or a sine
    /// leaves the hull of its two values only by way of ±1.
    pub fn sweep(&self, [from, to]: [&Section<E>; 2], [first, last]: [&Angles<E>; 2]) -> Angles<E> {
        let Frame { major, minor, height, .. } = &self.frame;
        let hull = |a: &[Span<E>; 2], b: &[Span<E>; 2]| [a[0].hull(&b[0]), a[1].hull(&b[1])];
        let [cos, mut sin] = hull(&first.around_axis, &last.around_axis);
        if cos.may_be_zero() {
            sin = sin.hull(&Span::exact(1.0));
        }
        let mut around_tube: [_; 2] = from_fn(|root| hull(&first.around_tube[root], &last.around_tube[root]));
        // A `φ` is met where `u cos φ − h sin φ + g`, which is linear along the arc, vanishes. The sign of
        // `h cos φ + u sin φ` says by which solution.
        let mut include = |coordinate: usize, residual: Span<E>, solution: &Span<E>, extreme: Span<E>| {
            for (root, possible) in solution.possible_signs().into_iter().enumerate() {
                if possible && residual.may_be_zero() {
                    around_tube[root][coordinate] = around_tube[root][coordinate].hull(&extreme);
                }
            }
        };
        let (u, g) = (from.u.hull(&to.u), from.g.hull(&to.g));
        include(0, (&from.g + &from.u).hull(&(&to.g + &to.u)), height, major + minor);
        include(0, (&from.g - &from.u).hull(&(&to.g - &to.u)), &-height, major - minor);
        include(1, &g - height, &u, minor.clone());
        include(1, &g + height, &-&u, -minor);
        Angles { around_axis: [cos, sin], around_tube }
    }

    /// The point of each [`Image`] at these angles.
    pub fn points(&self, angles: &Angles<E>) -> [Vector<E>; 4] {
        let Frame { origin, basis: [towards, across, up], .. } = &self.frame;
        let [cos, sin] = &angles.around_axis;
        let [[first, second], [third, fourth]] = angles.around_tube.each_ref().map(|[radial, height]| {
            let (x, y) = (radial * cos, radial * sin);
            let middle: Vector<E> = from_fn(|k| &origin[k] + &(&(&x * &towards[k]) + &(height * &up[k])));
            let aside = across.each_ref().map(|entry| &y * entry);
            [from_fn(|k| &middle[k] + &aside[k]), from_fn(|k| &middle[k] - &aside[k])]
        });
        [first, second, third, fourth]
    }
}

/// The ends of the arc, unless it runs along one cross-section.
fn end_sections<E: Endpoint>(frame: &Frame<E>, off_axis: &Span<E>, radius: &Span<E>, case: Case) -> [Section<E>; 2] {
    let Frame { major, minor, height, .. } = frame;
    let [zero, half, two] = [0.0, 0.5, 2.0].map(Span::<E>::exact);
    let ring = &(major - minor) * &(major + minor);
    let half_power = &half * &(&(&off_axis.square() + &height.square()) - &(&ring + &radius.square()));
    let middle = -&(&(&half_power * major) / &ring);
    let reach = &(minor * &(&(&ring * &height.square()) + &half_power.square()).sqrt()) / &ring;
    let (roots, limits) = ([&middle - &reach, &middle + &reach], [major - off_axis, major + off_axis]);
    let steepness = &ring.sqrt() / minor;

    let section = |side: usize, end: End| {
        let u = if end == End::Turn { &roots[side] } else { &limits[side] }.clone();
        let factors = |[lo, hi]: &[Span<E>; 2], scale: &Span<E>| [&(&u - lo) * scale, &(hi - &u) * scale];
        let sine_factors = match end {
            End::Turn => factors(&limits, &off_axis.recip()),
            _ => from_fn(|index| if index == side { &zero } else { &two }.clone()),
        };
        let mut root_factors = factors(&roots, &steepness);
        if end != End::Pass {
            root_factors[side] = zero.clone();
        }
        Section { sine_factors, root_factors, g: &(&half_power + &(major * &u)) / minor, u }
    };
    let tangent = |side| Section { root_factors: [zero.clone(), zero.clone()], ..section(side, End::Pass) };
    match (case, case.ends()) {
        (Case::TangentProfileCircle, _) => [0, 1].map(tangent),
        (_, Some(ends)) => from_fn(|side| section(side, ends[side])),
        (_, None) => [usize::from(case == Case::TouchAround); 2].map(tangent),
    }
}

/// On the section with `cos θ = R / a` the equation for `φ` is void, since `u = h = g = 0`. In its place stands
/// `cos φ = −g`, with `g` from −1 to 1.
fn whole_section<E: Endpoint>(frame: &Frame<E>, off_axis: &Span<E>, case: Case) -> [Section<E>; 2] {
    let one = Span::exact(1.0);
    let cos = if case.is_double() { one.clone() } else { &frame.major / off_axis };
    [-1.0, 1.0].map(|g: f64| Section {
        sine_factors: [&one - &cos, &one + &cos],
        root_factors: [1.0 + g, 1.0 - g].map(Span::exact),
        u: one.clone(),
        g: Span::exact(g),
    })
}

fn dot<E: Endpoint>(a: &Vector<E>, b: &Vector<E>) -> Span<E> {
    &(&(&a[0] * &b[0]) + &(&a[1] * &b[1])) + &(&a[2] * &b[2])
}

fn cross<E: Endpoint>(a: &Vector<E>, b: &Vector<E>) -> Vector<E> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &(&a[i] * &b[j]) - &(&a[j] * &b[i]))
}

fn unit<E: Endpoint>(vector: Vector<E>) -> Vector<E> {
    let scale = dot(&vector, &vector).sqrt().recip();
    vector.map(|entry| (&entry * &scale).within(-1.0, 1.0))
}

/// A unit vector that is normal to the unit vector `up`.
fn any_normal<E: Endpoint>(up: &Vector<E>) -> Vector<E> {
    let far_from_up = if up[0].estimate().abs() < 0.7 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    unit(cross(up, &far_from_up.map(Span::exact)))
}
