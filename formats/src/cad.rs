//! The readers of other programs' files, which docs/cad-files.md describes.

pub(crate) mod bpt;
mod source;

pub(crate) use source::Source;
