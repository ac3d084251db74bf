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

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::{Failure, Input};
use lexopt::{Arg, Parser};
use rope::Rope;
use trace::{Object, Patch, Trace};

const HELP: &str = r#"Applies an editing trace to a rope of text chunks, and prints the final text.

Usage: rope [TRACE]

  TRACE       a file, or - for standard input [default: a short made-up trace]
  -h, --help  print this help

A trace is uncompressed JSON of this form, and other fields are ignored:

  {"startContent": "TEXT", "txns": [{"patches": [[POSITION, DELETED, "INSERTED"]]}]}

Positions and counts are in Unicode scalar values, and start at 0. The timing
goes to standard error.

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
        Some(path) => Input::open(&path)?.read_whole(|json| replay(&Trace::parse(json)?))?,
        None => replay(&typist::trace()).expect("the typist stays within the text"),
    };
    Ok(report(&replayed)?)
}

/// What a trace has come to.
struct Replayed {
    rope: Rope,
    patches: usize,
    elapsed: Duration,
}

/// Applies every patch, or names the first that cannot be applied.
fn replay(trace: &Trace) -> Result<Replayed, String> {
    let mut rope = Rope::new();
    rope.replace(0, 0, &trace.start_content).expect("every text has a position 0");
    let mut patches = 0;
    let started = Instant::now();
    for (i, Object(transaction)) in trace.txns.iter().enumerate() {
        for (j, Patch(position, deleted, text)) in transaction.patches.iter().enumerate() {
            rope.replace(*position, *deleted, text)
                .map_err(|error| format!("txns[{i}].patches[{j}]: {error}"))?;
            patches += 1;
        }
    }
    Ok(Replayed { rope, patches, elapsed: started.elapsed() })
}

fn report(Replayed { rope, patches, elapsed }: &Replayed) -> io::Result<()> {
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
