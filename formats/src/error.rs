//! What is wrong with some input, and where.

use std::fmt;

/// Input that was refused. It prints as `file:line:column: place: cause`, leaving out what is not known.
///
/// ```
/// # use verispline_formats::*;
/// let error: InputError = Query::from_json(r#"{"op": "slove"}"#).unwrap_err();
/// assert_eq!((error.position, error.place.as_str()), (Some((1, 8)), "op"));
/// assert_eq!(error.cause, r#"unknown op "slove"; did you mean "solve"?"#);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The file, or empty for input that came from none.
    pub file: String,
    /// The line and the column in it, counted in characters from 1.
    pub position: Option<(usize, usize)>,
    /// The field or argument at fault: `equations[1]`.
    pub place: String,
    /// What is wrong with it.
    pub cause: String,
    /// For an unknown field or keyword in JSON: all that are known in its place.
    #[doc(hidden)]
    pub known: Vec<String>,
}

impl InputError {
    /// An error about a file as a whole.
    #[doc(hidden)]
    pub fn in_file(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        InputError { file: file.to_string(), cause: cause.to_string(), ..Self::default() }
    }

    /// An error at a byte of a file's text.
    pub(crate) fn in_text(file: impl fmt::Display, text: &str, offset: usize, cause: impl fmt::Display) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        InputError { position: Some((line, column)), ..InputError::in_file(file, cause) }
    }

    pub(crate) fn at(place: impl Into<String>, cause: impl Into<String>) -> Self {
        InputError { place: place.into(), cause: cause.into(), ..Self::default() }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some((line, column)) => write!(formatter, "{}:{line}:{column}: ", self.file)?,
            None if self.file.is_empty() => {}
            None => write!(formatter, "{}: ", self.file)?,
        }
        if !self.place.is_empty() {
            write!(formatter, "{}: ", self.place)?;
        }
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for InputError {}

pub(crate) const DECIMAL_COMMA: &str = "write decimals with a point (0.5, not 0,5) and no thousands separator";
pub(crate) const NOT_UNICODE: &str = "this text is not valid UTF-8; save the file as UTF-8";

/// Users' text for a message: in quotes, shortened, with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// Says that `word` is not a known `kind` of thing, and offers the nearest known one, or else the first few.
pub(crate) fn unknown<S: AsRef<str>>(kind: &str, word: &str, known: &[S]) -> String {
    let typed = word.chars().take(64).collect::<String>().to_lowercase();
    let nearest = (known.iter().map(AsRef::as_ref).filter(|name| name.len() <= 256))
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .min_by_key(|(distance, _)| *distance)
        .filter(|(distance, _)| *distance <= typed.chars().count().div_ceil(3) && *distance < typed.chars().count());
    let advice = match nearest {
        Some((_, name)) => format!("did you mean {}?", quoted(name)),
        None if known.is_empty() => "there is none".to_owned(),
        None => {
            let names: Vec<String> = known.iter().take(16).map(|name| quoted(name.as_ref())).collect();
            format!("expected one of {}{}", names.join(", "), if known.len() > 16 { ", ..." } else { "" })
        }
    };
    format!("unknown {kind} {}; {advice}", quoted(word))
}
