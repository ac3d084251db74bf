//! The intrusive tree and queue against a sorted `Vec`, on every link kind and policy.

#![no_main]

use splaylink_kit::intrusive;

libfuzzer_sys::fuzz_target!(|data: &[u8]| intrusive::run(data));
