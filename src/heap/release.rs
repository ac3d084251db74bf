//! Finding a caller's block, and freeing it.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::block::{Block, WORD};
use crate::raw::prefetch;

impl Heap {
    /// Frees a block, and merges it with its free neighbours. O(log n).
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free). `layout` is the one that the block was last given.
    #[inline]
    pub unsafe fn deallocate(&mut self, ptr: NonNull<u8>, layout: Layout) {
        // The next header is about here. Asking for it now overlaps its cache miss with our own's.
        prefetch(ptr.as_ptr().wrapping_add(layout.size()));
        // SAFETY: the caller vouches that the block is in the Tiling.
        unsafe { self.free(ptr) }
    }

    /// As [`deallocate`](Self::deallocate), for a caller that keeps no layout. O(log n).
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of this heap. The pointer need be valid for the caller's bytes only.
    ///
    /// As a defence, and not as a licence: freeing a pointer that is outside every region, or
    /// freeing one twice with nothing but other frees in between, changes nothing and makes
    /// [`check`](Self::check) fail.
    #[inline]
    pub unsafe fn free(&mut self, ptr: NonNull<u8>) {
        // SAFETY: the caller vouches for the block, and by Tiling its headers lead to its neighbours.
        unsafe {
            if let Some(block) = self.allocated(ptr) {
                self.release(block);
            }
        }
    }

    /// How many bytes of a block its owner may use, which is at least what was asked for. O(1) in the
    /// region last used, and O(log n) in another.
    ///
    /// Any size from the one asked for up to this will do in the layout that is given with the block.
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free). A pointer that that would refuse has a size of 0.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// // SAFETY: the arena outlives the heap, and the block is live until it is freed.
    /// unsafe {
    ///     heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
    ///     let block = heap.allocate(Layout::new::<[u8; 99]>()).unwrap();
    ///     assert!(heap.usable_size(block) > 99);
    ///     heap.free(block);
    /// }
    /// ```
    #[must_use]
    pub unsafe fn usable_size(&self, ptr: NonNull<u8>) -> usize {
        // SAFETY: the caller vouches that the block is in the Tiling.
        unsafe { self.peek_allocated(ptr).map_or(0, |block| block.size() - WORD) }
    }

    /// The block behind a caller's pointer, with its region's provenance. Notes a misuse if there
    /// is plainly none.
    ///
    /// # Safety
    ///
    /// If `ptr` is inside a region, a header of the **Tiling** is before it, or was left there.
    #[inline]
    pub(super) unsafe fn allocated(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        // SAFETY: the caller vouches for the header, and Region lets us read it.
        let block = self.regions.block_at(ptr).filter(|block| unsafe { !block.is_free() });
        if block.is_none() {
            core::hint::cold_path();
            self.misused = true;
        }
        block
    }

    /// # Safety
    ///
    /// As for [`allocated`](Self::allocated), which this is but for changing nothing.
    pub(super) unsafe fn peek_allocated(&self, ptr: NonNull<u8>) -> Option<Block> {
        // SAFETY: the caller vouches for the header, and Region lets us read it.
        self.regions.peek_at(ptr).filter(|block| unsafe { !block.is_free() })
    }

    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**, and nobody uses its bytes again.
    #[inline]
    pub(super) unsafe fn release(&mut self, block: Block) {
        // SAFETY: the span takes in the block's free neighbours, so freeing it keeps Tiling.
        unsafe {
            let (span, size) = self.dissolve(block);
            self.free.insert(span, size);
        }
    }

    /// Takes a block and its free neighbours out of the Tiling, and gives the span that they leave.
    /// It writes none of the block's own bytes.
    ///
    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**, which the caller restores.
    #[inline]
    pub(super) unsafe fn dissolve(&mut self, block: Block) -> (Block, usize) {
        // SAFETY: by Tiling, the flag is true and the block before is Listed.
        unsafe {
            let size = self.dissolve_onwards(block);
            if !block.follows_free() {
                return (block, size);
            }
            let before = block.with_free_before();
            // The header stays behind inside the span, where it shows a second free.
            block.erase();
            (before, size + self.free.remove(before))
        }
    }

    /// As [`dissolve`](Self::dissolve), but leaves the block before, and gives the span's size.
    ///
    /// # Safety
    ///
    /// As for `dissolve`.
    #[inline]
    pub(super) unsafe fn dissolve_onwards(&mut self, block: Block) -> usize {
        // SAFETY: by Tiling, a header follows every block, and a free block is Listed.
        unsafe {
            debug_assert!(!block.is_free());
            let size = block.size();
            let next = block.offset(size);
            self.used -= size;
            if next.is_free() {
                return size + self.free.remove(next);
            }
            next.set_follows_free(true);
            size
        }
    }
}
