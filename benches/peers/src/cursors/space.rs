//! The work of a list of free ranges: blocks of an address space that are reserved and released.

use std::iter;

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::race::{BATCH, Rng, seeded};

const PAGE: u64 = 4096;

/// The addresses from `start` up to, and not including, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    pub start: u64,
    pub end: u64,
}

#[derive(Clone, Copy)]
pub enum Request {
    /// The extent lies within one free range.
    Reserve(Extent),
    /// No part of the extent is free.
    Release(Extent),
}

/// Adjoining blocks, each free with even odds. So a block has no free neighbour, one below, one
/// above or two equally often, and one block in four starts a free range.
pub struct Space {
    /// Where each block starts, and where the last ends.
    bounds: Vec<u64>,
    free: Vec<bool>,
    rng: Rng,
}

impl Space {
    /// A space that keeps about this many free ranges, and the requests that first free them.
    pub fn new(ranges: usize) -> (Self, Vec<Request>) {
        let mut rng = seeded();
        let blocks = 4 * ranges;
        let bounds = iter::successors(Some(PAGE), |at| Some(at + PAGE * rng.random_range(1..=16)));
        let bounds = bounds.take(blocks + 1).collect();
        let mut order: Vec<_> = (0..blocks).collect();
        order.shuffle(&mut rng);
        let mut space = Self { bounds, free: vec![false; blocks], rng };
        let releases = order[..blocks / 2].iter().map(|&block| space.toggle(block)).collect();
        (space, releases)
    }

    /// There is a reserved block between any two free ranges.
    pub fn most_ranges(&self) -> usize {
        self.free.len().div_ceil(2)
    }

    fn toggle(&mut self, block: usize) -> Request {
        let extent = Extent { start: self.bounds[block], end: self.bounds[block + 1] };
        self.free[block] ^= true;
        if self.free[block] { Request::Release(extent) } else { Request::Reserve(extent) }
    }

    pub fn next_batch(&mut self) -> Vec<Request> {
        let request = |_| {
            let block = self.rng.random_range(..self.free.len());
            self.toggle(block)
        };
        (0..BATCH).map(request).collect()
    }

    /// The free ranges that the requests drawn so far must leave.
    pub fn free_ranges(&self) -> Vec<Extent> {
        let mut ranges = Vec::new();
        let mut first = 0;
        for run in self.free.chunk_by(|a, b| a == b) {
            if run[0] {
                ranges.push(Extent {
                    start: self.bounds[first],
                    end: self.bounds[first + run.len()],
                });
            }
            first += run.len();
        }
        ranges
    }
}
