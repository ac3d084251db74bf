//! The work of cancelling: timers that are set again before they fall due, as timeouts are.

use std::collections::HashSet;
use std::mem;

use rand::RngExt;

use super::delays::{DELAY, Delays};
use crate::race::{BATCH, Rng, seeded};

/// The mean time between two resets of a timer. It is short enough that few are ever overdue.
const LIFETIME: f64 = DELAY / 4.0;

/// How a timer's new deadline is chosen.
#[derive(Clone, Copy)]
pub enum Deadlines {
    /// A delay ahead of a clock that advances.
    After(Delays),
    /// Uniformly, whatever the time.
    Random,
}

/// `struct reset` in `native/linux/timers.c`.
#[repr(C)]
pub struct Reset {
    /// The timer's place in the order of insertion.
    pub timer: usize,
    /// Its old deadline, so that a search by key need not read the timer first.
    pub was_due: u64,
    pub due: u64,
}

/// The timers of one cell, and an endless supply of batches.
pub struct Resets {
    /// Each timer's deadline, after the batches drawn so far.
    pub deadlines: Vec<u64>,
    /// The same deadlines. No two are equal, so a search by key finds the same timer in any queue.
    taken: HashSet<u64>,
    now: f64,
    pattern: Deadlines,
    rng: Rng,
}

impl Resets {
    pub fn new(pattern: Deadlines, size: usize) -> Self {
        let mut resets = Self {
            deadlines: Vec::new(),
            taken: HashSet::new(),
            now: LIFETIME,
            pattern,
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
        let mut due = match self.pattern {
            Deadlines::After(delays) => (set_at + delays.draw(&mut self.rng)) as u64,
            Deadlines::Random => self.rng.random_range(..1 << 40),
        };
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
            let was_due = mem::replace(&mut self.deadlines[timer], due);
            self.taken.remove(&was_due);
            Reset { timer, was_due, due }
        };
        (0..BATCH).map(reset).collect()
    }
}
