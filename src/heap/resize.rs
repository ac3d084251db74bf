//! Resizing a block.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::block::{self, Block};

impl Heap {
    /// Resizes a block. O(log n), and a copy if it moves.
    ///
    /// It stays in place if it shrinks, or if the block after it is free and large enough. Otherwise
    /// it moves to a block that [`allocate`](Self::allocate) finds, or failing that, down into the
    /// free block before it.
    ///
    /// The result has the alignment of `layout`, and the first `min(layout.size(), new_size)` bytes.
    /// `None` means that there is no room, and the old block is then intact.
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
        // SAFETY: the caller vouches that the block is in the Tiling, and for its size.
        unsafe { self.resize(ptr, layout.size(), new) }
    }

    /// As `reallocate`, to any alignment.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `len` usable bytes.
    #[inline]
    pub(super) unsafe fn resize(
        &mut self,
        ptr: NonNull<u8>,
        len: usize,
        new: Layout,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the caller vouches for the block. The span that it leaves is carved again, which
        // restores Tiling.
        unsafe {
            let block = self.allocated(ptr)?;
            let end = block.next_allocated().address();
            if block.gap_to(new.align()) > 0 || block::least_for(new) > end - block.address() {
                return self.relocate(block, len.min(new.size()), new, end);
            }
            let want = block::size_for(new);
            if want == block.size() {
                return Some(block.payload());
            }
            let size = self.dissolve_onwards(block);
            Some(self.carve(block, size, want, block.follows_free()))
        }
    }

    /// Moves a block's first `len` bytes to a block for `new`. The next allocated block is at `end`.
    ///
    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**. It and `new` have at least `len` bytes.
    #[inline]
    unsafe fn relocate(
        &mut self,
        block: Block,
        len: usize,
        new: Layout,
        end: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: by Tiling, two live blocks do not overlap. In a slide, the bytes move after the
        // neighbours stop being Listed and before any new header is written, all within one Region.
        unsafe {
            if let Some(moved) = self.allocate(new) {
                moved.copy_from_nonoverlapping(block.payload(), len);
                self.release(block);
                return Some(moved);
            }
            core::hint::cold_path();
            let before = block.with_free_before();
            if before.room_for(new) > end - before.address() {
                return None;
            }
            let (span, size) = self.dissolve(block);
            slide(block.payload(), span.offset(span.gap_to(new.align())).payload(), len);
            Some(self.place(span, size, new))
        }
    }
}

/// Copies between spans that may overlap, in pieces that do not. `ptr::copy` would link `memmove`,
/// which is a quarter of the heap's size on a small processor.
///
/// # Safety
///
/// Both spans are in one **Region**, are the caller's, and start at different addresses.
unsafe fn slide(from: NonNull<u8>, to: NonNull<u8>, len: usize) {
    debug_assert!(from != to);
    let distance = from.addr().get().abs_diff(to.addr().get());
    let mut left = len;
    while left > 0 {
        let piece = left.min(distance);
        let at = if to < from { len - left } else { left - piece };
        // SAFETY: the piece is inside both spans of the Region, and no longer than they are apart.
        unsafe { to.add(at).copy_from_nonoverlapping(from.add(at), piece) };
        left -= piece;
    }
}
