//! The faces of a Voronoi cell.

use verispline_geometry::Answer;

use super::scene::{Figure, Mesh, Role, View};
use super::vector::Vector;

/// Each face has its neighbour's colour.
pub(super) fn draw(view: &mut View, answer: &Answer) {
    for (face, triangles) in answer.cell.iter().flat_map(|cell| cell.faces.iter().zip(cell.meshes())) {
        let points = triangles.iter().flatten().map(|&at| Vector::from(at)).collect();
        let quads = (0..triangles.len()).map(|index| [0, 1, 2, 2].map(|corner| 3 * index + corner)).collect();
        let name = format!("face with others[{}]", face.neighbor);
        view.add(Role::Input(face.neighbor + 1), &name, Figure::Mesh(Mesh { points, quads }));
    }
}
