//! Wavefront OBJ: one object for each layer of the main view.

use super::Picture;
use super::scene::Figure;

pub(super) fn model(picture: &Picture) -> String {
    let mut text = format!("# {}\n", picture.headline());
    let mut first = 1;
    for layer in picture.scene.main.layers.iter().filter(|layer| !layer.name.is_empty()) {
        let words: Vec<&str> =
            layer.name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        text += &format!("o {}\n", words.join("_"));
        for figure in &layer.figures {
            let points = figure.points();
            text.extend(points.iter().map(|point| format!("v {:?} {:?} {:?}\n", point.x, point.y, point.z)));
            let element = |kind: &str, indices: &mut dyn Iterator<Item = usize>| {
                format!("{kind}{}\n", indices.map(|index| format!(" {}", first + index)).collect::<String>())
            };
            match figure {
                Figure::Mesh(mesh) => {
                    // A triangle is a quad whose last corner repeats.
                    let corners = |quad: &[usize; 4]| (*quad).into_iter().take(4 - usize::from(quad[2] == quad[3]));
                    text.extend(mesh.quads.iter().map(|quad| element("f", &mut corners(quad))))
                }
                _ => text += &element(if points.len() > 1 { "l" } else { "p" }, &mut (0..points.len())),
            }
            first += points.len();
        }
    }
    text
}
