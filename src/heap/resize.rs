//! Resizing a block, in steps, so that a shared heap can copy it with its lock released.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::block::{self, Block};
use super::free::{Memo, Search};

/// A resize whose bytes may still have to be copied. A block *slides* if it moves within the span
/// that it and its free neighbours cover.
///
/// Invariant (Tiling): `from` and `to` are the payloads of allocated blocks, unless the block
/// slides. Then both are inside the one allocated block `span`.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) from: NonNull<u8>,
    pub(super) to: NonNull<u8>,
    pub(super) span: Option<Block>,
}

impl Heap {
    /// Resizes a block. O(log n), and a copy if it moves.
    ///
    /// It stays in place if it shrinks, or if the block after it is free and large enough.
    /// Otherwise it moves to a block that [`allocate`](Self::allocate) finds, or failing that, down
    /// into the free block before it.
    ///
    /// The result has the alignment of `layout`, and the first `min(layout.size(), new_size)`
    /// bytes. `None` means that there is no room, and the old block is then intact.
    ///
    /// # Safety
    ///
    /// As for [`deallocate`](Self::deallocate). After a success, only the new pointer may be used.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// let mut arena = [0_u8; 4096];
    /// let (mut heap, layout) = (Heap::new(), Layout::new::<[u8; 100]>());
    /// // SAFETY: the arena outlives the heap, and the block is live and has this layout.
    /// unsafe {
    ///     heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
    ///     let block = heap.allocate(layout).unwrap();
    ///     assert_eq!(heap.reallocate(block, layout, 10_000), None);
    ///     assert_eq!(heap.reallocate(block, layout, 1000), Some(block));
    /// }
    /// ```
    #[inline]
    #[must_use = "the block may have moved"]
    pub unsafe fn reallocate(
        &mut self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let (new, peak) = (Layout::from_size_align(new_size, layout.align()).ok(), self.peak);
        // SAFETY: a live block of this heap is in the Tiling, and has at least its layout's size.
        unsafe {
            let resize =
                new.and_then(|new| Some((new, self.start_resize(ptr, new, Search::Full)?)));
            let (new, resize) = self.note_refusal(resize)?;
            if resize.to != resize.from {
                resize.copy(layout.size().min(new_size));
                if let Some(span) = resize.span {
                    self.end_slide(span, new);
                    // It held both places only during this call, so leave that out of the peak.
                    self.peak = peak.max(self.used);
                } else {
                    self.free(resize.from);
                }
            }
            Some(resize.to)
        }
    }

    /// Allocates all that a block needs to get the layout `new`, and writes none of its bytes. If
    /// the result has `to` at `from`, the resize is done. Otherwise the caller copies the bytes,
    /// and then passes the span to [`end_slide`](Self::end_slide), or with none frees `from`.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(super) unsafe fn start_resize(
        &mut self,
        ptr: NonNull<u8>,
        new: Layout,
        search: Search,
    ) -> Option<Move> {
        let want = block::size_for(new);
        // SAFETY: the block is live, and by Tiling its headers lead to its neighbours. `dissolve`
        // and `merge_down` make the gap that `carve` fills.
        unsafe {
            let block = self.live_block(ptr)?;
            let (from, is_aligned) = (block.payload(), block.gap_to(new.align()) == 0);
            // Rounding alone is no reason to grow. `end_slide` relies on this.
            if is_aligned && (block::least_for(new)..=want).contains(&block.header().size()) {
                return Some(Move { from, to: from, span: None });
            }
            let end = block.next_live_block().address();
            let reaches = |span: Block| span.room_for(new) <= end - span.address();
            let (held, size) = if is_aligned && reaches(block) {
                (block, want)
            } else if let Some(to) = self.take(new, search) {
                return Some(Move { from, to, span: None });
            } else {
                // It slides. Until the copy is over, it holds both its old place and its new one.
                let span = Some(block.with_free_before()).filter(|&span| reaches(span))?;
                self.free.memo = Memo::Nothing;
                let old = block.address() + block.header().size() - span.address();
                (span, old.max(span.gap_to(new.align()) + want))
            };
            let follows_free = held.header().follows_free();
            let room = self.dissolve(block) + self.merge_down(block, held);
            let to = self.carve(held, room, size, follows_free).add(held.gap_to(new.align()));
            Some(Move { from, to, span: Some(held) })
        }
    }

    /// Frees the parts of `span` on either side of a block that has slid to its low end.
    ///
    /// A source may have added zeroes after the span during the copy. The block is already long
    /// enough, so it takes in at most a sliver, which is too short to hold a **Zeroed** byte.
    ///
    /// # Safety
    ///
    /// `span` came from `start_resize` with the layout `new`, and is still in the **Tiling**. The
    /// bytes have been copied.
    #[cold]
    pub(super) unsafe fn end_slide(&mut self, span: Block, new: Layout) {
        let gap = span.gap_to(new.align());
        // SAFETY: the span is the caller's. Two headers split it, which keeps Tiling, since the
        // first part is freed at once. The second then only has to shrink in place.
        unsafe {
            let block = span.offset(gap);
            if gap > 0 {
                block.set_live_block(span.header().size() - gap, false);
                span.set_live_block(gap, span.header().follows_free());
                self.free(span.payload());
            }
            self.start_resize(block.payload(), new, Search::Full);
        }
    }
}

impl Move {
    /// Copies `len` bytes, in pieces that do not overlap. `ptr::copy` would link `memmove`, which
    /// is large beside the heap on a small processor.
    ///
    /// # Safety
    ///
    /// `to` is not `from`, and by **Tiling** each has `len` bytes that are the caller's.
    pub(super) unsafe fn copy(self, len: usize) {
        let Move { from, to, .. } = self;
        let distance = from.addr().get().abs_diff(to.addr().get());
        let mut left = len;
        while left > 0 {
            let piece = left.min(distance);
            let at = if to < from { len - left } else { left - piece };
            // SAFETY: by Tiling the piece is inside both spans. It is no longer than they are
            // apart.
            unsafe { to.add(at).copy_from_nonoverlapping(from.add(at), piece) };
            left -= piece;
        }
    }
}
