//! Where a panic in a lock or a source must not unwind.

use core::mem;

use super::Lock;

/// Aborts the program if it is dropped by a panic. Otherwise it must be forgotten.
struct Abort;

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
pub(in crate::heap) fn without_unwinding<R>(f: impl FnOnce() -> R) -> R {
    let abort = Abort;
    let result = f();
    mem::forget(abort);
    result
}

/// Runs `f` in a hold of `lock`, and aborts if unlocking panics: `f` may have moved a block, and
/// its owner would never hear.
#[inline]
pub(super) fn hold<R>(lock: &impl Lock, f: impl FnOnce() -> R) -> R {
    let mut abort = None;
    let result = lock.with(|| {
        let result = f();
        // An assignment would drop the old value, and so link the panic.
        mem::forget(abort.replace(Abort));
        result
    });
    mem::forget(abort);
    result
}
