//! The file formats of verispline.
//!
//! A [`Query`] is read from a problem file or from equations, with every digit kept. Running it gives an [`Outcome`],
//! which prints as JSON or as a short answer.

mod atomic;
mod budget;
mod cad;
mod case;
mod closure;
mod contents;
mod critical;
mod decimal;
mod document;
mod draft;
mod equation;
mod error;
mod export;
mod feature;
mod files;
mod inventory;
mod notes;
mod number;
mod offset;
mod operand;
mod outcome;
mod picture;
mod query;
mod selection;
mod shape;
mod spline;
mod stability;
mod statements;
mod system;
mod tool_path;
mod version;
mod voronoi;

pub use atomic::write_atomically;
pub use case::Case;
pub use decimal::meeting_pairs;
pub use document::check_json;
pub use draft::{Draft, Unread};
pub use equation::evaluate;
pub use error::InputError;
pub use export::Export;
pub use files::{Disk, Files};
pub use inventory::Inventory;
pub use number::{exact_text, parse_number};
pub use outcome::Outcome;
pub use picture::Picture;
pub use query::Query;
pub use stability::Margin;
pub use statements::Statements;
pub use version::other_format;
