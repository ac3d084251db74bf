//! Reads a text file, as a stream or a line at a time, however it was saved.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Failure;
use super::words::uncommented;

/// The most bytes in a line, counted in UTF-8 and without its ending.
const LONGEST_LINE: usize = 64 * 1024;

/// UTF-32 has such bytes, and so has UTF-16 with no byte-order mark.
pub const ZERO_BYTES: &str =
    "the text has zero bytes; save it as UTF-8, or as UTF-16 with a byte-order mark";

/// A named stream of text, in UTF-8 or marked UTF-16, whose lines end in LF, CRLF or CR.
pub struct Input {
    name: String,
    text: Box<dyn BufRead>,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_cr: bool,
    lines_read: u64,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        Self::open_at_most(path, u64::MAX)
    }

    /// As `open`, for at most `limit` bytes, which is a whole number of MiB. A larger file is
    /// refused unread, and a pipe when it passes the limit.
    pub fn open_at_most(path: &Path, limit: u64) -> Result<Self, Failure> {
        if path.as_os_str() == "-" {
            return Ok(Self::new(
                "<stdin>",
                Limited { bytes: io::stdin().lock(), count: 0, limit },
            ));
        }
        let name = path.to_string_lossy();
        if path.is_dir() {
            return Err(refusal(name, "is a directory, not a file"));
        }
        let file = File::open(path).map_err(|error| refusal(&name, error))?;
        if file.metadata().is_ok_and(|about| about.len() > limit) {
            return Err(refusal(name, too_large(limit)));
        }
        Ok(Self::new(&name, Limited { bytes: file, count: 0, limit }))
    }

    /// Reads from `bytes`. Messages call it `name`.
    pub fn new(name: &str, bytes: impl Read + 'static) -> Self {
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
        Input {
            name: name.to_owned(),
            text: Box::new(BufReader::new(text)),
            after_cr: false,
            lines_read: 0,
        }
    }

    /// Gives `read` the text in UTF-8. `read` reports a fault by its cause alone. This adds `FILE:`.
    #[allow(dead_code, reason = "some of the programs read only lines")]
    pub fn stream<T>(
        mut self,
        read: impl FnOnce(&mut dyn Read) -> Result<T, String>,
    ) -> Result<T, Failure> {
        read(&mut self.text).map_err(|cause| refusal(&self.name, cause))
    }

    /// As `for_each_whole_line`, for each line that holds anything before `#`, without its comment.
    #[allow(dead_code, reason = "in an allocation trace, not every `#` starts a comment")]
    pub fn for_each_line(
        mut self,
        mut step: impl FnMut(&str) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.for_each_whole_line(|line| match uncommented(line) {
            "" => Ok(()),
            text => step(text),
        })
    }

    /// Gives `step` each line. Bytes that are not UTF-8 become U+FFFD, so a comment may be in any
    /// code page.
    ///
    /// `step` reports a bad line by its cause alone, as `Failure::Input`. This adds `FILE:LINE:`.
    pub fn for_each_whole_line(
        &mut self,
        mut step: impl FnMut(&str) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut line = Vec::new();
        loop {
            let outcome = match self.read_line(&mut line) {
                Ok(false) => return Ok(()),
                // Joining two files leaves the second one's byte-order mark at the start of a line.
                Ok(true) => step(String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}')),
                Err(error) => Err(Failure::Input(error.to_string())),
            };
            self.lines_read += 1;
            if let Err(Failure::Input(cause)) = outcome {
                let has_zero = uncommented(&String::from_utf8_lossy(&line)).contains('\0');
                return Err(self.bad_line(if has_zero { ZERO_BYTES.to_owned() } else { cause }));
            }
            outcome?;
        }
    }

    /// Blames the last line that was read.
    pub fn bad_line(&self, cause: String) -> Failure {
        refusal(format_args!("{}:{}", self.name, self.lines_read), cause)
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

/// A reader that fails once it has read more than `limit` bytes.
struct Limited<R> {
    bytes: R,
    count: u64,
    limit: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        self.count += length as u64;
        if self.count > self.limit { Err(too_large(self.limit)) } else { Ok(length) }
    }
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("the file is larger than the limit of {} MiB", limit >> 20))
}

fn refusal(place: impl Display, cause: impl Display) -> Failure {
    Failure::Input(format!("{place}: {cause}"))
}
