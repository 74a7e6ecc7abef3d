//! Where files come from, and how their bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::InputError;
use crate::budget::FILE_BYTES;

/// A tree of files: the [`Disk`], or one built into a program.
pub trait Files {
    /// Opens the file at `path`.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// A path that is the same for all the ways to name one file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The number of bytes in a file, where that is known without reading it.
    fn length(&self, _path: &Path) -> Option<u64> {
        None
    }

    /// Reads a text file within the size limit, in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    ///
    /// Bytes of a legacy code page become U+FFFD, which readers accept only where the text has no meaning to them.
    fn read_text(&self, path: &Path) -> Result<String, InputError> {
        self.read_text_within(path, FILE_BYTES)
    }

    /// As [`Files::read_text`], with another limit on the bytes.
    fn read_text_within(&self, path: &Path, limit: usize) -> Result<String, InputError> {
        let refuse = |cause: String| InputError::in_file(path.display(), cause);
        let too_long = || refuse(format!("the file is past the limit of {} MiB", limit >> 20));
        if self.length(path).is_some_and(|length| length > limit as u64) {
            return Err(too_long());
        }
        let mut bytes = Vec::new();
        (self.open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes)))
            .map_err(|error| refuse(format!("cannot be read: {error}")))?;
        if bytes.len() > limit { Err(too_long()) } else { Ok(decode(bytes)) }
    }
}

/// The machine's file system, where the path `-` is standard input.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
    }

    fn length(&self, path: &Path) -> Option<u64> {
        path.metadata().ok().filter(|_| path != Path::new("-")).map(|file| file.len())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Without a mark, the zero bytes of the first character tell the encoding, since every format begins in ASCII.
fn decode(bytes: Vec<u8>) -> String {
    let wide = |unit: fn([u8; 4]) -> u32| -> String {
        let units = bytes.as_chunks().0.iter();
        units.map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let narrow = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&two| unit(two)).collect::<Vec<_>>())
    };
    let mut text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => wide(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => wide(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => narrow(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => narrow(u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    text.truncate(text.trim_end_matches(['\0', '\x1A']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_encoding_gives_the_same_text() {
        let text = "{\"θ\": \"−1\"}";
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            assert_eq!(decode(marked.clone().into_bytes()), text);
            assert_eq!(decode(marked.encode_utf16().flat_map(u16::to_le_bytes).collect()), text);
            assert_eq!(decode(marked.encode_utf16().flat_map(u16::to_be_bytes).collect()), text);
            assert_eq!(decode(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()), text);
            assert_eq!(decode(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect()), text);
        }
    }
}
