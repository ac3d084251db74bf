//! Serving requests, with calls to the source in between holds of the lock.

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;

use super::state::{Change, State};
use super::surplus::{Step, Terms};
use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::heap::block::GRAIN;
use crate::heap::free::LastResort;
use crate::heap::region::{self, LONGEST};

/// A request that may need more memory.
///
/// Invariant (Tiling): `resized` is a live block until `attempt` succeeds. `attempt` is given no
/// last resort but one that its state has just made.
#[derive(Clone, Copy)]
struct Request<'a> {
    layout: Layout,
    resized: Option<NonNull<u8>>,
    attempt: &'a dyn Fn(&mut State, LastResort) -> bool,
}

impl Request<'_> {
    /// Tries to serve it in O(log n).
    fn try_quickly(self, state: &mut State) -> bool {
        let resort = state.newest_tail();
        (self.attempt)(state, resort)
    }
}

/// What to do about a request, once the lock is released.
enum Next {
    Served,
    Retry,
    Wait,
    Release(Change),
    Extend(Change),
    Acquire,
}

/// Counts a call to `acquire` as under way, until it is dropped.
struct Acquiring<'a, L: Lock, S: Source>(&'a SharedHeap<L, S>);

impl<L: Lock, S: Source> Drop for Acquiring<'_, L, S> {
    fn drop(&mut self) {
        without_unwinding(|| self.0.with(|state| state.calls -= 1));
    }
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Runs `attempt` under the lock until it succeeds, with more memory each time.
    ///
    /// # Safety
    ///
    /// `resized` is a live block of the **Tiling** until `attempt` succeeds.
    #[inline]
    pub(super) unsafe fn serve<T>(
        &self,
        layout: Layout,
        resized: Option<NonNull<u8>>,
        attempt: impl Fn(&mut State, LastResort) -> Option<T>,
    ) -> Option<T> {
        // Up to `GRAIN`, every block that is large enough fits, so no search is long.
        let tries_all = layout.align() <= GRAIN || self.source.is_exhausted();
        let resort = if tries_all { LastResort::TryAll } else { LastResort::TryOnly(None) };
        let served = self.with(|state| {
            loop {
                match attempt(state, resort) {
                    None if state.take_arena() => {}
                    served => break served,
                }
            }
        });
        // A source that has no more to give may have more once it has taken some back.
        let is_final = || self.source.is_exhausted() && self.source.release_unit().is_none();
        if served.is_some() || tries_all && is_final() {
            return served;
        }
        let served = Cell::new(None);
        let attempt = &|state: &mut State, resort| {
            attempt(state, resort).map(|result| served.set(Some(result))).is_some()
        };
        self.serve_with_more(Request { layout, resized, attempt });
        served.into_inner()
    }

    /// The steps that may take long come only after the source has refused.
    #[cold]
    fn serve_with_more(&self, request: Request<'_>) {
        let terms = Terms::of(&self.source);
        let is_served = !self.source.is_exhausted() && self.grow(request, terms)
            || self.with(|state| (request.attempt)(state, LastResort::TryAll));
        let Some(terms) = terms else { return };
        if !is_served && self.release_all(terms) > 0 {
            self.grow(request, Some(terms));
        }
        // Frees on other threads could offer nothing while this call was resizing a region.
        self.release_surplus(terms);
    }

    /// Gives back what was kept, and then extends the newest region or acquires one. Says whether
    /// the request was served.
    ///
    /// Memory is added and used in one hold of the lock, so that no other thread can take it first.
    fn grow(&self, request: Request<'_>, terms: Option<Terms>) -> bool {
        let Request { layout, resized, .. } = request;
        let is_zeroed = self.source.is_zeroed();
        // It extends twice at most, in case another thread or the source uses the tail first.
        let (mut may_wait, mut extensions) = (true, 0);
        loop {
            let next = self.with(|state| {
                if request.try_quickly(state) {
                    return Next::Served;
                }
                if state.is_paused || may_wait && state.is_calling() {
                    return Next::Wait;
                }
                let may_extend = extensions < 2;
                match terms.map_or(Step::Done, |terms| self.next_tail(state, terms, may_extend)) {
                    Step::Offer(change) => return Next::Release(change),
                    Step::Skip => return Next::Retry,
                    Step::Done => {}
                }
                if !may_extend {
                    state.calls += 1;
                    return Next::Acquire;
                }
                // SAFETY: the resized block is in the Tiling.
                match unsafe { state.start_extension(layout, resized, extensions == 0) } {
                    Some(change) => Next::Extend(change),
                    None => {
                        extensions = 2;
                        Next::Retry
                    }
                }
            });
            match next {
                Next::Served => return true,
                Next::Retry => {}
                Next::Wait => may_wait = self.source.wait_and_retry(),
                Next::Release(change) => _ = self.release(change, |_, _| ()),
                Next::Extend(change) => match self.extend(request, change, is_zeroed) {
                    (true, _) => return true,
                    (_, true) => extensions += 1,
                    (_, false) => extensions = 2,
                },
                Next::Acquire => {
                    let _counted = Acquiring(self);
                    return self.acquire(request, is_zeroed).is_some();
                }
            }
        }
    }

    /// Completes an extension that this call started. Says whether the request was served, and
    /// whether the extension was granted in full.
    fn extend(&self, request: Request<'_>, change: Change, is_zeroed: bool) -> (bool, bool) {
        // SAFETY: by Sourced the source knows the region at this length, and its contract covers
        // its answer.
        without_unwinding(|| unsafe {
            let agreed = self.source.extend_region(change.region, change.new_len);
            self.with(|state| {
                let is_whole = state.end_extension(change, agreed, is_zeroed);
                (request.try_quickly(state), is_whole)
            })
        })
    }

    /// `Some` if the request was served.
    fn acquire(&self, request: Request<'_>, is_zeroed: bool) -> Option<()> {
        let len = region::len_for(request.layout)?;
        // Regions do not merge. If each were just long enough, a buffer that grows in even steps
        // would leave a trail of them whose sum is quadratic.
        let is_growing = request.resized.is_some() || self.with(|state| state.free()) >= len / 2;
        let doubled = (is_growing && len <= LONGEST / 2).then(|| self.source.acquire(2 * len));
        let region = doubled.flatten().or_else(|| self.source.acquire(len))?;
        self.with(|state| {
            // SAFETY: a `Source` establishes Region, and its contract makes `is_zeroed` true.
            (unsafe { state.adopt(region, is_zeroed) } && request.try_quickly(state)).then_some(())
        })
    }
}
