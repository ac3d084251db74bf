//! Serving a request, with more memory from the source if it needs that.

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;

use super::state::State;
use super::turn::Turn;
use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::heap::block::GRAIN;
use crate::heap::free::Search;
use crate::heap::kept::HEAD;
use crate::heap::region::{self, ENOUGH, LONGEST};

/// A request that may need more memory.
///
/// Invariant (Tiling): `resized` is a live block until `attempt` succeeds.
#[derive(Clone, Copy)]
struct Request<'a> {
    layout: Layout,
    resized: Option<NonNull<u8>>,
    attempt: &'a dyn Fn(&mut State, Search) -> bool,
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Runs `attempt` under the lock. If that fails, it asks the source for memory and tries again.
    ///
    /// # Safety
    ///
    /// `resized` is a live block of the **Tiling** until `attempt` succeeds.
    #[inline]
    pub(super) unsafe fn serve<T>(
        &self,
        layout: Layout,
        resized: Option<NonNull<u8>>,
        attempt: impl Fn(&mut State, Search) -> Option<T>,
    ) -> Option<T> {
        // A source that has no more to give may have more once it has taken some back.
        let is_final = self.source.is_exhausted() && self.source.release_unit().is_none();
        // Up to `GRAIN`, every block that is large enough fits, so no search is long.
        let search = if is_final || layout.align() <= GRAIN { Search::Full } else { Search::Quick };
        let served = self.with(|state| {
            loop {
                match attempt(state, search) {
                    None if state.take_arena() => {}
                    served => break served,
                }
            }
        });
        if served.is_some() || is_final {
            return served;
        }
        let served = Cell::new(None);
        let attempt = &|state: &mut State, search| {
            attempt(state, search).map(|result| served.set(Some(result))).is_some()
        };
        let request = Request { layout, resized, attempt };
        if self.in_turn(|turn| turn.serve(request)).is_none() {
            self.with(|state| attempt(state, Search::Full));
        }
        // A free made inside the turn could not give memory back, so do that here.
        without_unwinding(|| self.with_limit(|_| ()));
        served.into_inner()
    }
}

/// Each method says whether it has served the request. Memory is added and used in one hold of the
/// lock, so that no other thread can take it first.
impl<L: Lock, S: Source> Turn<'_, L, S> {
    /// The steps that may take long come only after the source has refused.
    #[cold]
    fn serve(&mut self, request: Request<'_>) -> bool {
        if self.grow(request) || self.with(|state| (request.attempt)(state, Search::Full)) {
            return true;
        }
        let mut next = 0;
        while self.offer_tail(&mut next) {}
        self.released > 0 && self.grow(request)
    }

    fn grow(&self, request: Request<'_>) -> bool {
        let Request { layout, resized, attempt } = request;
        let (source, is_zeroed) = (&self.heap.source, self.heap.source.is_zeroed());
        // The second time is in case another thread, or the source, has used the free tail.
        for counts_on_tail in [true, false] {
            let may_extend = !source.is_exhausted();
            let next = self.with(|state| {
                // Another thread may have made room.
                (!attempt(state, Search::Quick)).then(|| {
                    // SAFETY: the resized block is in the Tiling.
                    may_extend.then(|| unsafe {
                        state.start_extension(layout, resized, counts_on_tail)
                    })?
                })
            });
            let Some(change) = next else { return true };
            let Some(change) = change else { break };
            // SAFETY: by Sourced the source knows the region at this length, and its contract
            // covers its answer.
            let (is_granted, is_served) = without_unwinding(|| unsafe {
                let agreed = source.extend_region(change.region.bytes(), change.new_len);
                self.with(|state| {
                    (state.end_extension(change, agreed, is_zeroed), attempt(state, Search::Quick))
                })
            });
            if is_served {
                return true;
            } else if !is_granted {
                break;
            }
        }
        self.acquire(request, is_zeroed)
    }

    fn acquire(&self, request: Request<'_>, is_zeroed: bool) -> bool {
        let (source, unit) = (&self.heap.source, self.heap.source.release_unit());
        let Some(len) = region::len_for(request.layout).filter(|_| !source.is_exhausted()) else {
            return false;
        };
        // A region that can go back needs room for the entry that counts it.
        let len = unit.map_or(len, |_| len.max(ENOUGH + HEAD));
        // Regions do not merge. If each were just long enough, a buffer that grows in even steps
        // would leave a trail of them whose sum is quadratic. Kept bytes that the limit is about to
        // send back do not count as part of that trail.
        let (free, kept) = self.with(|it| (it.heap.capacity - it.heap.used, it.heap.kept.bytes));
        let is_cut_short = unit.is_some() && kept.saturating_add(len) > source.keep_limit();
        let free = if is_cut_short { free.saturating_sub(kept) } else { free };
        let doubles = (request.resized.is_some() || free >= len / 2) && len <= LONGEST / 2;
        let doubled = doubles.then(|| source.acquire(2 * len)).flatten();
        doubled.or_else(|| source.acquire(len)).is_some_and(|bytes| {
            let empty = NonNull::slice_from_raw_parts(bytes.cast(), 0);
            // SAFETY: an empty span at a region's start is as Discarded needs.
            let discards = unit.is_some() && without_unwinding(|| unsafe { source.discard(empty) });
            self.with(|state| {
                state.discards = discards;
                // SAFETY: a `Source` establishes Region, and its contract makes `is_zeroed` true.
                unsafe { state.adopt(bytes, is_zeroed, unit) };
                (request.attempt)(state, Search::Quick)
            })
        })
    }
}
