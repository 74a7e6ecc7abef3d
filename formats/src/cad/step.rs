//! STEP exchange files (ISO 10303-21), with the geometry of ISO 10303-42.

mod analytic;
mod exchange;
mod parser;
mod spline;
mod units;

use std::rc::Rc;

use self::exchange::{Exchange, Instance};
use self::units::Assignment;
use super::Source;
use super::omissions::Omissions;
use crate::InputError;
use crate::contents::{Contents, Label};

const TRIMMING: &[&str] = &[
    "ADVANCED_FACE",
    "FACE_SURFACE",
    "EDGE_CURVE",
    "TRIMMED_CURVE",
    "CURVE_BOUNDED_SURFACE",
    "RECTANGULAR_TRIMMED_SURFACE",
];

const PLACEMENTS: &[&str] = &["ITEM_DEFINED_TRANSFORMATION", "MAPPED_ITEM", "CARTESIAN_TRANSFORMATION_OPERATOR_3D"];

const UNREAD: &[&str] = &[
    "LINE",
    "CIRCLE",
    "ELLIPSE",
    "HYPERBOLA",
    "PARABOLA",
    "POLYLINE",
    "CLOTHOID",
    "CURVE_REPLICA",
    "OFFSET_CURVE_2D",
    "OFFSET_CURVE_3D",
    "SURFACE_OF_LINEAR_EXTRUSION",
    "SURFACE_OF_REVOLUTION",
    "SURFACE_CURVE_SWEPT_SURFACE",
    "FIXED_REFERENCE_SWEPT_SURFACE",
    "OFFSET_SURFACE",
    "SURFACE_REPLICA",
    "DUPIN_CYCLIDE_SURFACE",
    "POLY_LOOP",
    "CSG_SOLID",
    "EXTRUDED_AREA_SOLID",
    "REVOLVED_AREA_SOLID",
    "B_SPLINE_VOLUME_WITH_KNOTS",
    "TRIANGULATED_FACE",
    "TRIANGULATED_SURFACE_SET",
    "COMPLEX_TRIANGULATED_FACE",
    "COMPLEX_TRIANGULATED_SURFACE_SET",
];

pub(crate) fn read(source: Source<'_>) -> Result<Contents<'_>, InputError> {
    let exchange = Exchange::new(source, parser::instances(source)?)?;
    let assignment = Assignment::read(&exchange)?;
    let (mut labels, mut places, mut omissions) = (Vec::new(), Vec::new(), Omissions::default());
    for (place, instance) in exchange.instances.iter().enumerate() {
        if let Some(form) = instance.first_of(spline::FORMS).or_else(|| instance.first_of(analytic::FORMS)) {
            places.push((place, form));
            labels.push(Label {
                name: instance.name().map(Rc::from),
                entity: Some(format!("#{}", instance.id)),
                form: Some(form),
                groups: Vec::new(),
                unit: assignment.of(place).and_then(|units| units.length.clone()),
                is_curve: form.contains("CURVE"),
            });
        } else if let Some(kind) = instance.first_of(UNREAD) {
            omissions.add(kind);
        }
    }
    let holds = |kinds| exchange.instances.iter().any(|instance: &Instance| instance.first_of(kinds).is_some());
    let notes = [
        (
            TRIMMING,
            "trimming is not applied: each surface and curve is taken whole, and planes, cylinders and cones are unbounded",
        ),
        (PLACEMENTS, "assembly placement is not applied: each shape stands once, in the coordinates of its own part"),
    ];
    Ok(Contents {
        labels,
        notes: notes.into_iter().filter(|(kinds, _)| holds(kinds)).map(|(_, note)| note.to_owned()).collect(),
        omissions: omissions.notes("B-splines, planes, spheres, cylinders, cones and tori"),
        build: Box::new(move |index, context| {
            let (place, form) = places[index];
            let instance = &exchange.instances[place];
            if spline::FORMS.contains(&form) {
                spline::read(&exchange, instance, form, context.budget)
            } else {
                analytic::read(&exchange, instance, form, assignment.of(place), context.budget)
            }
        }),
    })
}
