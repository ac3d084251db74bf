//! The owned containers against `std`'s, or against a sorted `Vec`.

#![no_main]

use splaylink_kit::collections;

libfuzzer_sys::fuzz_target!(|data: &[u8]| collections::run(data));
