//! Bringing a shared heap to rest, as before a `fork`.

use core::hint::spin_loop;
use core::mem::replace;

use super::state::State;
use super::surplus::Terms;
use super::{Lock, SharedHeap, Source};

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Waits until no call to the source is under way, and lets none start until
    /// [`resume`](Self::resume). It first waits out any other pause.
    ///
    /// Call it before a `fork`, and then take the lock, which for that must be a [`Lock`] of your
    /// own over a mutex that you can reach. Otherwise the child may wait for ever for a call that a
    /// thread of its parent had started. The manual's page on embedding has the handlers.
    ///
    /// Meanwhile frees and [`trim`](Self::trim) give nothing back, and a request that needs more
    /// memory waits. So this thread, its interrupts and the source should allocate only through
    /// [`without_source`](Self::without_source), and the source must not call this. Each wait
    /// spins, and calls [`Source::wait_and_retry`] so that the source can yield. It ignores the
    /// answer.
    ///
    /// ```
    /// # use splaylink::heap::{Local, SharedHeap};
    /// # let heap: SharedHeap<Local> = SharedHeap::new();
    /// heap.pause();
    /// // Take the lock, fork, and release the lock. Then, in the parent and in the child:
    /// heap.resume();
    /// ```
    pub fn pause(&self) {
        self.wait_until(|state| !replace(&mut state.is_paused, true));
        self.wait_until(|state| !state.is_calling());
    }

    /// Ends a [`pause`](Self::pause), which has an example. Any thread may call it. It offers the
    /// source any surplus that frees have left at the ends of regions meanwhile. Other pages that
    /// they freed wait for a [`trim`](Self::trim).
    pub fn resume(&self) {
        self.with(|state| state.is_paused = false);
        Terms::of(&self.source).into_iter().for_each(|terms| self.release_surplus(terms));
    }

    fn wait_until(&self, is_over: fn(&mut State) -> bool) {
        while !self.with(is_over) {
            self.source.wait_and_retry();
            spin_loop();
        }
    }
}
