//! Looking inside a shared heap.

use core::iter;

use super::{Lock, SharedHeap, Source};
#[cfg(doc)]
use crate::heap::Heap;
use crate::heap::{BlockInfo, Damage, Stats};

/// How many blocks a walk reads in one hold of the lock.
const BLOCKS_FOR_A_LOCK: usize = 16;

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// As [`Heap::stats`], under the lock. O(log n).
    pub fn stats(&self) -> Stats {
        self.with(|state| state.ready().stats())
    }

    /// As [`Heap::reset_peak`], under the lock. O(1). That has an example.
    pub fn reset_peak(&self) {
        self.with(|state| state.heap.reset_peak());
    }

    /// As [`Heap::check`], under the lock. O(n).
    ///
    /// # Errors
    ///
    /// The first fault that it meets, and where.
    pub fn check(&self) -> Result<(), Damage> {
        self.with(|state| state.ready().check())
    }

    /// As [`Heap::blocks`]. It reads 16 blocks in each hold of the lock, so the caller may use the
    /// heap between items, and so may other threads.
    ///
    /// A block that does not change comes exactly once. One that changes meanwhile may be missed,
    /// or be out of date. A block in a cache, or whose pages the source is discarding, is not free.
    ///
    /// A hold is O(log n) if nothing has changed or walked the heap since the last. Otherwise it
    /// steps over the blocks of its region that it has already given, so in a large heap it pays
    /// not to allocate for each item.
    ///
    /// ```
    /// use core::alloc::{GlobalAlloc, Layout};
    /// use splaylink::heap::{Local, SharedHeap};
    ///
    /// let (mut arena, heap) = ([0_u8; 1024], SharedHeap::<Local>::new());
    /// // SAFETY: the arena outlives the heap, and the size is not zero.
    /// let leaked = unsafe {
    ///     heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
    ///     heap.alloc(Layout::new::<[u8; 40]>())
    /// };
    /// for block in heap.blocks().filter(|block| !block.is_free) {
    ///     println!("leaked: {} bytes at {:#x}", block.size, block.address);
    ///     assert_eq!(block.address, leaked.addr());
    /// }
    /// ```
    pub fn blocks(&self) -> impl Iterator<Item = BlockInfo> {
        let (mut batch, mut next, mut from) = ([None; BLOCKS_FOR_A_LOCK], BLOCKS_FOR_A_LOCK, 0);
        iter::from_fn(move || {
            if next == BLOCKS_FOR_A_LOCK {
                self.with(|state| state.ready().read_blocks(from, &mut batch));
                next = 0;
            }
            let block = batch[next]?;
            (next, from) = (next + 1, block.address + 1);
            Some(block)
        })
    }
}
