//! What keeps two users of a shared heap apart.

use core::cell::Cell;
use core::marker::PhantomData;

/// The lock of a [`SharedHeap`](super::SharedHeap). Implement it to use a kernel's own.
///
/// The heap runs no caller code while it holds the lock, and so never takes it twice. A global
/// allocator's lock must not allocate.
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
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lock for a heap",
    note = "write `Local` for one thread, `CriticalSection` with the `critical-section` feature, \
            or `heap::Mutex<R>` with the `lock_api` feature; or implement `Lock`"
)]
pub unsafe trait Lock {
    /// A lock that nobody holds.
    const UNLOCKED: Self;

    /// Runs `f` while holding the lock.
    fn with<R>(&self, f: impl FnOnce() -> R) -> R;
}

/// No lock at all, for a heap that one thread uses. Such a heap is `Send` but not `Sync`.
#[derive(Debug)]
pub struct Local(PhantomData<Cell<()>>);

// SAFETY: it is not `Sync`, so Locked asks nothing of it.
#[diagnostic::do_not_recommend]
unsafe impl Lock for Local {
    const UNLOCKED: Self = Local(PhantomData);

    #[inline(always)]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        f()
    }
}

/// Declares the lock for one version of `lock_api`. Their traits are not interchangeable.
macro_rules! mutex {
    ($(#[$doc:meta])* $name:ident, $api:ident, $feature:literal) => {
        $(#[$doc])*
        ///
        /// An interrupt or signal handler that allocates can deadlock on it, unless the mutex masks them.
        #[cfg(feature = $feature)]
        pub struct $name<R>($api::Mutex<R, ()>);

        // SAFETY: `RawMutex` promises the exclusion that Locked needs.
        #[cfg(feature = $feature)]
        #[diagnostic::do_not_recommend]
        unsafe impl<R: $api::RawMutex> Lock for $name<R> {
            const UNLOCKED: Self = $name($api::Mutex::new(()));

            #[inline]
            fn with<T>(&self, f: impl FnOnce() -> T) -> T {
                let _guard = self.0.lock();
                f()
            }
        }

        #[cfg(feature = $feature)]
        impl<R> core::fmt::Debug for $name<R> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

mutex! {
    /// Any raw mutex of `lock_api` 0.5, as a heap's lock.
    Mutex, lock_api, "lock_api"
}

mutex! {
    /// Any raw mutex of `lock_api` 0.4, such as `spin`'s, as a heap's lock.
    ///
    /// ```
    /// use splaylink::heap::{Mutex04, SharedHeap};
    ///
    /// splaylink::static_heap! {
    ///     static HEAP: SharedHeap<Mutex04<spin::mutex::SpinMutex<()>>> = arena(4096);
    /// }
    /// assert!(HEAP.stats().free > 4000);
    /// ```
    Mutex04, lock_api_04, "lock_api_04"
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
