//! Freeing blocks and giving memory back, with calls to the source in between holds of the lock.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::state::{Change, State};
use super::surplus::{Hole, Step, Terms};
use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::hint::prefetch;

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// As [`Heap::free`](crate::heap::Heap::free), under the lock. O(log n), and it may offer the
    /// source some memory.
    ///
    /// # Safety
    ///
    /// As for [`Heap::free`](crate::heap::Heap::free). What an `Allocator` gives for a size of zero
    /// is not a block. A second free may go unnoticed if the source has
    /// [discarded](Source::discard) anything since the first.
    #[inline]
    pub unsafe fn free(&self, ptr: NonNull<u8>) {
        let Some(terms) = Terms::of(&self.source) else {
            // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
            return self.with(|state| unsafe { state.heap.free(ptr) });
        };
        let free = |state: &mut State| {
            // SAFETY: the block is in the Tiling, and this runs once.
            unsafe { state.heap.free(ptr) };
            state.note_free(terms)
        };
        // SAFETY: the block is in the Tiling.
        let outcome = self.with(|state| match unsafe { state.start_shedding(ptr, 0, terms) } {
            Some(pages) => Err(pages),
            None => Ok(free(state)),
        });
        // SAFETY: the block is still allocated, and its owner has done with it, as Discarded needs.
        if outcome.unwrap_or_else(|pages| unsafe { self.discard(pages, free) }.1) {
            self.release_surplus(terms);
        }
    }

    /// As [`free`](Self::free), with the hint that `Heap::deallocate` takes from a layout.
    ///
    /// # Safety
    ///
    /// As for `free`.
    #[inline]
    pub(super) unsafe fn free_sized(&self, ptr: NonNull<u8>, layout: Layout) {
        prefetch(ptr.as_ptr().wrapping_add(layout.size()));
        // SAFETY: the contract is the same, so the block is in the Tiling.
        unsafe { self.free(ptr) }
    }

    /// Lets the source discard the end of a large block that is sure to shrink to `len` bytes.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, and nobody uses its bytes from `len` on again.
    #[cold]
    pub(super) unsafe fn shed(&self, ptr: NonNull<u8>, len: usize, terms: Terms) {
        // SAFETY: the block is in the Tiling, and stays allocated meanwhile, as Discarded needs.
        unsafe {
            if let Some(pages) = self.with(|state| state.start_shedding(ptr, len, terms)) {
                self.discard(pages, |_| ());
            }
        }
    }

    /// Gives the source all the free memory that it will take, and returns how many bytes it took
    /// back. O(log n) for each region and each large free block, in a hold of the lock for each.
    ///
    /// It offers to [release](Source::release) every free tail, and then to
    /// [discard](Source::discard) the whole pages in every other free block, which the result does
    /// not count. Nobody can allocate from a block while its pages are being discarded, so an
    /// interrupt that cannot wait may then be refused. It offers no tail while the source is being
    /// asked to resize a region, and nothing during a [`pause`](Self::pause).
    ///
    /// The heap also forgets how much free memory it has learnt to keep.
    pub fn trim(&self) -> usize {
        let Some(terms) = Terms::of(&self.source) else { return 0 };
        self.with(|state| state.tails.allow_none());
        let taken = self.release_all(terms);
        let (mut next, mut discards) = (self.with(|state| state.first_hole(terms)), false);
        loop {
            match self.with(|state| state.start_hole(&mut next, terms, discards)) {
                // SAFETY: the block is withheld meanwhile, as Discarded needs, and restored once.
                Step::Offer(Hole { block, pages }) => unsafe {
                    (discards, _) =
                        self.discard(pages, |state| block.map(|it| state.heap.restore(it)));
                    if !discards {
                        return taken;
                    }
                },
                Step::Skip => {}
                Step::Done => return taken,
            }
        }
    }

    /// Offers the source every free tail, and gives the number of bytes taken.
    pub(super) fn release_all(&self, terms: Terms) -> usize {
        self.with(|state| state.tails.note_everywhere());
        let mut taken = 0;
        loop {
            match self.with(|state| self.next_tail(state, terms, false)) {
                Step::Offer(change) => taken += self.release(change, |_, _| ()),
                Step::Skip => {}
                Step::Done => return taken,
            }
        }
    }

    /// Offers the source the tail that this call has just left. If frees on other threads could not
    /// offer theirs meanwhile, it goes on to offer all that was kept.
    #[cold]
    pub(super) fn release_surplus(&self, terms: Terms) {
        // The caller's block has gone, so it must not hear that the call failed.
        without_unwinding(|| {
            loop {
                let step = self.with(|state| match state.tails.is_due() {
                    true => self.next_tail(state, terms, false),
                    false => Step::Done,
                });
                match step {
                    Step::Offer(change) => {
                        _ = self.release(change, |state, len| state.tails.note_surplus(len))
                    }
                    Step::Skip => {}
                    Step::Done => return,
                }
            }
        });
    }

    /// As [`State::start_release`], and tells caches that a region has been cut.
    pub(super) fn next_tail(
        &self,
        state: &mut State,
        terms: Terms,
        spares_newest: bool,
    ) -> Step<Change> {
        let step = state.start_release(terms, spares_newest);
        if let Step::Offer(_) = step {
            self.note_cut();
        }
        step
    }

    /// Completes a release that this call has started. Gives the number of bytes taken, and also
    /// passes that to `then`, under the lock.
    pub(super) fn release(&self, change: Change, then: fn(&mut State, usize)) -> usize {
        // SAFETY: by Sourced, the source knows the region at this length, and the tail is cut off.
        // The source's contract covers a refusal.
        without_unwinding(|| unsafe {
            let is_taken = self.source.release(change.region, change.new_len);
            let taken = if is_taken { change.region.len() - change.new_len } else { 0 };
            self.with(|state| {
                state.end_release(change, is_taken);
                then(state, taken);
            });
            taken
        })
    }

    /// Completes a discard that this call has started, and runs `then` under the lock. Gives the
    /// source's answer and the result.
    ///
    /// # Safety
    ///
    /// The pages are as **Discarded** says, until `then` runs.
    #[cold]
    unsafe fn discard<R>(
        &self,
        pages: NonNull<[u8]>,
        then: impl FnOnce(&mut State) -> R,
    ) -> (bool, R) {
        without_unwinding(|| {
            // SAFETY: by Discarded, nothing uses the pages, and nobody can be given them.
            let is_discarded = unsafe { self.source.discard(pages) };
            self.with(|state| {
                state.calls -= 1;
                (is_discarded, then(state))
            })
        })
    }
}
