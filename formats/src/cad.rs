//! The readers of other programs' files, which docs/cad-files.md describes.

pub(crate) mod bpt;
pub(crate) mod iges;
pub(crate) mod itd;
mod omissions;
mod order;
mod source;
pub(crate) mod step;
mod unit;

use order::row_major;
pub(crate) use source::Source;
