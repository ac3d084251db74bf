//! A lock that lets a test run between any two holds, as an interrupt handler would.

use std::cell::Cell;
use std::mem::transmute;

use splaylink::heap::Lock;

thread_local! {
    static HANDLER: Cell<Option<&'static dyn Fn()>> = const { Cell::new(None) };
}

/// It has a byte, so that a heap takes it for each step of a turn at the source.
pub struct Interrupted(#[expect(dead_code)] Cell<u8>);

// SAFETY: it is not `Sync`, and the handler runs only after the closure has returned.
unsafe impl Lock for Interrupted {
    const UNLOCKED: Self = Interrupted(Cell::new(0));

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        let result = f();
        if let Some(handler) = HANDLER.take() {
            handler();
            HANDLER.set(Some(handler));
        }
        result
    }
}

/// Runs `work`, and `handler` after each hold of an [`Interrupted`] lock but the handler's own.
pub fn with_handler<R>(handler: &dyn Fn(), work: impl FnOnce() -> R) -> R {
    struct Clear;

    impl Drop for Clear {
        fn drop(&mut self) {
            HANDLER.set(None);
        }
    }

    let _clear = Clear;
    // SAFETY: the guard removes the reference before its lifetime ends.
    HANDLER.set(Some(unsafe { transmute::<&dyn Fn(), &'static dyn Fn()>(handler) }));
    work()
}
