//! The shared heap as the allocator of one container.

use core::alloc::Layout;
use core::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator};

use super::{Lock, SharedHeap, Source};

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// # Safety
    ///
    /// As for `Allocator::grow`, but the new size may be any.
    unsafe fn change(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the caller vouches that the block is empty or in the Tiling. Two live blocks do not
        // overlap.
        unsafe {
            if old.align() == new.align() && old.size() > 0 && new.size() > 0 {
                let start = self.resize(ptr, old, new.size()).ok_or(AllocError)?;
                return Ok(NonNull::slice_from_raw_parts(start, new.size()));
            }
            let block = self.allocate(new)?;
            block.cast::<u8>().copy_from_nonoverlapping(ptr, old.size().min(new.size()));
            self.deallocate(ptr, old);
            Ok(block)
        }
    }
}

/// A request for no bytes takes no block.
///
/// ```
/// use allocator_api2::vec::Vec;
/// use splaylink::heap::{Local, SharedHeap};
///
/// let mut arena = [0_u8; 1024];
/// let heap: SharedHeap<Local> = SharedHeap::new();
/// // SAFETY: the arena outlives the heap, and nothing else touches it.
/// unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
///
/// let mut squares = Vec::new_in(&heap);
/// squares.extend((1..=10_u32).map(|n| n * n));
/// assert!(heap.stats().used >= 40);
/// ```
// SAFETY: by Tiling, live blocks are disjoint and have their layouts. They are in a Region, outside
// this value, so they outlive its moves.
unsafe impl<L: Lock, S: Source> Allocator for SharedHeap<L, S> {
    #[inline]
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let start = match layout.size() {
            0 => layout.dangling_ptr(),
            _ => self.obtain(layout).ok_or(AllocError)?,
        };
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    #[inline]
    unsafe fn deallocate(&self, ptr: NonNull<u8>, layout: Layout) {
        if layout.size() > 0 {
            // SAFETY: the caller vouches that the block is in the Tiling.
            unsafe { self.release(ptr, layout) }
        }
    }

    unsafe fn grow(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the caller vouches that the block is empty or in the Tiling.
        unsafe { self.change(ptr, old, new) }
    }

    unsafe fn shrink(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the caller vouches that the block is empty or in the Tiling.
        unsafe { self.change(ptr, old, new) }
    }
}
