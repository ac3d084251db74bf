//! The heap against a shadow map of its arena.

#![no_main]

#[path = "../../tests/kit/heap/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| kit::run(data));
