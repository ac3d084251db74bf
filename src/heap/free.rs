//! The free blocks, and the best fit among them.

use core::alloc::Layout;

use super::bins::{Bins, LARGE, chain, is_small};
use super::block::{self, Block, GRAIN};
use super::classes::Classes;

/// Invariant (Listed): each free block of the heap but a sliver is in one bin, or in one tree.
#[repr(C)]
pub(super) struct FreeBlocks {
    /// No free block holds this. It saves a caller that asks again from a second long search.
    pub(super) refused: Option<Layout>,
    pub(super) bins: Bins,
    pub(super) classes: Classes,
}

impl FreeBlocks {
    pub(super) const fn new() -> Self {
        FreeBlocks { refused: None, bins: Bins::new(), classes: Classes::new() }
    }

    /// Makes a span into a free block.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling** between allocated blocks, and is not empty. The caller
    /// marks the block after it.
    #[inline]
    pub(super) unsafe fn insert(&mut self, block: Block, size: usize) {
        self.refused = None;
        // SAFETY: the caller hands over the span, which becomes Listed.
        unsafe {
            block.set_free(size);
            if is_small(size) {
                self.bins.push(block, size);
            } else if size >= LARGE {
                self.classes.insert(block, size);
            }
        }
    }

    /// Takes a given block, and returns its size.
    ///
    /// # Safety
    ///
    /// `block` is a free block of the **Tiling**.
    #[inline]
    pub(super) unsafe fn remove(&mut self, block: Block) -> usize {
        // SAFETY: the block is Listed where its size says.
        unsafe {
            let size = block.free_size();
            if is_small(size) {
                self.bins.remove(block, size);
            } else if size >= LARGE {
                self.classes.remove(block, size);
            }
            size
        }
    }

    /// A block that holds `layout`, if any does. It stays Listed.
    #[inline]
    pub(super) fn find(&mut self, layout: Layout) -> Option<Block> {
        match self.first_from(block::size_for(layout), 0) {
            Some(block) if block.gap_to(layout.align()) == 0 => Some(block),
            best => self.find_aligned(best, layout),
        }
    }

    /// Goes on from a `best` fit by size that is not aligned.
    #[inline(never)]
    fn find_aligned(&mut self, best: Option<Block>, layout: Layout) -> Option<Block> {
        // SAFETY: every block here is Listed.
        let holds = |block: &Block| unsafe { block.free_size() } >= block.room_for(layout);
        let found = best.filter(holds).or_else(|| self.first_from(block::sure_for(layout), 0));
        if found.is_some() || self.refused == Some(layout) {
            return found;
        }
        // Only blocks that are too small to be sure of are left, so at 8 there are none.
        let mut next = self.first_from(block::least_for(layout), 0);
        while let Some(block) = next {
            if holds(&block) {
                return next;
            }
            // SAFETY: the block is Listed.
            next = unsafe { self.after(block) };
        }
        self.refused = Some(layout);
        None
    }

    /// The smallest block of at least `size` bytes. Large ones of just that size count from `address`.
    #[inline]
    fn first_from(&mut self, size: usize, address: usize) -> Option<Block> {
        match self.bins.best_fit(size) {
            Some((block, _)) => Some(block),
            None => self.classes.first_from(size, address),
        }
    }

    /// The next block in order of size.
    ///
    /// # Safety
    ///
    /// `block` is **Listed**.
    unsafe fn after(&mut self, block: Block) -> Option<Block> {
        // SAFETY: the block is Listed, and a small one has a chain.
        unsafe {
            let size = block.free_size();
            if is_small(size) {
                (*chain(block)).next.or_else(|| self.first_from(size + GRAIN, 0))
            } else {
                self.first_from(size, block.address() + 1)
            }
        }
    }

    /// The size of the largest block that is not a sliver, or 0.
    pub(super) fn largest(&mut self) -> usize {
        self.classes.largest().unwrap_or(self.bins.largest())
    }
}
