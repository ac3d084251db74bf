//! What a shared heap keeps under its lock, and each step of its dealings with a source.

use core::alloc::Layout;
use core::num::NonZeroUsize;
use core::ptr::{self, NonNull};

use super::zeroed::Zeroed;
use crate::heap::region::{LONGEST, Region};
use crate::heap::{CheckError, Heap, RegionError, block};

/// Invariant (Sourced): a region that is marked as sourced has the length that the source last
/// agreed to, except for the one that is `resizing`.
#[repr(C)]
pub(super) struct State {
    /// The region from `with_arena`, until first use. A `const fn` cannot write its headers.
    pub(super) arena: Option<(*mut u8, usize)>,
    pub(super) heap: Heap,
    pub(super) zeroed: Zeroed,
    /// The start of the source's newest region, or null. It is a key, and is never dereferenced.
    newest: *mut u8,
    /// The start of the region for which a call to extend or release is under way, or null. Nothing
    /// else may resize that one.
    resizing: *mut u8,
    /// How many calls to acquire are under way.
    pub(super) acquiring: usize,
    /// The bytes that have gone back to the source, and have not been asked for again.
    released: usize,
    /// No memory goes back while this much or less is free.
    keep: usize,
}

// SAFETY: the arena is a Region, which any thread may use.
unsafe impl Send for State {}

/// A change to a region's length that the source is to be asked for, with the lock released.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) region: NonNull<[u8]>,
    pub(super) new_len: usize,
}

impl State {
    pub(super) const fn new() -> Self {
        State {
            arena: None,
            heap: Heap::new(),
            zeroed: Zeroed::NONE,
            newest: ptr::null_mut(),
            resizing: ptr::null_mut(),
            acquiring: 0,
            released: 0,
            keep: 0,
        }
    }

    /// Hands the arena to the heap, and says whether one was waiting.
    #[cold]
    pub(super) fn take_arena(&mut self) -> bool {
        let Some((start, len)) = self.arena.take() else { return false };
        // SAFETY: the caller of `with_arena` established Region.
        unsafe { self.heap.add_region(start, len) }.is_ok()
    }

    /// The heap, once it has taken over the arena.
    pub(super) fn ready(&mut self) -> &mut Heap {
        self.take_arena();
        &mut self.heap
    }

    /// The heap, for a caller that may resize the region at `start` itself.
    pub(super) fn ready_to_resize(&mut self, start: *mut u8) -> Result<&mut Heap, RegionError> {
        if self.is_resizing() && start == self.resizing {
            return Err(RegionError::Busy);
        }
        self.forget_zeroes(start);
        Ok(self.ready())
    }

    fn forget_zeroes(&mut self, region: *mut u8) {
        if region == self.newest {
            self.zeroed = Zeroed::NONE;
        }
    }

    #[inline]
    pub(super) fn is_resizing(&self) -> bool {
        !self.resizing.is_null()
    }

    pub(super) fn check(&mut self) -> Result<(), CheckError> {
        self.ready().check()?;
        let newest = self.sourced(self.newest);
        // SAFETY: the Region has just been found.
        if unsafe { self.zeroed.is_in_place(newest) } { Ok(()) } else { Err(CheckError::Block) }
    }

    #[inline]
    pub(super) fn free(&self) -> usize {
        self.heap.capacity - self.heap.used
    }

    fn sourced(&mut self, start: *mut u8) -> Option<Region> {
        self.heap.regions.starting_at(start).ok().filter(|region| region.is_sourced)
    }

    /// Takes a new region from the source. Says whether it could.
    ///
    /// # Safety
    ///
    /// The source has just given it, which establishes **Region**, with zeroes if `is_zeroed`.
    pub(super) unsafe fn adopt(&mut self, bytes: NonNull<[u8]>, is_zeroed: bool) -> bool {
        let region = Region { start: bytes.cast(), len: bytes.len(), is_sourced: true };
        // SAFETY: the caller establishes Region.
        let is_added = unsafe { self.heap.add(region) }.is_ok();
        if is_added {
            (self.newest, self.zeroed) = (region.start.as_ptr(), Zeroed::NONE);
            self.note_growth(region, 0, is_zeroed);
        }
        is_added
    }

    fn note_growth(&mut self, region: Region, old_len: usize, is_zeroed: bool) {
        if is_zeroed && region.start.as_ptr() == self.newest {
            self.zeroed.extend(region, old_len);
        }
        let again = self.released.min(region.len - old_len);
        if again > 0 {
            self.released -= again;
            self.keep_more(again);
        }
    }

    /// Raises `keep`, after `len` released bytes were refused or had to be asked for again.
    fn keep_more(&mut self, len: usize) {
        self.keep = self.keep.saturating_add(len).max(self.free().saturating_mul(2));
    }

    /// Starts to extend the newest region for `layout`. With `counts_tail` it counts on the free
    /// tail. Otherwise it asks for enough even if another thread takes that tail meanwhile.
    ///
    /// # Safety
    ///
    /// `resized` is a live block of the **Tiling**.
    pub(super) unsafe fn start_extension(
        &mut self,
        layout: Layout,
        resized: Option<NonNull<u8>>,
        counts_tail: bool,
    ) -> Option<Change> {
        let region = self.sourced(self.newest).filter(|_| !self.is_resizing())?;
        let new_len = if counts_tail {
            // SAFETY: the Region has just been found, and a block that is being resized is live.
            unsafe { self.heap.len_to_hold(region, layout, resized) }
        } else {
            region.len.saturating_add(block::size_at_any_address(layout))
        };
        (region.len < new_len && new_len <= LONGEST).then(|| {
            self.resizing = region.start.as_ptr();
            Change { region: region.bytes(), new_len }
        })
    }

    /// Ends the change that is under way, and gives its region as it was before.
    fn end(&mut self, change: Change) -> Region {
        debug_assert_eq!(self.resizing, change.region.as_ptr().cast());
        self.resizing = ptr::null_mut();
        Region { start: change.region.cast(), len: change.region.len(), is_sourced: true }
    }

    /// Ends an extension with the source's answer. Says whether the heap got all that it asked for.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. The source has made that **Region** as long as it `agreed`,
    /// with zeroes if `is_zeroed`.
    pub(super) unsafe fn end_extension(
        &mut self,
        change: Change,
        agreed: Option<usize>,
        is_zeroed: bool,
    ) -> bool {
        let region = self.end(change);
        let Some(len) = agreed else { return false };
        // SAFETY: by Sourced, the Region still has the length that the source has extended.
        unsafe {
            if self.heap.extend(region, len).is_err() {
                self.heap.regions.update(Region { is_sourced: false, ..region });
                self.forget_zeroes(region.start.as_ptr());
                return false;
            }
        }
        self.note_growth(Region { len, ..region }, region.len, is_zeroed);
        len >= change.new_len
    }

    /// Starts to release the tail of the region last used, if more than `keep` bytes are free.
    #[inline]
    pub(super) fn start_surplus(&mut self, unit: NonZeroUsize) -> Option<Change> {
        let region = self.heap.regions.recent().filter(|_| self.free() > self.keep)?;
        // SAFETY: the Region has just been found.
        unsafe { self.start_release(region, unit) }
    }

    /// Starts to release the first tail that it can, of a region that ends after `address`.
    pub(super) fn start_trim(&mut self, mut address: usize, unit: NonZeroUsize) -> Option<Change> {
        loop {
            let region = self.heap.regions.first_from(address)?;
            // SAFETY: the Region has just been found.
            match unsafe { self.start_release(region, unit) } {
                None => address = region.end(),
                change => return change,
            }
        }
    }

    /// Cuts off a region's free tail, for the source to be offered.
    ///
    /// # Safety
    ///
    /// `region` is as the record of a **Region** now has it.
    #[inline]
    unsafe fn start_release(&mut self, region: Region, unit: NonZeroUsize) -> Option<Change> {
        // SAFETY: the Region is one of this heap's, by the contract, and the lock keeps it so.
        let new_len =
            unsafe { self.heap.least_len(region, 0) }.checked_next_multiple_of(unit.get())?;
        if new_len >= region.len || !region.is_sourced || self.is_resizing() {
            return None;
        }
        self.resizing = region.start.as_ptr();
        self.forget_zeroes(self.resizing);
        // SAFETY: the Region keeps its allocated blocks.
        unsafe { self.heap.set_len(region, new_len) };
        Some(Change { region: region.bytes(), new_len })
    }

    /// Ends a release with the source's answer.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. Unless the tail `is_taken`, it is still fit for a **Region**.
    pub(super) unsafe fn end_release(&mut self, change: Change, is_taken: bool) {
        let (whole, tail) = (self.end(change), change.region.len() - change.new_len);
        if is_taken {
            self.released = self.released.saturating_add(tail);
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
        self.keep_more(tail);
    }

    /// Forgets how much free memory it has learnt to keep.
    pub(super) fn keep_none(&mut self) {
        (self.keep, self.released) = (0, 0);
    }
}
