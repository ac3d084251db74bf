//! Serving requests, with calls to the source in between holds of the lock.

use core::alloc::Layout;
use core::cell::Cell;
use core::ops::Range;
use core::ptr::NonNull;

use super::state::{Change, State};
use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::heap::Heap;
use crate::heap::region::{self, LONGEST};

/// A request that may need more memory.
///
/// Invariant (Tiling): `resized` is a live block until `attempt` succeeds.
#[derive(Clone, Copy)]
struct Request<'a> {
    layout: Layout,
    resized: Option<NonNull<u8>>,
    attempt: &'a dyn Fn(&mut State) -> Option<NonNull<u8>>,
}

/// What to do about a request, once the lock is released.
enum Next {
    Served(NonNull<u8>),
    Wait,
    Extend(Change),
    Acquire,
}

/// Counts a call to `acquire` as under way, until it is dropped.
struct Acquiring<'a, L: Lock, S: Source>(&'a SharedHeap<L, S>);

impl<L: Lock, S: Source> Drop for Acquiring<'_, L, S> {
    fn drop(&mut self) {
        without_unwinding(|| self.0.with(|state| state.acquiring -= 1));
    }
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    #[inline]
    pub(super) fn obtain(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: no invariant is needed, since no block is resized.
        Some(unsafe { self.serve(layout, None, |heap| heap.allocate(layout)) }?.0)
    }

    #[inline]
    pub(super) fn obtain_zeroed(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: by Tiling the block is ours alone, and by Zeroed the range `zero` is zero.
        unsafe {
            let (block, zero) = self.serve(layout, None, |heap| heap.allocate(layout))?;
            block.write_bytes(0, zero.start);
            block.add(zero.end).write_bytes(0, layout.size() - zero.end);
            Some(block)
        }
    }

    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `len` usable bytes.
    #[inline]
    pub(super) unsafe fn resize(
        &self,
        ptr: NonNull<u8>,
        len: usize,
        new: Layout,
    ) -> Option<NonNull<u8>> {
        // SAFETY: a live block of this heap is in the Tiling, and a failure leaves it there.
        let (block, _) = unsafe { self.serve(new, Some(ptr), |heap| heap.resize(ptr, len, new)) }?;
        without_unwinding(|| {
            if (block != ptr || new.size() < len) && self.source.release_unit().is_some() {
                self.releasing(|_| ());
            }
        });
        Some(block)
    }

    /// Runs `free`, and then offers the source any surplus in the region that it used.
    #[inline]
    pub(super) fn releasing(&self, free: impl FnOnce(&mut State)) {
        let unit = self.source.release_unit();
        let surplus = self.with(|state| {
            free(state);
            state.start_surplus(unit?)
        });
        if let Some(change) = surplus {
            self.offer(change);
        }
    }

    /// Offers the source every free tail of its regions, and returns how many bytes it took.
    /// O(log n) for each region. It offers none while the source is being asked to resize a region.
    ///
    /// The heap also forgets how much free memory it has [learnt to keep](Source::release).
    pub fn trim(&self) -> usize {
        let Some(unit) = self.source.release_unit() else { return 0 };
        let (mut address, mut taken) = (0, 0);
        self.with(State::keep_none);
        while let Some(change) = self.with(|state| state.start_trim(address, unit)) {
            address = change.region.addr().get() + change.region.len();
            taken += self.offer(change);
        }
        taken
    }

    /// Completes a release that this call has started, and gives the number of bytes taken.
    #[cold]
    fn offer(&self, change: Change) -> usize {
        // SAFETY: by Sourced, the source knows the region at this length, and the tail is cut off.
        // The source's contract covers a refusal.
        let is_taken = without_unwinding(|| unsafe {
            let is_taken = self.source.release(change.region, change.new_len);
            self.with(|state| state.end_release(change, is_taken));
            is_taken
        });
        if is_taken { change.region.len() - change.new_len } else { 0 }
    }

    /// Runs `attempt`, and retries after adding the arena, extending a region, and acquiring one.
    /// Returns the block, and the range of offsets in it that is known to be zero.
    ///
    /// # Safety
    ///
    /// `resized` is a live block of the **Tiling** until `attempt` succeeds.
    #[inline]
    unsafe fn serve(
        &self,
        layout: Layout,
        resized: Option<NonNull<u8>>,
        attempt: impl Fn(&mut Heap) -> Option<NonNull<u8>>,
    ) -> Option<(NonNull<u8>, Range<usize>)> {
        let (is_zeroed, zero) = (self.source.is_zeroed(), Cell::new(0..0));
        let attempt = |state: &mut State| {
            let block = attempt(&mut state.heap)?;
            if is_zeroed {
                zero.set(state.zeroed.spend(block, layout.size()));
            }
            Some(block)
        };
        let served = self.with(|state| {
            loop {
                match attempt(state) {
                    None if state.take_arena() => {}
                    served => break served,
                }
            }
        });
        let block = match served {
            None if !self.source.is_exhausted() => {
                self.serve_with_more(Request { layout, resized, attempt: &attempt })
            }
            served => served,
        };
        Some((block?, zero.take()))
    }

    /// Memory is added and used in one hold of the lock, so that no other thread can take it first.
    #[cold]
    fn serve_with_more(&self, request: Request<'_>) -> Option<NonNull<u8>> {
        let Request { layout, resized, attempt } = request;
        let is_zeroed = self.source.is_zeroed();
        // It extends twice at most, in case another thread or the source uses the tail first.
        let (mut may_wait, mut extensions) = (true, 0);
        loop {
            let next = self.with(|state| {
                if let Some(block) = attempt(state) {
                    return Next::Served(block);
                }
                if may_wait && (state.is_resizing() || state.acquiring > 0) {
                    return Next::Wait;
                }
                // SAFETY: the resized block is in the Tiling.
                let extend = || unsafe { state.start_extension(layout, resized, extensions == 0) };
                if let Some(change) = (extensions < 2).then(extend).flatten() {
                    return Next::Extend(change);
                }
                state.acquiring += 1;
                Next::Acquire
            });
            match next {
                Next::Served(block) => return Some(block),
                Next::Wait => may_wait = self.source.wait_and_retry(),
                Next::Extend(change) => match self.serve_by_extending(request, change, is_zeroed) {
                    (None, true) => extensions += 1,
                    (None, false) => extensions = 2,
                    (served, _) => return served,
                },
                Next::Acquire => {
                    let _counted = Acquiring(self);
                    return self.serve_by_acquiring(request, is_zeroed);
                }
            }
        }
    }

    /// Completes an extension that this call started. Also says whether it was granted in full.
    fn serve_by_extending(
        &self,
        request: Request<'_>,
        change: Change,
        is_zeroed: bool,
    ) -> (Option<NonNull<u8>>, bool) {
        // SAFETY: by Sourced the source knows the region at this length, and its contract covers
        // its answer.
        without_unwinding(|| unsafe {
            let agreed = self.source.extend_region(change.region, change.new_len);
            self.with(|state| {
                let is_whole = state.end_extension(change, agreed, is_zeroed);
                ((request.attempt)(state), is_whole)
            })
        })
    }

    fn serve_by_acquiring(&self, request: Request<'_>, is_zeroed: bool) -> Option<NonNull<u8>> {
        let len = region::len_for(request.layout)?;
        // Regions do not merge. If each were just long enough, a buffer that grows in even steps
        // would leave a trail of them whose sum is quadratic.
        let is_growing = request.resized.is_some() || self.with(|state| state.free()) >= len / 2;
        let doubled = (is_growing && len <= LONGEST / 2).then(|| self.source.acquire(2 * len));
        let region = doubled.flatten().or_else(|| self.source.acquire(len))?;
        self.with(|state| {
            // SAFETY: a `Source` establishes Region, and its contract makes `is_zeroed` true.
            unsafe { state.adopt(region, is_zeroed) }.then(|| (request.attempt)(state))?
        })
    }
}
