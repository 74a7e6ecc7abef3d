//! A file in a scratch folder.

use serde_json::Value;
use tempfile::TempDir;
use verispline_formats::{InputError, Inventory, Query, parse_number};
use verispline_geometry::{Problem, Shape};
use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

pub(crate) const STEP: &str = include_str!("files/part.stp");
pub(crate) const IGES: &str = include_str!("files/part.igs");
pub(crate) const ITD: &str = include_str!("files/part.itd");
pub(crate) const BPT: &str = include_str!("files/part.bpt");

pub(crate) struct Sample {
    _folder: TempDir,
    pub(crate) path: String,
}

pub(crate) fn numbers(text: &str) -> Vec<Rational> {
    text.split(' ').map(|word| parse_number(word).unwrap()).collect()
}

/// The text with one piece, which it must have, replaced.
#[track_caller]
pub(crate) fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?}: {text}");
}

impl Sample {
    pub(crate) fn new(extension: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join(format!("part #1.{extension}")).to_str().unwrap().to_owned();
        std::fs::write(&path, contents).unwrap();
        Sample { _folder: folder, path }
    }

    /// The shape that `keys`, such as `#3`, select, and the notes on it.
    pub(crate) fn select(&self, keys: &str) -> Result<(Shape, String), InputError> {
        let query = Query::intersect(&format!("{}{keys}", self.path), "point:0")?;
        let Problem::Intersect { a, .. } = query.problem else { unreachable!() };
        Ok((a, query.notes.join("\n")))
    }

    pub(crate) fn shape(&self, keys: &str) -> Shape {
        self.select(keys).unwrap().0
    }

    pub(crate) fn notes(&self, keys: &str) -> String {
        self.select(keys).unwrap().1
    }

    pub(crate) fn spline(&self, keys: &str) -> Nurbs<Rational> {
        let Shape::Spline(spline) = self.shape(keys) else { panic!("{keys} is no spline") };
        spline
    }

    #[track_caller]
    pub(crate) fn assert_value(&self, keys: &str, parameters: &str, point: &str) {
        assert_eq!(self.spline(keys).evaluate(&numbers(parameters)).unwrap(), numbers(point), "{keys}");
    }

    pub(crate) fn inventory(&self) -> Value {
        Inventory::read(&self.path).unwrap().to_json()
    }

    #[track_caller]
    pub(crate) fn assert_refused(&self, parts: &[&str]) {
        assert_mentions(&Inventory::read(&self.path).expect_err(parts[0]).to_string(), parts);
    }
}
