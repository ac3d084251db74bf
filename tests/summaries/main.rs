//! Trees that keep summaries.

use splaylink_kit::{hostile, seeded, summaries as kit};

// Miri would take hours over the sizes that make the point.
#[cfg(not(miri))]
mod costs;
mod reading;
mod ready_made;
mod repairs;

#[test]
fn every_operation_leaves_the_summaries_of_a_fold() {
    seeded::run(1500, 1200, kit::run);
}

#[test]
#[cfg(not(miri))]
fn the_fuzzers_corpus_replays() {
    seeded::replay("summaries", kit::run);
}
