//! Trees and queues that keep summaries, with panics in caller code, against folds over a `Vec`.

#![no_main]

#[path = "../../tests/kit/hostile.rs"]
mod hostile;
#[path = "../../tests/kit/summaries/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| kit::run(data));
