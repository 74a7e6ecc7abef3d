//! What is drawn, apart from any file format.

use super::vector::{Extent, Vector};

/// Larger coordinates would overflow on the way to the screen.
const LARGEST: f64 = 1e150;

/// What a figure stands for. Later roles are drawn over earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Guide,
    /// A shape or an equation, by its place in the problem.
    Input(usize),
    /// One of a few kinds of region or of tool.
    Class(usize),
    Undecided,
    Curve,
    Speck,
    /// A point that matters to the method, and not to the set.
    Event,
    Vertex,
    Point,
    Singular,
}

impl Role {
    pub(super) fn colour(self) -> [u8; 3] {
        const INPUTS: [[u8; 3]; 5] =
            [[96, 156, 219], [240, 180, 84], [104, 190, 150], [170, 146, 214], [150, 160, 170]];
        const CLASSES: [[u8; 3]; 6] =
            [[0, 128, 72], [112, 60, 190], [214, 104, 0], [96, 104, 116], [0, 96, 40], [190, 30, 60]];
        match self {
            Role::Class(index) => CLASSES[index % CLASSES.len()],
            Role::Guide => [176, 184, 194],
            Role::Input(index) => INPUTS[index % INPUTS.len()],
            Role::Undecided => [176, 38, 200],
            Role::Curve | Role::Speck | Role::Vertex | Role::Point => [20, 28, 48],
            Role::Event => [0, 128, 96],
            Role::Singular => [222, 40, 40],
        }
    }

    /// The outline of its markers, as an SVG path about the origin in pixels, and whether it is filled.
    pub(super) fn symbol(self) -> (&'static str, bool) {
        match self {
            Role::Undecided => ("M-7-7H7V7H-7Z", false),
            Role::Speck => ("M-6 0A6 6 0 0 0 6 0A6 6 0 0 0-6 0Z", false),
            Role::Event => ("M0-6L5.5 4H-5.5Z", true),
            Role::Vertex => ("M-3.5-3.5H3.5V3.5H-3.5Z", true),
            Role::Singular => ("M0-7.5L7.5 0L0 7.5L-7.5 0Z", true),
            _ => ("M-4.5 0A4.5 4.5 0 0 0 4.5 0A4.5 4.5 0 0 0-4.5 0Z", true),
        }
    }

    /// The width of its lines, in pixels.
    pub(super) fn stroke(self) -> f64 {
        match self {
            Role::Guide => 0.8,
            Role::Curve => 2.4,
            _ => 1.6,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Mesh {
    pub(super) points: Vec<Vector>,
    pub(super) quads: Vec<[usize; 4]>,
}

impl Mesh {
    /// From row-major points.
    pub(super) fn grid(points: Vec<Vector>, columns: usize) -> Mesh {
        let firsts = (0..points.len().saturating_sub(columns)).filter(|index| (index + 1) % columns != 0);
        Mesh { quads: firsts.map(|at| [at, at + columns, at + columns + 1, at + 1]).collect(), points }
    }

    /// The image of the unit square.
    pub(super) fn of([down, across]: [usize; 2], map: impl Fn(f64, f64) -> Vector) -> Mesh {
        let at = |i: usize, j: usize| map(i as f64 / down as f64, j as f64 / across as f64);
        Mesh::grid((0..=down).flat_map(|i| (0..=across).map(move |j| at(i, j))).collect(), across + 1)
    }

    pub(super) fn sphere(center: Vector, radius: f64) -> Mesh {
        Mesh::of([32, 64], |u, v| {
            let (down, around) = (u * std::f64::consts::PI, v * std::f64::consts::TAU);
            center + radius * Vector::new(down.sin() * around.cos(), down.sin() * around.sin(), down.cos())
        })
    }
}

#[derive(Clone, Debug)]
pub(super) enum Figure {
    Mesh(Mesh),
    Line(Vec<Vector>),
    /// A symbol of a fixed size, with a remark.
    Marker(Vector, String),
}

impl Figure {
    pub(super) fn points(&self) -> &[Vector] {
        match self {
            Figure::Mesh(mesh) => &mesh.points,
            Figure::Line(points) => points,
            Figure::Marker(point, _) => std::slice::from_ref(point),
        }
    }
}

/// The figures of one role, which share an entry in the legend.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) role: Role,
    pub(super) name: String,
    pub(super) figures: Vec<Figure>,
}

/// A line, a plane or space, with figures in it.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub(super) title: String,
    /// One to three names.
    pub(super) axes: Vec<String>,
    /// What is shown at first; all figures, if absent.
    pub(super) frame: Option<Extent>,
    /// Whether all axes have one unit.
    pub(super) is_to_scale: bool,
    /// Sorted by role.
    pub(super) layers: Vec<Layer>,
    has_lost_figures: bool,
}

impl View {
    pub(super) fn new(title: impl Into<String>, axes: Vec<String>, frame: Option<Extent>) -> View {
        let fits = frame.is_none_or(|frame| is_drawable(&[frame.lo, frame.hi]));
        let (title, frame) = (title.into(), frame.filter(|_| fits));
        View { title, axes, frame, is_to_scale: false, layers: Vec::new(), has_lost_figures: !fits }
    }

    pub(super) fn of_space(dimension: usize) -> View {
        let axes = ["x", "y", "z"].into_iter().take(dimension.max(2)).map(str::to_owned).collect();
        View { is_to_scale: true, ..View::new("", axes, None) }
    }

    pub(super) fn add(&mut self, role: Role, name: &str, figure: Figure) {
        self.has_lost_figures |= !is_drawable(figure.points());
        if figure.points().is_empty() || !is_drawable(figure.points()) {
            return;
        }
        let found = self.layers.binary_search_by(|layer| (layer.role, &*layer.name).cmp(&(role, name)));
        let index = found.unwrap_or_else(|index| {
            self.layers.insert(index, Layer { role, name: name.to_owned(), figures: Vec::new() });
            index
        });
        self.layers[index].figures.push(figure);
    }

    /// The edges of a box, and a marker by which a small one is seen.
    pub(super) fn add_box(&mut self, role: Role, name: &str, extent: Extent, remark: String) {
        for edge in extent.edges().filter(|[from, to]| from != to) {
            self.add(role, name, Figure::Line(edge.into()));
        }
        self.add(role, name, Figure::Marker(extent.center(), remark));
    }

    pub(super) fn contents(&self) -> Option<Extent> {
        Extent::of(self.layers.iter().flat_map(|layer| &layer.figures).flat_map(Figure::points))
    }

    /// The frame, with width along every axis.
    pub(super) fn extent(&self) -> Extent {
        let extent = self.frame.or_else(|| self.contents());
        let Extent { lo, hi } = extent.unwrap_or(Extent { lo: Vector::zeros(), hi: Vector::zeros() });
        let longest = Some((hi - lo).max()).filter(|&longest| longest > 1e-290).unwrap_or(1.0);
        let margin = Vector::from_fn(|k, _| match self.frame {
            Some(_) if hi[k] - lo[k] > 1e-290 => 0.0,
            _ => (0.03 * longest).max(1e-12 * lo[k].abs()),
        });
        Extent { lo: lo - margin, hi: hi + margin }
    }

    /// Rings the curves that are too small to see.
    fn mark_specks(&mut self) {
        let size = self.extent().size();
        let curves = self.layers.iter().filter(|layer| layer.role == Role::Curve).flat_map(|layer| &layer.figures);
        let loops = curves.map(Figure::points).filter_map(|points| {
            let extent = Extent::of(points)?;
            ((points[0] - points[points.len() - 1]).amax() <= 0.01 * extent.size().max()).then_some(extent)
        });
        let specks: Vec<Extent> = loops.filter(|extent| extent.size().component_div(&size).max() < 0.006).collect();
        for speck in specks {
            self.add(Role::Speck, "tiny loop", Figure::Marker(speck.center(), String::new()));
        }
    }
}

fn is_drawable(points: &[Vector]) -> bool {
    points.iter().flatten().all(|coordinate| coordinate.abs() < LARGEST)
}

#[derive(Clone, Debug)]
pub(super) struct Scene {
    pub(super) main: View,
    /// Parameter domains and projections.
    pub(super) panels: Vec<View>,
    /// What a reader should know about the picture.
    pub(super) remarks: Vec<String>,
}

impl Scene {
    pub(super) const MOST_PANELS: usize = 24;

    pub(super) fn new(main: View) -> Scene {
        Scene { main, panels: Vec::new(), remarks: Vec::new() }
    }

    /// Adds as many of the panels as there is room for.
    pub(super) fn add_panels<T>(&mut self, subjects: Vec<T>, draw: impl Fn(T) -> View) {
        let room = Scene::MOST_PANELS - self.panels.len();
        if subjects.len() > room {
            self.remarks.push(format!("{} more panels are left out.", subjects.len() - room));
        }
        self.panels.extend(subjects.into_iter().take(room).map(draw));
    }

    pub(super) fn finish(&mut self) {
        self.panels.iter_mut().chain([&mut self.main]).for_each(View::mark_specks);
        if self.views().any(|view| view.has_lost_figures) {
            self.remarks.push("Figures beyond 1e150 are left out.".to_owned());
        }
    }

    pub(super) fn views(&self) -> impl Iterator<Item = &View> {
        [&self.main].into_iter().chain(&self.panels)
    }
}
