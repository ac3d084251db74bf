//! Turns an operation interpreter into a test, by feeding it seeded random bytes or a fuzzer's corpus.

use std::panic::{self, AssertUnwindSafe};

/// Runs `interpreter` once for each seed below `cases`, on up to `max_len` bytes.
///
/// A failure names its seed, and `SPLAYLINK_SEED=N` runs that seed alone. Under Miri only two short
/// inputs run.
pub fn run(cases: u64, max_len: usize, interpreter: impl Fn(&[u8])) {
    let (cases, max_len) = if cfg!(miri) { (2, max_len.min(200)) } else { (cases, max_len) };
    let seeds = chosen_seed().map_or(0..=cases - 1, |seed| seed..=seed);
    for seed in seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut data = vec![0; rng.usize(max_len / 8..=max_len)];
        rng.fill(&mut data);
        if panic::catch_unwind(AssertUnwindSafe(|| interpreter(&data))).is_err() {
            panic!("seed {seed} failed; set SPLAYLINK_SEED={seed} to run it alone");
        }
    }
}

/// Runs `interpreter` on each input in the committed corpus of a fuzz target.
#[cfg(not(miri))]
pub fn replay(target: &str, interpreter: impl Fn(&[u8])) {
    let folder = format!("{}/../data/corpus/{target}", env!("CARGO_MANIFEST_DIR"));
    let paths: Vec<_> =
        std::fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(!paths.is_empty(), "{folder} has no input");
    for path in paths {
        let data = std::fs::read(&path).unwrap();
        if panic::catch_unwind(AssertUnwindSafe(|| interpreter(&data))).is_err() {
            panic!("{} failed", path.display());
        }
    }
}

fn chosen_seed() -> Option<u64> {
    let text = std::env::var("SPLAYLINK_SEED").ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("SPLAYLINK_SEED is {text:?}, not a whole number")))
}
