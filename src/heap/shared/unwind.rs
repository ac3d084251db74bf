//! Where a panic in a lock or a source must not unwind.

use core::mem;

/// Aborts the program if it is dropped by a panic. Otherwise it must be forgotten.
pub(super) struct Abort;

impl Drop for Abort {
    fn drop(&mut self) {
        // A panic during unwinding aborts.
        panic!(
            "a heap's lock, source or monitor panicked inside `GlobalAlloc`, or after the heap had changed"
        );
    }
}

/// Runs `f`, and aborts if it unwinds. Only a lock, a source or a monitor can make it.
#[inline]
pub(super) fn without_unwinding<R>(f: impl FnOnce() -> R) -> R {
    let abort = Abort;
    let result = f();
    mem::forget(abort);
    result
}
