//! The steps, under the lock, by which a shared heap gives memory back.

use core::num::NonZeroUsize;
use core::ptr::NonNull;

use super::Source;
use super::kept::{Idle, Tail};
use super::state::{Change, State};
use crate::heap::block::{Block, WORD};
use crate::heap::region::Region;

/// A block of this many of the source's units may be discarded when it is freed.
const UNITS_IN_A_LARGE_BLOCK: usize = 16;

/// What a source says about taking memory back. It is asked before the lock is taken.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    unit: NonZeroUsize,
    limit: usize,
}

impl Terms {
    /// `None` if the source takes nothing back.
    #[inline]
    pub(super) fn of(source: &impl Source) -> Option<Terms> {
        Some(Terms { unit: source.release_unit()?, limit: source.keep_limit() })
    }

    #[inline]
    pub(super) fn is_large(self, len: usize) -> bool {
        len / UNITS_IN_A_LARGE_BLOCK >= self.unit.get()
    }
}

/// One step of a pass over regions or blocks, which takes one hold of the lock.
pub(super) enum Step<T> {
    Offer(T),
    Skip,
    Done,
}

/// Pages to discard, and the free block that looks allocated meanwhile.
pub(super) struct Hole {
    pub(super) block: Option<Block>,
    pub(super) pages: NonNull<[u8]>,
}

impl State {
    /// Notes the tail that a free has left in the region last used. Says whether to offer it.
    #[inline]
    pub(super) fn note_free(&mut self, terms: Terms) -> bool {
        // SAFETY: the Region has just been found.
        self.heap.regions.recent().is_some_and(|region| unsafe { self.note_tail(region, terms) })
            && self.tails.judge_last(terms.limit, self.free())
    }

    /// Says whether the region has a tail that could go back.
    ///
    /// # Safety
    ///
    /// `region` is as the record of a **Region** now has it.
    #[inline]
    unsafe fn note_tail(&mut self, region: Region, terms: Terms) -> bool {
        // SAFETY: the contract is the same, so it is a Region.
        let len = unsafe { self.len_without_tail(region, terms) }.map(|kept| region.len - kept);
        let Some(len) = len.filter(|&len| self.tails.is_worth_offering(len, region.len)) else {
            return false;
        };
        // SAFETY: it is a Region here.
        let is_counted = unsafe { self.heap.regions.set_counted(region, true) };
        self.tails.note(Tail {
            start: region.start.addr().get(),
            len,
            region_len: region.len,
            is_counted,
        });
        true
    }

    /// The length to which the source could cut a region, if that is less than it has.
    ///
    /// # Safety
    ///
    /// `region` is as the record of a **Region** now has it.
    #[inline]
    unsafe fn len_without_tail(&self, region: Region, terms: Terms) -> Option<usize> {
        // SAFETY: the Region is one of this heap's, by the contract, and the lock keeps it so.
        let least = unsafe { self.heap.least_len(region, 0) };
        let len = least.checked_next_multiple_of(terms.unit.get())?;
        (len < region.len && region.is_sourced).then_some(len)
    }

    /// Cuts off the next tail that was kept, for the source to be offered. With `spares_newest`,
    /// the newest region keeps its own.
    pub(super) fn start_release(&mut self, terms: Terms, spares_newest: bool) -> Step<Change> {
        if self.is_resizing() || self.is_paused {
            return Step::Done;
        }
        let (regions, spared) = (&self.heap.regions, spares_newest.then_some(self.newest.addr()));
        let next_from =
            |address| regions.first_from(address).map(|it| it.start.addr().get()..it.end());
        let Some(start) = self.tails.pop(spared, next_from) else { return Step::Done };
        let Some(region) = regions.first_from(start) else { return Step::Skip };
        // SAFETY: the Region has just been found, and keeps its allocated blocks.
        unsafe {
            self.heap.regions.set_counted(region, false);
            if spared == Some(region.start.addr().get()) {
                self.note_tail(region, terms);
                return Step::Skip;
            }
            let Some(new_len) = self.len_without_tail(region, terms) else { return Step::Skip };
            self.resizing = region.start.as_ptr();
            self.forget_zeroes(self.resizing);
            self.heap.set_len(region, new_len);
            Step::Offer(Change { region: region.bytes(), new_len })
        }
    }

    /// Ends a release with the source's answer.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. Unless the tail `is_taken`, it is still fit for a **Region**.
    pub(super) unsafe fn end_release(&mut self, change: Change, is_taken: bool) {
        let whole = self.end(change);
        if is_taken {
            return;
        }
        // SAFETY: by Sourced, the Region still ends where the tail was cut off. The source kept
        // those bytes for us, so no other Region overlaps them.
        unsafe {
            match change.new_len {
                0 => _ = self.heap.add(whole),
                len => self.heap.set_len(Region { len, ..whole }, whole.len),
            }
        }
        self.tails.note_refusal(whole.len - change.new_len, self.free());
    }

    /// Starts to discard the bytes of a live block from `offset` on, which are about to be freed,
    /// if they are many and enough such bytes are already idle.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `offset` usable bytes.
    #[inline]
    pub(super) unsafe fn start_shedding(
        &mut self,
        ptr: NonNull<u8>,
        offset: usize,
        terms: Terms,
    ) -> Option<NonNull<[u8]>> {
        // SAFETY: the block is in the Tiling.
        unsafe {
            let block = self.heap.live_block(ptr)?;
            let len = block.size() - WORD - offset;
            if !terms.is_large(len) || self.idle.admit(len, self.heap.used, terms.limit) {
                return None;
            }
            self.start_discard(block, offset, terms)
        }
    }

    /// Starts a pass over the free blocks, and gives the place of its first in their order.
    pub(super) fn first_hole(&mut self, terms: Terms) -> (usize, usize) {
        self.idle = Idle::NONE;
        (terms.unit.get(), 0)
    }

    /// Withholds the next large free block from the size and the address in `next`, for the source
    /// to discard. Unless it `discards`, it is only asked whether it does: with no bytes of that
    /// block, which stays free and stays next.
    pub(super) fn start_hole(
        &mut self,
        next: &mut (usize, usize),
        terms: Terms,
        discards: bool,
    ) -> Step<Hole> {
        let Some(block) = self.heap.free.classes.first_from(next.0, next.1) else {
            return Step::Done;
        };
        // SAFETY: the block is Listed. The source may write it, so Zeroed must leave it out.
        unsafe {
            *next = (block.free_size(), block.address() + 1);
            let Some(pages) = self.start_discard(block, 0, terms) else { return Step::Skip };
            if !discards {
                next.1 = block.address();
                return Step::Offer(Hole {
                    block: None,
                    pages: NonNull::slice_from_raw_parts(pages.cast(), 0),
                });
            }
            self.zeroed.spend(block.payload(), next.0 - WORD);
            self.heap.withhold(block);
            Step::Offer(Hole { block: Some(block), pages })
        }
    }

    /// Counts a call to discard the whole units in a block from `offset` on, if one can be made.
    ///
    /// # Safety
    ///
    /// `block` is in the **Tiling**.
    #[cold]
    unsafe fn start_discard(
        &mut self,
        block: Block,
        offset: usize,
        terms: Terms,
    ) -> Option<NonNull<[u8]>> {
        let region = self.heap.regions.first_from(block.address())?;
        let (at, unit) = (block.address() - region.start.addr().get(), terms.unit.get());
        let start = (at + WORD + offset).checked_next_multiple_of(unit)?;
        // SAFETY: the block is in the Tiling.
        let end = (at + unsafe { block.size() }) / unit * unit;
        if start >= end || !region.is_sourced || self.is_paused {
            return None;
        }
        self.calls += 1;
        // SAFETY: the pages are inside the block, and so inside the Region.
        Some(NonNull::slice_from_raw_parts(unsafe { region.start.add(start) }, end - start))
    }
}
