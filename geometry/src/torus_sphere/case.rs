//! The cases, and the topology of each.

use verispline_kernel::Sign;
use verispline_kernel::solver::Count;

use super::signs::Signs;
use crate::Summary;

/// How the sphere meets one circle of the tube in the plane of symmetry, by rising distance of their centres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contact {
    Nested,
    TangentInside,
    Crossing,
    TangentOutside,
    Apart,
}

impl Contact {
    /// From the signs of `d² − (δ − r)²` and `d² − (δ + r)²`.
    fn new(inner: Sign, outer: Sign) -> Self {
        match (inner, outer) {
            (_, Sign::Positive) => Contact::Apart,
            (_, Sign::Zero) => Contact::TangentOutside,
            (Sign::Positive, _) => Contact::Crossing,
            (Sign::Zero, _) => Contact::TangentInside,
            (Sign::Negative, _) => Contact::Nested,
        }
    }
}

/// The signs of two numbers, the smaller first, from those of their product and their sum.
fn factor_signs([product, sum]: [Sign; 2]) -> [Sign; 2] {
    match product {
        Sign::Negative => [Sign::Negative, Sign::Positive],
        Sign::Zero => [sum.min(Sign::Zero), sum.max(Sign::Zero)],
        Sign::Positive => [sum, sum],
    }
}

/// What the curve does at its nearest or its farthest cross-section of the tube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// It turns back before it reaches the plane of symmetry.
    Turn,
    /// It passes through the plane of symmetry.
    Pass,
    /// It crosses itself in the plane of symmetry.
    Junction,
}

/// The form of the intersection. Ends are given near, then far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Apart,
    SphereInTube,
    TorusInSphere,
    TouchOutside,
    TouchInTube,
    TouchAround,
    OneLoop([End; 2]),
    LoopsAroundAxis,
    LoopsAroundTube,
    FigureEight([End; 2]),
    ProfileCircles,
    CrossSectionCircles,
    VillarceauCircles,
    TangentProfileCircle,
    TangentCrossSectionCircle,
}

impl Case {
    /// Signs that no real input has, as rounding or a completion may give, also lead to some case.
    pub fn from_signs(signs: Signs<Sign>) -> Self {
        use Contact::{Apart, Crossing, Nested, TangentInside, TangentOutside};
        let (inner, outer) = (factor_signs(signs.inner), factor_signs(signs.outer));
        match [0, 1].map(|circle| Contact::new(inner[circle], outer[circle])) {
            [Nested | TangentInside, _] if signs.size == Sign::Zero => Case::TangentCrossSectionCircle,
            [Nested, _] if signs.size == Sign::Negative => Case::SphereInTube,
            [TangentInside, _] if signs.size == Sign::Negative => Case::TouchInTube,
            [TangentInside, TangentInside] | [TangentOutside, TangentOutside] => Case::TangentProfileCircle,
            [Apart, _] => Case::Apart,
            [TangentOutside, _] => Case::TouchOutside,
            [_, Nested] => Case::TorusInSphere,
            [_, TangentInside] => Case::TouchAround,
            [Crossing, Crossing] if signs.off_axis == Sign::Zero => Case::ProfileCircles,
            [Crossing, Crossing] => Case::LoopsAroundAxis,
            [Nested, Apart] if [signs.height, signs.power] == [Sign::Zero; 2] => Case::CrossSectionCircles,
            [Nested, Apart] => Case::LoopsAroundTube,
            [Nested, Crossing] => Case::OneLoop([End::Turn, End::Pass]),
            [Crossing, Apart] => Case::OneLoop([End::Pass, End::Turn]),
            [TangentInside, Crossing] => Case::FigureEight([End::Junction, End::Pass]),
            [TangentInside, Apart] => Case::FigureEight([End::Junction, End::Turn]),
            [Nested, TangentOutside] => Case::FigureEight([End::Turn, End::Junction]),
            [Crossing, TangentOutside] => Case::FigureEight([End::Pass, End::Junction]),
            [TangentInside, TangentOutside] => Case::VillarceauCircles,
        }
    }

    /// The word for it in results.
    pub fn name(self) -> &'static str {
        match self {
            Case::Apart => "apart",
            Case::SphereInTube => "sphere-in-tube",
            Case::TorusInSphere => "torus-in-sphere",
            Case::TouchOutside => "touch-outside",
            Case::TouchInTube => "touch-in-tube",
            Case::TouchAround => "touch-around",
            Case::OneLoop(_) => "one-loop",
            Case::LoopsAroundAxis => "loops-around-axis",
            Case::LoopsAroundTube => "loops-around-tube",
            Case::FigureEight(_) => "figure-eight",
            Case::ProfileCircles => "profile-circles",
            Case::CrossSectionCircles => "cross-section-circles",
            Case::VillarceauCircles => "villarceau-circles",
            Case::TangentProfileCircle => "tangent-profile-circle",
            Case::TangentCrossSectionCircle => "tangent-cross-section-circle",
        }
    }

    /// The ends of its curve, if it has one.
    pub fn ends(self) -> Option<[End; 2]> {
        match self {
            Case::Apart | Case::SphereInTube | Case::TorusInSphere => None,
            Case::TouchOutside | Case::TouchInTube | Case::TouchAround => None,
            Case::OneLoop(ends) | Case::FigureEight(ends) => Some(ends),
            Case::LoopsAroundAxis | Case::ProfileCircles | Case::TangentProfileCircle => Some([End::Pass; 2]),
            Case::LoopsAroundTube | Case::CrossSectionCircles | Case::TangentCrossSectionCircle => Some([End::Turn; 2]),
            Case::VillarceauCircles => Some([End::Junction; 2]),
        }
    }

    /// Whether two circles have merged into one, along which the shapes are tangent.
    pub fn is_double(self) -> bool {
        matches!(self, Case::TangentProfileCircle | Case::TangentCrossSectionCircle)
    }

    pub fn summary(self) -> Summary {
        let (dimension, components, loops, junctions, circles) = match self {
            Case::Apart | Case::SphereInTube | Case::TorusInSphere => (-1, 0, 0, 0, 0),
            Case::TouchOutside | Case::TouchInTube | Case::TouchAround => (0, 1, 0, 0, 0),
            Case::OneLoop(_) => (1, 1, 1, 0, 0),
            Case::LoopsAroundAxis | Case::LoopsAroundTube => (1, 2, 2, 0, 0),
            Case::FigureEight(_) => (1, 1, 2, 1, 0),
            Case::ProfileCircles | Case::CrossSectionCircles => (1, 2, 2, 0, 2),
            Case::VillarceauCircles => (1, 1, 3, 2, 2),
            Case::TangentProfileCircle | Case::TangentCrossSectionCircle => (1, 1, 1, 0, 1),
        };
        let points = usize::from(dimension == 0);
        let mut summary = Summary { circles: Some(circles), ..Summary::default() };
        let topology = &mut summary.topology;
        topology.dimension = Some(dimension);
        topology.components = Some(components);
        topology.points = Some(points);
        topology.loops = Some(loops);
        topology.ends = Some(0);
        topology.junctions = Some(vec![4; junctions]);
        topology.singular = Some(if self.is_double() { Count::Infinite } else { Count::Finite(points + junctions) });
        summary
    }

    /// The entries on which all of `cases` agree.
    pub fn common_summary(cases: &[Case]) -> Summary {
        fn keep<T: PartialEq>(entry: &mut Option<T>, other: Option<T>) {
            entry.take_if(|value| Some(&*value) != other.as_ref());
        }
        let common = cases.iter().map(|case| case.summary()).reduce(|mut common, other| {
            keep(&mut common.circles, other.circles);
            let (topology, other) = (&mut common.topology, other.topology);
            keep(&mut topology.dimension, other.dimension);
            keep(&mut topology.components, other.components);
            keep(&mut topology.points, other.points);
            keep(&mut topology.loops, other.loops);
            keep(&mut topology.ends, other.ends);
            keep(&mut topology.junctions, other.junctions);
            keep(&mut topology.singular, other.singular);
            common
        });
        common.unwrap_or_default()
    }
}
