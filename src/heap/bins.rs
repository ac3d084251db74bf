//! The small free blocks, in a list for each size.
//!
//! Whether a block is at the end of its list is unpredictable, so these routines select an address
//! to write in place of branching.

use super::block::{Block, Chain, GRAIN, MIN};
use crate::hint::select;

/// The last list is always empty, so that a search of the bitmap can start from it.
const BINS: usize = usize::BITS as usize;

/// The size of the smallest block that has no bin.
pub(super) const LARGE: usize = size_in(BINS - 1);

/// Whether a free block of this size is in a bin.
#[inline]
pub(super) fn is_small(size: usize) -> bool {
    (MIN..LARGE).contains(&size)
}

/// The bin for a block of this size, or the last if it is large.
#[inline]
pub(super) fn bin_for(size: usize) -> usize {
    (size.wrapping_sub(MIN) / GRAIN).min(BINS - 1)
}

#[inline]
pub(super) const fn size_in(bin: usize) -> usize {
    MIN + bin * GRAIN
}

/// Invariant (Listed): each list is doubly linked through free blocks of its size, with no link
/// back to this value. A bit of `occupied` is set for each list that has a block.
pub(super) struct Bins {
    pub(super) occupied: usize,
    pub(super) heads: [Option<Block>; BINS],
}

/// # Safety
///
/// `block` is free, is not a sliver, and is in a **Region** of the caller's.
#[inline]
pub(super) unsafe fn chain(block: Block) -> *mut Chain {
    // SAFETY: by Tiling, any block but a sliver has room for a chain.
    unsafe { block.payload() }.as_ptr()
}

impl Bins {
    pub(super) const fn new() -> Self {
        Bins { heads: [None; BINS], occupied: 0 }
    }

    /// The newest of the smallest blocks that have at least `size` bytes, and its bin.
    #[inline]
    pub(super) fn best_fit(&self, size: usize) -> Option<(Block, usize)> {
        let least = bin_for(size);
        let bin = least + (self.occupied >> least).trailing_zeros() as usize;
        Some(((*self.heads.get(bin)?)?, bin))
    }

    /// The size of the last bin that has a block, or 0.
    pub(super) fn largest(&self) -> usize {
        self.occupied.checked_ilog2().map_or(0, |bin| size_in(bin as usize))
    }

    /// # Safety
    ///
    /// `block` is free, has this small size, and is not **Listed**.
    #[inline]
    pub(super) unsafe fn push(&mut self, block: Block, size: usize) {
        let bin = bin_for(size);
        let next = self.heads[bin].replace(block);
        self.occupied |= 1 << bin;
        // SAFETY: the caller hands over the block, and the old head is Listed. If there is none,
        // the first write goes to the block itself, and the second replaces it.
        unsafe {
            debug_assert!(is_small(size) && block.free_size() == size);
            (*chain(or(next, block))).previous = Some(block);
            chain(block).write(Chain { next, previous: None });
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** at the head of `bin`.
    #[inline]
    pub(super) unsafe fn pop(&mut self, block: Block, bin: usize) {
        debug_assert!(self.heads[bin] == Some(block));
        // SAFETY: the block and its successor are Listed.
        unsafe {
            let next = (*chain(block)).next;
            (*chain(or(next, block))).previous = None;
            self.heads[bin % BINS] = next;
            self.occupied ^= usize::from(next.is_none()) << bin;
        }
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
            select(previous.is_some(), before, head).write(next);
            (*chain(or(next, block))).previous = previous;
            self.occupied ^= usize::from(next.is_none() & previous.is_none()) << bin;
        }
    }
}

/// `unwrap_or`, with no branch.
#[inline]
fn or(block: Option<Block>, fallback: Block) -> Block {
    select(block.is_some(), block, Some(fallback)).unwrap_or(fallback)
}
