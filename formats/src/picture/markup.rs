//! What HTML and SVG share.

use super::scene::{Figure, Layer};

/// Text that stays text, in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => result += &format!("&#{};", character as u32),
            '\n' | '\t' => result.push(character),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => result.push(char::REPLACEMENT_CHARACTER),
            _ => result.push(character),
        }
    }
    result
}

pub(super) fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A layer's marker at a place, as an SVG element.
pub(super) fn marker(layer: &Layer, [x, y]: [f64; 2]) -> String {
    let ((path, is_filled), colour) = (layer.role.symbol(), colour(layer.role.colour()));
    let (fill, stroke) = if is_filled { (&*colour, "#fff") } else { ("none", &*colour) };
    format!(
        r#"<path transform="translate({x:.1} {y:.1})" d="{path}" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>"#
    )
}

/// A layer's sign in the legend, as an SVG element about a place.
pub(super) fn swatch(layer: &Layer, [x, y]: [f64; 2]) -> String {
    let height = match layer.figures.last() {
        Some(Figure::Mesh(_)) => 12.0,
        Some(Figure::Line(_)) => 3.0,
        _ => return marker(layer, [x, y]),
    };
    let (left, top, colour) = (x - 8.0, y - height / 2.0, colour(layer.role.colour()));
    format!(r#"<rect x="{left}" y="{top}" width="16" height="{height}" rx="2" fill="{colour}"/>"#)
}
