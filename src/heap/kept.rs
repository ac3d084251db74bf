//! Counting the free memory that a heap keeps from its source.
//!
//! Two kinds of free block could go back: a region's tail, and a *hole* of 16 units or more. Each
//! has an entry after its links, which says which of its pages are *clean*: the source has been
//! offered them, or has only just given them. The other pages are *kept*.
//!
//! ```text
//!    | size | links | entry | ..kept.. | ..clean.. | ..kept.. | size |
//! ```
//!
//! A clean span follows its pages as blocks are split and merged. If two meet in one block, the
//! shorter counts as kept again. So the count is never too low.

use core::mem::replace;
use core::num::NonZeroUsize;

use super::Heap;
use super::block::{Block, GRAIN, WORD};
use super::region::{ENOUGH, Region};
use crate::ParentLink;

/// A free block of this many units is a hole. A smaller one is seldom idle for long.
const UNITS_IN_A_HOLE: usize = 16;

const ENTRY_AT: usize = WORD + size_of::<ParentLink>();

/// The most that the heap writes at the start of a free block.
pub(super) const HEAD: usize = ENTRY_AT + size_of::<KeptEntry>();

/// A span of a region, as two offsets from its start. They are multiples of `GRAIN`, so neither
/// reads as a live block's header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offsets {
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Offsets {
    pub(super) const EMPTY: Offsets = Offsets { start: 0, end: 0 };

    #[inline]
    pub(super) fn new(start: usize, end: usize) -> Offsets {
        Offsets { start: start & !(GRAIN - 1), end: end & !(GRAIN - 1) }
    }

    pub(super) fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    fn within(self, other: Offsets) -> Offsets {
        let both = Offsets::new(self.start.max(other.start), self.end.min(other.end));
        if both.len() > 0 { both } else { Offsets::EMPTY }
    }

    /// Both spans if they touch, and otherwise the longer.
    pub(super) fn merge(self, other: Offsets) -> Offsets {
        let both = Offsets::new(self.start.min(other.start), self.end.max(other.end));
        let longer = if self.len() > other.len() { self } else { other };
        if both.len() <= self.len() + other.len() { both } else { longer }
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
struct KeptEntry {
    older: Option<Block>,
    newer: Option<Block>,
    clean: Offsets,
}

/// # Safety
///
/// `block` is free, and is long enough to be **Listed** with an entry.
unsafe fn entry(block: Block) -> *mut KeptEntry {
    // SAFETY: by Tiling, the entry is inside the block.
    unsafe { block.offset(ENTRY_AT) }.0.as_ptr().cast()
}

/// The part of a free block that could go back to the source.
#[derive(Clone, Copy)]
pub(super) struct Pages {
    pub(super) region: Region,
    pub(super) is_tail: bool,
    has_entry: bool,
    pub(super) all: Offsets,
    clean: Offsets,
}

impl Pages {
    pub(super) fn kept(self) -> usize {
        self.all.len() - self.clean.len()
    }

    /// The kept pages before the clean ones, or with none there, those after them.
    pub(super) fn first_kept(self, unit: NonZeroUsize) -> Offsets {
        let Pages { all, clean, .. } = self;
        if clean.start > all.start {
            let end = clean.start.checked_next_multiple_of(unit.get());
            Offsets::new(all.start, end.unwrap_or(all.end)).within(all)
        } else {
            Offsets::new(clean.end / unit * unit.get(), all.end).within(all)
        }
    }
}

/// Invariant (Listed): the blocks that have kept pages are doubly linked through their entries, in
/// the order of their last change. `bytes` is the sum of those pages.
pub(super) struct Kept {
    /// No shorter block has an entry.
    pub(super) least: usize,
    /// The clean pages of the blocks that a call has unlisted, for the next block that it lists.
    pub(super) in_hand: Offsets,
    /// It is a pointer so that a program whose source takes nothing back links none of the
    /// counting.
    recount: Option<unsafe fn(&mut Heap, Block, usize, bool)>,
    /// A multiple both of the source's unit and of `GRAIN`.
    pub(super) unit: NonZeroUsize,
    pub(super) bytes: usize,
    pub(super) oldest: Option<Block>,
    newest: Option<Block>,
}

impl Kept {
    pub(super) const NONE: Kept = Kept {
        least: usize::MAX,
        in_hand: Offsets::EMPTY,
        recount: None,
        unit: NonZeroUsize::MAX,
        bytes: 0,
        oldest: None,
        newest: None,
    };

    /// Comes before the first region that tracks kept pages. Later calls change nothing.
    pub(super) fn start(&mut self, unit: NonZeroUsize) {
        if self.recount.is_none() {
            let factor = NonZeroUsize::new(GRAIN >> unit.trailing_zeros().min(GRAIN.ilog2()));
            self.unit = factor.map_or(unit, |factor| unit.saturating_mul(factor));
            self.least = self.unit.get().saturating_sub(ENOUGH).max(HEAD + WORD);
            self.recount = Some(Heap::recount);
        }
    }

    /// # Safety
    ///
    /// Each block is **Listed** with an entry, or is about to be.
    unsafe fn link(&mut self, older: Option<Block>, newer: Option<Block>) {
        // SAFETY: each block is free, and is long enough to be Listed with an entry.
        unsafe {
            *older.map_or(&raw mut self.oldest, |it| &raw mut (*entry(it)).newer) = newer;
            *newer.map_or(&raw mut self.newest, |it| &raw mut (*entry(it)).older) = older;
        }
    }
}

impl Heap {
    /// Makes a span into a free block, and counts its kept pages.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling** between allocated blocks, and is not empty. The caller
    /// sees that the block after it is flagged as following a free one.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn list(&mut self, block: Block, size: usize) {
        // SAFETY: the caller hands over the span, which becomes Listed.
        unsafe {
            self.free.insert(block, size);
            self.track(block, size, true);
        }
    }

    /// Takes a free block out of its lists.
    ///
    /// # Safety
    ///
    /// `block` is a free block of the **Tiling**, and has this size.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn unlist(&mut self, block: Block, size: usize) {
        // SAFETY: the block is Listed where its size says.
        unsafe {
            self.free.remove(block, size);
            self.track(block, size, false);
        }
    }

    /// # Safety
    ///
    /// As for [`recount`](Self::recount).
    #[inline]
    unsafe fn track(&mut self, block: Block, size: usize, is_listed: bool) {
        if size >= self.kept.least {
            crate::hint::cold_path();
            // SAFETY: the contract is the same, so Listed is kept.
            self.kept.recount.inspect(|recount| unsafe { recount(self, block, size, is_listed) });
        }
    }

    /// Adds a block's kept pages to the count if it `is_listed`, and otherwise takes them off. Its
    /// clean pages come from `in_hand`, or go there.
    ///
    /// # Safety
    ///
    /// The free block has this size. It has just been **Listed**, or has just stopped being so.
    unsafe fn recount(&mut self, block: Block, size: usize, is_listed: bool) {
        let Some(mut pages) = self.pages_of(block, size).filter(|it| it.has_entry) else { return };
        let kept = &mut self.kept;
        // SAFETY: the block has room for an entry, and by Listed so have those that it leads to.
        unsafe {
            if is_listed {
                let clean = replace(&mut kept.in_hand, Offsets::EMPTY).within(pages.all);
                // A source takes back only the end of a region, and may want only a whole one.
                let is_offered = clean.end == pages.all.end
                    && (pages.all.start > 0 || clean.start == pages.all.start);
                pages.clean = if is_offered || !pages.is_tail { clean } else { Offsets::EMPTY };
                entry(block).write(KeptEntry { older: None, newer: None, clean: pages.clean });
                if pages.kept() > 0 {
                    kept.bytes += pages.kept();
                    kept.link(kept.newest, Some(block));
                    kept.link(Some(block), None);
                }
            } else {
                let KeptEntry { older, newer, clean } = entry(block).read();
                pages.clean = clean.within(pages.all);
                kept.in_hand = kept.in_hand.merge(pages.clean);
                if pages.kept() > 0 {
                    kept.bytes -= pages.kept();
                    kept.link(older, newer);
                }
            }
        }
    }

    /// The pages of a span, as if none were clean. `None` unless its region tracks them.
    fn pages_of(&self, block: Block, size: usize) -> Option<Pages> {
        let region = self.regions.holding(block).filter(|region| region.tracks_kept)?;
        let (at, unit) = (block.address() - region.start.addr().get(), self.kept.unit);
        let is_tail = at + size + WORD == region.len_with(region.capacity());
        let (start, end) = match is_tail {
            true => (region.len_without(block), region.len),
            false => (at + WORD, (at + size) / unit * unit.get()),
        };
        let all = Offsets::new(start.checked_next_multiple_of(unit.get())?, end);
        let has_entry =
            size >= self.kept.least && (is_tail || size / UNITS_IN_A_HOLE >= unit.get());
        Some(Pages { region, is_tail, has_entry, all, clean: Offsets::EMPTY })
    }

    /// The pages of a free block. `None` unless its region tracks them.
    ///
    /// # Safety
    ///
    /// A **Region** has `size` bytes at `block`, which its header says are free.
    pub(super) unsafe fn pages_in(&self, block: Block, size: usize) -> Option<Pages> {
        let pages = self.pages_of(block, size)?;
        // SAFETY: the block has room for an entry, in the Region. Any span will do for `within`.
        let clean = if pages.has_entry { unsafe { (*entry(block)).clean } } else { Offsets::EMPTY };
        Some(Pages { clean: clean.within(pages.all), ..pages })
    }

    /// The kept bytes that a free block adds to the count.
    ///
    /// # Safety
    ///
    /// As for [`pages_in`](Self::pages_in).
    pub(super) unsafe fn kept_in(&self, block: Block, size: usize) -> usize {
        // SAFETY: the contract is the same, so the block is in a Region.
        unsafe { self.pages_in(block, size) }.filter(|it| it.has_entry).map_or(0, Pages::kept)
    }

    /// The sum of the list, or a block whose entry is wrong. It trusts no link.
    pub(super) fn sum_kept(&self) -> Result<usize, Block> {
        // A cycle would come to some block from a second one, and fail on its `older`.
        let (mut sum, mut at, mut before) = (0, self.kept.oldest, None);
        while let Some(link) = at {
            let blamed = before.unwrap_or(link);
            let (block, size) = self.free_block_at(link.address()).ok_or(blamed)?;
            // SAFETY: the block has just been found in a Region. If it adds bytes, it has an entry.
            let (bytes, KeptEntry { older, newer, .. }) = unsafe {
                (NonZeroUsize::new(self.kept_in(block, size)).ok_or(blamed)?, entry(block).read())
            };
            if older != before {
                return Err(block);
            }
            (sum, at, before) = (bytes.saturating_add(sum).get(), newer, Some(block));
        }
        before.filter(|_| before != self.kept.newest).map_or(Ok(sum), Err)
    }
}
