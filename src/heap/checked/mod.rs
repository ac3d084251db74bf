//! A wrapper around a shared heap that finds its callers' bugs.

mod fault;
mod ledger;
mod record;
mod steps;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::fmt::{self, Debug, Formatter};
use core::ptr;

pub use fault::{Fault, FaultKind, Monitor, StopOnFault};

use super::shared::state::State;
use super::shared::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use ledger::Ledger;

/// A [`SharedHeap`], or a reference to one. Other crates cannot name this trait.
#[diagnostic::on_unimplemented(
    message = "`Checked` cannot wrap a `{Self}`",
    note = "give it a `SharedHeap`, or a reference to one, as `static_heap!` declares"
)]
pub trait Wrapped {
    type Lock: Lock;
    type Source: Source;

    /// Always the same heap.
    fn shared(&self) -> &SharedHeap<Self::Lock, Self::Source>;
}

impl<L: Lock, S: Source> Wrapped for SharedHeap<L, S> {
    type Lock = L;
    type Source = S;

    fn shared(&self) -> &SharedHeap<L, S> {
        self
    }
}

impl<L: Lock, S: Source> Wrapped for &SharedHeap<L, S> {
    type Lock = L;
    type Source = S;

    fn shared(&self) -> &SharedHeap<L, S> {
        self
    }
}

/// A `GlobalAlloc` that finds its callers' bugs. It wraps a [`SharedHeap`] or a reference to one,
/// which knows nothing of it. It needs no `std`.
///
/// It catches each [`FaultKind`], and by default stops the program with a message that has the
/// block's address and size. A [`Monitor`] can do something else.
///
/// - Each block has 16 guard bytes or more on both sides, which are checked when it is freed.
/// - A freed block is filled and held back, and is checked when it leaves. Those held back take
///   at most as much as the heap's peak use without them, but the last always stays.
///   All that is held back is given up before a request is refused, but for a block that
///   another thread is busy with just then.
/// - `realloc` always moves, so that the old pointer goes stale.
/// - [`check`](Self::check) looks at every block at once.
///
/// It cannot see a read, a write of the byte that was already there, one that leaps the guards, or
/// a use of a block whose memory has been allocated again. An overrun that is longer than its guard
/// can damage a free block, and crash a later call before it is reported. A monitor over
/// AddressSanitizer stops that as it happens, and sees the first two.
///
/// A block costs 80 bytes more with 64-bit pointers, and 56 with 32-bit ones, before rounding to
/// its alignment. Dropping the wrapper touches no block, so [`flush`](Self::flush) it first if the
/// heap lives on.
///
/// ```standalone_crate
/// # #[cfg(all(feature = "critical-section", not(miri)))] {
/// use splaylink::heap::{Checked, CriticalSection, SharedHeap};
///
/// splaylink::static_heap! { static HEAP: SharedHeap<CriticalSection> = arena(64 << 20); }
///
/// #[global_allocator]
/// static CHECKED: Checked<&SharedHeap<CriticalSection>> = Checked::new(HEAP);
///
/// let squares: Vec<u32> = (0..100).map(|n| n * n).collect();
/// assert_eq!(CHECKED.check(), Ok(()));
/// # }
/// ```
pub struct Checked<H, M = StopOnFault> {
    heap: H,
    monitor: M,
    /// Invariant (Locked): only `with` reaches it, under the heap's lock.
    ledger: UnsafeCell<Ledger>,
}

// SAFETY: the ledger points only into a Region, which any thread that has the heap may use.
unsafe impl<H: Send, M: Send> Send for Checked<H, M> {}

// SAFETY: the heap is `Sync` only if its lock is, and by Locked that keeps threads off the ledger.
unsafe impl<H: Sync, M: Sync> Sync for Checked<H, M> {}

impl<H: Wrapped> Checked<H> {
    /// Wraps a heap, and stops the program at the first fault. O(1). [`Checked`] has an example.
    #[must_use]
    pub const fn new(heap: H) -> Self {
        Self::with_monitor(heap, StopOnFault)
    }
}

impl<H: Wrapped, M: Monitor> Checked<H, M> {
    /// Wraps a heap, and tells `monitor` of each fault. O(1). [`Monitor`] has an example.
    #[must_use]
    pub const fn with_monitor(heap: H, monitor: M) -> Self {
        Checked { heap, monitor, ledger: UnsafeCell::new(Ledger::EMPTY) }
    }

    /// The heap inside, for its regions and its statistics. A block must be freed through
    /// whichever of the two allocated it. O(1). [`Monitor`] has an example.
    pub const fn heap(&self) -> &H {
        &self.heap
    }

    /// The monitor. O(1). [`Monitor`] has an example.
    pub const fn monitor(&self) -> &M {
        &self.monitor
    }

    /// Checks the guards of every live block, and every byte of those held back. It takes the lock
    /// once for each, and skips any that another call is busy with. [`Checked`] has an example.
    ///
    /// # Errors
    ///
    /// The first fault that it meets, of which the monitor is not told.
    pub fn check(&self) -> Result<(), Fault> {
        without_unwinding(|| {
            self.check_list(|ledger| ledger.live)?;
            self.check_list(|ledger| ledger.quarantined)
        })
    }

    /// Checks the freed blocks that are held back, and gives them to the heap. What is then in use
    /// there has been leaked.
    ///
    /// ```
    /// # use core::alloc::{GlobalAlloc, Layout};
    /// # use splaylink::heap::{Checked, Local, SharedHeap};
    /// # let (mut arena, heap) = ([0_u8; 1024], Checked::new(SharedHeap::<Local>::new()));
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.heap().add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // SAFETY: the size is not zero, and the block is freed once, with its layout.
    /// unsafe { heap.dealloc(heap.alloc(Layout::new::<u32>()), Layout::new::<u32>()) };
    /// heap.flush();
    /// assert_eq!(heap.heap().stats().used, 0);
    /// ```
    pub fn flush(&self) {
        without_unwinding(|| self.leave_quarantine(true));
    }

    /// Refuses one request to allocate or resize, counting from 0 for the next, or with `None`
    /// refuses none. That takes a test or a fuzzer to a program's paths for running out of memory.
    /// It replaces any earlier choice. O(1).
    ///
    /// ```
    /// # use core::alloc::{GlobalAlloc, Layout};
    /// # use splaylink::heap::{Checked, Local, SharedHeap};
    /// # let (mut arena, heap) = ([0_u8; 1024], Checked::new(SharedHeap::<Local>::new()));
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.heap().add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// heap.refuse_nth(Some(1));
    /// // SAFETY: the size is not zero.
    /// let refused = [(); 3].map(|()| unsafe { heap.alloc(Layout::new::<u32>()) }.is_null());
    /// assert_eq!(refused, [false, true, false]);
    /// ```
    pub fn refuse_nth(&self, n: Option<usize>) {
        self.with(|ledger, _| ledger.refuse_nth = n);
    }

    fn with<R>(&self, f: impl FnOnce(&mut Ledger, &mut State) -> R) -> R {
        // SAFETY: by Locked, the lock keeps other threads out, and `f` does not come back here.
        self.heap.shared().with(|state| f(unsafe { &mut *self.ledger.get() }, state))
    }
}

// SAFETY: each block lies inside one of the heap's, which by Tiling are disjoint, and is aligned.
// No method here unwinds.
unsafe impl<H: Wrapped, M: Monitor> GlobalAlloc for Checked<H, M> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.heap.shared().answer(|| self.allocate(layout))
    }

    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the trait requires a live block of ours, which by Recorded has a record.
        without_unwinding(|| unsafe { self.free(ptr, layout) });
    }

    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the trait requires a live block of ours, which by Recorded has a record. The new
        // block is another, and both have the bytes that are copied.
        without_unwinding(|| unsafe {
            let Some(old) =
                self.report(self.with(|ledger, state| ledger.find(&mut state.heap, ptr, layout)))
            else {
                return ptr::null_mut();
            };
            self.heap.shared().answer(|| {
                let new = self.allocate(Layout::from_size_align(new_size, layout.align()).ok()?)?;
                new.copy_from_nonoverlapping(old.payload().cast(), layout.size().min(new_size));
                self.free(ptr, layout);
                Some(new)
            })
        })
    }
}

impl<H: Debug, M> Debug for Checked<H, M> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checked").field("heap", &self.heap).finish_non_exhaustive()
    }
}
