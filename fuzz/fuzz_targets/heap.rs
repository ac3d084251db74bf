//! The heap against a shadow map of its arena, and a shared heap against its source's ledger.

#![no_main]

#[path = "../../tests/kit/heap/mod.rs"]
mod kit;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    kit::run(data);
    kit::supplied::run(data);
});
