//! The free blocks, and the best fit among them.

use core::hint::select_unpredictable;

use super::bins::{Bins, UNSORTED, bin_for, chain, size_in};
use super::block::Block;
use super::sorted::{Rank, Sorted};

/// How many large blocks are cheaper to look through than to sort.
const FEW: usize = 6;

/// The size of the smallest large block.
const LARGE: usize = size_in(UNSORTED);

/// Invariant (Listed): each free block of the heap is in one bin, or in the tree.
///
/// A large block waits in the last bin until a request needs a large block and finds a few newer ones
/// there. Most are merged or split again before then, and never cost a search.
pub(super) struct FreeBlocks {
    pub(super) bins: Bins,
    pub(super) sorted: Sorted,
    /// If this is the newest large block, it is also the smallest. It is only ever compared.
    least: Option<Block>,
}

impl FreeBlocks {
    pub(super) const fn new() -> Self {
        FreeBlocks { bins: Bins::new(), sorted: Sorted::new(), least: None }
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
        self.least = select_unpredictable(size < LARGE, self.least, None);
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
            debug_assert!(block.is_free());
            let size = block.size();
            if block.is_sorted() {
                self.sorted.remove(block);
            } else {
                self.bins.remove(block, size);
            }
            size
        }
    }

    /// Takes the smallest small block of at least `need` bytes, and gives its size too.
    #[inline(always)]
    pub(super) fn take_small(&mut self, need: usize) -> Option<(Block, usize)> {
        let bin = self.bins.first_from(bin_for(need));
        if bin < UNSORTED { Some((self.bins.pop(bin)?, size_in(bin))) } else { None }
    }

    /// Takes the smallest large block of at least `need` bytes, and gives its size too.
    #[inline]
    pub(super) fn take_large(&mut self, need: usize) -> Option<(Block, usize)> {
        let newest = self.bins.heads[UNSORTED];
        let block = if need <= LARGE && newest.is_some() && newest == self.least {
            self.bins.pop(UNSORTED)
        } else {
            self.search_large(need)
        }?;
        // SAFETY: the block was Listed, and its header is still true.
        Some((block, unsafe { block.size() }))
    }

    /// Notes that `rest` is what is left of the block that `take_large(need)` has just given.
    ///
    /// Any large block would serve a small request, so that one was the smallest, and its rest is
    /// smaller still. A run of small requests can carve it with no search.
    #[inline]
    pub(super) fn note_rest(&mut self, need: usize, rest: Block) {
        self.least = (need <= LARGE).then_some(rest);
    }

    #[inline]
    fn search_large(&mut self, need: usize) -> Option<Block> {
        let (best, best_rank) = self.best_unsorted(need);
        // SAFETY: both candidates are Listed, and one of them is taken.
        unsafe {
            if best_rank.size() >= self.sorted.floor
                && let Some(rival) = self.sorted.best_fit(need)
                && Rank::of(rival) < best_rank
            {
                self.sorted.remove(rival);
                return Some(rival);
            }
            self.bins.remove(best?, best_rank.size());
        }
        best
    }

    /// Sorts all but the newest few of the unsorted blocks, and finds the best fit among those few.
    #[inline]
    fn best_unsorted(&mut self, need: usize) -> (Option<Block>, Rank) {
        let mut best = (None, Rank::WORST);
        let (mut next, mut kept) = (self.bins.heads[UNSORTED], 0);
        while let Some(block) = next {
            let rank;
            // SAFETY: the block is Listed in a bin.
            (next, rank) = unsafe { ((*chain(block)).next, Rank::of(block)) };
            if kept == FEW {
                // SAFETY: the block goes from its bin straight into the tree, so it stays Listed.
                unsafe {
                    self.bins.remove(block, rank.size());
                    self.sorted.insert(block);
                }
            } else {
                kept += 1;
                let is_better = (rank.size() >= need) & (rank < best.1);
                best.0 = select_unpredictable(is_better, Some(block), best.0);
                best.1 = select_unpredictable(is_better, rank, best.1);
            }
        }
        best
    }

    /// The size of the largest block, or 0.
    pub(super) fn largest(&mut self) -> usize {
        while let Some(block) = self.bins.pop(UNSORTED) {
            // SAFETY: the block was Listed, and is large.
            unsafe { self.sorted.insert(block) };
        }
        self.sorted.largest().unwrap_or(self.bins.largest())
    }
}
