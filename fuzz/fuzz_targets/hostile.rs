//! Callers that panic, lie, re-enter and forget, against the trees and the owned containers.

#![no_main]

#[path = "../../tests/kit/collections/mod.rs"]
mod collections;
#[path = "../../tests/kit/hostile.rs"]
mod hostile;
#[path = "../../tests/kit/intrusive/mod.rs"]
mod intrusive;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    intrusive::callers::run(data);
    collections::callers::run(data);
});
