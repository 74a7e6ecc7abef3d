//! A Voronoi cell as JSON and as text.

use serde_json::{Value, json};
use verispline_geometry::{Cell, CellEdge, CellFace, CellVertex};

use crate::decimal::Digits;

pub(super) fn json(cell: &Cell, digits: Digits) -> Value {
    let face =
        |face: &CellFace| json!({"neighbor": face.neighbor, "edges": face.edges, "connected": face.is_connected});
    let edge = |edge: &CellEdge| {
        let mut entry = json!({"neighbors": edge.neighbors, "ends": edge.ends});
        if let Some(conic) = &edge.conic {
            entry["conic"] = json!({"kind": conic.kind, "equations": conic.equations});
        }
        entry
    };
    let vertex = |own: &CellVertex| json!({"neighbors": own.neighbors, "distance": digits.print(&own.distance)});
    json!({
        "faces": Value::from_iter(cell.faces.iter().map(face)),
        "edges": Value::from_iter(cell.edges.iter().map(edge)),
        "vertices": Value::from_iter(cell.vertices.iter().map(vertex)),
    })
}

pub(super) fn headline(cell: &Cell) -> String {
    let counted = |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
    let (faces, edges) = (counted(cell.faces.len(), "face", "faces"), counted(cell.edges.len(), "edge", "edges"));
    format!("a cell with {faces}, {edges} and {}", counted(cell.vertices.len(), "vertex", "vertices"))
}

pub(super) fn edge(edge: &CellEdge) -> String {
    let sites: Vec<String> = edge.neighbors.iter().map(|index| format!("others[{index}]")).collect();
    format!("{}: {}", sites.join(" and "), edge.conic.as_ref().map_or("a space curve", |conic| conic.kind))
}
