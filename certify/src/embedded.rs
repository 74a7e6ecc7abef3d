//! Files that are built into a program.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use verispline_formats::Files;

/// Relative paths, each with its contents.
pub(crate) struct Embedded<'a>(pub(crate) &'a [(&'a str, &'a [u8])]);

impl Files for Embedded<'_> {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let path = self.identity(path);
        let (_, contents) = self.0.iter().find(|(name, _)| Path::new(name) == path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(*contents))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
                _ => plain.push(component),
            }
        }
        plain
    }
}
