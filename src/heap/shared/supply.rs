//! Serving requests, with calls to the source in between holds of the lock.

use core::alloc::Layout;
use core::ops::Range;
use core::ptr::NonNull;

use super::state::{Change, State};
use super::{Lock, SharedHeap, Source};
use crate::heap::region::{self, LONGEST};

/// A block that a caller has, and how many of its bytes are in use.
type Old = (NonNull<u8>, usize);

/// A block for a caller, and the offsets in it that are known to be zero.
type Served = (NonNull<u8>, Range<usize>);

/// A request for a new block, or to resize an old one.
///
/// Invariant (Tiling): the old block is live, and has that many usable bytes.
#[derive(Clone, Copy)]
struct Request {
    layout: Layout,
    old: Option<Old>,
    is_zeroed: bool,
}

impl Request {
    #[inline]
    fn serve(self, state: &mut State) -> Option<Served> {
        let block = match self.old {
            // SAFETY: the old block is in the Tiling, and a failure leaves it there.
            Some((ptr, len)) => unsafe { state.heap.resize(ptr, len, self.layout) },
            None => state.heap.allocate(self.layout),
        }?;
        Some((
            block,
            if self.is_zeroed { state.zeroed.spend(block, self.layout.size()) } else { 0..0 },
        ))
    }
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    #[inline]
    pub(super) fn obtain(&self, layout: Layout) -> Option<NonNull<u8>> {
        Some(self.serve(Request { layout, old: None, is_zeroed: self.source.is_zeroed() })?.0)
    }

    #[inline]
    pub(super) fn obtain_zeroed(&self, layout: Layout) -> Option<NonNull<u8>> {
        let request = Request { layout, old: None, is_zeroed: self.source.is_zeroed() };
        let (block, zero) = self.serve(request)?;
        // SAFETY: by Tiling the block is ours alone, and by Zeroed the bytes in between need no write.
        unsafe {
            block.write_bytes(0, zero.start);
            block.add(zero.end).write_bytes(0, layout.size() - zero.end);
        }
        Some(block)
    }

    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `len` usable bytes.
    #[inline]
    pub(super) unsafe fn resize(
        &self,
        ptr: NonNull<u8>,
        len: usize,
        layout: Layout,
    ) -> Option<NonNull<u8>> {
        let request = Request { layout, old: Some((ptr, len)), is_zeroed: self.source.is_zeroed() };
        let (block, _) = self.serve(request)?;
        if (block != ptr || layout.size() < len) && self.source.release_unit().is_some() {
            self.releasing(|_| ());
        }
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

    /// Offers the source every free tail of its regions, and returns how many bytes it took. O(log n)
    /// for each region.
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
        // SAFETY: by Sourced, the source knows the region at this length, and the tail is cut off. The
        // source's contract covers a refusal.
        let is_taken = unsafe {
            let is_taken = self.source.release(change.region, change.new_len);
            self.with(|state| state.end_release(change, is_taken));
            is_taken
        };
        if is_taken { change.region.len() - change.new_len } else { 0 }
    }

    #[inline]
    fn serve(&self, request: Request) -> Option<Served> {
        self.with(|state| request.serve(state)).or_else(|| self.serve_with_more(request))
    }

    /// Makes a request again with the arena, with a longer region, and with a new one. Memory is added
    /// and used in one hold of the lock, so that no other thread can take it first.
    #[cold]
    fn serve_with_more(&self, request: Request) -> Option<Served> {
        let served = self.with(|state| {
            state.ready();
            request.serve(state)
        });
        if served.is_some() || self.source.is_exhausted() {
            return served;
        }
        self.serve_by_extending(request).or_else(|| self.serve_by_acquiring(request))
    }

    fn serve_by_extending(&self, request: Request) -> Option<Served> {
        let resized = request.old.map(|(ptr, _)| ptr);
        // The second try is for when another thread, or the source, has used the tail meanwhile.
        for counts_tail in [true, false] {
            // SAFETY: the old block is in the Tiling. By Sourced the source knows the region at this
            // length, and its contract covers its answer.
            let (served, is_whole) = unsafe {
                let change =
                    self.with(|state| state.start_extension(request.layout, resized, counts_tail))?;
                let agreed = self.source.extend_region(change.region, change.new_len);
                self.with(|state| {
                    let is_whole = state.end_extension(change, agreed, request.is_zeroed);
                    (request.serve(state), is_whole)
                })
            };
            if served.is_some() || !is_whole {
                return served;
            }
        }
        None
    }

    fn serve_by_acquiring(&self, request: Request) -> Option<Served> {
        let len = region::len_for(request.layout)?;
        // Regions do not merge. If each were just long enough, a buffer that grows in even steps would
        // leave a trail of them whose sum is quadratic.
        let is_growing = request.old.is_some() || self.with(|state| state.free()) >= len / 2;
        let doubled = (is_growing && len <= LONGEST / 2).then(|| self.source.acquire(2 * len));
        let region = doubled.flatten().or_else(|| self.source.acquire(len))?;
        self.with(|state| {
            // SAFETY: a `Source` establishes Region, and vouches for its zeroes.
            unsafe { state.adopt(region, request.is_zeroed) }.then(|| request.serve(state))?
        })
    }
}
