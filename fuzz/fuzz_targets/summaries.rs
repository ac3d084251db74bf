//! Trees and queues that keep summaries, with panics in caller code, against folds over a `Vec`.

#![no_main]

use splaylink_kit::summaries;

libfuzzer_sys::fuzz_target!(|data: &[u8]| summaries::run(data));
