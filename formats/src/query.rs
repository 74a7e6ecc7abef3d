//! A problem as it was read.

use std::path::Path;
use std::time::Instant;

use verispline_backends::Backend;
use verispline_geometry::{Feature, Problem, ProblemError, Settings};
use verispline_kernel::{Limits, Rational};

use crate::budget::Budget;
use crate::document::{Document, Object};
use crate::notes::Notes;
use crate::version::check_format;
use crate::voronoi;
use crate::{
    Disk, Draft, Files, InputError, Outcome, Statements, case, critical, feature, offset, operand, shape, stability,
    system, tool_path,
};

/// What the readers of one problem share.
pub(crate) struct Context<'a> {
    pub(crate) files: &'a dyn Files,
    /// The file being read.
    pub(crate) path: &'a Path,
    /// The context of the file that refers to this one.
    pub(crate) parent: Option<&'a Context<'a>>,
    pub(crate) budget: &'a Budget,
    pub(crate) notes: &'a Notes,
}

impl<'a> Context<'a> {
    /// For files that are named on a command line.
    pub(crate) fn of_arguments(budget: &'a Budget, notes: &'a Notes) -> Self {
        Context { files: &Disk, path: Path::new(""), parent: None, budget, notes }
    }
}

type Reader = fn(&Object, &Context) -> Result<Problem, InputError>;
type Op = (&'static str, (&'static [&'static str], Reader));

/// Each `op`, with its own fields and their reader.
const OPS: &[Op] = &[
    ("solve", (system::FIELDS, solve)),
    ("contour", (&["shape", "normal", "levels", "fit"], feature::contour)),
    ("silhouette", (&["shape", "eye", "direction"], feature::silhouette)),
    ("isocline", (&["shape", "direction", "cosine", "angle"], feature::isocline)),
    ("inflections", (&["shape"], |object, context| feature::of_shape(Feature::Inflections, object, context))),
    (
        "curvature-extrema",
        (&["shape"], |object, context| feature::of_shape(Feature::CurvatureExtrema, object, context)),
    ),
    ("ray", (&["shape", "origin", "direction"], feature::ray)),
    ("point-in-curve", (&["shape", "point"], feature::point_in_curve)),
    ("bounding-box", (&["shape"], |object, context| feature::of_shape(Feature::BoundingBox, object, context))),
    ("tears", (&["shape"], |object, context| feature::of_shape(Feature::Tears, object, context))),
    ("bisector", (voronoi::BISECTOR_FIELDS, voronoi::bisector)),
    ("voronoi-cell", (voronoi::CELL_FIELDS, voronoi::cell)),
    ("critical-points", (critical::FIELDS, critical_points)),
    ("intersect", (&["a", "b", "fit"], intersect)),
    ("self-intersect", (&["shape", "fit"], self_intersect)),
    ("curvature-regions", (&["shape", "tool_path", "fit"], curvature_regions)),
    ("regularity", (&["shape"], regularity)),
    ("distance", (&["a", "b"], distance)),
    ("hausdorff", (&["a", "b", "one_sided"], hausdorff)),
    ("enclosing-sphere", (&["shapes"], enclosing_sphere)),
    ("offset", (offset::OFFSET_FIELDS, offset::offset)),
    ("undercut", (offset::UNDERCUT_FIELDS, offset::undercut)),
];

/// The one that a problem names.
pub(crate) fn op(problem: &Object) -> Result<Op, InputError> {
    check_format(problem)?;
    problem.required("op")?.choice("op", OPS)
}

fn solve(object: &Object, context: &Context) -> Result<Problem, InputError> {
    system::read(object, context.budget).map(Problem::Solve)
}

fn critical_points(object: &Object, context: &Context) -> Result<Problem, InputError> {
    critical::read(object, context.budget).map(Problem::CriticalPoints)
}

fn intersect(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = |name| shape::read(object.required(name)?, context);
    Ok(Problem::Intersect { a: shape("a")?, b: shape("b")? })
}

fn self_intersect(object: &Object, context: &Context) -> Result<Problem, InputError> {
    shape::read(object.required("shape")?, context).map(Problem::SelfIntersect)
}

fn curvature_regions(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let tool_path = object.optional("tool_path").map(|node| tool_path::read(node, context.budget)).transpose()?;
    Ok(Problem::CurvatureRegions { shape: shape::read(object.required("shape")?, context)?, tool_path })
}

fn regularity(object: &Object, context: &Context) -> Result<Problem, InputError> {
    shape::read(object.required("shape")?, context).map(Problem::Regularity)
}

fn distance(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = |name| shape::read(object.required(name)?, context);
    Ok(Problem::Distance { a: shape("a")?, b: shape("b")? })
}

fn hausdorff(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = |name| shape::read(object.required(name)?, context);
    let one_sided = object.optional("one_sided").map(|node| node.flag()).transpose()?.unwrap_or(false);
    Ok(Problem::Hausdorff { a: shape("a")?, b: shape("b")?, one_sided })
}

fn enclosing_sphere(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shapes = object.required("shapes")?.list()?.into_iter().map(|node| shape::read(node, context));
    Ok(Problem::EnclosingSphere { shapes: shapes.collect::<Result<_, _>>()? })
}

/// An exact problem, with the tolerance that it asks for and the text that it came from.
///
/// ```
/// # use verispline_formats::*; use verispline_backends::Backend;
/// let query = Query::from_json(r#"{"op": "solve", "variables": ["t"], "domain": [[0, 1]], "equations": ["3t = 1"]}"#)?;
/// let answer = query.run(Backend::Auto, Default::default())?.answer;
/// assert_eq!(query.variables(), ["t"]);
/// assert!(answer.points[0].bounds[0].contains(&(1, 3).into()));
/// # Ok::<(), InputError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The problem.
    pub problem: Problem,
    /// See [`Settings::tolerance`].
    pub tolerance: Rational,
    /// What a user should know about how the shapes were read.
    pub notes: Vec<String>,
    /// See [`Settings::fit`].
    pub fit: f64,
    /// See [`Settings::samples`].
    pub samples: usize,
    /// If set, a certified topology holds for every input whose numbers lie within this of the problem's.
    pub uncertainty: Option<Rational>,
    op: &'static str,
    document: Option<Document>,
}

impl Query {
    /// Reads a problem file. The fields of a corpus case are allowed, and ignored.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Draft::read(path.as_ref())?.query()
    }

    /// Reads the text of a problem file. Paths in it are relative to the working directory.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        Self::from_document(Document::parse("<text>", text.to_owned())?, &Disk, Path::new(""))
    }

    /// The problem of solving equations and inequalities that are given as text.
    pub fn solve(statements: &Statements) -> Result<Self, InputError> {
        Ok(Query::new("solve", Problem::Solve(statements.system()?), &Notes::default()))
    }

    /// The problem of intersecting two shapes that are named as on the command line: `part.stp`, `part.stp#3`,
    /// `teapot.json#spout-*`, `plane:0,0,0:0,0,1`, or a shape's JSON.
    pub fn intersect(a: &str, b: &str) -> Result<Self, InputError> {
        let (budget, notes) = (Budget::default(), Notes::default());
        let context = Context::of_arguments(&budget, &notes);
        let problem = Problem::Intersect { a: operand::shape(a, &context)?, b: operand::shape(b, &context)? };
        Ok(Query::new("intersect", problem, &notes))
    }

    /// With the default settings, and no text.
    fn new(op: &'static str, problem: Problem, notes: &Notes) -> Self {
        let Settings { tolerance, fit, samples, .. } = Settings::default();
        Query { problem, tolerance, uncertainty: None, fit, samples, notes: notes.sentences(), op, document: None }
    }

    pub(crate) fn from_document(document: Document, files: &dyn Files, path: &Path) -> Result<Self, InputError> {
        let (object, budget) = (document.root().object()?, Budget::default());
        let (op, (fields, reader)) = op(&object)?;
        object.allow(&[fields, &["op", "tolerance", "uncertainty", "format", "$schema"], case::FIELDS])?;
        let tolerance = match object.optional("tolerance") {
            Some(node) => Some(node.number(&budget)?)
                .filter(Rational::is_positive)
                .ok_or_else(|| node.error("the tolerance must be above zero"))?,
            None => Settings::default().tolerance,
        };
        let uncertainty = object.optional("uncertainty").map(|node| node.number(&budget)).transpose()?;
        let notes = Notes::default();
        let fit = match object.optional("fit") {
            Some(node) => Some(node.number(&budget)?.to_f64())
                .filter(|fit| (1e-13..=1e300).contains(fit))
                .ok_or_else(|| node.error("curves are fitted in doubles, so the distance must be 1e-13 or more"))?,
            None => Settings::default().fit,
        };
        let problem = reader(&object, &Context { files, path, parent: None, budget: &budget, notes: &notes })?;
        Ok(Query {
            problem,
            tolerance,
            uncertainty,
            fit,
            samples: 0,
            notes: notes.sentences(),
            op,
            document: Some(document),
        })
    }

    /// The same question as another problem, with the same `op` and tolerance.
    #[doc(hidden)]
    pub fn restated(&self, problem: Problem) -> Self {
        Query {
            problem,
            tolerance: self.tolerance.clone(),
            notes: self.notes.clone(),
            uncertainty: None,
            document: None,
            ..*self
        }
    }

    /// The JSON text that it was read from, if any.
    #[doc(hidden)]
    pub fn text(&self) -> Option<&str> {
        self.document.as_ref().map(Document::text)
    }

    /// The names of the coordinates of the answer's boxes; none when these lie in space.
    pub fn variables(&self) -> &[String] {
        self.problem.system().map_or(&[], |system| &system.variables)
    }

    /// Solves the problem on the current rayon pool. An error points into the file.
    pub fn run(&self, backend: Backend, limits: Limits) -> Result<Outcome, InputError> {
        let mut settings = Settings::default();
        (settings.backend, settings.tolerance, settings.limits) = (backend, self.tolerance.clone(), limits);
        (settings.fit, settings.samples) = (self.fit, self.samples);
        let start = Instant::now();
        let radius = self.uncertainty.as_ref().filter(|_| backend.is_rigorous());
        let stability = radius.map(|radius| self.problem.stability(radius, &settings.limits));
        let stability = stability.transpose().map_err(|error| self.locate(error))?;
        let mut answer = self.problem.run(&settings).map_err(|error| self.locate(error))?;
        stability.iter().for_each(|stability| stability::restrict(&mut answer, stability));
        let seconds = start.elapsed().as_secs_f64();
        let (variables, tolerance) = (self.variables().to_vec(), settings.tolerance);
        Ok(Outcome {
            op: self.op,
            backend,
            seconds,
            answer,
            stability,
            notes: self.notes.clone(),
            variables,
            tolerance,
        })
    }

    pub(crate) fn locate(&self, error: ProblemError) -> InputError {
        match &self.document {
            Some(document) => document.error_at_path(&error.place, error.cause),
            None => InputError::at(error.place, error.cause),
        }
    }
}
