//! Which of a heap's bytes are known to be zero.

use core::ops::Range;
use core::ptr::NonNull;

use crate::heap::block::{GRAIN, MIN, WORD};
use crate::heap::kept::HEAD;
use crate::heap::region::Region;

/// How far past the end of a request the heap may write: the rounding, and then either a remainder
/// too small to split off, or the start of a new free block.
const REACH: usize = MIN + HEAD + GRAIN;

/// The addresses of the bytes that nothing has written since the source gave them.
///
/// Invariant (Zeroed): they are zero, and are inside the free block that ends the newest region,
/// clear of its head. Unless there are none, the only bytes after them that are not zero are that
/// block's footer and the closing header.
#[derive(Clone, Copy)]
pub(super) struct Zeroed {
    start: usize,
    end: usize,
}

impl Zeroed {
    pub(super) const NONE: Zeroed = Zeroed { start: 0, end: 0 };

    /// Notes that the bytes of `region` from `old_len` on have come as zeroes, and are in the
    /// Tiling. If it is a new region, `self` is `NONE`.
    pub(super) fn extend(&mut self, region: Region, old_len: usize) {
        let at = |offset: usize| region.start.addr().get().saturating_add(offset);
        if self.start >= self.end {
            self.start = at(old_len.max(region.len_with(0)) + HEAD);
        }
        self.end = at(region.len_with(region.capacity()) - 2 * WORD);
    }

    /// Notes that a block of `size` bytes is in use. Gives the offsets in it that are zero.
    #[inline]
    pub(super) fn spend(&mut self, block: NonNull<u8>, size: usize) -> Range<usize> {
        let (start, reach) =
            (block.addr().get(), (block.addr().get() + size).saturating_add(REACH));
        if start >= self.end || reach <= self.start || self.start >= self.end {
            return 0..0;
        }
        let offset = |address: usize| address.saturating_sub(start).min(size);
        // INVARIANT: the range now starts past all that this block may write, which keeps Zeroed.
        offset(core::mem::replace(&mut self.start, reach))..offset(self.end)
    }
}
