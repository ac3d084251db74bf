//! Takes a line apart. Each error is the cause of a bad line, in words.

use std::num::{IntErrorKind, ParseIntError};
use std::str::{FromStr, SplitWhitespace};

/// The words of a line that are still to be read.
pub struct Words<'a>(SplitWhitespace<'a>);

impl<'a> Words<'a> {
    /// A line's first word and the rest. The first word of a blank line is empty.
    pub fn split(line: &'a str) -> (&'a str, Self) {
        let mut words = line.split_whitespace();
        (words.next().unwrap_or_default(), Words(words))
    }

    /// The next word. Messages call it `what`.
    pub fn word(&mut self, what: &str) -> Result<&'a str, String> {
        self.0.next().ok_or_else(|| format!("the {what} is missing"))
    }

    /// The next word, as a number. Messages call it `what`.
    pub fn number<N: FromStr<Err = ParseIntError>>(&mut self, what: &str) -> Result<N, String> {
        number(what, self.word(what)?)
    }

    /// Checks that no word is left.
    pub fn end(mut self) -> Result<(), String> {
        match self.0.next() {
            None => Ok(()),
            Some(extra) => Err(format!("unexpected {} after the operation", quoted(extra))),
        }
    }
}

/// The text before `#`, with no space around it.
pub fn uncommented(line: &str) -> &str {
    line.split_once('#').map_or(line, |(text, _)| text).trim()
}

/// Reads a decimal number. Messages call it `what`.
pub fn number<N: FromStr<Err = ParseIntError>>(what: &str, word: &str) -> Result<N, String> {
    word.parse().map_err(|error: ParseIntError| {
        let fault = match error.kind() {
            IntErrorKind::PosOverflow => "is too large",
            IntErrorKind::NegOverflow => "is too small",
            _ if word.parse().is_ok_and(i128::is_negative) => "is negative",
            _ => "is not a whole number in decimal digits",
        };
        format!("the {what} {} {fault}", quoted(word))
    })
}

/// A word from the input, cut short and escaped so that it is fit for a terminal.
pub fn quoted(word: &str) -> String {
    match word.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}...`", word[..cut].escape_debug()),
        None => format!("`{}`", word.escape_debug()),
    }
}
