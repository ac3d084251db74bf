//! What a shared heap keeps under its lock, and each step of its dealings with a source.

use core::alloc::Layout;
use core::num::NonZeroUsize;
use core::ptr::{self, NonNull};

use super::zeroed::Zeroed;
use crate::heap::region::{LONGEST, Region};
use crate::heap::{CheckError, Heap, block};

/// Invariant (Sourced): a region that is marked as sourced has the length that the source last agreed
/// to, except for the one that is being resized while `is_resizing`.
#[repr(C)]
pub(super) struct State {
    /// A region that was promised at compile time, when it could not yet be written.
    pub(super) arena: Option<(*mut u8, usize)>,
    pub(super) heap: Heap,
    pub(super) zeroed: Zeroed,
    /// The start of the source's newest region, or null. It is only ever looked up.
    newest: *mut u8,
    /// Whether a call to extend or release is under way. If the source panics, this stays set, since
    /// the region's length is then unknown.
    is_resizing: bool,
    /// Whether memory has gone back to the source since any last came from it.
    has_released: bool,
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
            is_resizing: false,
            has_released: false,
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
    pub(super) fn ready_to_resize(&mut self, start: *mut u8) -> &mut Heap {
        if start == self.newest {
            self.zeroed = Zeroed::NONE;
        }
        self.ready()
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
        if region.start.as_ptr() == self.newest {
            if is_zeroed {
                self.zeroed.extend(region, old_len);
            } else {
                self.zeroed = Zeroed::NONE;
            }
        }
        if core::mem::take(&mut self.has_released) {
            self.keep_more(region.len - old_len);
        }
    }

    /// Notes that offering `len` bytes was in vain.
    fn keep_more(&mut self, len: usize) {
        self.keep = self.keep.saturating_add(len).max(self.free().saturating_mul(2));
    }

    /// Starts to extend the newest region for `layout`: by just enough if `counts_tail`, and otherwise
    /// by enough whatever happens meanwhile.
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
        let region = self.sourced(self.newest).filter(|_| !self.is_resizing)?;
        let new_len = if counts_tail {
            // SAFETY: the Region has just been found, and the caller vouches for the block.
            unsafe { self.heap.len_to_hold(region, layout, resized) }
        } else {
            region.len.saturating_add(block::sure_for(layout))
        };
        self.is_resizing = region.len < new_len && new_len <= LONGEST;
        self.is_resizing.then_some(Change { region: region.bytes(), new_len })
    }

    /// Ends an extension with the source's answer. Says whether the heap got all that it asked for.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. The source has made that **Region** as long as it `agreed`, with
    /// zeroes if `is_zeroed`.
    pub(super) unsafe fn end_extension(
        &mut self,
        change: Change,
        agreed: Option<usize>,
        is_zeroed: bool,
    ) -> bool {
        debug_assert!(self.is_resizing);
        self.is_resizing = false;
        // A caller may have resized the region meanwhile, and it is then no longer the source's.
        let (Some(len), Some(region)) = (agreed, self.sourced(change.region.as_ptr().cast()))
        else {
            return false;
        };
        // SAFETY: the Region has just been found, and by Sourced it ends where the new bytes start.
        unsafe {
            if self.heap.extend(region, len).is_err() {
                self.heap.regions.update(Region { is_sourced: false, ..region });
                self.ready_to_resize(region.start.as_ptr());
                return false;
            }
        }
        self.note_growth(Region { len, ..region }, region.len, is_zeroed);
        len >= change.new_len
    }

    /// Starts to release the tail of the region last used, if there is more free than should be kept.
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
        // SAFETY: the caller vouches for the Region.
        let new_len =
            unsafe { self.heap.least_len(region, 0) }.checked_next_multiple_of(unit.get())?;
        if new_len >= region.len || !region.is_sourced || self.is_resizing {
            return None;
        }
        self.is_resizing = true;
        // SAFETY: the Region keeps its allocated blocks.
        unsafe { self.ready_to_resize(region.start.as_ptr()).set_len(region, new_len) };
        Some(Change { region: region.bytes(), new_len })
    }

    /// Ends a release with the source's answer.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. Unless the tail `is_taken`, it is still fit for a **Region**.
    pub(super) unsafe fn end_release(&mut self, change: Change, is_taken: bool) {
        debug_assert!(self.is_resizing);
        self.is_resizing = false;
        self.has_released |= is_taken;
        if is_taken {
            return;
        }
        let whole =
            Region { start: change.region.cast(), len: change.region.len(), is_sourced: true };
        // SAFETY: the caller vouches for the tail, and by Sourced the rest still ends where that starts.
        // The bytes were the source's all along, so no other Region can have any of them.
        unsafe {
            if change.new_len == 0 {
                let _ = self.heap.add(whole);
            } else if let Some(rest) = self.sourced(whole.start.as_ptr()) {
                self.heap.set_len(rest, whole.len);
            }
        }
        self.keep_more(whole.len - change.new_len);
    }

    /// Forgets how much free memory it has learnt to keep.
    pub(super) fn keep_none(&mut self) {
        self.keep = 0;
    }
}
