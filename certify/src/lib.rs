//! Corpus runs and cross-checks for verispline.
