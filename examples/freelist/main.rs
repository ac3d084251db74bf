//! Replays a trace of `malloc`, `realloc` and `free` on a free list that lives in the free memory.
//!
//! **Start with `free_list.rs`**: it is the whole allocator. The other files feed it.
//!
//! ```text
//! cargo run --release --example freelist [TRACE]
//! ```

#[path = "../common/mod.rs"]
mod common;
mod free_list;
mod replay;
mod trace;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::words::number;
use common::{Failure, Input};
use free_list::Granule;
use lexopt::{Arg, Parser};
use replay::{Figures, Replay};
use trace::Reader;

const SQLITE_TRACE: &[u8] = include_bytes!("../../tests/data/traces/sqlite.trace");

const HELP: &str = "\
Replays an allocation trace on a best-fit free list made of two splay trees.

Usage: freelist [--arena BYTES] [TRACE]

  TRACE          a file, or - for standard input [default: the bundled SQLite trace]
  --arena BYTES  the size of the arena, at least 64 [default: 67108864, which is 64 MiB]
  -h, --help     print this help

A trace has one event a line, and # starts a comment:

  a ID SIZE      allocate SIZE bytes, rounded up to a multiple of 64
  r ID SIZE      resize: free the block, then allocate SIZE bytes
  f ID           free the block

Two other forms are known by their first lines:

  malloc lab     four lines of one number each, then events as above. `f -1` is an
                 event that frees nothing, and `r` of an ID that is not live allocates.
                 The third number counts the events, and a file with fewer is refused.
  glibc mtrace   a log that starts with `= Start`. Calls that failed, and frees of
                 addresses that it never saw allocated, are skipped and not counted.
                 docs/performance.md shows how to record your own program.

A bad line is reported as FILE:LINE: cause, with exit status 2.
";

fn main() -> ExitCode {
    common::finish(run())
}

fn run() -> Result<(), Failure> {
    let mut path: Option<PathBuf> = None;
    let mut arena_bytes = 64 << 20;
    let mut arguments = Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Arg::Short('h') | Arg::Long("help") => return Ok(write!(io::stdout(), "{HELP}")?),
            Arg::Long("arena") => {
                arena_bytes = number("arena size", &arguments.value()?.to_string_lossy())
                    .map_err(Failure::Usage)?;
            }
            Arg::Value(value) if path.is_none() => path = Some(value.into()),
            _ => return Err(argument.unexpected().into()),
        }
    }

    // No request could use a part of a granule at the end, so it is left off.
    let granules = arena_bytes / size_of::<Granule>();
    let mut memory = reserve(granules)
        .map_err(|fault| Failure::Usage(format!("an arena of {arena_bytes} bytes is {fault}")))?;
    let mut replay = Replay::new(&mut memory.spare_capacity_mut()[..granules]);

    let mut input = match path {
        Some(path) => Input::open(&path)?,
        None => Input::new("sqlite.trace", SQLITE_TRACE),
    };
    let started = Instant::now();
    let mut reader = Reader::default();
    input.for_each_whole_line(|line| match reader.line(line).map_err(Failure::Input)? {
        Some(event) => replay.apply(event).map_err(Failure::Input),
        None => Ok(()),
    })?;
    reader.end().map_err(|cause| input.bad_line(cause))?;
    Ok(report(replay.figures, started.elapsed())?)
}

/// Room for the arena. It is not written, so only the pages that get a node cost memory.
fn reserve(granules: usize) -> Result<Vec<Granule>, &'static str> {
    if granules == 0 {
        return Err("too small: one block takes 64");
    }
    let mut memory = Vec::new();
    memory.try_reserve_exact(granules).map_err(|_| "too large to allocate")?;
    Ok(memory)
}

fn report(figures: Figures, elapsed: Duration) -> io::Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "events: {}", figures.events)?;
    writeln!(out, "peak live bytes: {}", figures.peak_live_bytes)?;
    writeln!(out, "high-water mark: {}", figures.high_water_mark)?;
    if figures.high_water_mark > 0 {
        let used = figures.peak_live_bytes as f64 / figures.high_water_mark as f64;
        let each = elapsed.as_nanos() / u128::from(figures.events);
        writeln!(out, "utilisation: {:.1}% (the peak as a share of the mark)", 100.0 * used)?;
        writeln!(out, "time per event: {each} ns (reading the trace included)")?;
    }
    Ok(())
}
