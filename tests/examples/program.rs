//! Builds an example, runs it, and reads what it did.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::{fs, thread};

pub const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

const EXAMPLES: &[&str] = &["address_space", "freelist", "rope", "shapes", "timers"];

/// Whether this is `cargo test --all-features`. Nothing else has a reason to turn `loom` on.
const ALL_FEATURES: bool = cfg!(feature = "loom");

/// Cargo builds no example for `cargo test --test examples`, and tells a test of none, so ask it.
/// With this test's directory and profile, and its features if they are all or the default ones,
/// nothing is built twice.
static EXECUTABLES: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let built = Command::new(env!("CARGO"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["build", "--offline", "--message-format=json-render-diagnostics"])
        .args(EXAMPLES.iter().map(|name| format!("--example={name}")))
        .args(["--profile", if cfg!(debug_assertions) { "test" } else { "release" }])
        .args(ALL_FEATURES.then_some("--all-features"))
        .arg("--target-dir")
        .arg(Path::new(SCRATCH).parent().unwrap())
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    serde_json::Deserializer::from_slice(&built.stdout)
        .into_iter::<serde_json::Value>()
        .filter_map(|message| Some(message.unwrap()["executable"].as_str()?.into()))
        .collect()
});

/// A command for an example, outside the package's root, with a pipe for each standard stream.
pub fn command(name: &str, arguments: &[&str]) -> Command {
    let executable = EXECUTABLES.iter().find(|path| path.file_stem().unwrap() == name).unwrap();
    let mut command = Command::new(executable);
    command.args(arguments).current_dir(SCRATCH);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs an example to its end, with `input` on its standard input.
pub fn run(name: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    feed(command(name, arguments).spawn().unwrap(), input.as_ref())
}

/// Gives a running example `input`, and waits for its end.
pub fn feed(mut child: Child, input: &[u8]) -> Outcome {
    let mut stdin = child.stdin.take().unwrap();
    thread::scope(|scope| {
        // The write fails if the program stops reading, which a refusal may do.
        scope.spawn(move || stdin.write_all(input));
        Outcome(child.wait_with_output().unwrap())
    })
}

/// The path of a bundled file.
pub fn data(name: &str) -> String {
    format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Writes a file where the examples run, and gives back its name.
pub fn save(name: &str, bytes: impl AsRef<[u8]>) -> &str {
    fs::write(Path::new(SCRATCH).join(name), bytes).unwrap();
    name
}

#[derive(Debug)]
#[must_use]
pub struct Outcome(Output);

impl Outcome {
    pub fn stdout(&self) -> &str {
        str::from_utf8(&self.0.stdout).unwrap()
    }

    /// Asserts a quiet success, and gives the output.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert!(self.0.status.success() && self.0.stderr.is_empty(), "{self:?}");
        self.stdout()
    }

    /// Asserts a success with the timing of `rope` on standard error, and gives the output.
    #[track_caller]
    pub fn timed(&self) -> &str {
        assert!(self.0.status.success() && self.0.stderr.starts_with(b"patches: "), "{self:?}");
        self.stdout()
    }

    /// Asserts this status, and a message of one short line that starts with `start`.
    #[track_caller]
    pub fn failed(&self, status: i32, start: &str) {
        let message = str::from_utf8(&self.0.stderr).unwrap();
        assert_eq!(self.0.status.code(), Some(status), "{self:?}");
        assert!(message.starts_with(start), "{message:?} does not start with {start:?}");
        assert!(message.lines().count() == 1 && message.len() < 400, "{message:?}");
    }

    #[track_caller]
    pub fn refused(&self, start: &str) {
        self.failed(2, start);
    }

    /// The events, peak and high-water mark, from the first three lines that `freelist` prints.
    #[track_caller]
    pub fn figures(&self) -> [usize; 3] {
        let mut lines = self.success().lines();
        ["events: ", "peak live bytes: ", "high-water mark: "]
            .map(|label| lines.next().unwrap().strip_prefix(label).unwrap().parse().unwrap())
    }
}
