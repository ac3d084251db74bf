//! The intrusive tree and queue against a sorted `Vec`, on every link kind and policy, and with
//! unsized elements.

#![no_main]

use splaylink_kit::{intrusive, wide};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    intrusive::run(data);
    wide::run(data);
});
