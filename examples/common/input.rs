//! Reads a text file, whole or a line at a time, however it was saved.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Failure;

/// The most bytes in a line, counted in UTF-8 and without its ending.
const LONGEST_LINE: usize = 64 * 1024;

/// A named stream of text, in UTF-8 or UTF-16, whose lines end in LF, CRLF or CR.
pub struct Input {
    name: String,
    text: Box<dyn BufRead>,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_cr: bool,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        if path.as_os_str() == "-" {
            return Self::new("<stdin>", io::stdin().lock());
        }
        let name = path.to_string_lossy();
        if path.is_dir() {
            return Err(refusal(name, "is a directory, not a file"));
        }
        Self::new(&name, File::open(path).map_err(|error| refusal(&name, error))?)
    }

    /// Reads from `bytes`. Messages call it `name`.
    pub fn new(name: &str, bytes: impl Read + 'static) -> Result<Self, Failure> {
        let text = decode(bytes).map_err(|error| refusal(name, error))?;
        Ok(Input { name: name.to_owned(), text, after_cr: false })
    }

    /// Gives `read` the whole text. `read` reports a fault by its cause alone. This adds `FILE:`.
    #[allow(dead_code, reason = "some of the programs read only lines")]
    pub fn read_whole<T>(
        mut self,
        read: impl FnOnce(&[u8]) -> Result<T, String>,
    ) -> Result<T, Failure> {
        let mut text = Vec::new();
        self.text.read_to_end(&mut text).map_err(|error| refusal(&self.name, error))?;
        read(&text).map_err(|cause| refusal(&self.name, cause))
    }

    /// Gives `step` each line that holds anything before `#`, without its comment.
    ///
    /// `step` reports a bad line by its cause alone, as `Failure::Input`. This adds `FILE:LINE:`.
    pub fn for_each_line(
        mut self,
        mut step: impl FnMut(&str) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut line = Vec::new();
        for number in 1_u64.. {
            let outcome = match self.read_line(&mut line) {
                Ok(false) => break,
                Ok(true) => match content(&line).trim() {
                    "" => Ok(()),
                    text => step(text),
                },
                Err(error) => Err(Failure::Input(error.to_string())),
            };
            if let Err(Failure::Input(cause)) = outcome {
                return Err(refusal(format_args!("{}:{number}", self.name), cause));
            }
            outcome?;
        }
        Ok(())
    }

    /// Replaces `line` with the next one, and says whether there was one. It reads no further than
    /// it must, so it answers a terminal at once, and gives up early on an endless line.
    fn read_line(&mut self, line: &mut Vec<u8>) -> io::Result<bool> {
        line.clear();
        loop {
            let mut ready = match self.text.fill_buf() {
                Ok([]) => return Ok(!line.is_empty()),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_cr) && ready[0] == b'\n' {
                self.text.consume(1);
                continue;
            }
            let end = ready.iter().position(|byte| b"\r\n".contains(byte));
            if let Some(end) = end {
                self.after_cr = ready[end] == b'\r';
                ready = &ready[..end];
            }
            line.extend_from_slice(ready);
            if line.len() > LONGEST_LINE {
                return Err(io::Error::other("the line is longer than 64 KiB"));
            }
            let used = ready.len() + usize::from(end.is_some());
            self.text.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Turns UTF-16 into UTF-8, drops a byte-order mark, and leaves other bytes as they are.
fn decode(mut bytes: impl Read + 'static) -> io::Result<Box<dyn BufRead>> {
    let mut start = Vec::new();
    bytes.by_ref().take(4).read_to_end(&mut start)?;
    // A valid file starts with a mark or an ASCII character, so its zero bytes give its encoding.
    let unmarked = match start[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] | [1..=127, 0, 0, 0] | [0, 0, 0, 1..=127] => {
            return Err(io::Error::other("the file looks like UTF-32; save it as UTF-8 or UTF-16"));
        }
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    Ok(Box::new(BufReader::new(
        DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(bytes)),
    )))
}

/// The text before `#`. The comment is never decoded, so it may be in any code page.
fn content(line: &[u8]) -> Cow<'_, str> {
    // Joining two files leaves the second one's byte-order mark at the start of a line.
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    let end = line.iter().position(|byte| *byte == b'#').unwrap_or(line.len());
    String::from_utf8_lossy(&line[..end])
}

fn refusal(place: impl Display, cause: impl Display) -> Failure {
    Failure::Input(format!("{place}: {cause}"))
}
