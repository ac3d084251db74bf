//! The lines of an allocation trace: ours, a malloc lab's, or a log of glibc's `mtrace`.

use std::collections::{HashMap, HashSet};
use std::num::IntErrorKind;

use crate::common::words::{Words, number, quoted, uncommented};

/// One call of `malloc`, `realloc` or `free`.
#[derive(Clone, Copy)]
pub enum Event {
    Allocate { id: u64, size: usize },
    Resize { id: u64, size: usize },
    Free { id: u64 },
    FreeNull,
}

/// Turns lines into events. The first line that holds anything decides the form.
#[derive(Default)]
pub enum Reader {
    #[default]
    Undecided,
    Plain,
    Lab(Lab),
    Mtrace(Mtrace),
}

impl Reader {
    /// Reads the next line, comment and all. Not every line is an event.
    pub fn line(&mut self, line: &str) -> Result<Option<Event>, String> {
        let text = uncommented(line);
        if text.is_empty() {
            return Ok(None);
        }
        match self {
            Reader::Undecided => {
                *self = match text.as_bytes()[0] {
                    b'0'..=b'9' => Reader::Lab(Lab::default()),
                    _ if is_from_valgrind(text) => {
                        return Err("this is a Valgrind log, which is not a form that is read; \
                                    record the program with glibc's mtrace"
                            .to_owned());
                    }
                    b'=' => Reader::Mtrace(Mtrace::default()),
                    b'@' => return Err("an mtrace log must start with `= Start`".to_owned()),
                    _ => Reader::Plain,
                };
                self.line(line)
            }
            Reader::Plain => plain(text).map(Some),
            Reader::Lab(lab) => lab.line(text),
            Reader::Mtrace(log) => log.line(line),
        }
    }

    /// Checks that the trace may end here.
    pub fn end(self) -> Result<(), String> {
        match self {
            Reader::Lab(Lab { header_lines: lines @ ..Lab::HEADER_LINES, .. }) => {
                Err(format!("the file ends after {lines} of a malloc lab header's four numbers"))
            }
            Reader::Lab(Lab { promised, events, .. }) if events < promised => Err(format!(
                "the file has been cut short: its header promises {promised} events, and it has {events}"
            )),
            Reader::Mtrace(Mtrace { resizing: Some(_), .. }) => {
                Err("the log ends between a `<` line and its `>`".to_owned())
            }
            _ => Ok(()),
        }
    }
}

/// Valgrind starts its lines with `==PID==`, and those of `--trace-malloc` with `--PID--`.
fn is_from_valgrind(text: &str) -> bool {
    ["==", "--"].into_iter().any(|mark| {
        let inside = text.strip_prefix(mark).and_then(|rest| rest.split_once(mark));
        inside.is_some_and(|(id, _)| id.ends_with(|digit: char| digit.is_ascii_digit()))
    })
}

/// Reads `a ID SIZE`, `r ID SIZE` or `f ID`.
fn plain(text: &str) -> Result<Event, String> {
    let (operation, mut words) = Words::split(text);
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

/// A malloc lab trace. Its driver keeps a null pointer for -1 and for each ID that is not live.
#[derive(Default)]
pub struct Lab {
    header_lines: usize,
    /// The third number of the header.
    promised: u64,
    events: u64,
    live: HashSet<u64>,
}

impl Lab {
    /// Courses differ in what the other three numbers mean, and a replay needs none of them.
    const HEADER_LINES: usize = 4;

    fn line(&mut self, text: &str) -> Result<Option<Event>, String> {
        if self.header_lines < Self::HEADER_LINES {
            let count = number("line", text).map_err(|cause| {
                format!("a malloc lab trace starts with four lines of one number each: {cause}")
            })?;
            self.header_lines += 1;
            if self.header_lines == 3 {
                self.promised = count;
            }
            return Ok(None);
        }
        self.events += 1;
        if let ("f" | "F", mut words) = Words::split(text)
            && words.word("ID") == Ok("-1")
        {
            return words.end().map(|()| Some(Event::FreeNull));
        }
        let event = plain(text)?;
        match event {
            Event::Allocate { id, size } | Event::Resize { id, size } if self.live.insert(id) => {
                return Ok(Some(Event::Allocate { id, size }));
            }
            Event::Free { id } => _ = self.live.remove(&id),
            _ => {}
        }
        Ok(Some(event))
    }
}

/// A log of glibc's `mtrace`. A resize can move a block, so its address cannot be its ID.
#[derive(Default)]
pub struct Mtrace {
    /// The ID of the live block at each address.
    ids: HashMap<u64, u64>,
    next_id: u64,
    /// The address in a `<` line whose `>` is still to come.
    resizing: Option<u64>,
}

impl Mtrace {
    fn line(&mut self, line: &str) -> Result<Option<Event>, String> {
        let (operation, mut words) = Words::split(uncommented(without_caller(line)?));
        let event = match (operation, self.resizing.take()) {
            (">", Some(old)) => {
                let id = self.ids.remove(&old);
                self.place(id, &mut words)?
            }
            (">", None) => return Err("this `>` line has no `<` line before it".to_owned()),
            (_, Some(_)) => return Err("a `<` line must be followed by its `>`".to_owned()),
            ("+", _) => self.place(None, &mut words)?,
            // The block may have been allocated before the log began.
            ("-", _) => self.ids.remove(&hex("address", &mut words)?).map(|id| Event::Free { id }),
            ("<", _) => {
                self.resizing = Some(hex("address", &mut words)?);
                None
            }
            // A resize that failed leaves its block as it was.
            ("!", _) => {
                hex("address", &mut words)?;
                hex("size", &mut words)?;
                None
            }
            ("=", _) => match words.word("word after `=`")? {
                word if ["start", "end"].contains(&&*word.to_ascii_lowercase()) => None,
                word => return Err(format!("{} is neither `Start` nor `End`", quoted(word))),
            },
            ("", _) => return Err("the operation is missing after the caller".to_owned()),
            _ => {
                return Err(format!(
                    "unknown operation {}; an mtrace log has `+`, `-`, `<`, `>`, `!` and `=`",
                    quoted(operation)
                ));
            }
        };
        words.end()?;
        Ok(event)
    }

    /// Reads the address and size of a block, which is new unless it has the ID `resized`.
    fn place(
        &mut self,
        resized: Option<u64>,
        words: &mut Words<'_>,
    ) -> Result<Option<Event>, String> {
        let (address, size) = (hex("address", words)?, hex("size", words)?);
        // A null pointer is an allocation that failed.
        if address == 0 {
            return Ok(resized.map(|id| Event::Free { id }));
        }
        let size = usize::try_from(size).map_err(|_| format!("the size {size:#x} is too large"))?;
        let id = resized.unwrap_or(self.next_id);
        self.next_id += 1;
        if self.ids.insert(address, id).is_some() {
            return Err(format!(
                "the address {address:#x} is still live; \
                 several threads or processes may have written the log at once"
            ));
        }
        Ok(Some(match resized {
            Some(_) => Event::Resize { id, size },
            None => Event::Allocate { id, size },
        }))
    }
}

/// The line after `@ FILE:(SYMBOL)[ADDRESS]`, if it has that. A file's name may hold spaces, `#`
/// and brackets.
fn without_caller(line: &str) -> Result<&str, String> {
    let Some(caller) = line.trim_start().strip_prefix('@') else { return Ok(line) };
    let after_address = |(bracket, _): (usize, &str)| {
        let digits = caller[bracket + 1..].strip_prefix('0')?.strip_prefix(['x', 'X'])?;
        let rest = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit()).strip_prefix(']')?;
        rest.chars().next().is_none_or(char::is_whitespace).then_some(rest)
    };
    (caller.match_indices('[').find_map(after_address))
        .ok_or_else(|| "the caller does not end in `[ADDRESS]`; is the log cut short?".to_owned())
}

/// The next word, as C prints a pointer or a size in hexadecimal. Messages call it `what`.
fn hex(what: &str, words: &mut Words<'_>) -> Result<u64, String> {
    let word = words.word(what)?;
    if word == "0" || word.eq_ignore_ascii_case("(nil)") {
        return Ok(0);
    }
    let digits = word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or_default();
    u64::from_str_radix(digits, 16).map_err(|error| {
        let fault = match error.kind() {
            IntErrorKind::PosOverflow => "is too large",
            _ => "is not `0x` and hexadecimal digits",
        };
        format!("the {what} {} {fault}", quoted(word))
    })
}
