//! Replays a recording of someone editing text on a rope, and prints the text that results.
//!
//! **Start with `rope.rs`**: it is the whole data structure. The other files feed it.
//!
//! ```text
//! cargo run --release --example rope [TRACE]
//! ```

#[path = "../common/mod.rs"]
#[expect(dead_code, reason = "JSON is not read by lines and words")]
mod common;
mod rope;
mod trace;
mod typist;

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::{Failure, Input};
use lexopt::{Arg, Parser};
use rope::{PastTheEnd, Rope};
use trace::{Editor, Patch};

/// The most bytes in a trace. The text can grow to nearly its size, so this bounds the memory.
const LARGEST_TRACE: u64 = 256 << 20;
/// About the most bytes that are copied at once, into a batch of patches or into the rope.
const PIECE: usize = 64 << 10;

const HELP: &str = r#"Applies an editing trace to a rope of text chunks, and prints the final text.

Usage: rope [TRACE]

  TRACE       a file, or - for standard input [default: a short made-up trace]
  -h, --help  print this help

A trace is uncompressed JSON of this form, and other fields are ignored:

  {"startContent": "TEXT", "txns": [{"patches": [[POSITION, DELETED, "INSERTED"]]}]}

Positions and counts are in Unicode scalar values, and start at 0. The timing
goes to standard error.

A trace is read as a stream, and may be up to 256 MiB. A larger one is refused.

A bad patch is reported as FILE: txns[I].patches[J]: cause, where I and J start
at 0. It and JSON of another form give exit status 2.
"#;

fn main() -> ExitCode {
    common::finish(run())
}

fn run() -> Result<(), Failure> {
    let mut path: Option<PathBuf> = None;
    let mut arguments = Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Arg::Short('h') | Arg::Long("help") => return Ok(write!(io::stdout(), "{HELP}")?),
            Arg::Value(value) if path.is_none() => path = Some(value.into()),
            _ => return Err(argument.unexpected().into()),
        }
    }

    let replayed = match path {
        Some(path) => Input::open_at_most(&path, LARGEST_TRACE)?.stream(replay)?,
        None => {
            let json = serde_json::to_vec(&typist::trace()).expect("a trace has a JSON form");
            replay(&mut &json[..]).expect("the typist stays within the text")
        }
    };
    Ok(report(&replayed)?)
}

/// Applies every patch, or names the first that cannot be applied.
fn replay(json: &mut dyn Read) -> Result<Replay, String> {
    let mut replay = Replay { rope: Rope::new(), ..Replay::default() };
    trace::read(json, &mut replay)?;
    replay.catch_up()?;
    Ok(replay)
}

/// What a trace has come to. Patches are applied in batches, so that the clock is seldom read.
#[derive(Default)]
struct Replay {
    rope: Rope,
    /// Whether `startContent` has been read. Until it has, every patch waits.
    started: bool,
    waiting: Batch,
    /// The transaction of the last patch that was applied, and how many of its patches have been.
    place: (usize, usize),
    patches: usize,
    elapsed: Duration,
}

impl Editor for Replay {
    fn start(&mut self, content: &str) {
        replace(&mut self.rope, Patch(0, 0, content)).expect("every text has a position 0");
        self.started = true;
    }

    fn patch(&mut self, transaction: usize, patch: Patch<&str>) -> Result<(), String> {
        if self.started && self.waiting.bytes() + patch.2.len() > PIECE {
            self.catch_up()?;
            return self.apply([(transaction, patch)]);
        }
        self.waiting.push(transaction, patch);
        Ok(())
    }
}

impl Replay {
    fn catch_up(&mut self) -> Result<(), String> {
        let batch = std::mem::take(&mut self.waiting);
        self.apply(batch.patches())
    }

    fn apply<'a>(
        &mut self,
        patches: impl IntoIterator<Item = (usize, Patch<&'a str>)>,
    ) -> Result<(), String> {
        let started = Instant::now();
        for (i, patch) in patches {
            let j = if i == self.place.0 { self.place.1 } else { 0 };
            replace(&mut self.rope, patch)
                .map_err(|error| format!("txns[{i}].patches[{j}]: {error}"))?;
            self.place = (i, j + 1);
            self.patches += 1;
        }
        self.elapsed += started.elapsed();
        Ok(())
    }
}

/// Applies a patch a piece at a time, since the rope makes a working copy of what it inserts.
fn replace(rope: &mut Rope, patch: Patch<&str>) -> Result<(), PastTheEnd> {
    let Patch(mut position, mut deleted, mut text) = patch;
    while text.len() > PIECE {
        let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE));
        rope.replace(position, deleted, piece)?;
        (position, deleted, text) = (position + piece.chars().count(), 0, rest);
    }
    rope.replace(position, deleted, text)
}

/// Patches that wait, in less room than their JSON: they may be the whole trace.
#[derive(Default)]
struct Batch {
    /// For each patch: the transactions since the last, its position, its deletion and the length
    /// of its text. A byte holds seven bits of a number, and its top bit says that more follow.
    numbers: Vec<u8>,
    texts: String,
    last_transaction: usize,
}

impl Batch {
    fn bytes(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }

    fn push(&mut self, transaction: usize, Patch(position, deleted, text): Patch<&str>) {
        for mut number in [transaction - self.last_transaction, position, deleted, text.len()] {
            while number >= 0x80 {
                self.numbers.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.numbers.push(number as u8);
        }
        self.texts += text;
        self.last_transaction = transaction;
    }

    /// Each patch, with the index of its transaction.
    fn patches(&self) -> impl Iterator<Item = (usize, Patch<&str>)> {
        let mut numbers = self.numbers.split_inclusive(|byte| *byte < 0x80).map(|bytes| {
            bytes.iter().rfold(0, |number, byte| number << 7 | usize::from(byte & 0x7F))
        });
        let (mut transaction, mut texts) = (0, self.texts.as_str());
        std::iter::from_fn(move || {
            transaction += numbers.next()?;
            let (position, deleted) = (numbers.next()?, numbers.next()?);
            let text;
            (text, texts) = texts.split_at(numbers.next()?);
            Some((transaction, Patch(position, deleted, text)))
        })
    }
}

fn report(Replay { rope, patches, elapsed, .. }: &Replay) -> io::Result<()> {
    let mut out = io::stdout().lock();
    write!(out, "{rope}")?;
    // The text may not end in a newline, and a failure to write its last line must not be lost.
    out.flush()?;

    let mut timing = format!("patches: {patches}\n");
    if let Some(each) = elapsed.as_nanos().checked_div(*patches as u128) {
        timing += &format!("time per patch: {each} ns (reading the trace not included)\n");
    }
    // The text is complete, so it is no failure if nobody hears the timing.
    let _ = io::stderr().write_all(timing.as_bytes());
    Ok(())
}
