//! Giving free memory back to the source.

use core::ptr::NonNull;

use super::state::{NewLength, State};
use super::turn::Turn;
use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};
use crate::heap::block::Block;
use crate::heap::kept::{Offsets, Pages};
use crate::heap::region::Region;
use crate::heap::withhold::Withheld;

/// A call to the source, which a hold of the lock has prepared.
enum Offer {
    /// A tail that has been cut off, and its pages to discard if it is refused.
    Tail(NewLength, NonNull<[u8]>),
    Hole(Withheld, NonNull<[u8]>),
}

/// By how many `bytes` a heap was over a `limit`. One call offers no more than that, so it ends
/// however fast others are freeing.
struct Excess {
    limit: usize,
    bytes: usize,
}

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Gives the source all the free memory that it will take, and returns how many bytes it took
    /// back. O(log n) for each region and each large free block, in a turn for each.
    ///
    /// It offers to [release](Source::release) every free tail, and to [discard](Source::discard)
    /// the whole pages in every large free block, which the result does not count.
    pub fn trim(&self) -> usize {
        let Some(unit) = self.source.release_unit() else { return 0 };
        let (mut region, mut hole) = (0, (unit.get(), 0));
        self.repeat(|turn| turn.offer_tail(&mut region))
            + self.repeat(|turn| turn.offer_hole(&mut hole))
    }

    /// The most that the heap may keep, if the source takes anything back.
    #[inline]
    pub(super) fn limit(&self) -> Option<usize> {
        self.source.release_unit().map(|_| self.source.keep_limit())
    }

    /// Runs `f` under the lock, and then gives back what that has left over the limit.
    #[inline]
    pub(super) fn with_limit(&self, f: impl FnOnce(&mut State)) {
        let limit = self.limit();
        let kept = self.with(|state| {
            f(state);
            state.heap.kept.bytes
        });
        self.settle(kept, limit);
    }

    /// Gives back any of the `kept` bytes that are over the limit, starting with the oldest.
    #[inline]
    pub(super) fn settle(&self, kept: usize, limit: Option<usize>) {
        if let Some(limit) = limit.filter(|&limit| kept > limit) {
            let mut excess = Excess { limit, bytes: kept - limit };
            self.repeat(|turn| turn.offer_oldest(&mut excess));
        }
    }

    /// Takes turns until `step` says `false`, and gives the bytes that the source took back.
    #[cold]
    fn repeat(&self, mut step: impl FnMut(&mut Turn<'_, L, S>) -> bool) -> usize {
        let turn = || self.in_turn(|turn| step(turn).then_some(turn.released)).flatten();
        // A block may have gone, so its owner must not hear that the call failed.
        without_unwinding(|| core::iter::from_fn(turn).sum())
    }
}

/// Each method makes one offer at most, and says `false` if there was nothing left to look at.
impl<L: Lock, S: Source> Turn<'_, L, S> {
    /// Offers the block that has been kept longest, if there is still an excess.
    fn offer_oldest(&mut self, excess: &mut Excess) -> bool {
        self.offer(|state| {
            let kept = &state.heap.kept;
            let block = kept.oldest.filter(|_| excess.bytes > 0 && kept.bytes > excess.limit)?;
            // SAFETY: a kept block is Listed.
            unsafe {
                let pages = state.heap.pages_in(block, block.free_size())?;
                let span = pages.first_kept(kept.unit);
                excess.bytes = excess.bytes.saturating_sub(span.len().min(pages.kept()));
                Some(state.start_offer(block, pages, span))
            }
        })
    }

    /// Offers the tail of the first region that ends after `next`.
    pub(super) fn offer_tail(&mut self, next: &mut usize) -> bool {
        self.offer(|state| {
            let region = state.heap.regions.first_from(*next)?;
            *next = region.end();
            // SAFETY: the Region has just been found.
            Some(unsafe { state.start_release(region) })
        })
    }

    /// Offers the first large free block from the size and the address in `next`.
    fn offer_hole(&mut self, next: &mut (usize, usize)) -> bool {
        self.offer(|state| {
            let block = state.heap.free.classes.first_from(next.0, next.1)?;
            // SAFETY: the block is Listed.
            unsafe {
                *next = (block.free_size(), block.address() + 1);
                let pages =
                    state.heap.pages_in(block, next.0).filter(|it| !it.is_tail && it.kept() > 0);
                Some(pages.and_then(|pages| state.start_offer(block, pages, pages.all)))
            }
        })
    }

    /// Runs `start` under the lock, and makes the offer that it gives. From `start`, `None` means
    /// that nothing is left, and `Some(None)` that this step has nothing to offer.
    fn offer(&mut self, start: impl FnOnce(&mut State) -> Option<Option<Offer>>) -> bool {
        let source = &self.heap.source;
        let Some(offer) = self.with(|state| {
            let offer = start(state);
            if let Some(Some(Offer::Tail(..))) = offer {
                self.heap.note_cut();
            }
            offer
        }) else {
            return false;
        };
        // SAFETY: by Sourced, the source knows a tail's region at this length, and its contract
        // covers a refusal. Until the hold that follows, the pages are as Discarded says.
        without_unwinding(|| unsafe {
            match offer {
                Some(Offer::Tail(change, pages)) => {
                    let is_taken = source.release(change.region.bytes(), change.new_len);
                    if is_taken {
                        self.released += change.region.len - change.new_len;
                    } else if !pages.is_empty() {
                        source.discard(pages);
                    }
                    self.with(|state| state.end_release(change, is_taken));
                }
                Some(Offer::Hole(block, pages)) => {
                    source.discard(pages);
                    self.with(|state| state.heap.restore(block));
                }
                None => {}
            }
        });
        true
    }
}

impl State {
    /// Takes a tail, or a `span` of a hole, out of use. If the source cannot have it, this only
    /// marks it clean.
    ///
    /// # Safety
    ///
    /// `block` is **Listed** and has these `pages`, of which `span` is whole units.
    unsafe fn start_offer(&mut self, block: Block, pages: Pages, span: Offsets) -> Option<Offer> {
        let region = pages.region;
        // SAFETY: the block is Listed, and its pages are inside its Region. If it is the source's
        // and no tail, Zeroed has none of its bytes.
        unsafe {
            if region.is_sourced && pages.is_tail {
                return self.start_release(region);
            }
            let withheld = self.heap.withhold(block, span);
            if !(region.is_sourced && self.discards) {
                self.heap.restore(withheld);
                return None;
            }
            let start = region.start.add(span.start);
            Some(Offer::Hole(withheld, NonNull::slice_from_raw_parts(start, span.len())))
        }
    }

    /// Cuts off a region's free tail, if the source could take that back.
    ///
    /// # Safety
    ///
    /// `region` is as the record of a **Region** now has it.
    unsafe fn start_release(&mut self, region: Region) -> Option<Offer> {
        let unit = Some(self.heap.kept.unit).filter(|_| region.is_sourced && region.tracks_kept)?;
        // SAFETY: the Region keeps its allocated blocks, and the pages are inside it.
        unsafe {
            let least = self.heap.least_len(region, 0).checked_next_multiple_of(unit.get());
            let new_len = least.filter(|&len| len < region.len)?;
            // INVARIANT: no caller can resize the region until the source has answered, which keeps
            // Sourced.
            self.resizing = region.start.as_ptr();
            self.forget_zeroes(self.resizing);
            self.heap.set_len(region, new_len);
            let len = if self.discards { (region.len - new_len) / unit * unit.get() } else { 0 };
            let pages = NonNull::slice_from_raw_parts(region.start.add(new_len), len);
            Some(Offer::Tail(NewLength { region, new_len }, pages))
        }
    }

    /// Ends a release with the source's answer.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. Unless the tail `is_taken`, it is still fit for a **Region**.
    unsafe fn end_release(&mut self, NewLength { region, new_len }: NewLength, is_taken: bool) {
        self.resizing = core::ptr::null_mut();
        // SAFETY: by Sourced, the Region still ends where the tail was cut off. If the source kept
        // those bytes for us, no other Region overlaps them.
        unsafe {
            match new_len {
                _ if is_taken => {}
                0 => _ = self.heap.add(region),
                len => self.heap.set_len(Region { len, ..region }, region.len),
            }
        }
    }
}
