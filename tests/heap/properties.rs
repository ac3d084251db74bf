//! Random operations against the shadow map.

use crate::{kit, seeded};

#[test]
fn short_runs_agree_with_the_shadow_map() {
    seeded::run(600, 600, kit::run);
}

#[test]
fn long_runs_agree_with_the_shadow_map() {
    seeded::run(40, 20_000, kit::run);
}

#[test]
fn inputs_of_one_repeated_byte_agree_with_the_shadow_map() {
    for byte in (0..=u8::MAX).step_by(if cfg!(miri) { 255 } else { 1 }) {
        for len in [0, 1, 100] {
            kit::run(&vec![byte; len]);
        }
    }
}

#[test]
#[cfg(not(miri))]
fn the_fuzzers_corpus_replays() {
    seeded::replay("heap", kit::run);
}

#[test]
#[cfg(feature = "allocator-api2")]
fn a_heap_with_a_source_keeps_its_blocks_and_the_sources_contract() {
    seeded::run(1500, 800, kit::supplied::run);
    #[cfg(not(miri))]
    seeded::replay("heap", kit::supplied::run);
}
