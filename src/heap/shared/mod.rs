//! A heap behind a lock.

#[cfg(any(feature = "allocator-api2", feature = "allocator-api2-02"))]
mod allocator;
#[cfg(target_has_atomic = "ptr")]
pub(super) mod cache;
mod give_back;
mod global;
mod inspect;
pub(super) mod lock;
#[cfg(any(target_arch = "wasm32", doc))]
pub(super) mod no_threads;
mod requests;
pub(super) mod source;
pub(super) mod state;
mod statics;
mod supply;
mod turn;
pub(super) mod unwind;
#[cfg(any(target_arch = "wasm32", doc))]
pub(super) mod wasm;
mod zeroed;

use core::cell::{Cell, UnsafeCell};
use core::fmt::{self, Debug, Formatter};
use core::ptr::{self, NonNull};

use lock::Lock;
use source::{NoSource, Source, WithoutSource};
use state::{Arena, State};
use unwind::hold;

#[cfg(doc)]
use super::Heap;
use super::{RegionError, region};

/// A [`Heap`] behind a [`Lock`], with a [`Source`] of more memory. It is a `GlobalAlloc`, and an
/// `Allocator` with the feature `allocator-api2`, or `allocator-api2-02` for `hashbrown`.
///
/// It copies and clears bytes with the lock released. While a `realloc` copies, both the old place
/// and the new one count as used. The [module](super#costs) has the cost of each call, and the
/// rules by which it grows.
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
#[repr(C)]
pub struct SharedHeap<L, S = NoSource> {
    locked: Locked<L>,
    source: S,
}

struct Locked<L> {
    lock: L,
    /// Invariant (Locked): only the two `with` methods reach it, and run no caller code meanwhile.
    state: UnsafeCell<State>,
    /// It is held around each [`Turn`](turn::Turn), and guards `is_in_turn`. If `L` has no bytes,
    /// `lock` serves instead.
    source_lock: L,
    is_in_turn: Cell<bool>,
    #[cfg(target_has_atomic = "ptr")]
    cuts: cache::Cuts,
}

// SAFETY: by Locked, one thread at a time has the state, which is `Send`, and by Sourced one has
// `is_in_turn`. `Lock`'s contract extends that to threads that see the heap through another type.
unsafe impl<L: Lock + Sync, S: Sync> Sync for SharedHeap<L, S> {}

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
            locked: Locked {
                lock: L::UNLOCKED,
                state: UnsafeCell::new(State::new()),
                source_lock: L::UNLOCKED,
                is_in_turn: Cell::new(false),
                #[cfg(target_has_atomic = "ptr")]
                cuts: cache::Cuts(core::sync::atomic::AtomicUsize::new(0)),
            },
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
            self.locked.state.get_mut().arena.replace(Arena::Given(start, len)).is_none(),
            "the heap already has an arena"
        );
        self
    }

    /// As [`Heap::add_region`], under the lock. O(log n).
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

    /// As [`Heap::extend_region`], under the lock. O(log n).
    ///
    /// If the region came from the source, the heap no longer asks the source to resize it.
    ///
    /// # Errors
    ///
    /// If no region starts there, if `new_len` is shorter than the region or too large, or if the
    /// new bytes overlap another region. `Busy` if the source is resizing it just now.
    ///
    /// # Safety
    ///
    /// As for [`Heap::extend_region`].
    pub unsafe fn extend_region(&self, start: *mut u8, new_len: usize) -> Result<(), RegionError> {
        // SAFETY: the contract is that of `Heap::extend_region`, so the new bytes keep Region.
        self.with(|state| unsafe { state.ready_to_resize(start)?.extend_region(start, new_len) })
    }

    /// As [`Heap::truncate_region`], under the lock. O(log n).
    ///
    /// If that shortens a region that came from the source, the heap no longer asks the source to
    /// resize it. [`trim`](Self::trim) is the way to give memory back to a source.
    ///
    /// # Errors
    ///
    /// If no region starts there. `Busy` if the source is resizing it just now.
    pub fn truncate_region(&self, start: *mut u8, min_len: usize) -> Result<usize, RegionError> {
        self.with(|state| {
            self.note_cut();
            state.ready_to_resize(start)?.truncate_region(start, min_len)
        })
    }

    /// As [`Heap::usable_size`], under the lock. O(log n).
    ///
    /// # Safety
    ///
    /// As for [`Heap::usable_size`].
    #[must_use]
    pub unsafe fn usable_size(&self, ptr: NonNull<u8>) -> usize {
        // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
        self.with(|state| unsafe { state.heap.usable_size(ptr) })
    }

    /// The same heap, as one that never calls its source, either to grow or to give memory back.
    /// O(1).
    ///
    /// It is for a source that allocates, and for an interrupt handler. It waits for no turn at the
    /// source, so it cannot have a block that is being offered just then. A block may be allocated
    /// through one of the two and freed through the other.
    ///
    /// A source is asked for memory when the heap is full, so there it should expect a refusal. It
    /// can allocate ahead, or keep its record in the new region.
    ///
    /// ```
    /// # use core::alloc::{GlobalAlloc, Layout};
    /// # use core::ptr::NonNull;
    /// # use splaylink::heap::{Local, SharedHeap, Source};
    /// struct Sleeps;
    ///
    /// // SAFETY: it gives no memory.
    /// unsafe impl Source for Sleeps {
    ///     fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
    ///         panic!("this may not be called from an interrupt")
    ///     }
    /// }
    ///
    /// let heap: SharedHeap<Local, Sleeps> = SharedHeap::with_source(Sleeps);
    /// // SAFETY: the size is not zero.
    /// assert!(unsafe { heap.without_source().alloc(Layout::new::<u64>()) }.is_null());
    /// ```
    #[must_use]
    pub const fn without_source(&self) -> &SharedHeap<L, WithoutSource<S>> {
        // SAFETY: the type is `repr(C)` and `WithoutSource` is empty, so the view is laid out as
        // `Locked` is. It has the same lock and state, which keeps Locked.
        unsafe { &*ptr::from_ref(&self.locked).cast() }
    }

    /// The source of memory. O(1).
    pub const fn source(&self) -> &S {
        &self.source
    }

    /// Makes every cache forget the region that it knows. The caller holds the lock.
    fn note_cut(&self) {
        #[cfg(target_has_atomic = "ptr")]
        self.locked.cuts.add_one();
    }

    #[inline]
    pub(super) fn with<R>(&self, f: impl FnOnce(&mut State) -> R) -> R {
        // SAFETY: by Locked, the lock keeps other threads out, and `f` does not come back here.
        hold(&self.locked.lock, || f(unsafe { &mut *self.locked.state.get() }))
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
