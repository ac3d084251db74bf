//! The free blocks that a heap must have, going by its documented layout.
//!
//! A block is named by the address after its header. Its size includes the header.

use std::alloc::Layout;
use std::collections::{BTreeMap, BTreeSet};

use splaylink::heap::Heap;

pub const WORD: usize = size_of::<usize>();
pub const SMALLEST: usize = 4 * WORD;
/// From this size up, the lowest address breaks a tie.
pub const LARGE: usize = if WORD == 8 { 536 } else { 264 };

pub fn block_size(request: usize) -> usize {
    (request + WORD).next_multiple_of(8).max(SMALLEST)
}

/// Where a request goes in a free block: at its start, or far enough in to leave a free block.
fn place(layout: Layout, (size, start): (usize, usize)) -> Option<usize> {
    let at = match start % layout.align() {
        0 => start,
        _ => (start + SMALLEST).checked_next_multiple_of(layout.align())?,
    };
    ((at - start).checked_add(block_size(layout.size()))? <= size).then_some(at)
}

#[derive(Default)]
pub struct Model {
    /// The size of each free block.
    pub free: BTreeMap<usize, usize>,
    by_size: BTreeSet<(usize, usize)>,
    pub capacity: usize,
    pub used: usize,
    pub peak: usize,
}

impl Model {
    pub fn add_region(&mut self, start: usize, size: usize) {
        self.capacity += size;
        self.insert(start, size);
    }

    pub fn largest(&self) -> usize {
        self.by_size.last().map_or(0, |&(size, _)| size)
    }

    /// Checks the heap's answer to a request, and follows it. Gives the size of the new block.
    pub fn allocate(&mut self, layout: Layout, answer: Option<usize>) -> Option<usize> {
        let chosen = answer.map(|at| {
            let (&start, &size) = self.free.range(..=at).next_back().expect("the block was free");
            assert_eq!(Some(at), place(layout, (size, start)), "{layout:?} is not at a low end");
            (size, start)
        });
        self.assert_best_fit(layout, chosen);
        let (at, (size, start)) = (answer?, chosen?);
        self.remove(start);
        if at > start {
            self.insert(start, at - start);
        }
        Some(self.carve(at, size - (at - start), block_size(layout.size())))
    }

    /// Each try that comes before the chosen block must have been able to fail.
    fn assert_best_fit(&self, layout: Layout, chosen: Option<(usize, usize)>) {
        let need = block_size(layout.size());
        let fits_anywhere = need.saturating_add(SMALLEST - Heap::ALIGN + layout.align());
        let tries = [need, fits_anywhere, self.largest().max(need)];
        let count = if layout.align() <= Heap::ALIGN { 1 } else { 3 };
        for (nth, &least) in tries[..count].iter().enumerate() {
            let Some(&(size, lowest)) = self.by_size.range((least, 0)..).next() else { continue };
            let highest = if size >= LARGE && nth < 2 { lowest } else { usize::MAX };
            let ties = (size, lowest)..=(size, highest);
            if chosen.is_some_and(|chosen| ties.contains(&chosen)) {
                return;
            }
            assert!(
                self.by_size.range(ties).any(|&block| place(layout, block).is_none()),
                "{layout:?} got {chosen:?} as (size, address), but ({size}, {lowest}) is better"
            );
        }
        assert_eq!(chosen, None, "{layout:?} got a block that is none of the best fits");
    }

    /// Resizes a block where it is, if there is room. Gives its new size.
    pub fn resize(&mut self, start: usize, size: usize, request: usize) -> Option<usize> {
        if size + self.free.get(&(start + size)).unwrap_or(&0) < block_size(request) {
            return None;
        }
        self.used -= size;
        let room = size + self.remove(start + size);
        Some(self.carve(start, room, block_size(request)))
    }

    pub fn release(&mut self, start: usize, size: usize) {
        self.used -= size;
        let end = start + size + self.remove(start + size);
        let start = match self.free.range(..start).next_back() {
            Some((&before, &len)) if before + len == start => start - self.remove(before),
            _ => start,
        };
        self.insert(start, end - start);
    }

    fn carve(&mut self, start: usize, room: usize, need: usize) -> usize {
        let size = if room - need < SMALLEST { room } else { need };
        if size < room {
            self.insert(start + size, room - size);
        }
        self.used += size;
        self.peak = self.peak.max(self.used);
        size
    }

    fn insert(&mut self, start: usize, size: usize) {
        self.free.insert(start, size);
        self.by_size.insert((size, start));
    }

    /// Takes the free block that starts here, and gives its size, or 0 if there is none.
    fn remove(&mut self, start: usize) -> usize {
        let size = self.free.remove(&start).unwrap_or(0);
        self.by_size.remove(&(size, start));
        size
    }
}
