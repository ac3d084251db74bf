//! What keeps two users of a shared heap apart.

use core::cell::Cell;
use core::marker::PhantomData;

/// The lock of a [`SharedHeap`](super::SharedHeap). Implement it to use a kernel's own.
///
/// A global allocator's lock must not allocate. If `with` panics after it has run `f`, the program
/// aborts. `f` unwinds if a source does, so unlike this sample a lock for such a source needs a
/// guard.
///
/// A heap that has a source holds one value of the lock around calls to that, and takes a second
/// inside it. So they must not share a mutex, and must nest if they mask interrupts. If the type
/// has no bytes, like one over a `static` mutex, its values are all the same lock. The heap then
/// takes it once, and calls its source under it: that source can use the heap only if the lock lets
/// its holder in again, as `CriticalSection` and `Local` do.
///
/// ```
/// use core::sync::atomic::{AtomicBool, Ordering::{Acquire, Release}};
/// use splaylink::heap::{Lock, SharedHeap};
///
/// struct Spin(AtomicBool);
///
/// // SAFETY: one thread at a time finds the flag clear, and it acquires the last one's release.
/// unsafe impl Lock for Spin {
///     const UNLOCKED: Self = Spin(AtomicBool::new(false));
///
///     fn with<R>(&self, f: impl FnOnce() -> R) -> R {
///         while self.0.swap(true, Acquire) {}
///         let result = f();
///         self.0.store(false, Release);
///         result
///     }
/// }
///
/// splaylink::static_heap! { static HEAP: SharedHeap<Spin> = arena(4096); }
/// assert!(HEAP.stats().free > 4000);
/// ```
///
/// # Safety
///
/// If the lock is `Sync`, no two closures given to one lock's `with` overlap in time, whether on
/// different threads or through an interrupt, and each happens before the next.
///
/// A heap is covariant in its lock, so one lock value can be seen through each of its supertypes.
/// The promise is about the value: it holds if any of those types is `Sync`, and across all their
/// impls. That takes care only where a type and its supertype have separate impls, as
/// `MyLock<for<'a> fn(&'a u8)>` and `MyLock<fn(&'static u8)>` may.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lock for a heap",
    note = "write `Local` for one thread, `CriticalSection` with the `critical-section` feature, \
            or `heap::Mutex<R>` or `heap::Mutex04<R>` with the feature `lock_api` or `lock_api_04`; or implement `Lock`"
)]
pub unsafe trait Lock {
    /// A lock that nobody holds.
    const UNLOCKED: Self;

    /// Runs `f` while holding the lock.
    fn with<R>(&self, f: impl FnOnce() -> R) -> R;
}

/// No lock at all, for a heap that one thread uses. Such a heap is `Send` but not `Sync`.
#[derive(Debug)]
pub struct Local(Unshared<Local>);

/// Is not `Sync`, for a reason that the compiler can explain.
#[derive(Debug)]
struct Unshared<L>(PhantomData<Cell<()>>, PhantomData<fn() -> L>);

#[diagnostic::on_unimplemented(
    message = "a `SharedHeap<{Self}>` is for one thread, so it cannot be in a `static` or be shared",
    label = "`{Self}` is no lock at all",
    note = "write `SharedHeap<CriticalSection>` with the `critical-section` feature, \
            `heap::Mutex<R>` or `heap::Mutex04<R>` as the lock with the feature `lock_api` or `lock_api_04`, or `WasmHeap` on WebAssembly; \
            or put this heap in a `thread_local!`"
)]
#[allow(dead_code, reason = "Rust 1.85 does not see that a bound uses it")]
trait KeepsThreadsApart {}

// SAFETY: nothing implements the trait, so Locked asks nothing of this.
unsafe impl<L: KeepsThreadsApart> Sync for Unshared<L> {}

// SAFETY: it is not `Sync`, so Locked asks nothing of it.
#[diagnostic::do_not_recommend]
unsafe impl Lock for Local {
    const UNLOCKED: Self = Local(Unshared(PhantomData, PhantomData));

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        f()
    }
}

/// Declares the lock over a raw mutex of one version of `lock_api`.
#[cfg(any(feature = "lock_api", feature = "lock_api_04"))]
macro_rules! mutex {
    ($(#[$doc:meta])* $name:ident, $api:ident) => {
        $(#[$doc])*
        ///
        /// For a global allocator, the mutex must never allocate. `parking_lot`'s will not do: it
        /// allocates when threads first contend, and the program then crashes or hangs.
        ///
        /// An interrupt or signal handler that allocates can deadlock on it, unless the mutex masks
        /// them.
        pub struct $name<R>($api::Mutex<R, ()>);

        // SAFETY: `RawMutex` promises the exclusion that Locked needs. It does so between subtypes
        // too, since that crate's own mutex is covariant in `R`.
        #[diagnostic::do_not_recommend]
        unsafe impl<R: $api::RawMutex> Lock for $name<R> {
            const UNLOCKED: Self = $name($api::Mutex::new(()));

            #[inline]
            fn with<T>(&self, f: impl FnOnce() -> T) -> T {
                let _guard = self.0.lock();
                f()
            }
        }

        impl<R> core::fmt::Debug for $name<R> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

#[cfg(feature = "lock_api")]
mutex! {
    /// A raw mutex of `lock_api` 0.5, as a heap's lock.
    Mutex, lock_api
}

#[cfg(feature = "lock_api_04")]
mutex! {
    /// A raw mutex of `lock_api` 0.4, as a heap's lock: `Mutex04<spin::mutex::SpinMutex<()>>`, for
    /// one.
    Mutex04, lock_api_04
}

/// The program's `critical-section`, as a heap's lock. Interrupt handlers may allocate.
#[cfg(feature = "critical-section")]
#[derive(Debug)]
pub struct CriticalSection(());

// SAFETY: critical sections exclude other threads and interrupts, as Locked needs.
#[cfg(feature = "critical-section")]
#[diagnostic::do_not_recommend]
unsafe impl Lock for CriticalSection {
    const UNLOCKED: Self = CriticalSection(());

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        critical_section::with(|_| f())
    }
}
