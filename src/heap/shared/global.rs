//! The shared heap as a global allocator.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{self, NonNull};

use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::hint::prefetch;

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Runs a request, and answers as a `GlobalAlloc` must.
    #[inline]
    pub(in crate::heap) fn answer(&self, request: impl FnOnce() -> Option<NonNull<u8>>) -> *mut u8 {
        without_unwinding(|| self.note_refusal(request())).map_or(ptr::null_mut(), NonNull::as_ptr)
    }
}

// SAFETY: by Tiling, live blocks are disjoint and fit their layouts. No method here unwinds.
unsafe impl<L: Lock, S: Source> GlobalAlloc for SharedHeap<L, S> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.answer(|| self.obtain(layout))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.answer(|| self.obtain_zeroed(layout))
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        prefetch(ptr.wrapping_add(layout.size()));
        // SAFETY: the trait requires a live block of this heap: not null, and in the Tiling.
        without_unwinding(|| unsafe { self.free(NonNull::new_unchecked(ptr)) });
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        self.answer(|| {
            let new = Layout::from_size_align(new_size, layout.align()).ok()?;
            // SAFETY: the trait requires a live block of this heap: not null, and in the Tiling.
            unsafe { self.resize(NonNull::new_unchecked(ptr), layout.size(), new) }
        })
    }
}

// SAFETY: every method is the heap's own, which keeps Tiling.
unsafe impl<L: Lock, S: Source> GlobalAlloc for &SharedHeap<L, S> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::alloc(self, layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::alloc_zeroed(self, layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::dealloc(self, ptr, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::realloc(self, ptr, layout, new_size) }
    }
}
