//! The free blocks, and the best fit among them.

use super::bins::{Bins, UNSORTED, bin_for, size_in};
use super::block::Block;
use super::sorted::{Sorted, rank};

/// Invariant (Listed): each free block of the heap is in one bin, or in the tree.
///
/// A large block waits in the last bin until a request needs a large block. Most are merged or split
/// again before then, and never cost a search.
pub(super) struct FreeBlocks {
    pub(super) bins: Bins,
    pub(super) sorted: Sorted,
}

impl FreeBlocks {
    pub(super) const fn new() -> Self {
        FreeBlocks { bins: Bins::new(), sorted: Sorted::new() }
    }

    /// Makes a span into a free block.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling** between allocated blocks, `size` is a block size, and the
    /// caller marks the block after it.
    #[inline(always)]
    pub(super) unsafe fn insert(&mut self, block: Block, size: usize) {
        // SAFETY: the caller hands over the span, which becomes Listed.
        unsafe {
            block.set_free(size);
            self.bins.push(block, size);
        }
    }

    /// Takes a given block, and returns its size.
    ///
    /// # Safety
    ///
    /// `block` is **Listed**.
    #[inline(always)]
    pub(super) unsafe fn remove(&mut self, block: Block) -> usize {
        // SAFETY: the block is Listed, and its header says where.
        unsafe {
            let size: usize = block.size();
            if block.is_sorted() {
                self.sorted.remove(block);
            } else {
                self.bins.remove(block, size);
            }
            size
        }
    }

    /// Takes the smallest block of at least `need` bytes, and gives its size too.
    #[inline(always)]
    pub(super) fn take(&mut self, need: usize) -> Option<(Block, usize)> {
        let bin: usize = self.bins.first_from(bin_for(need));
        if bin < UNSORTED {
            return Some((self.bins.pop(bin)?, size_in(bin)));
        }
        let block: Block = self.take_large(need)?;
        // SAFETY: the block was Listed, and its header is still true.
        Some((block, unsafe { block.size() }))
    }

    #[inline]
    fn take_large(&mut self, need: usize) -> Option<Block> {
        // SAFETY: every block here was Listed. Each but the result is Listed again, once.
        unsafe {
            let mut best: Option<Block> = None;
            while let Some(block) = self.bins.pop(UNSORTED) {
                let is_better: bool =
                    block.size() >= need && best.is_none_or(|best: Block| rank(block) < rank(best));
                if let Some(loser) = if is_better { best.replace(block) } else { Some(block) } {
                    self.sorted.insert(loser);
                }
            }
            if best.is_some_and(|best: Block| best.size() < self.sorted.floor) {
                return best;
            }
            let Some(rival) = self.sorted.best_fit(need) else { return best };
            if let Some(best) = best {
                if rank(best) < rank(rival) {
                    return Some(best);
                }
                self.bins.push(best, best.size());
            }
            self.sorted.remove(rival);
            Some(rival)
        }
    }

    /// The size of the largest block, or 0.
    pub(super) fn largest(&mut self) -> usize {
        while let Some(block) = self.bins.pop(UNSORTED) {
            // SAFETY: the block was Listed, and is large.
            unsafe { self.sorted.insert(block) };
        }
        self.sorted.largest().unwrap_or(self.bins.largest_small())
    }
}
