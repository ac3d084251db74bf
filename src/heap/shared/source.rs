//! Where a shared heap gets more memory.

use core::ptr::NonNull;

/// Gives a [`SharedHeap`](super::SharedHeap) another region when a request does not fit.
///
/// It is called with the heap's lock released, so it may use the heap, and several threads may call
/// it at once. The heap never gives a region back. Regions do not merge, so make them generous.
///
/// If it panics inside a `GlobalAlloc` method, which may not unwind, the program aborts.
///
/// ```
/// use core::ptr::NonNull;
/// use std::alloc::{GlobalAlloc, Layout, System};
/// use splaylink::heap::{Local, SharedHeap, Source};
///
/// struct Megabytes;
///
/// // SAFETY: each region is a fresh allocation that is never freed.
/// unsafe impl Source for Megabytes {
///     fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
///         let layout = Layout::array::<u8>(min_len.max(1 << 20)).ok()?;
///         // SAFETY: the size is not zero.
///         let start = NonNull::new(unsafe { System.alloc(layout) })?;
///         Some(NonNull::slice_from_raw_parts(start, layout.size()))
///     }
/// }
///
/// let heap: SharedHeap<Local, Megabytes> = SharedHeap::with_source(Megabytes);
/// # if cfg!(miri) { return }
/// // SAFETY: the size is not zero.
/// assert!(!unsafe { heap.alloc(Layout::new::<u64>()) }.is_null());
/// ```
///
/// # Safety
///
/// Each region that it returns meets the contract of [`Heap::add_region`](crate::heap::Heap::add_region):
/// it is memory that the source owns and gives up. It stays valid, and in place, until the source is
/// dropped, even if the source is moved.
///
/// A heap is covariant in its source, so one source value can be seen through each of its
/// supertypes. The promise is about the value, across all their impls: no two give the same memory,
/// and a region lasts whichever of them the source is dropped as.
pub unsafe trait Source {
    /// A new region, or `None` if there is no more. One of `min_len` bytes, at any alignment, is
    /// sure to serve the request. If it is shorter, the request may fail.
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>>;
}

/// The default [`Source`], which has no memory to give.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoSource;

// SAFETY: it returns no Region.
unsafe impl Source for NoSource {
    #[inline]
    fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
        None
    }
}
