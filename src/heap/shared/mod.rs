//! A heap behind a lock.

#[cfg(feature = "allocator-api2")]
mod allocator;
mod global;
mod lock;
mod source;
mod statics;

use core::alloc::Layout;
use core::cell::UnsafeCell;
use core::fmt::{self, Debug, Formatter};
use core::ptr::NonNull;

#[cfg(feature = "critical-section")]
pub use lock::CriticalSection;
#[cfg(feature = "lock_api")]
pub use lock::Mutex;
#[cfg(feature = "lock_api_04")]
pub use lock::Mutex04;
pub use lock::{Local, Lock};
pub use source::{NoSource, Source};

use super::{CheckError, Heap, RegionError, Stats, region};

/// A [`Heap`] behind a [`Lock`], with a [`Source`] of more memory. It is a `GlobalAlloc`, and with
/// the `allocator-api2` feature an `Allocator`.
///
/// A `realloc` that moves its block copies it while holding the lock.
///
/// [`static_heap!`](crate::static_heap) is the usual way to make one for a whole program.
///
/// ```
/// use core::alloc::{GlobalAlloc, Layout};
/// use splaylink::heap::{Local, SharedHeap};
///
/// let mut arena = [0_u8; 1024];
/// let heap: SharedHeap<Local> = SharedHeap::new();
/// // SAFETY: the arena outlives the heap, and the block is freed once, with its layout.
/// unsafe {
///     heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
///     let block = heap.alloc(Layout::new::<u64>());
///     assert!(heap.stats().used >= 8);
///     heap.dealloc(block, Layout::new::<u64>());
/// }
/// assert_eq!(heap.check(), Ok(()));
/// ```
pub struct SharedHeap<L, S = NoSource> {
    lock: L,
    /// Invariant (Locked): only `with` reaches it, and runs no caller code meanwhile.
    state: UnsafeCell<State>,
    source: S,
}

struct State {
    heap: Heap,
    /// A region that was promised at compile time, when it could not yet be written.
    arena: Option<(*mut u8, usize)>,
}

// SAFETY: the arena is a Region, which any thread may use.
unsafe impl Send for State {}

// SAFETY: by Locked, one thread at a time has the state, which is `Send`. `Lock`'s contract extends
// that to threads that see the heap through another type.
unsafe impl<L: Lock + Sync, S: Sync> Sync for SharedHeap<L, S> {}

impl State {
    /// The heap, once it has taken over the arena.
    fn ready(&mut self) -> &mut Heap {
        if let Some((start, len)) = self.arena.take() {
            // SAFETY: the caller of `with_arena` established Region.
            let _ = unsafe { self.heap.add_region(start, len) };
        }
        &mut self.heap
    }
}

impl<L: Lock> SharedHeap<L> {
    /// A heap with no memory and no source. O(1).
    #[must_use]
    pub const fn new() -> Self {
        Self::with_source(NoSource)
    }
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// A heap with no memory yet, which asks `source` whenever it runs out. O(1).
    #[must_use]
    pub const fn with_source(source: S) -> Self {
        SharedHeap {
            lock: L::UNLOCKED,
            state: UnsafeCell::new(State { heap: Heap::new(), arena: None }),
            source,
        }
    }

    /// Names a first region in a `const`. The heap takes it over when it is first used. O(1).
    ///
    /// # Panics
    ///
    /// If the region may be too small for one block, or another is waiting to be taken over. In a
    /// `static`, that is an error at compile time.
    ///
    /// # Safety
    ///
    /// The region is as [`Heap::add_region`] requires. It is not null, and no heap has any of it.
    #[must_use]
    pub const unsafe fn with_arena(mut self, start: *mut u8, len: usize) -> Self {
        assert!(len >= region::ENOUGH, "the arena is too small to hold a block");
        assert!(
            self.state.get_mut().arena.replace((start, len)).is_none(),
            "the heap already has an arena"
        );
        self
    }

    /// As [`Heap::add_region`], under the lock. Amortised O(log n); may splay.
    ///
    /// # Errors
    ///
    /// If the region is null, too small or too large, or overlaps another.
    ///
    /// # Safety
    ///
    /// As for [`Heap::add_region`].
    pub unsafe fn add_region(&self, start: *mut u8, len: usize) -> Result<(), RegionError> {
        // SAFETY: the caller establishes Region.
        self.with(|state| unsafe { state.ready().add_region(start, len) })
    }

    /// As [`Heap::stats`], under the lock. Amortised O(log n); may splay.
    pub fn stats(&self) -> Stats {
        self.with(|state| state.ready().stats())
    }

    /// As [`Heap::check`], under the lock. O(n); does not splay.
    ///
    /// # Errors
    ///
    /// The first fault that it meets.
    pub fn check(&self) -> Result<(), CheckError> {
        self.with(|state| state.ready().check())
    }

    /// The source of memory. O(1).
    pub const fn source(&self) -> &S {
        &self.source
    }

    #[inline]
    fn with<R>(&self, f: impl FnOnce(&mut State) -> R) -> R {
        // SAFETY: by Locked, the lock keeps other threads out, and `f` does not come back here.
        self.lock.with(|| f(unsafe { &mut *self.state.get() }))
    }

    #[inline]
    fn obtain(&self, layout: Layout) -> Option<NonNull<u8>> {
        self.request_or_grow(layout, |heap| heap.allocate(layout))
    }

    /// # Safety
    ///
    /// As for [`Heap::reallocate`].
    #[inline]
    unsafe fn resize(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let new_layout = Layout::from_size_align(new_size, layout.align()).ok()?;
        // SAFETY: the caller vouches that the block is in the Tiling, and a failure leaves it there.
        self.request_or_grow(new_layout, |heap| unsafe { heap.reallocate(ptr, layout, new_size) })
    }

    /// # Safety
    ///
    /// As for [`Heap::deallocate`].
    #[inline]
    unsafe fn release(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller vouches that the block is in the Tiling.
        self.with(|state| unsafe { state.heap.deallocate(ptr, layout) });
    }

    /// Makes a request, and if it fails makes it again with the arena, and then with a new region.
    #[inline]
    fn request_or_grow(
        &self,
        layout: Layout,
        request: impl Fn(&mut Heap) -> Option<NonNull<u8>>,
    ) -> Option<NonNull<u8>> {
        self.with(|state| request(&mut state.heap)).or_else(|| self.grow_for(layout, &request))
    }

    #[cold]
    fn grow_for(
        &self,
        layout: Layout,
        request: &dyn Fn(&mut Heap) -> Option<NonNull<u8>>,
    ) -> Option<NonNull<u8>> {
        self.with(|state| request(state.ready())).or_else(|| {
            let region = self.source.acquire(region::len_for(layout)?)?;
            // One hold of the lock, so that no other thread can use the region up first.
            self.with(|state| {
                // SAFETY: a `Source` establishes Region.
                unsafe { state.heap.add_region(region.as_ptr().cast(), region.len()) }.ok()?;
                request(&mut state.heap)
            })
        })
    }
}

impl<L: Lock, S: Source + Default> Default for SharedHeap<L, S> {
    fn default() -> Self {
        Self::with_source(S::default())
    }
}

impl<L: Lock, S: Source> Debug for SharedHeap<L, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedHeap").field(&self.stats()).finish()
    }
}
