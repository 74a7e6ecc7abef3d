//! IGES 5.3 files: rational B-spline curves (126) and surfaces (128), with their transformations (124).

mod directory;
mod global;
mod record;
mod sections;
mod spline;
mod transform;

use self::directory::Directory;
use self::global::Global;
use self::sections::Sections;
use self::transform::Transforms;
use super::Source;
use super::omissions::Omissions;
use crate::InputError;
use crate::contents::{Contents, Label};

const TRIMMING: &[usize] = &[141, 142, 143, 144, 186, 510];
/// Assemblies, instances and arrays, which place other entities.
const INSTANCES: &[usize] = &[184, 408, 412, 414, 420, 430];
/// Entities whose own transformation also moves those that they hold.
const PARENTS: &[usize] = &[102, 141, 142, 143, 144, 186, 308, 402];

const UNREAD: &[(usize, &str)] = &[
    (100, "circular arc"),
    (104, "conic arc"),
    (106, "copious data"),
    (108, "plane"),
    (110, "line"),
    (112, "parametric spline curve"),
    (114, "parametric spline surface"),
    (116, "point"),
    (118, "ruled surface"),
    (120, "surface of revolution"),
    (122, "tabulated cylinder"),
    (130, "offset curve"),
    (140, "offset surface"),
    (150, "block"),
    (152, "wedge"),
    (154, "solid cylinder"),
    (156, "solid cone"),
    (158, "solid sphere"),
    (160, "solid torus"),
    (162, "solid of revolution"),
    (164, "solid of extrusion"),
    (168, "ellipsoid"),
    (190, "plane surface"),
    (192, "cylindrical surface"),
    (194, "conical surface"),
    (196, "spherical surface"),
    (198, "toroidal surface"),
    (416, "external reference"),
];

pub(crate) fn read(source: Source<'_>) -> Result<Contents<'_>, InputError> {
    let sections = Sections::split(source)?;
    let global = Global::read(source, &sections.global)?;
    let directory = Directory::read(source, sections, global.delimiters)?;
    let (mut labels, mut places, mut omissions) = (Vec::new(), Vec::new(), Omissions::default());
    for (place, entity) in directory.entities.iter().enumerate() {
        if let 126 | 128 = entity.kind {
            places.push(place);
            labels.push(Label {
                name: entity.name.as_deref().map(Into::into),
                entity: Some(format!("D{}", entity.number)),
                form: Some(if entity.kind == 126 { "126" } else { "128" }),
                groups: Vec::new(),
                unit: global.unit.clone(),
                is_curve: entity.kind == 126,
            });
        } else if let Some((kind, name)) = UNREAD.iter().find(|(kind, _)| *kind == entity.kind) {
            omissions.add(format!("{kind} {name}"));
        }
    }
    let mut notes = global.notes;
    if directory.entities.iter().any(|entity| TRIMMING.contains(&entity.kind)) {
        notes.push("trimming is not applied: each surface is taken over its whole parameter range".to_owned());
    }
    if directory.entities.iter().any(|e| INSTANCES.contains(&e.kind) || (PARENTS.contains(&e.kind) && e.transform != 0))
    {
        notes.push(
            "assembly placement is not applied: each shape stands once, moved only by its own transformations"
                .to_owned(),
        );
    }
    let transforms = Transforms::default();
    Ok(Contents {
        labels,
        notes,
        omissions: omissions.notes("B-splines of types 126 and 128"),
        build: Box::new(move |index, context| {
            let entity = &directory.entities[places[index]];
            let transform = transforms.of(&directory, entity, context.budget)?;
            spline::read(directory.record(entity)?, entity, transform.as_deref(), context.budget)
        }),
    })
}
