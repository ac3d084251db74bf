//! The shared heap as the allocator of one container.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use super::{Lock, SharedHeap, Source};

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// The block that `obtain` gives, as a slice. For a size of zero, it gives a dangling one.
    #[inline]
    fn bytes(
        &self,
        layout: Layout,
        obtain: impl FnOnce() -> Option<NonNull<u8>>,
    ) -> Option<NonNull<[u8]>> {
        let dangling = || NonNull::new(ptr::without_provenance_mut(layout.align()));
        let start = if layout.size() == 0 { dangling()? } else { self.note_refusal(obtain())? };
        Some(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    /// # Safety
    ///
    /// As for `Allocator::deallocate`.
    #[inline]
    unsafe fn free_unless_empty(&self, ptr: NonNull<u8>, layout: Layout) {
        if layout.size() > 0 {
            // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
            unsafe { self.free(ptr) };
        }
    }

    /// # Safety
    ///
    /// As for `Allocator::grow`, but the new size may be any.
    unsafe fn change(&self, ptr: NonNull<u8>, old: Layout, new: Layout) -> Option<NonNull<[u8]>> {
        // SAFETY: the block came from this heap and is live, so it is empty or in the Tiling.
        unsafe {
            if new.size() == 0 {
                self.free_unless_empty(ptr, old);
            }
            self.bytes(new, || match old.size() {
                0 => self.obtain(new),
                len => self.resize(ptr, len, new),
            })
        }
    }
}

/// Implements the trait of one version of `allocator-api2`.
macro_rules! impl_allocator {
    ($(#[$attribute:meta])* $api:ident) => {
        $(#[$attribute])*
        // SAFETY: by Tiling, live blocks are disjoint and have their layouts. They are in a Region,
        // outside this value, so they outlive its moves.
        unsafe impl<L: Lock, S: Source> $api::alloc::Allocator for SharedHeap<L, S> {
            #[inline]
            fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, $api::alloc::AllocError> {
                self.bytes(layout, || self.obtain(layout)).ok_or($api::alloc::AllocError)
            }

            #[inline]
            fn allocate_zeroed(
                &self,
                layout: Layout,
            ) -> Result<NonNull<[u8]>, $api::alloc::AllocError> {
                self.bytes(layout, || self.obtain_zeroed(layout)).ok_or($api::alloc::AllocError)
            }

            #[inline]
            unsafe fn deallocate(&self, ptr: NonNull<u8>, layout: Layout) {
                // SAFETY: the block came from this heap and is live, so it is empty or in the
                // Tiling.
                unsafe { self.free_unless_empty(ptr, layout) }
            }

            unsafe fn grow(
                &self,
                ptr: NonNull<u8>,
                old: Layout,
                new: Layout,
            ) -> Result<NonNull<[u8]>, $api::alloc::AllocError> {
                // SAFETY: the block came from this heap and is live, so it is empty or in the
                // Tiling.
                unsafe { self.change(ptr, old, new) }.ok_or($api::alloc::AllocError)
            }

            unsafe fn grow_zeroed(
                &self,
                ptr: NonNull<u8>,
                old: Layout,
                new: Layout,
            ) -> Result<NonNull<[u8]>, $api::alloc::AllocError> {
                // SAFETY: a block that this heap gave is empty or in the Tiling. The trait also
                // requires that it grows. The bytes that are zeroed are in the new block.
                unsafe {
                    let block = self.change(ptr, old, new).ok_or($api::alloc::AllocError)?;
                    block.cast::<u8>().add(old.size()).write_bytes(0, new.size() - old.size());
                    Ok(block)
                }
            }

            unsafe fn shrink(
                &self,
                ptr: NonNull<u8>,
                old: Layout,
                new: Layout,
            ) -> Result<NonNull<[u8]>, $api::alloc::AllocError> {
                // SAFETY: the block came from this heap and is live, so it is empty or in the
                // Tiling.
                unsafe { self.change(ptr, old, new) }.ok_or($api::alloc::AllocError)
            }
        }
    };
}

#[cfg(feature = "allocator-api2")]
impl_allocator! {
    /// For `allocator-api2` 0.4. A request for no bytes takes no block.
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
    allocator_api2
}

#[cfg(feature = "allocator-api2-02")]
impl_allocator! {
    /// For `allocator-api2` 0.2, which `hashbrown` uses. A request for no bytes takes no block.
    ///
    /// ```
    /// use splaylink::heap::{Local, SharedHeap};
    ///
    /// let mut arena = [0_u8; 1024];
    /// let heap: SharedHeap<Local> = SharedHeap::new();
    /// // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    ///
    /// let mut ports = hashbrown::HashMap::new_in(&heap);
    /// ports.insert("ssh", 22);
    /// assert!(heap.stats().used > 0);
    /// ```
    allocator_api2_02
}
