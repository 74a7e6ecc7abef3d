//! The page. Its script draws the views from the scene, which it holds as JSON.

use serde_json::{Value, json};

use super::Picture;
use super::markup::{escaped, swatch};
use super::scene::{Figure, View};
use super::svg::{START_PITCH, START_YAW};
use super::vector::Vector;

const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 2] = [include_str!("raster.js"), include_str!("page.js")];

pub(super) fn page(picture: &Picture) -> String {
    let (scene, outcome) = (&picture.scene, picture.outcome);
    let (title, status, headline) = (escaped(&picture.title), outcome.status(), escaped(&outcome.headline()));
    let row =
        |(key, value): &(String, String)| format!("<tr><th>{}</th><td>{}</td></tr>", escaped(key), escaped(value));
    let summary: String = picture.summary().iter().map(row).collect();
    let summary = if summary.is_empty() { summary } else { format!("<h2>Summary</h2><table>{summary}</table>") };
    let layers = scene.main.layers.iter().filter(|layer| !layer.name.is_empty());
    let legend: String = layers
        .map(|layer| {
            let (name, sign) = (escaped(&layer.name), swatch(layer, [10.0, 10.0]));
            format!(r#"<label><input type="checkbox" checked value="{name}"><svg width="20" height="20">{sign}</svg>{name}</label>"#)
        })
        .collect();
    let notes: String =
        outcome.notes.iter().chain(&scene.remarks).map(|note| format!("<li>{}</li>", escaped(note))).collect();
    let notes = if notes.is_empty() { notes } else { format!("<h2>Notes</h2><ul>{notes}</ul>") };
    let panel = |view: &View| {
        let (title, count) = (escaped(&view.title), view.axes.len());
        format!(
            r#"<figure><canvas class="axes-{count}" role="img" aria-label="{title}"></canvas><figcaption>{title}</figcaption></figure>"#
        )
    };
    let panels: String = scene.panels.iter().map(panel).collect();
    let drag = if scene.main.axes.len() == 3 { "Drag to turn, shift-drag to move" } else { "Drag to move" };
    let data = json!({"yaw": START_YAW, "pitch": START_PITCH, "views": scene.views().map(view).collect::<Value>()});
    // Only strings can hold a `<`, and without one nothing ends the element.
    let data = data.to_string().replace('<', "\\u003c");
    let (text, script) = (escaped(&outcome.to_string()), SCRIPTS.concat());
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1><p><b class="{status}">{status}</b> {headline}</p></header>
<main>
<figure id="main"><canvas tabindex="0" role="img" aria-label="{headline}"></canvas>
<figcaption>{drag}, scroll to zoom, double-click to reset. The drawing is an estimate.
<noscript>It needs JavaScript; --svg does not.</noscript></figcaption></figure>
<aside>{summary}<h2>Shown</h2>{legend}{notes}</aside>
</main>
<section>{panels}</section>
<h2>Result</h2>
<pre>{text}</pre>
<script type="application/json" id="scene">{data}</script>
<script>"use strict";
{script}</script>
</body>
</html>
"#
    )
}

/// Points are relative to the middle of the frame, in units of its size: six places then do for a mesh.
fn view(view: &View) -> Value {
    let extent = view.extent();
    let (center, size) = (extent.center(), extent.size());
    let flat = |points: &[Vector], scale: f64| -> Vec<f64> {
        let places = points.iter().map(|point| <[f64; 3]>::from((point - center).component_div(&size)));
        places.flatten().map(|value| (value.clamp(-1e6, 1e6) * scale).round() / scale).collect()
    };
    let layers = view.layers.iter().map(|layer| {
        let (mut meshes, mut lines, mut markers) = (Vec::new(), Vec::new(), Vec::new());
        for figure in &layer.figures {
            match figure {
                Figure::Mesh(mesh) => {
                    meshes.push(json!({"points": flat(&mesh.points, 1e6), "quads": mesh.quads.as_flattened()}))
                }
                Figure::Line(points) => lines.push(flat(points, 1e15)),
                Figure::Marker(at, remark) => {
                    markers.push(json!({"at": flat(&[*at], 1e15), "place": at.as_slice(), "remark": remark}));
                }
            }
        }
        let (role, (symbol, filled)) = (layer.role, layer.role.symbol());
        json!({"name": layer.name, "colour": role.colour(), "stroke": role.stroke(), "symbol": symbol, "filled": filled,
            "meshes": meshes, "lines": lines, "markers": markers})
    });
    json!({"axes": view.axes, "center": center.as_slice(), "size": size.as_slice(), "toScale": view.is_to_scale,
        "layers": layers.collect::<Value>()})
}
