//! Splines that are built from points and other shapes, in JSON.

use verispline_geometry::construct::{self, Built, Rounded, Turn};
use verispline_geometry::{ProblemError, Shape};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational};

use super::effort::coefficients;
use super::{Fields, Reader};
use crate::budget::{self, VARIABLES};
use crate::document::Node;
use crate::{InputError, selection};

type Spline = Nurbs<Rational>;

/// Each row of points is interpolated by itself, which no limit on one step would bound.
const MOST_ROW_WORK: usize = 250_000;
/// The products for a unit of that, whose numbers are long.
const ROW_PRODUCTS: usize = 200;

/// Each `type`, with its own fields and their reader.
pub(super) const TYPES: &[(&str, (&[&str], Reader))] = &[
    ("arc", (&["from", "through", "to"], arc)),
    ("circle", (&["center", "radius", "normal"], circle)),
    ("ellipse", (&["center", "axes"], ellipse)),
    ("conic", (&["from", "corner", "to", "rho"], conic)),
    ("box", (&["from", "to"], |f| f.built(construct::cuboid(&f.coordinates("from")?, &f.coordinates("to")?, &())))),
    ("nurbs", (&["shape", "heights"], nurbs)),
    ("extruded", (&["shape", "by"], extruded)),
    ("revolved", (&["shape", "point", "axis", "angle", "half_tangent", "quarters"], revolved)),
    ("hermite", (&["from", "to", "tangents"], hermite)),
    ("interpolated", (&["through", "degree", "parameters"], interpolated)),
    ("transformed", (&["shape", "matrix", "translation"], transformed)),
    ("region", (&["shape", "domain"], region)),
    ("iso", (&["shape", "parameter", "at"], iso)),
    ("reversed", (&["shape", "parameter"], |f| f.along(construct::reversed))),
    ("permuted", (&["shape", "order"], permuted)),
    ("refined", (&["shape", "parameter", "knots", "raise"], refined)),
    (
        "composed",
        (&["shape", "curve"], |f| f.built(construct::composed(&f.spline("shape")?, &f.spline("curve")?, &()))),
    ),
    ("sum", (&["a", "b"], |f| f.binary(construct::sum))),
    ("product", (&["a", "b"], |f| f.binary(construct::product))),
    ("dot", (&["a", "b"], |f| f.binary(construct::dot))),
    ("cross", (&["a", "b"], |f| f.binary(construct::cross))),
    ("derivative", (&["shape", "parameter"], |f| f.along(construct::derivative))),
    ("normal", (&["shape"], |f| f.unary(construct::normal))),
    ("curvature-vector", (&["shape"], |f| f.unary(construct::curvature_vector))),
    ("gaussian-curvature", (&["shape"], |f| f.unary(construct::gaussian_curvature))),
    ("boolean-sum", (&["faces", "tube", "around", "cuts"], boolean_sum)),
    ("blend", (&["from", "to"], super::blend::read)),
    ("torn", (&["surface", "tears", "moves", "creases"], super::torn::read)),
];

impl Fields<'_> {
    fn coordinates(&self, name: &str) -> Result<Vec<Rational>, InputError> {
        self.object.required(name)?.coordinates(self.context.budget)
    }

    /// A list of any length that may be left out.
    fn numbers(&self, name: &str) -> Result<Option<Vec<Rational>>, InputError> {
        let numbers = |node: Node| node.list()?.into_iter().map(|item| item.number(self.context.budget)).collect();
        self.object.optional(name).map(numbers).transpose()
    }

    fn count(&self, name: &str, default: usize) -> Result<usize, InputError> {
        self.object.optional(name).map_or(Ok(default), |node| node.count(1000))
    }

    fn range(&self, node: Node) -> Result<Enclosure, InputError> {
        match &node.numbers(2, "ends of a range", self.context.budget)?[..] {
            [lo, hi] if lo < hi => Ok(Enclosure::new(lo, hi)),
            _ => Err(node.error("the first end must be below the second")),
        }
    }

    /// A shape with one spline form, a point's coordinates, or a number.
    pub(super) fn operand(&self, node: Node) -> Result<Spline, InputError> {
        let spline = match node {
            _ if node.is_list() => construct::point(&node.coordinates(self.context.budget)?, &()),
            _ if node.is_object() => self.form(node, &super::read(node, self.context)?),
            _ => construct::point(&[node.number(self.context.budget)?], &()),
        };
        spline.map_err(|error| node.error(error.cause))
    }

    pub(super) fn spline(&self, name: &str) -> Result<Spline, InputError> {
        self.operand(self.object.required(name)?)
    }

    /// Counts the result against the budget, since constructions can be nested. Without parameters it is a point.
    pub(super) fn built(&self, spline: Built) -> Result<Shape, InputError> {
        self.locate(spline.and_then(|spline| {
            self.spend(self.effort.of_result(&spline))?;
            let bytes = coefficients(&spline).map(budget::bytes).sum();
            self.context.budget.hold(bytes).map_err(|cause| ProblemError::new("", cause))?;
            match spline.parameters() {
                0 => verispline_geometry::Position::new(spline.points()?.concat()).map(Shape::Point),
                1..=VARIABLES => Ok(Shape::Spline(spline)),
                _ => Err(ProblemError::new("", format!("it is past the limit of {VARIABLES} parameters"))),
            }
        }))
    }

    /// Tells the user of what was rounded in the shape at `node`.
    fn noted(&self, node: Node, Rounded { spline, rounding, .. }: Rounded) -> Spline {
        if let Some(rounding) = rounding {
            let file = self.context.parent.map_or(String::new(), |_| self.context.path.display().to_string());
            self.context.notes.about(&file, || node.path(), rounding.to_string());
        }
        spline
    }

    fn rounded(&self, rounded: Result<Rounded, ProblemError>) -> Result<Shape, InputError> {
        self.built(rounded.map(|rounded| self.noted(self.object.node, rounded)))
    }

    fn form(&self, node: Node, shape: &Shape) -> Built {
        let spline = self.noted(node, construct::form(shape, None)?);
        self.spend(self.effort.of_operand(&spline)).map(|()| spline)
    }

    /// Builds from each part of `shape`.
    fn each(&self, build: impl Fn(&Spline) -> Built) -> Result<Shape, InputError> {
        match self.object.required("shape")? {
            node if node.is_object() => self.each_of(&super::read(node, self.context)?, build),
            node => self.built(build(&self.operand(node)?)),
        }
    }

    fn each_of(&self, shape: &Shape, build: impl Fn(&Spline) -> Built) -> Result<Shape, InputError> {
        let one = |part: &Shape| self.built(self.form(self.object.node, part).and_then(|spline| build(&spline)));
        match shape.parts()[..] {
            [part] => one(part),
            ref parts => Ok(selection::model(parts.iter().copied().map(one).collect::<Result<Vec<_>, _>>()?)),
        }
    }

    fn unary(&self, build: fn(&Spline, &()) -> Built) -> Result<Shape, InputError> {
        self.each(|spline| build(spline, &()))
    }

    fn along(&self, build: fn(&Spline, usize, &()) -> Built) -> Result<Shape, InputError> {
        let parameter = self.count("parameter", 0)?;
        self.each(|spline| build(spline, parameter, &()))
    }

    fn binary(&self, build: fn(&Spline, &Spline, &()) -> Built) -> Result<Shape, InputError> {
        self.built(build(&self.spline("a")?, &self.spline("b")?, &()))
    }

    fn shape(&self) -> Result<Shape, InputError> {
        super::read(self.object.required("shape")?, self.context)
    }
}

fn arc(f: &Fields) -> Result<Shape, InputError> {
    f.built(construct::arc([&f.coordinates("from")?, &f.coordinates("through")?, &f.coordinates("to")?], &()))
}

fn circle(f: &Fields) -> Result<Shape, InputError> {
    let normal = f.object.optional("normal").map(|_| f.vector("normal")).transpose()?;
    f.rounded(construct::circle(&f.coordinates("center")?, &f.number("radius")?, normal.as_ref(), &()))
}

fn ellipse(f: &Fields) -> Result<Shape, InputError> {
    let (axes, budget) = (f.object.required("axes")?.list_of(2, "vectors")?, f.context.budget);
    f.built(construct::ellipse(
        &f.coordinates("center")?,
        [&axes[0].coordinates(budget)?, &axes[1].coordinates(budget)?],
        &(),
    ))
}

fn conic(f: &Fields) -> Result<Shape, InputError> {
    let [from, corner, to] = ["from", "corner", "to"].map(|name| f.coordinates(name));
    f.built(construct::conic([&from?, &corner?, &to?], &f.number("rho")?, &()))
}

fn nurbs(f: &Fields) -> Result<Shape, InputError> {
    let heights = f.object.optional("heights").map(|node| f.range(node)).transpose()?;
    f.rounded(construct::form(&f.shape()?, heights.as_ref()))
}

fn extruded(f: &Fields) -> Result<Shape, InputError> {
    let by = f.coordinates("by")?;
    f.each(|spline| construct::extruded(spline, &by, &()))
}

fn revolved(f: &Fields) -> Result<Shape, InputError> {
    let vector =
        |name, default: [i32; 3]| f.object.optional(name).map_or(Ok(default.map(Rational::from)), |_| f.vector(name));
    let (base, axis) = (vector("point", [0; 3])?, vector("axis", [0, 0, 1])?);
    let turn = match ["angle", "half_tangent", "quarters"].map(|name| f.object.optional(name)) {
        [None, None, None] => Turn::Degrees(360.into()),
        [Some(_), None, None] => Turn::Degrees(f.number("angle")?),
        [None, Some(_), None] => Turn::HalfTangent(f.number("half_tangent")?),
        [None, None, Some(node)] => match f.count("quarters", 4)? {
            quarters @ 1..=4 => Turn::Degrees((90 * quarters).into()),
            _ => return Err(node.error("expected 1, 2, 3 or 4; give any other turn as an \"angle\"")),
        },
        _ => return Err(f.object.node.error("give only one of \"angle\", \"half_tangent\" and \"quarters\"")),
    };
    f.each(|spline| Ok(f.noted(f.object.node, construct::revolved(spline, &base, &axis, &turn, &())?)))
}

fn hermite(f: &Fields) -> Result<Shape, InputError> {
    let tangents = f.object.required("tangents")?.list_of(2, "tangents")?;
    let [start, end] = [f.operand(tangents[0])?, f.operand(tangents[1])?];
    f.built(construct::hermite([&f.spline("from")?, &f.spline("to")?], [&start, &end], &()))
}

fn interpolated(f: &Fields) -> Result<Shape, InputError> {
    let list = f.object.required("through")?;
    let work = row_work(list);
    if work > MOST_ROW_WORK {
        return Err(list.error(format!("the squares of its rows' lengths add up past the limit of {MOST_ROW_WORK}")));
    }
    f.locate(f.spend((work * ROW_PRODUCTS) as u64))?;
    f.built(Ok(through(f, list, f.numbers("parameters")?)?))
}

/// The sum of the squared lengths of all lists of points in a nest of them.
fn row_work(list: Node) -> usize {
    let items = if list.is_list() { list.list().unwrap_or_default() } else { Vec::new() };
    let own = if items.first().is_some_and(|first| first.is_list()) { items.len().pow(2) } else { 0 };
    own + items.into_iter().map(row_work).sum::<usize>()
}

/// An item that is itself a list of points is interpolated first, at even parameters.
fn through(f: &Fields, list: Node, parameters: Option<Vec<Rational>>) -> Result<Spline, InputError> {
    let section = |item: Node| match item.is_list() && item.list()?.first().is_some_and(|first| first.is_list()) {
        true => through(f, item, None),
        false => f.operand(item),
    };

    let sections: Vec<Spline> = list.list()?.into_iter().map(section).collect::<Result<_, _>>()?;
    let even = || (0..sections.len()).map(|k| Rational::from((k, sections.len().max(2) - 1))).collect();
    let spline = construct::interpolated(&sections, &parameters.unwrap_or_else(even), f.count("degree", 3)?, &());
    spline.map_err(|error| {
        f.object.optional(&error.place).filter(|_| error.place != "through").unwrap_or(list).error(error.cause)
    })
}

fn transformed(f: &Fields) -> Result<Shape, InputError> {
    let translation = f.object.optional("translation").map_or(Ok(Vec::new()), |_| f.coordinates("translation"))?;
    let rows = |node: Node| node.list()?.into_iter().map(|row| row.coordinates(f.context.budget)).collect();
    let matrix: Option<Vec<Vec<Rational>>> = f.object.optional("matrix").map(rows).transpose()?;
    if let Some(node) =
        f.object.optional("matrix").filter(|_| matrix.as_ref().is_some_and(|rows| rows.len() > VARIABLES))
    {
        return Err(node.error(format!("it is past the limit of {VARIABLES} rows")));
    }
    f.each(|spline| {
        let size = spline.dimension().max(translation.len());
        let identity: Vec<Vec<Rational>> =
            (0..size).map(|i| (0..size).map(|j| u8::from(i == j).into()).collect()).collect();
        construct::transformed(spline, matrix.as_ref().unwrap_or(&identity), &translation, &())
    })
}

fn region(f: &Fields) -> Result<Shape, InputError> {
    let ranges = f.object.required("domain")?.list()?.into_iter().map(|node| f.range(node));
    let domain: Vec<Enclosure> = ranges.collect::<Result<_, _>>()?;
    f.each(|spline| construct::region(spline, &domain))
}

fn iso(f: &Fields) -> Result<Shape, InputError> {
    let (parameter, at) = (f.count("parameter", 0)?, f.number("at")?);
    match f.shape()? {
        Shape::Torn(torn) => f.rounded(torn.isocurve(parameter, &at)),
        shape => f.each_of(&shape, |spline| construct::iso(spline, parameter, &at)),
    }
}

fn permuted(f: &Fields) -> Result<Shape, InputError> {
    let order = f.object.required("order")?.list()?.into_iter().map(|node| node.count(VARIABLES));
    let order: Vec<usize> = order.collect::<Result<_, _>>()?;
    f.each(|spline| construct::permuted(spline, &order, &()))
}

fn refined(f: &Fields) -> Result<Shape, InputError> {
    let (parameter, knots, raise) =
        (f.count("parameter", 0)?, f.numbers("knots")?.unwrap_or_default(), f.count("raise", 0)?);
    match f.shape()? {
        Shape::Torn(torn) => f.locate(torn.refined(parameter, &knots, raise).map(|torn| Shape::Torn(Box::new(torn)))),
        shape => f.each_of(&shape, |spline| construct::refined(spline, parameter, &knots, raise)),
    }
}

fn boolean_sum(f: &Fields) -> Result<Shape, InputError> {
    let Some(faces) = f.object.optional("faces") else {
        let tube = f.object.optional("tube").ok_or_else(|| f.object.node.error("give \"faces\", or a \"tube\""))?;
        return f.built(construct::tube_volume(
            &f.operand(tube)?,
            f.count("around", 0)?,
            f.numbers("cuts")?.as_deref(),
            &(),
        ));
    };
    if let Some(node) = ["tube", "around", "cuts"].into_iter().find_map(|name| f.object.optional(name)) {
        return Err(node.error("this field belongs to a tube, and not with faces"));
    }
    let mut all = Vec::new();
    for node in if faces.is_list() { faces.list()? } else { vec![faces] } {
        for part in super::read(node, f.context)?.parts() {
            all.push(f.form(node, part).map_err(|error| node.error(error.cause))?);
        }
    }
    f.built(construct::boolean_sum(&all, &()))
}
