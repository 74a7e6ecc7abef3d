//! The file formats of verispline.
