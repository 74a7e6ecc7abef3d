//! A sheet with the summary, the main view and the panels.

use nalgebra::Matrix3;

use super::Picture;
use super::markup::{colour, escaped, marker, swatch};
use super::scene::{Figure, Layer, View};
use super::vector::{Extent, Vector};

/// From where space is seen, in radians.
pub(super) const START_YAW: f64 = -0.6;
pub(super) const START_PITCH: f64 = 0.5;

const WIDTH: f64 = 960.0;
const MAIN_HEIGHT: f64 = 620.0;
const PANELS_IN_ROW: usize = 3;
const LETTERS_IN_LINE: usize = 130;

pub(super) fn sheet(picture: &Picture) -> String {
    let scene = &picture.scene;
    let mut body =
        format!(r#"<text x="20" y="32" font-size="19" font-weight="600">{}</text>"#, escaped(&picture.title));
    let summary: Vec<String> = picture.summary().iter().map(|(key, value)| format!("{key} {value}")).collect();
    let notes = picture.outcome.notes.iter().chain(&scene.remarks).cloned();
    let mut top = 40.0;
    for line in [picture.headline(), summary.join(", ")].into_iter().chain(notes).flat_map(|text| wrapped(&text)) {
        top += 18.0;
        body += &label([20.0, top], "start", &line);
    }
    let mut left = WIDTH;
    for layer in scene.main.layers.iter().filter(|layer| !layer.name.is_empty()) {
        let width = 42.0 + 7.0 * layer.name.chars().count() as f64;
        if left + width > WIDTH {
            (left, top) = (28.0, top + 24.0);
        }
        body += &(swatch(layer, [left, top - 4.0]) + &label([left + 14.0, top], "start", &layer.name));
        left += width;
    }
    body += &drawing(&scene.main, [0.0, top + 10.0], [WIDTH, MAIN_HEIGHT]);
    top += MAIN_HEIGHT + 10.0;
    let side = WIDTH / PANELS_IN_ROW as f64;
    for row in scene.panels.chunks(PANELS_IN_ROW) {
        let height = if row.iter().all(|view| view.axes.len() == 1) { 100.0 } else { side - 20.0 };
        for (column, view) in row.iter().enumerate() {
            body += &label([side * (column as f64 + 0.55), top + 16.0], "middle", &view.title);
            body += &drawing(
                view,
                [side * column as f64, top + 12.0],
                [side, if view.axes.len() == 1 { 100.0 } else { height }],
            );
        }
        top += height + 20.0;
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top}" viewBox="0 0 {WIDTH} {top}" font-family="sans-serif" font-size="13" fill="#141c30" stroke-linejoin="round" stroke-linecap="round">
<title>{}</title><rect width="100%" height="100%" fill="#fff"/>
{body}</svg>
"##,
        escaped(&picture.title)
    )
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < LETTERS_IN_LINE) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

fn label([x, y]: [f64; 2], anchor: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n", escaped(text))
}

/// A parallel projection to pixels. The third coordinate grows towards the eye.
struct Camera {
    center: Vector,
    matrix: Matrix3<f64>,
    middle: Vector,
}

impl Camera {
    fn new(view: &View, [width, height]: [f64; 2]) -> Camera {
        let extent = view.extent();
        let (center, size) = (extent.center(), extent.size());
        let room = Vector::new(width - 84.0, height - 56.0, 1.0);
        let middle = Vector::new(width / 2.0 + 24.0, height / 2.0 - 12.0, 0.0);
        if view.axes.len() < 3 {
            let scales = room.component_div(&size);
            let [x, y] = if view.is_to_scale { [scales.x.min(scales.y); 2] } else { [scales.x, scales.y] };
            return Camera { center, matrix: Matrix3::from_diagonal(&Vector::new(x, -y, 0.0)), middle };
        }
        let ((sine, cosine), (rise, level)) = (START_YAW.sin_cos(), START_PITCH.sin_cos());
        let turn = Matrix3::new(
            cosine,
            -sine,
            0.0,
            -rise * sine,
            -rise * cosine,
            -level,
            -level * sine,
            -level * cosine,
            rise,
        );
        let matrix =
            turn * Matrix3::from_diagonal(&size.map(|side| if view.is_to_scale { size.max() } else { side }.recip()));
        let seen = matrix.abs() * size;
        Camera { center, matrix: matrix * (room.x / seen.x).min(room.y / seen.y), middle }
    }

    fn project(&self, point: &Vector) -> Vector {
        self.middle + self.matrix * (point - self.center)
    }

    fn path<'a>(&self, points: impl IntoIterator<Item = &'a Vector>) -> String {
        let places = points.into_iter().map(|point| self.project(point)).map(|at| format!("{:.1} {:.1}", at.x, at.y));
        format!("M{}", places.collect::<Vec<_>>().join(" "))
    }
}

fn drawing(view: &View, [left, top]: [f64; 2], size: [f64; 2]) -> String {
    let camera = Camera::new(view, size);
    let mut text = format!("<svg x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\">\n", size[0], size[1]);
    text += &frame(view, &camera);
    text.extend(view.layers.iter().map(|layer| faces(layer, &camera, view.axes.len() == 3)));
    for layer in &view.layers {
        let lines = layer.figures.iter().filter(|figure| matches!(figure, Figure::Line(_)));
        let path: String = lines.map(|line| camera.path(line.points())).collect();
        if !path.is_empty() {
            let (colour, width) = (colour(layer.role.colour()), layer.role.stroke());
            text += &format!("<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" d=\"{path}\"/>\n");
        }
        for figure in &layer.figures {
            if let Figure::Marker(at, _) = figure {
                text += &marker(layer, camera.project(at).xy().into());
            }
        }
    }
    text + "</svg>\n"
}

/// The box, with the names and ranges of the axes.
fn frame(view: &View, camera: &Camera) -> String {
    let (Extent { lo, hi }, is_space) = (view.extent(), view.axes.len() == 3);
    let path: String = view.extent().edges().map(|edge| camera.path(&edge)).collect();
    let mut text = format!("<path fill=\"none\" stroke=\"#c8ced6\" d=\"{path}\"/>\n");
    for (axis, name) in view.axes.iter().enumerate() {
        let corner = if is_space && axis == 1 { Vector::new(hi.x, lo.y, lo.z) } else { lo };
        let places = (2.0 - (hi[axis] - lo[axis]).log10().floor()).max(0.0) as usize;
        let number = |value: f64| match format!("{value:.places$}") {
            plain if plain.len() > 12 => format!("{value:.3e}"),
            plain if places > 0 => plain.trim_end_matches('0').trim_end_matches('.').to_owned(),
            plain => plain,
        };
        let marks = match is_space {
            true => vec![(0.5, format!("{name}: {} to {}", number(lo[axis]), number(hi[axis])))],
            false => vec![(0.0, number(lo[axis])), (0.5, name.clone()), (1.0, number(hi[axis]))],
        };
        for (fraction, words) in marks {
            let at = camera.project(&(corner + Vector::ith(axis, fraction * (hi[axis] - lo[axis]))));
            text += &match (is_space, axis) {
                (true, 0) => label([at.x - 8.0, at.y + 18.0], "end", &words),
                (true, 1) => label([at.x + 8.0, at.y + 18.0], "start", &words),
                (false, 0) => label([at.x, at.y + 18.0], "middle", &words),
                _ if fraction == 0.5 => {
                    let turned = format!("translate({:.1} {:.1}) rotate(-90)", at.x - 10.0, at.y);
                    format!("<g transform=\"{turned}\">{}</g>", label([0.0; 2], "middle", &words))
                }
                _ => label([at.x - 6.0, at.y + 4.0], "end", &words),
            };
        }
    }
    text
}

/// A layer's meshes from back to front, as one translucent group.
fn faces(layer: &Layer, camera: &Camera, is_shaded: bool) -> String {
    let mut faces = Vec::new();
    for figure in &layer.figures {
        let Figure::Mesh(mesh) = figure else { continue };
        for quad in &mesh.quads {
            let [a, b, c, d] = quad.map(|index| camera.project(&mesh.points[index]));
            let normal = (c - a).cross(&(d - b)).try_normalize(0.0).filter(|_| is_shaded);
            let light = normal.map_or(1.0, |normal| 0.55 + 0.5 * normal.dot(&Vector::new(-0.3, -0.4, 0.866)).abs());
            let tint = colour(layer.role.colour().map(|channel| (f64::from(channel) * light) as u8));
            let path = camera.path(quad.iter().map(|&index| &mesh.points[index]));
            faces.push(((a + b + c + d).z, format!("<path color=\"{tint}\" d=\"{path}Z\"/>\n")));
        }
    }
    if faces.is_empty() {
        return String::new();
    }
    faces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let faces: String = faces.into_iter().map(|(_, face)| face).collect();
    format!("<g opacity=\"0.55\" fill=\"currentColor\" stroke=\"currentColor\" stroke-width=\"0.7\">\n{faces}</g>\n")
}
