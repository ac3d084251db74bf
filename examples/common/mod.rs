//! What `freelist`, `rope` and `shapes` share: reading a text file, and ending a program.

mod input;
pub mod words;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

pub use input::*;

/// Why a program stops early.
#[derive(Debug)]
pub enum Failure {
    /// The command line is wrong.
    Usage(String),
    /// The input cannot be used. The message starts with `FILE:` or `FILE:LINE:`.
    Input(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl From<lexopt::Error> for Failure {
    fn from(error: lexopt::Error) -> Self {
        Failure::Usage(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

/// Reports a failure, and gives the exit status. A closed pipe is no failure: the reader has all
/// that it wants.
pub fn finish(outcome: Result<(), Failure>) -> ExitCode {
    const PROGRAM: &str = env!("CARGO_CRATE_NAME");
    let (status, message) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (1, format!("{PROGRAM}: cannot write the output: {error}")),
        Err(Failure::Usage(cause)) => (2, format!("{PROGRAM}: {cause} (see --help)")),
        Err(Failure::Input(message)) => (2, message),
    };
    // `eprintln!` would panic if standard error is closed too.
    let _ = writeln!(io::stderr(), "{message}");
    ExitCode::from(status)
}
