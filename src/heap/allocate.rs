//! Allocating a block.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::bins::size_in;
use super::block::{self, Block, MIN};
use super::free::Search;
use super::kept::Offsets;

impl Heap {
    /// Allocates the low end of the smallest free block that fits. O(log n).
    ///
    /// `None` means that no free block can hold the request, and changes no block. A size of zero
    /// takes a block like any other.
    ///
    /// The free tail of the region that was last [extended](Self::extend_region) is used only if no
    /// other block serves, so that a buffer before it can go on growing.
    ///
    /// Above [`ALIGN`](Self::ALIGN), it tries the smallest block that is large enough, and then the
    /// smallest that fits at any address. If there is no such block, the last resort is to try each
    /// one between those two, at O(log n) each.
    ///
    /// A header comes before each block, so one whose size equals its alignment takes twice that.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // A device wants its buffer on a cache line. The arena has 1024 bytes.
    /// let layout = Layout::from_size_align(600, 64).unwrap();
    /// let buffer = heap.allocate(layout).unwrap();
    /// assert_eq!(buffer.addr().get() % 64, 0);
    /// assert_eq!(heap.allocate(layout), None); // There is no room for a second.
    /// # // SAFETY: the block is live, and came from this heap.
    /// # unsafe { heap.free(buffer) };
    /// ```
    #[inline]
    #[must_use = "a block that is not freed is leaked"]
    pub fn allocate(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        let block = self.take(layout, Search::Full);
        self.note_refusal(block)
    }

    /// As [`allocate`](Self::allocate), with a choice of search.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(super) fn take(&mut self, layout: Layout, search: Search) -> Option<NonNull<u8>> {
        if usize::BITS < 64 {
            // The shortcuts are a tenth of the heap's code, which a small processor would rather
            // spare.
            return self.search(layout, search);
        }
        let want = block::size_for(layout);
        let is_plain = |block: Block, size| {
            block.gap_to(layout.align()) == 0
                && size < self.kept.least
                && !self.free.is_tail(block, size)
        };
        // SAFETY: each candidate is Listed, and stops being so before it is carved. By Tiling,
        // neither of its neighbours is free.
        unsafe {
            let (block, size) = match self.free.bins.best_fit(want) {
                Some((block, bin)) if is_plain(block, size_in(bin)) => {
                    self.free.bins.pop(block, bin);
                    (block, size_in(bin))
                }
                Some(_) => return self.search(layout, search),
                None => match self.free.classes.newest_if_least(want) {
                    Some((block, size)) if is_plain(block, size) => {
                        self.free.classes.remove(block, size);
                        (block, size)
                    }
                    _ => return self.search(layout, search),
                },
            };
            Some(self.carve(block, size, want, false))
        }
    }

    /// Serves any request. [`take`](Self::take) is this, with shortcuts for the commonest.
    #[inline(never)]
    pub(super) fn search(&mut self, layout: Layout, search: Search) -> Option<NonNull<u8>> {
        // SAFETY: the block holds the layout, and stops being Listed. By Tiling, neither of its
        // neighbours is free.
        unsafe {
            let block = self.free.find(layout, search)?;
            let size = block.free_size();
            self.unlist(block, size);
            Some(self.carve_aligned(block, size, layout))
        }
    }

    /// Allocates up to `most` consecutive blocks for the layout `one`, from the free block that
    /// best fits one. Gives the first and their number. The last may be longer. O(log n + `most`).
    #[cfg(target_has_atomic = "ptr")]
    #[inline]
    pub(super) fn take_run(&mut self, one: Layout, most: usize) -> Option<(Block, usize)> {
        let want = block::size_for(one);
        // SAFETY: the span holds the blocks, and stops being Listed. By Tiling, neither of its
        // neighbours is free. The new headers divide the one block that was carved.
        unsafe {
            let span = self.free.find(one, Search::Quick)?;
            let (size, gap) = (span.free_size(), span.gap_to(one.align()));
            let count = if size - gap >= most * want { most } else { (size - gap) / want }.max(1);
            let run = Layout::from_size_align(one.size() + (count - 1) * want, one.align()).ok()?;
            self.unlist(span, size);
            self.carve_aligned(span, size, run);
            let first = span.offset(gap);
            let mut left = first.header().size();
            for nth in 0..count {
                let own = if nth + 1 < count { want } else { left };
                first.offset(nth * want).set_live_block(own, nth == 0 && gap > 0);
                left -= own;
            }
            Some((first, count))
        }
    }

    /// Allocates `layout` at the lowest aligned address in a span, and frees the rest.
    ///
    /// # Safety
    ///
    /// As for [`carve`](Self::carve). The span holds the layout, and follows an allocated block.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn carve_aligned(
        &mut self,
        span: Block,
        size: usize,
        layout: Layout,
    ) -> NonNull<u8> {
        debug_assert!(span.room_for(layout) <= size);
        let gap = span.gap_to(layout.align());
        // SAFETY: the caller hands over the span. The gap and the rest restore Tiling over it.
        unsafe {
            if gap > 0 {
                let in_hand = self.kept.in_hand;
                self.list(span, gap);
                self.kept.in_hand = in_hand;
            }
            self.carve(span.offset(gap), size - gap, block::size_for(layout), gap > 0)
        }
    }

    /// Allocates the first `want` of a span's `size` bytes and frees the rest, or takes it all if
    /// the rest would be less than a block. It writes none of the new block's own bytes.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling**, and is not **Listed**. The block after it is allocated,
    /// and is flagged as following a free one. `want` and `size` are block sizes.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn carve(
        &mut self,
        block: Block,
        size: usize,
        want: usize,
        follows_free: bool,
    ) -> NonNull<u8> {
        debug_assert!(want >= MIN && size >= MIN);
        // SAFETY: the caller hands over the span, and these writes restore Tiling over it.
        unsafe {
            let taken = if size >= want + MIN {
                self.list(block.offset(want), size - want);
                want
            } else {
                block.offset(size).set_follows_free(false);
                size
            };
            // INVARIANT: this block and the rest fill the span, which restores Tiling.
            block.set_live_block(taken, follows_free);
            self.kept.in_hand = Offsets::EMPTY;
            self.used += taken;
            self.peak = self.peak.max(self.used);
            block.payload()
        }
    }
}
