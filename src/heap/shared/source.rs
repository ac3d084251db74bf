//! Where a shared heap gets more memory.

use core::marker::PhantomData;
use core::num::NonZeroUsize;
use core::ptr::NonNull;

/// Gives a [`SharedHeap`](super::SharedHeap) more memory when a request does not fit, or
/// when only a long search could tell whether its alignment does.
///
/// Only [`acquire`](Self::acquire) is required. A source may also [extend](Self::extend_region) a
/// region, [take back](Self::release) a free one or its tail, [discard](Self::discard) free pages
/// in the middle of one, and promise [zeroes](Self::is_zeroed). Regions do not merge, so a source
/// that cannot extend them should make them generous.
///
/// Calls that give or take memory come one at a time. The heap makes them under a second
/// [`Lock`](super::Lock) of its own kind, for which other threads wait, and they must be fit to run
/// there: under `CriticalSection`, interrupts are masked. A source that uses the heap that it feeds
/// must do so through [`without_source`](super::SharedHeap::without_source), or it may wait for
/// itself.
///
/// A panic in `acquire` unwinds through that lock and an `Allocator`, and loses nothing. The
/// program aborts on one inside a `GlobalAlloc` method, which may not unwind, and may abort on one
/// in any other method here.
///
/// The manual's page on embedding has a source that extends and releases.
///
/// ```
/// use core::alloc::{GlobalAlloc, Layout};
/// use core::cell::RefCell;
/// use core::ptr::NonNull;
/// use splaylink::heap::{Local, SharedHeap, Source};
///
/// #[derive(Default)]
/// struct Megabytes(RefCell<Vec<Vec<u8>>>);
///
/// // SAFETY: each region is a fresh allocation, which nothing else touches until the source is dropped.
/// unsafe impl Source for Megabytes {
///     fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
///         let mut bytes = Vec::new();
///         bytes.try_reserve_exact(min_len.max(1 << 20)).ok()?;
///         let start = NonNull::new(bytes.as_mut_ptr())?;
///         let region = NonNull::slice_from_raw_parts(start, bytes.capacity());
///         self.0.borrow_mut().push(bytes);
///         Some(region)
///     }
/// }
///
/// let heap: SharedHeap<Local, Megabytes> = SharedHeap::default();
/// // SAFETY: the size is not zero.
/// assert!(!unsafe { heap.alloc(Layout::new::<u64>()) }.is_null());
/// assert_eq!(heap.source().0.borrow().len(), 1);
/// ```
///
/// # Safety
///
/// Each region that it returns meets the contract of
/// [`Heap::add_region`](crate::heap::Heap::add_region): it is memory that the source owns and gives
/// up. It stays valid, and in place, until the source takes it back or is dropped, even if the
/// source is moved. The same goes for the bytes that extend a region, which the heap reaches
/// through the pointer that `acquire` gave. A source that refuses to take bytes back has not
/// touched them. Discarded bytes stay valid, and once `discard` has returned only the heap and its
/// callers change them. `release_unit` and `is_zeroed` always give the same answers. If the second
/// is `true`, every byte is zero each time that the source gives it.
///
/// A heap is covariant in its source, so one source value can be seen through each of its
/// supertypes. The promise is about the value, across all their impls: no two give the same memory,
/// and a region lasts whichever of them the source is dropped as.
pub unsafe trait Source {
    /// A new region, or `None` if there is no more. One of `min_len` bytes, at any alignment, is
    /// sure to serve the request. If it is shorter, the request may fail.
    ///
    /// For a block that is growing, or when much of the heap is free but too small, the heap asks
    /// for twice what it needs. If that is refused, it asks for just enough.
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>>;

    /// Lengthens `region` in place to at least `min_len` bytes in all, and gives its new length.
    /// The default is `None`, which refuses.
    ///
    /// The heap tries this on its newest region before it calls `acquire`.
    ///
    /// # Safety
    ///
    /// `region` is one that this source gave, at the length that the source last agreed to.
    /// `min_len` is more than that, and at most `isize::MAX`.
    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        let _ = (region, min_len);
        None
    }

    /// The step in which it takes memory back, such as a page. With the default of `None`, the heap
    /// never calls [`release`](Self::release) or [`discard`](Self::discard). Every free asks this,
    /// so make it a constant.
    #[inline]
    fn release_unit(&self) -> Option<NonZeroUsize> {
        None
    }

    /// The most free memory that the heap keeps when it could give it back. The default is 64 MiB,
    /// or a 16-bit target's whole memory. Every free asks this, so make it a constant.
    /// [`discard`](Self::discard) has an example.
    ///
    /// The heap counts the whole [units](Self::release_unit) that have been used and freed, in its
    /// regions' tails and in free blocks of 16 units or more, and all of an empty region. A free
    /// that passes the limit gives back what has been idle longest. So a cycle that stays under it
    /// stops calling the source. Smaller free blocks wait for [`trim`](super::SharedHeap::trim).
    #[inline]
    fn keep_limit(&self) -> usize {
        usize::try_from(64_u32 << 20).unwrap_or(usize::MAX)
    }

    /// Takes back `region` from `new_len` on, which is all of it if that is 0. The default is
    /// `false`, which refuses, and the heap then keeps the bytes.
    ///
    /// The heap offers a free tail when it is over the [limit](Self::keep_limit), and before it
    /// refuses a request. It [discards](Self::discard) one that is refused, and stops counting it.
    ///
    /// # Safety
    ///
    /// `region` is as for [`extend_region`](Self::extend_region). `new_len` is less than its
    /// length, and is a multiple of the [unit](Self::release_unit). Nothing uses the bytes from
    /// there on.
    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        let _ = (region, new_len);
        false
    }

    /// Hears that the contents of `pages` are not needed, so that it can call `madvise` or take
    /// away their frames. The bytes stay in the heap, and may afterwards hold anything. They must
    /// work when they are next touched, of which the source gets no warning. It is called only if
    /// there is a [`release_unit`](Self::release_unit).
    ///
    /// Says whether it discards pages, and the default is `false`. So as to take no block out of
    /// use for nothing, the heap asks with an empty span whenever it has acquired a region.
    ///
    /// # Safety
    ///
    /// `pages` is inside a region that this source gave. Its length, and its distance from that
    /// region's start, are multiples of the unit. So they are whole pages if the region starts at
    /// one. Nothing uses its bytes until the call returns.
    ///
    /// ```
    /// # use core::{num::NonZeroUsize, ptr::NonNull};
    /// # fn map_pages(_: usize) -> Option<NonNull<[u8]>> { None }
    /// # fn drop_frames(_: NonNull<[u8]>) {}
    /// struct OnDemand;
    ///
    /// // SAFETY: each region is newly mapped, and a page with no frame gets one when it is touched.
    /// unsafe impl splaylink::heap::Source for OnDemand {
    ///     fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> { map_pages(min_len) }
    ///     fn release_unit(&self) -> Option<NonZeroUsize> { NonZeroUsize::new(4096) }
    ///     fn keep_limit(&self) -> usize { 1 << 20 }
    ///
    ///     unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
    ///         drop_frames(pages);
    ///         true
    ///     }
    /// }
    /// ```
    unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
        let _ = pages;
        false
    }

    /// Whether all the memory that it gives is zero. `alloc_zeroed` then does not write the part of
    /// the newest region that has never been allocated. Every allocation asks this, so make it a
    /// constant. The default is `false`.
    #[inline]
    fn is_zeroed(&self) -> bool {
        false
    }

    /// Whether it has no more to give just now. If that is a constant `true`, the program has no
    /// code to grow the heap. The default is `false`.
    #[inline]
    fn is_exhausted(&self) -> bool {
        false
    }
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

    #[inline]
    fn is_exhausted(&self) -> bool {
        true
    }
}

/// Stands in for a heap's own source in
/// [`SharedHeap::without_source`](super::SharedHeap::without_source). It gives nothing and takes
/// nothing back.
#[derive(Debug)]
pub struct WithoutSource<S>(PhantomData<S>);

// SAFETY: it returns no Region. `is_zeroed` is `true` so that allocations through it keep Zeroed.
unsafe impl<S> Source for WithoutSource<S> {
    #[inline]
    fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
        None
    }

    #[inline]
    fn is_zeroed(&self) -> bool {
        true
    }

    #[inline]
    fn is_exhausted(&self) -> bool {
        true
    }
}
