//! Lets the feature `allocator-api2-02` compile beside `allocator-api2/nightly`.
//!
//! Any crate in a build can turn that on, and the trait that we implement is then `core`'s unstable
//! one. Cargo does not tell us, so we ask for that trait whenever the compiler would allow it.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

const PROBE: &[u8] = b"#![no_std] #![feature(allocator_api)] pub use core::alloc::Allocator;";

fn main() {
    println!("cargo::rerun-if-env-changed=RUSTC_BOOTSTRAP");
    if env::var_os("CARGO_FEATURE_ALLOCATOR_API2_02").is_some() && probe_compiles() == Some(true) {
        println!("cargo::rustc-cfg=unstable_allocator");
    }
}

/// It compiles for the host, which has `core` even if the target's is being built.
fn probe_compiles() -> Option<bool> {
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let mut rustc = Command::new(env::var_os("RUSTC")?)
        .args(["-", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow", "--out-dir"])
        .arg(env::var_os("OUT_DIR")?)
        .args(
            flags
                .split('\x1f')
                .filter_map(|flag| Some(format!("-Z{}", &flag[flag.find("allow-features=")?..]))),
        )
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let written = rustc.stdin.take().map(|mut input| input.write_all(PROBE).is_ok());
    Some(rustc.wait().ok()?.success() && written?)
}
