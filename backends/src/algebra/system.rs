//! The choice of method for a system and a cell.

use std::rc::Rc;

use verispline_kernel::solver::ExactSet;
use verispline_kernel::{Enclosure, Reason, Sign};

use super::context::{Context, Memo, Outcome};
use super::divisor::{gcd, square_free};
use super::finite::plane_zeros;
use super::frame::Frame;
use super::graph::{Mark, Role, describe};
use super::ideal::Ideal;
use super::jacobian::Jacobian;
use super::multivariate::Multivariate;
use super::plane::PlaneCurve;
use super::point::{Point, every};
use super::representation::zeros;
use super::scene::{Condition, Samples, Scene, View};
use super::semidefinite::real_consequences;
use super::space::SpaceCurve;

/// A solution set, with what the sweep knew of it. The samples are complete for a system in one or two variables.
#[derive(Default)]
pub struct Sketch {
    pub set: ExactSet,
    pub samples: Samples,
    /// The system's variables as polynomials in those of the samples.
    pub lift: Vec<Multivariate>,
}

pub struct System {
    variables: usize,
    /// The equations as given, to which being singular refers.
    given: Vec<Multivariate>,
    /// Further equations that hold at all their real solutions in the cell.
    implied: Vec<Multivariate>,
    inequalities: Vec<Condition>,
    /// How many systems this one is nested in.
    depth: usize,
    views: Memo<usize, Rc<View>>,
}

impl System {
    /// The deepest nesting of systems that lower a dimension.
    const DEPTH: usize = 6;

    pub fn new(variables: usize, given: Vec<Multivariate>, inequalities: Vec<Condition>, depth: usize) -> Self {
        System { variables, given, implied: Vec::new(), inequalities, depth, views: Memo::default() }
    }

    /// The same system, given further equations that hold at all its real solutions in the cell.
    pub fn implying(self, implied: Vec<Multivariate>) -> Self {
        System { implied, ..self }
    }

    /// Whether substitution leaves two variables.
    pub fn is_plane(&self, cx: &Context) -> Outcome<bool> {
        Ok(self.view(0, cx)?.frame.forms.len() == 2)
    }

    pub fn decide(&self, cell: &[Enclosure], pins: &[Point], cx: &Context) -> Outcome<ExactSet> {
        Ok(self.sketch(cell, pins, cx)?.set)
    }

    pub fn sketch(&self, cell: &[Enclosure], pins: &[Point], cx: &Context) -> Outcome<Sketch> {
        let may_vanish = |equation: &Multivariate| Ok(equation.sign_on(cell, cx)?.is_none());
        let may_hold = |condition: &Condition| Ok(condition.polynomial.sign_on(cell, cx)? != Some(Sign::Negative));
        if !every(&self.given, may_vanish)? || !every(&self.inequalities, may_hold)? {
            return Ok(Sketch::default());
        }
        // Only finitely many directions are unfit to sweep along.
        let mut turn = 0;
        loop {
            let view = self.view(turn, cx)?;
            let scene = Scene::new(&view, cell, cx)?;
            let is_plane = scene.region.len() == 2;
            if let Some(set) =
                if is_plane { self.in_plane(&scene, pins, cx)? } else { self.in_space(&scene, pins, cx)? }
            {
                return Ok(Sketch { set, samples: scene.samples.take(), lift: view.frame.lift.clone() });
            }
            turn += 1;
        }
    }

    fn view(&self, turn: usize, cx: &Context) -> Outcome<Rc<View>> {
        self.views.get(turn, || {
            let frame = match turn {
                0 => Frame::new(self.variables, &[&self.given[..], &self.implied].concat(), cx)?,
                _ => self.view(0, cx)?.frame.turned(turn, cx)?,
            };
            let pull = |condition: &Condition| {
                let polynomial = condition.polynomial.compose(&frame.lift, cx)?.primitive(cx)?;
                Ok(Condition { polynomial, strict: condition.strict })
            };
            let inequalities = self.inequalities.iter().map(pull).collect::<Outcome<_>>()?;
            Ok(Rc::new(View { jacobian: Jacobian::new(&self.given, &frame.lift, cx)?, inequalities, frame }))
        })
    }

    /// `None` if the curve holds a vertical line in this frame.
    fn in_plane(&self, scene: &Scene, pins: &[Point], cx: &Context) -> Outcome<Option<ExactSet>> {
        let equations = &scene.view.frame.equations;
        let (mut outline, mut role) = (gcd(equations, cx)?, Role::Solutions);
        if outline.is_zero() {
            (outline, role) = (Multivariate::constant(1), Role::Boundaries);
            for boundary in scene.boundaries(cx)? {
                outline = outline.times(&square_free(&boundary, cx)?, cx)?;
            }
        } else if outline.sign_on(&scene.region, cx)?.is_some() {
            let vertices = scene.vertices(&self.off_curve(scene, &outline, cx)?, cx)?;
            return Ok(Some(ExactSet { vertices, ..ExactSet::default() }));
        }
        let Some(curve) = PlaneCurve::new(&square_free(&outline, cx)?, &scene.region, cx)? else { return Ok(None) };
        let isolated = if role == Role::Solutions { self.off_curve(scene, &outline, cx)? } else { Vec::new() };
        let marks = self.marks(scene, isolated, pins, cx)?;
        describe(scene, &curve, role, &self.watched(scene, cx)?, &marks, cx).map(Some)
    }

    /// The zeros of the plane equations once their common factor is taken out.
    fn off_curve(&self, scene: &Scene, common: &Multivariate, cx: &Context) -> Outcome<Vec<Point>> {
        let cofactors = scene.view.frame.equations.iter().map(|equation| equation.without(common, cx));
        plane_zeros(&cofactors.collect::<Outcome<Vec<_>>>()?, &scene.region, cx)
    }

    /// `None` if the curve is not finite over this frame's first variable.
    fn in_space(&self, scene: &Scene, pins: &[Point], cx: &Context) -> Outcome<Option<ExactSet>> {
        let View { frame, jacobian, .. } = scene.view;
        if frame.equations.is_empty() {
            return Err(Reason::Dimension);
        }
        let ideal = Ideal::new(scene.region.len(), frame.equations.clone(), cx)?;
        if ideal.is_finite() {
            let vertices = scene.vertices(&zeros(&ideal, &frame.equations, &scene.region, cx)?, cx)?;
            return Ok(Some(ExactSet { vertices, ..ExactSet::default() }));
        } else if ideal.holds_surface() {
            return self.lowered(scene, &ideal, cx)?.decide(scene.cell, pins, cx).map(Some);
        } else if !ideal.is_finite_over_first() {
            return Ok(None);
        }
        // By the implicit function theorem, a regular solution of a wide system is not isolated.
        let at_isolated = if jacobian.is_wide() { jacobian.minors(cx)? } else { Vec::new() };
        let curve = SpaceCurve::new(&frame.equations, ideal, &scene.region, at_isolated, cx)?;
        let marks = self.marks(scene, curve.stray_points(cx)?, pins, cx)?;
        describe(scene, &curve, Role::Solutions, &self.watched(scene, cx)?, &marks, cx).map(Some)
    }

    /// A system with a larger ideal and the same real solutions in the cell.
    fn lowered(&self, scene: &Scene, ideal: &Ideal, cx: &Context) -> Outcome<System> {
        if self.depth >= Self::DEPTH {
            return Err(Reason::Dimension);
        }
        let frame = &scene.view.frame;
        let given = self.given.iter().map(|equation| equation.compose(&frame.lift, cx)).collect::<Outcome<Vec<_>>>()?;
        let mut implied = self.implied.clone();
        for consequence in real_consequences(&frame.equations, &given, ideal, &scene.region, self.depth + 1, cx)? {
            implied.push(consequence.compose(&frame.forms, cx)?);
        }
        let lowered = System::new(self.variables, self.given.clone(), self.inequalities.clone(), self.depth + 1);
        Ok(lowered.implying(implied))
    }

    /// With implied equations, the given ones can be singular at a smooth point of the curve.
    fn watched(&self, scene: &Scene, cx: &Context) -> Outcome<Vec<Multivariate>> {
        let is_needed = !self.implied.is_empty() && self.given.len() + 1 == self.variables;
        if is_needed { scene.view.jacobian.minors(cx) } else { Ok(Vec::new()) }
    }

    /// Known solutions, and the pins that are solutions in the cell.
    fn marks(&self, scene: &Scene, known: Vec<Point>, pins: &[Point], cx: &Context) -> Outcome<Vec<Mark>> {
        let mut marks: Vec<Mark> = known.into_iter().map(|point| Mark { point, pin: None }).collect();
        for pin in pins {
            if pin.is_within(scene.cell, cx)? && pin.is_zero_of(&self.given, cx)? {
                let pin = Point { witnesses: self.given.clone(), ..pin.clone() };
                let coordinates = scene.view.frame.forms.iter().map(|form| pin.value(form, cx));
                marks.push(Mark { point: Point::new(coordinates.collect::<Outcome<_>>()?), pin: Some(pin) });
            }
        }
        Ok(marks)
    }
}
