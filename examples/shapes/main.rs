//! Runs a script of operations on a `SplayTree`, and shows the shape that each one leaves.
//!
//! ```text
//! cargo run --example shapes tests/data/shapes/tiny.txt
//! cargo run --example shapes -- --dot tests/data/shapes/medium.txt | dot -Tsvg > tree.svg
//! ```

#[path = "../common/mod.rs"]
mod common;
mod print;
mod step;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use common::{Failure, Input};
use lexopt::{Arg, Parser};
use step::{Step, Tree};

const HELP: &str = "\
Runs a script on a splay tree, and prints the tree after each step.

Usage: shapes [--dot] [SCRIPT]

  SCRIPT      a file, or - for standard input [default: -]
  --dot       print only the final tree, for Graphviz
  -h, --help  print this help

A script has one step a line. Keys are 64-bit signed integers. Everything from # or => on is
ignored, so the output is a script too.

  add K, addfixed K     insert K, with splaying or without
  member K, detach K    find K, or remove it
  min, max              find the smallest key, or the largest
  detachmin, detachmax  remove the smallest key, or the largest

Each step prints OPERATION [KEY] => RESULT : KEYS IN PREORDER. The result is the key that was
added, found or removed, or - if there was none.

A bad line is reported as FILE:LINE: cause, with exit status 2.
";

fn main() -> ExitCode {
    common::finish(run())
}

fn run() -> Result<(), Failure> {
    let mut path: Option<PathBuf> = None;
    let mut dot = false;
    let mut arguments = Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Arg::Short('h') | Arg::Long("help") => return Ok(write!(io::stdout(), "{HELP}")?),
            Arg::Long("dot") => dot = true,
            Arg::Value(value) if path.is_none() => path = Some(value.into()),
            _ => return Err(argument.unexpected().into()),
        }
    }

    let mut out = BufWriter::new(io::stdout().lock());
    let mut tree = Tree::new();
    Input::open(path.as_deref().unwrap_or(Path::new("-")))?.for_each_line(|line| {
        let line = line.find("=>").map_or(line, |arrow| &line[..arrow]);
        if line.is_empty() {
            return Ok(());
        }
        let step = Step::parse(line).map_err(Failure::Input)?;
        let result = step.apply(&mut tree);
        if !dot {
            print::line(&mut out, step, result, &tree)?;
            // Someone may be typing the script, and waiting for the answer.
            out.flush()?;
        }
        Ok(())
    })?;
    if dot {
        print::dot(&mut out, &tree)?;
    }
    Ok(out.flush()?)
}
