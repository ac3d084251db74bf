//! The work of cancelling: timers that are set again before they fall due, as timeouts are.

use std::collections::HashSet;
use std::mem;

use rand::RngExt;

use super::delays::{DELAY, Delays};
use crate::race::{BATCH, Rng, seeded};

/// The mean time between two resets of a timer. It is short enough that few are ever overdue.
const LIFETIME: f64 = DELAY / 4.0;

pub struct Reset {
    /// The timer's place in the order of insertion.
    pub timer: usize,
    pub due: u64,
}

/// The timers of one cell, and an endless supply of batches.
pub struct Resets {
    /// Each timer's deadline, after the batches drawn so far.
    pub deadlines: Vec<u64>,
    /// The same deadlines. No two are equal, so a search by key finds the same timer in any queue.
    taken: HashSet<u64>,
    now: f64,
    delays: Delays,
    rng: Rng,
}

impl Resets {
    pub fn new(delays: Delays, size: usize) -> Self {
        let mut resets = Self {
            deadlines: Vec::new(),
            taken: HashSet::new(),
            now: LIFETIME,
            delays,
            rng: seeded(),
        };
        for _ in 0..size {
            let set_at = resets.rng.random_range(0.0..LIFETIME);
            let due = resets.take_deadline(set_at);
            resets.deadlines.push(due);
        }
        resets
    }

    fn take_deadline(&mut self, set_at: f64) -> u64 {
        let mut due = (set_at + self.delays.draw(1.0, &mut self.rng)) as u64;
        while !self.taken.insert(due) {
            due += 1;
        }
        due
    }

    pub fn next_batch(&mut self) -> Vec<Reset> {
        let size = self.deadlines.len();
        let reset = |_| {
            self.now += LIFETIME / size as f64;
            let (timer, due) = (self.rng.random_range(..size), self.take_deadline(self.now));
            self.taken.remove(&mem::replace(&mut self.deadlines[timer], due));
            Reset { timer, due }
        };
        (0..BATCH).map(reset).collect()
    }
}
