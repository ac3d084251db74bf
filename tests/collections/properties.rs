//! The interpreters, on seeded random bytes.

use crate::{kit, seeded};

#[test]
fn every_operation_agrees_with_the_model() {
    seeded::run(200, 2000, kit::run);
}

#[test]
fn hostile_callers_break_nothing_and_drop_nothing_twice() {
    seeded::run(120, 2000, kit::callers::run);
}

#[test]
#[cfg(not(miri))]
fn the_fuzzers_corpus_replays() {
    seeded::replay("collections", kit::run);
    seeded::replay("hostile", kit::callers::run);
}
