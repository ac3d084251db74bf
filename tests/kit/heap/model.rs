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

/// The size that a request gets if there is room.
fn wanted_size(layout: Layout) -> usize {
    block_size(layout.size()).next_multiple_of(layout.align().min(16))
}

/// Where a request goes in a span, if it fits: at the first aligned address.
fn place(layout: Layout, (size, start): (usize, usize)) -> Option<usize> {
    let at = start.checked_next_multiple_of(layout.align())?;
    ((at - start).checked_add(block_size(layout.size()))? <= size).then_some(at)
}

#[derive(Default)]
pub struct Model {
    /// The size of each free block.
    pub free: BTreeMap<usize, usize>,
    by_size: BTreeSet<(usize, usize)>,
    /// The end of the blocks of the region that was last extended.
    pub growing: Option<usize>,
    pub capacity: usize,
    pub used: usize,
    pub peak: usize,
}

impl Model {
    /// Moves the end of a region's blocks, which must not cut an allocated one.
    pub fn move_end(&mut self, old_end: usize, new_end: usize) {
        let tail = self.free_before(old_end);
        assert!(tail <= new_end, "an allocated block was cut");
        self.remove_between(tail, old_end);
        self.insert(tail, new_end - tail);
        if self.growing == Some(old_end) {
            self.growing = Some(new_end);
        }
        self.capacity = self.capacity + new_end - old_end;
    }

    /// The start of the free block that ends at `end`, or else `end`.
    pub fn free_before(&self, end: usize) -> usize {
        let before = self.free.range(..end).next_back();
        before.filter(|&(start, size)| start + size == end).map_or(end, |(&start, _)| start)
    }

    pub fn largest(&self) -> usize {
        self.by_size.last().map_or(0, |&(size, _)| if size < SMALLEST { 0 } else { size })
    }

    /// Checks the heap's answer to a request, and follows it. Gives the size of the new block.
    pub fn allocate(&mut self, layout: Layout, answer: Option<usize>) -> Option<usize> {
        let chosen = answer.map(|at| {
            let (&start, &size) = self.free.range(..=at).next_back().expect("the block was free");
            assert_eq!(Some(at), place(layout, (size, start)), "{layout:?} is not at a low end");
            (size, start)
        });
        self.assert_best_fit(layout, chosen);
        let (size, start) = chosen?;
        self.remove(start);
        Some(self.carve(start, answer?, start + size, layout))
    }

    /// Each try that comes before the chosen block must have been able to fail.
    fn assert_best_fit(&self, layout: Layout, chosen: Option<(usize, usize)>) {
        let need = block_size(layout.size());
        let fits_anywhere = need.saturating_add(layout.align().saturating_sub(Heap::ALIGN));
        let is_tail = |&(size, start): &(usize, usize)| self.growing == Some(start + size);
        for least in [wanted_size(layout), fits_anywhere] {
            let best = self.by_size.range((least, 0)..).find(|it| !is_tail(it));
            let Some(&(size, lowest)) = best else { continue };
            let ties = (size, lowest)..=(size, if size >= LARGE { lowest } else { usize::MAX });
            if chosen.is_some_and(|chosen| ties.contains(&chosen) && !is_tail(&chosen)) {
                return;
            }
            assert!(
                self.by_size.range(ties).any(|it| !is_tail(it) && place(layout, *it).is_none()),
                "{layout:?} got {chosen:?} as (size, address), but ({size}, {lowest}) is better"
            );
        }
        let tail = self.growing.map(|end| (end - self.free_before(end), self.free_before(end)));
        if tail.is_some_and(|tail| place(layout, tail).is_some()) {
            return assert_eq!(chosen, tail, "{layout:?} fits in the tail");
        }
        let best = self.by_size.range((need, 0)..).find(|&&block| place(layout, block).is_some());
        assert_eq!(chosen.map(|it| it.0), best.map(|it| it.0), "{layout:?} fits in {best:?}");
    }

    /// Checks the heap's answer to a request to resize a block, and follows it. Gives the new size.
    pub fn resize(
        &mut self,
        (size, start): (usize, usize),
        layout: Layout,
        answer: Option<usize>,
    ) -> Option<usize> {
        let end = start + size + self.free.get(&(start + size)).unwrap_or(&0);
        let span = if place(layout, (end - start, start)) == Some(start) {
            if wanted_size(layout) == size {
                assert_eq!(answer, Some(start), "{layout:?} needs no change");
                return Some(size);
            }
            start
        } else if self.by_size.range((layout.size(), 0)..).any(|&it| place(layout, it).is_some()) {
            let new_size = self.allocate(layout, answer);
            self.release(start, size);
            return new_size;
        } else {
            self.free_before(start)
        };
        assert_eq!(answer, place(layout, (end - span, span)), "{layout:?} from {start}");
        let at = answer?;
        self.used -= size;
        self.remove_between(span, end);
        Some(self.carve(span, at, end, layout))
    }

    pub fn release(&mut self, start: usize, size: usize) {
        self.used -= size;
        let end = start + size + self.remove(start + size);
        let span = self.free_before(start);
        self.remove_between(span, start);
        self.insert(span, end - span);
    }

    /// Allocates at `at` in the span from `start` to `end`.
    fn carve(&mut self, start: usize, at: usize, end: usize, layout: Layout) -> usize {
        let (room, want) = (end - at, wanted_size(layout));
        let size = if room < want + SMALLEST { room } else { want };
        self.insert(start, at - start);
        self.insert(at + size, room - size);
        self.used += size;
        self.peak = self.peak.max(self.used);
        size
    }

    fn insert(&mut self, start: usize, size: usize) {
        if size > 0 {
            self.free.insert(start, size);
            self.by_size.insert((size, start));
        }
    }

    fn remove_between(&mut self, start: usize, end: usize) {
        while let Some((&block, _)) = self.free.range(start..end).next() {
            self.remove(block);
        }
    }

    /// Takes the free block that starts here, and gives its size, or 0 if there is none.
    fn remove(&mut self, start: usize) -> usize {
        let size = self.free.remove(&start).unwrap_or(0);
        self.by_size.remove(&(size, start));
        size
    }
}
