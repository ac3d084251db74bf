//! Resizing a block.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::block::{self, Block};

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
        let new = Layout::from_size_align(new_size, layout.align()).ok()?;
        // SAFETY: a live block of this heap is in the Tiling, and has at least its layout's size.
        unsafe { self.resize(ptr, layout.size(), new) }
    }

    /// As `reallocate`, to any alignment.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `len` usable bytes.
    pub(super) unsafe fn resize(
        &mut self,
        ptr: NonNull<u8>,
        len: usize,
        new: Layout,
    ) -> Option<NonNull<u8>> {
        let (len, want) = (len.min(new.size()), block::size_for(new));
        // SAFETY: the block is live, and by Tiling two live blocks do not overlap. Bytes slide
        // after the neighbours stop being Listed, and before `place` restores Tiling.
        unsafe {
            let block = self.live_block(ptr)?;
            let end = block.next_live_block().address();
            let reaches = |span: Block| span.room_for(new) <= end - span.address();
            let (span, follows_free) = if block.gap_to(new.align()) == 0 && reaches(block) {
                if want == block.size() {
                    return Some(block.payload());
                }
                (block, block.follows_free())
            } else if let Some(moved) =
                self.search(new, self.free.bins.best_fit(want).map(|(small, _)| small))
            {
                moved.copy_from_nonoverlapping(block.payload(), len);
                self.release(block);
                return Some(moved);
            } else {
                (Some(block.with_free_before()).filter(|&span| reaches(span))?, false)
            };
            let size = self.dissolve(block) + self.merge_down(block, span);
            slide(block.payload(), span.offset(span.gap_to(new.align())).payload(), len);
            Some(self.place(span, size, new, follows_free))
        }
    }
}

/// Copies between spans that may overlap, in pieces that do not. `ptr::copy` would link `memmove`,
/// which is large beside the heap on a small processor.
///
/// # Safety
///
/// Both spans are in one **Region**, and are the caller's.
unsafe fn slide(from: NonNull<u8>, to: NonNull<u8>, len: usize) {
    let distance = from.addr().get().abs_diff(to.addr().get());
    let mut left = len;
    while left > 0 && distance > 0 {
        let piece = left.min(distance);
        let at = if to < from { len - left } else { left - piece };
        // SAFETY: the piece is inside both spans of the Region, and no longer than they are apart.
        unsafe { to.add(at).copy_from_nonoverlapping(from.add(at), piece) };
        left -= piece;
    }
}
