//! Callers that panic, lie, re-enter and forget, against the trees and the owned containers.

#![no_main]

use splaylink_kit::{collections, intrusive};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    intrusive::callers::run(data);
    collections::callers::run(data);
});
