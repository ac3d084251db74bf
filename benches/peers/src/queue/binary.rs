//! `BinaryHeap` as a queue of timers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::contender::Queue;
use crate::race::checksum;

/// Deadlines, each with its timer's number. Only the deadline is compared.
type Binary = BinaryHeap<Deadline>;

struct Deadline {
    due: Reverse<u64>,
    _timer: usize,
}

impl Ord for Deadline {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.due.cmp(&other.due)
    }
}

impl PartialOrd for Deadline {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Deadline {
    fn eq(&self, other: &Self) -> bool {
        self.due == other.due
    }
}

impl Eq for Deadline {}

pub fn binary_heap(deadlines: &[u64]) -> Box<dyn Queue> {
    let entries =
        deadlines.iter().enumerate().map(|(_timer, &due)| Deadline { due: Reverse(due), _timer });
    Box::new(entries.collect::<Binary>())
}

impl Queue for Binary {
    fn postpone(&mut self, delays: &[u64]) -> u64 {
        checksum(delays, |delay| {
            // Changing the top in place sifts once, where a pop and a push would sift twice.
            let mut earliest = self.peek_mut().expect("no timer leaves");
            let due = earliest.due.0;
            earliest.due.0 += delay;
            due
        })
    }
}
