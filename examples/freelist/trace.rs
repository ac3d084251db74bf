//! The lines of an allocation trace.

use crate::common::words::{Words, quoted};

/// One call of `malloc`, `realloc` or `free`.
#[derive(Clone, Copy)]
pub enum Event {
    Allocate { id: u64, size: usize },
    Resize { id: u64, size: usize },
    Free { id: u64 },
}

impl Event {
    /// Reads `a ID SIZE`, `r ID SIZE` or `f ID`.
    pub fn parse(line: &str) -> Result<Self, String> {
        let (operation, mut words) = Words::split(line);
        let event = match operation {
            "a" | "A" => Event::Allocate { id: words.number("ID")?, size: words.number("size")? },
            "r" | "R" => Event::Resize { id: words.number("ID")?, size: words.number("size")? },
            "f" | "F" => Event::Free { id: words.number("ID")? },
            _ => {
                return Err(format!(
                    "unknown operation {}; a line is `a ID SIZE`, `r ID SIZE` or `f ID`",
                    quoted(operation)
                ));
            }
        };
        words.end()?;
        Ok(event)
    }
}
