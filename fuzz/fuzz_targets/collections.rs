//! The owned containers against `std`'s, or against a sorted `Vec`.

#![no_main]

#[path = "../../tests/kit/hostile.rs"]
mod hostile;
#[path = "../../tests/kit/collections/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| kit::run(data));
