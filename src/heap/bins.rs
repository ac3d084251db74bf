//! Lists of free blocks: one for each small size, and one for large blocks that are not yet sorted.
//!
//! Which end of a list a block is at cannot be predicted, so these routines choose an address to
//! write and do not branch.

use core::hint::select_unpredictable;

use super::block::{Block, Chain, GRAIN, MIN};

const COUNT: usize = usize::BITS as usize;

/// The bin of large blocks.
pub(super) const UNSORTED: usize = COUNT - 1;

/// The bin for a block of this size.
#[inline]
pub(super) fn bin_for(size: usize) -> usize {
    let bin = (size - MIN) / GRAIN;
    select_unpredictable(bin < UNSORTED, bin, UNSORTED)
}

/// The size of the blocks in a bin, or the least in `UNSORTED`.
#[inline]
pub(super) const fn size_in(bin: usize) -> usize {
    MIN + bin * GRAIN
}

/// Invariant (Listed): each list is doubly linked through free blocks of its size, with no link back
/// to this value. A bit of `occupied` is set for each list that has a block.
pub(super) struct Bins {
    pub(super) heads: [Option<Block>; COUNT],
    pub(super) occupied: usize,
}

/// # Safety
///
/// `block` is free, and is in a **Region** of the caller's.
#[inline]
pub(super) unsafe fn chain(block: Block) -> *mut Chain {
    // SAFETY: by Tiling, a block has room for a chain.
    unsafe { block.payload() }.as_ptr()
}

impl Bins {
    pub(super) const fn new() -> Self {
        Bins { heads: [None; COUNT], occupied: 0 }
    }

    /// The first bin from `bin` up that has a block, or a number past the last if none has.
    #[inline]
    pub(super) fn first_from(&self, bin: usize) -> usize {
        bin + (self.occupied >> bin).trailing_zeros() as usize
    }

    /// The size of the last bin that has a block, or 0.
    pub(super) fn largest(&self) -> usize {
        self.occupied.checked_ilog2().map_or(0, |bin| size_in(bin as usize))
    }

    /// # Safety
    ///
    /// `block` is free, has this size, and is not **Listed**.
    #[inline]
    pub(super) unsafe fn push(&mut self, block: Block, size: usize) {
        let bin = bin_for(size);
        let next = self.heads[bin].replace(block);
        self.occupied |= 1 << bin;
        // SAFETY: the caller hands over the block, and the old head is Listed. If there is none, the
        // first write goes to the block itself, and the second replaces it.
        unsafe {
            debug_assert!(block.is_free() && block.size() == size);
            (*chain(or(next, block))).previous = Some(block);
            chain(block).write(Chain { next, previous: None });
        }
    }

    #[inline]
    pub(super) fn pop(&mut self, bin: usize) -> Option<Block> {
        let block = self.heads[bin]?;
        // SAFETY: the block and its successor are Listed.
        unsafe {
            let next = (*chain(block)).next;
            (*chain(or(next, block))).previous = None;
            self.heads[bin] = next;
            self.occupied ^= usize::from(next.is_none()) << bin;
        }
        Some(block)
    }

    /// # Safety
    ///
    /// `block` is **Listed** here, and has this size.
    #[inline]
    pub(super) unsafe fn remove(&mut self, block: Block, size: usize) {
        let bin = bin_for(size);
        // SAFETY: the block and its neighbours are Listed. A write to its own chain is harmless.
        unsafe {
            let Chain { next, previous } = chain(block).read();
            debug_assert_eq!(previous.is_none(), self.heads[bin] == Some(block));
            let head = &raw mut self.heads[bin];
            let before = &raw mut (*chain(or(previous, block))).next;
            select_unpredictable(previous.is_some(), before, head).write(next);
            (*chain(or(next, block))).previous = previous;
            self.occupied ^= usize::from(next.is_none() & previous.is_none()) << bin;
        }
    }
}

/// `unwrap_or`, with no branch.
#[inline]
fn or(block: Option<Block>, fallback: Block) -> Block {
    select_unpredictable(block.is_some(), block, Some(fallback)).unwrap_or(fallback)
}
