//! The interpreters, on seeded random bytes.

use crate::kit::{self, SUBJECTS};
use crate::seeded;

/// Runs an interpreter with each subject in turn taking the place of the one that the bytes chose.
fn on_every_subject(cases: u64, interpreter: fn(&[u8])) {
    for subject in (0..SUBJECTS.len() as u8).step_by(if cfg!(miri) { 5 } else { 1 }) {
        let firsts =
            Vec::from_iter((0..=u8::MAX).filter(|&first| kit::subject_of(first) == subject.into()));
        seeded::run(cases, 3000, |data| {
            // The mask makes each subject read different operations.
            let mut data: Vec<_> = data.iter().map(|byte| byte ^ (subject * 23)).collect();
            data[0] = firsts[usize::from(data[0]) % firsts.len()];
            interpreter(&data);
        });
    }
}

#[test]
fn every_operation_agrees_with_a_sorted_vec() {
    on_every_subject(30, kit::run);
}

#[test]
fn hostile_callers_lose_nothing_and_drop_nothing_twice() {
    on_every_subject(30, kit::callers::run);
}

#[test]
#[cfg(not(miri))]
fn the_fuzzers_corpus_replays() {
    seeded::replay("intrusive", kit::run);
    seeded::replay("hostile", kit::callers::run);
}
