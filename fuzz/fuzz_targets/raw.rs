//! The `raw` routines against a safe model of the textbook's, shape for shape.

#![no_main]

#[path = "../../tests/kit/hostile.rs"]
mod hostile;
#[path = "../../tests/kit/raw/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| kit::run(data));
