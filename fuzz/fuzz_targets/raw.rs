//! The `raw` routines against a safe model of the textbook's, shape for shape.

#![no_main]

use splaylink_kit::raw;

libfuzzer_sys::fuzz_target!(|data: &[u8]| raw::run(data));
