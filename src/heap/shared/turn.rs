//! Taking turns at a shared heap's source.

use core::cell::Cell;

use super::state::State;
use super::unwind::hold;
use super::{Lock, SharedHeap, Source};

/// The sole right to call a heap's source.
///
/// Invariant (Sourced): it lives inside a hold of the source's lock, and there is no other.
pub(super) struct Turn<'h, L, S> {
    pub(super) heap: &'h SharedHeap<L, S>,
    /// The bytes that the source has taken back in this turn.
    pub(super) released: usize,
}

/// All the values of a lock that has no bytes are the same lock, which cannot be held twice. So
/// that one serves as the source's lock too.
const fn is_one_lock<L>() -> bool {
    size_of::<L>() == 0
}

/// Clears `is_in_turn` when a turn ends, even if the source panics.
struct Taken<'h>(&'h Cell<bool>);

impl Drop for Taken<'_> {
    fn drop(&mut self) {
        self.0.set(false);
    }
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Waits for a turn, and runs `f` in it. Gives `None` if the turn is further up this very
    /// thread, and its lock lets the thread in again.
    pub(super) fn in_turn<R>(&self, f: impl FnOnce(&mut Turn<'_, L, S>) -> R) -> Option<R> {
        let locked = &self.locked;
        hold(if is_one_lock::<L>() { &locked.lock } else { &locked.source_lock }, || {
            // INVARIANT: the lock keeps other threads out and the flag this one, as Sourced needs.
            let _taken = (!locked.is_in_turn.replace(true)).then(|| Taken(&locked.is_in_turn))?;
            Some(f(&mut Turn { heap: self, released: 0 }))
        })
    }
}

impl<L: Lock, S: Source> Turn<'_, L, S> {
    /// As [`SharedHeap::with`].
    pub(super) fn with<R>(&self, f: impl FnOnce(&mut State) -> R) -> R {
        if !is_one_lock::<L>() {
            return self.heap.with(f);
        }
        // SAFETY: this turn holds the one lock, as Locked needs, and `f` does not come back here.
        f(unsafe { &mut *self.heap.locked.state.get() })
    }
}
