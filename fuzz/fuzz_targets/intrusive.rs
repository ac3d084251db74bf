//! The intrusive tree and queue against a sorted `Vec`, on every link kind and policy.

#![no_main]

#[path = "../../tests/kit/hostile.rs"]
mod hostile;
#[path = "../../tests/kit/intrusive/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| kit::run(data));
