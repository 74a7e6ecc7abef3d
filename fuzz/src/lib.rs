//! What the fuzz targets share.

use std::io::Write;

use tempfile::NamedTempFile;
use verispline_formats::{Export, Inventory};

/// The bytes as a file with this ending.
pub fn saved(bytes: &[u8], ending: &str) -> NamedTempFile {
    let mut file = NamedTempFile::with_suffix(ending).expect("a temporary file can be made");
    file.write_all(bytes).expect("a temporary file can be written");
    file
}

/// Lists and converts a file of shapes. What is written must be read again, unless it has grown past a limit.
pub fn read_shapes(bytes: &[u8], ending: &str) {
    let file = saved(bytes, ending);
    let Ok(inventory) = Inventory::read(file.path()) else { return };
    drop((inventory.to_string(), inventory.to_json()));
    let path = file.path().to_string_lossy();
    for (export, ending) in [(Export::itd(&path), ".itd"), (Export::json(&path), ".json")] {
        if let Ok(export) = export
            && let Err(error) = Inventory::read(saved(export.text.as_bytes(), ending).path())
        {
            assert!(error.cause.contains("past the limit"), "{error}");
        }
    }
}
