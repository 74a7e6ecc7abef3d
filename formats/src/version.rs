//! The `format` of the files that people write.

use std::fmt::Display;

use crate::InputError;
use crate::document::Object;

/// The newest for problems, cases, files of shapes and studies. A file that states none is of format 1.
const FORMAT: u32 = 1;

/// Why a file whose `format` is `found` cannot be read by a reader of `known`.
pub fn other_format(found: impl Display, known: u32) -> String {
    let found: String = found.to_string().chars().take(20).collect();
    format!("the file is of format {found}, and this version of verispline reads format {known} only")
}

/// Comes before any other check, since a later format may have other fields.
pub(crate) fn check_format(object: &Object) -> Result<(), InputError> {
    let Some(node) = object.optional("format") else { return Ok(()) };
    match node.count(u32::MAX as usize)? {
        found if found == FORMAT as usize => Ok(()),
        found => Err(node.error(other_format(found, FORMAT))),
    }
}
