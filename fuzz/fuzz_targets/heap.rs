//! The heap against a shadow map of its arena, and a shared heap against its source's ledger.

#![no_main]

use splaylink_kit::heap;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    heap::run(data);
    heap::supplied::run(data);
});
