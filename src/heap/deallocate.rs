//! Finding a caller's block, and freeing it.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Heap;
use super::block::{Block, WORD};
use crate::hint::prefetch;

impl Heap {
    /// Frees a block, and merges it with its free neighbours. O(log n).
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free). `layout` is the one that the block was last given.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // The arena has room for one frame at a time.
    /// let layout = Layout::new::<[u8; 600]>();
    /// let frame = heap.allocate(layout).unwrap();
    /// assert_eq!(heap.allocate(layout), None);
    /// // SAFETY: the block is live, and came from this heap with this layout.
    /// unsafe { heap.deallocate(frame, layout) };
    /// let next = heap.allocate(layout).unwrap();
    /// assert_eq!(next, frame);
    /// # // SAFETY: the block is live, and came from this heap.
    /// # unsafe { heap.free(next) };
    /// ```
    #[inline]
    pub unsafe fn deallocate(&mut self, ptr: NonNull<u8>, layout: Layout) {
        // The next header is near here. Prefetching it overlaps its cache miss with this header's.
        prefetch(ptr.as_ptr().wrapping_add(layout.size()));
        // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
        unsafe { self.free(ptr) }
    }

    /// As [`deallocate`](Self::deallocate), for a caller that keeps no layout. O(log n).
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of this heap. The pointer need be valid for the caller's bytes only.
    ///
    /// If this is the global allocator, the block did not come through `std::alloc`, a `Box` or a
    /// collection, unless this call is the `dealloc` that those have made. The compiler may move
    /// such a block to the stack or remove it, and takes it that only they free it.
    ///
    /// As a defence, and not as a licence: freeing a pointer that is outside every region, or
    /// freeing one twice with nothing but other frees in between, changes nothing and makes
    /// [`check`](Self::check) fail.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // A C library hands back bare pointers, and has forgotten their sizes.
    /// let blocks = [10, 200].map(|size| heap.allocate(Layout::array::<u8>(size).unwrap()).unwrap());
    /// for block in blocks {
    ///     // SAFETY: each block is live, and came from this heap.
    ///     unsafe { heap.free(block) };
    /// }
    /// assert_eq!(heap.stats().used, 0);
    /// ```
    #[cfg_attr(target_pointer_width = "64", inline)]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub unsafe fn free(&mut self, ptr: NonNull<u8>) {
        // SAFETY: the block is live, and by Tiling its headers lead to its neighbours.
        unsafe {
            if let Some(block) = self.live_block(ptr) {
                self.free_block(block);
            }
        }
    }

    /// How many bytes of a block its owner may use, which is at least what was asked for. O(1) in
    /// the region last used, and O(log n) in another.
    ///
    /// Any size from the one asked for up to this will do in the layout that is given with the
    /// block.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block, or is outside every region and so has a size of 0. As for
    /// [`free`](Self::free), it did not come through `std::alloc`, a `Box` or a collection. The
    /// compiler knows the size of such a block, and to touch a byte past that is undefined
    /// behaviour, whatever room the heap has there.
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
        // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
        unsafe { self.peek_live_block(ptr).map_or(0, |block| block.header().size() - WORD) }
    }

    /// The block behind a caller's pointer, with its region's provenance. Sets `bad_free` if the
    /// pointer is outside every region, or its header says that it is free.
    ///
    /// # Safety
    ///
    /// If `ptr` is inside a region, a header of the **Tiling** is before it, or was left there.
    #[cfg_attr(target_pointer_width = "64", inline)]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub(super) unsafe fn live_block(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        // SAFETY: by the contract a header comes just before `ptr`, and Region lets us read it.
        let block = self.regions.block_at(ptr).filter(|block| unsafe { !block.header().is_free() });
        if block.is_none() {
            crate::hint::cold_path();
            self.bad_free = Some(ptr);
        }
        block
    }

    /// As [`live_block`](Self::live_block), but changes nothing.
    ///
    /// # Safety
    ///
    /// As for that method.
    pub(super) unsafe fn peek_live_block(&self, ptr: NonNull<u8>) -> Option<Block> {
        // SAFETY: by the contract a header comes just before `ptr`, and Region lets us read it.
        self.regions.peek_at(ptr).filter(|block| unsafe { !block.header().is_free() })
    }

    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**, and nobody uses its bytes again.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(super) unsafe fn free_block(&mut self, block: Block) {
        // SAFETY: the span takes in the block's free neighbours, so freeing it keeps Tiling.
        unsafe {
            let (size, span) = (self.dissolve(block), block.with_free_before());
            let before = self.merge_down(block, span);
            self.list(span, before + size);
        }
    }

    /// Unlists the free block at `span` and returns its size, or returns 0 if that is `block`.
    ///
    /// # Safety
    ///
    /// `block` has been dissolved. `span` is that, or the free block before it in the **Tiling**.
    #[inline]
    pub(super) unsafe fn merge_down(&mut self, block: Block, span: Block) -> usize {
        let size = block.address() - span.address();
        if size > 0 {
            // SAFETY: the block before is Listed, and this header has left the Tiling.
            unsafe {
                self.unlist(span, size);
                // Zero the stale header, so that a second free of this block is detected.
                block.erase();
            }
        }
        size
    }

    /// Takes a block and any free one after it out of the Tiling, and gives the size of the gap
    /// that they leave. It writes neither the block's header nor its bytes.
    ///
    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**, which the caller restores.
    #[inline]
    pub(super) unsafe fn dissolve(&mut self, block: Block) -> usize {
        // SAFETY: by Tiling, a header follows every block, and a free block is Listed.
        unsafe {
            debug_assert!(!block.header().is_free());
            let size = block.header().size();
            let next = block.offset(size);
            self.used -= size;
            if next.header().is_free() {
                let len = next.free_size();
                self.unlist(next, len);
                return size + len;
            }
            next.set_follows_free(true);
            size
        }
    }
}
