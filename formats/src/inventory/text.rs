//! The table of a file's shapes.

use std::fmt;

use serde_json::Value;

use super::Inventory;

const COLUMNS: [&str; 8] = ["index", "entity", "name", "type", "degrees", "mesh", "closure", "unit"];

impl fmt::Display for Inventory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units: Vec<String> = self.units.iter().map(|unit| printable(unit)).collect();
        let units = if units.is_empty() { "not stated".to_owned() } else { units.join(", ") };
        let count = self.shapes.len();
        write!(out, "{}: {count} shape{}, length unit {units}", self.file, if count == 1 { "" } else { "s" })?;
        let row = |shape: &Value| {
            COLUMNS.map(|column| match column {
                "type" => kind(shape),
                "unit" if self.units.len() < 2 => String::new(),
                "closure" => cell(&shape[column], ", "),
                _ => cell(&shape[column], " x "),
            })
        };
        let rows: Vec<_> = self.shapes.iter().map(row).collect();
        let width = |column: usize| {
            let widest = rows.iter().map(|row| row[column].chars().count()).max().filter(|width| *width > 0)?;
            Some((column, widest.max(COLUMNS[column].len())))
        };
        let shown: Vec<(usize, usize)> = (0..COLUMNS.len()).filter_map(width).collect();
        for row in [COLUMNS.map(str::to_owned)].iter().filter(|_| count > 0).chain(&rows) {
            let cells: Vec<String> = shown.iter().map(|&(column, width)| format!("{:width$}", row[column])).collect();
            write!(out, "\n{}", cells.join("  ").trim_end())?;
        }
        self.notes.iter().try_for_each(|note| write!(out, "\nnote: {note}"))
    }
}

fn kind(shape: &Value) -> String {
    let Some(degrees) = shape["degrees"].as_array() else { return cell(&shape["type"], "") };
    let noun = ["curve", "surface", "volume"].get(degrees.len() - 1).unwrap_or(&"spline");
    let rational = if shape["rational"] == true { "rational " } else { "" };
    let space = if shape["dimension"] == 3 { String::new() } else { format!(" in {}D", shape["dimension"]) };
    format!("{rational}{noun}{space}")
}

fn cell(value: &Value, separator: &str) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => printable(text),
        Value::Array(items) => items.iter().map(|item| cell(item, "")).collect::<Vec<_>>().join(separator),
        other => other.to_string(),
    }
}

/// Short, and without control characters, which a terminal would obey.
fn printable(text: &str) -> String {
    let shown: String = text.chars().take(48).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(48).is_some() { shown + "..." } else { shown }
}
