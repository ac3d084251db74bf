//! What a shared heap keeps under its lock, and the steps by which it grows.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use super::kept::{Idle, Tails};
use super::zeroed::Zeroed;
use crate::heap::free::LastResort;
use crate::heap::region::{LONGEST, Region};
use crate::heap::{CheckError, Damage, Heap, RegionError, block};

/// A first region, which was named in a `const`.
pub(super) enum Arena {
    Given(*mut u8, usize),
    /// The addresses of memory that is in no Rust allocation, and that the source can extend.
    #[cfg(any(target_arch = "wasm32", doc))]
    Linked(core::ops::Range<*const u8>),
}

/// Invariant (Sourced): a region that is marked as sourced has the length that the source last
/// agreed to, except for the one that is `resizing`.
#[repr(C)]
pub(super) struct State {
    /// The first region, until first use. A `const fn` cannot write its headers.
    pub(super) arena: Option<Arena>,
    pub(super) heap: Heap,
    pub(super) zeroed: Zeroed,
    /// The start of the source's newest region, or null. It is a key, and is never dereferenced.
    pub(super) newest: *mut u8,
    /// The start of the region for which a call to extend or release is under way, or null. Nothing
    /// else may resize that one.
    pub(super) resizing: *mut u8,
    /// How many calls to acquire or discard are under way.
    pub(super) calls: usize,
    /// Whether no call to the source may start.
    pub(super) is_paused: bool,
    /// How many wrappers have taken a number, by which to tell their blocks apart. It wraps.
    pub(super) wrappers: u16,
    pub(super) tails: Tails,
    pub(super) idle: Idle,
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
            calls: 0,
            is_paused: false,
            wrappers: 0,
            tails: Tails::NONE,
            idle: Idle::NONE,
        }
    }

    /// Hands the arena to the heap, and says whether one was waiting.
    #[cold]
    pub(super) fn take_arena(&mut self) -> bool {
        match self.arena.take() {
            None => false,
            // SAFETY: the caller of `with_arena` established Region.
            Some(Arena::Given(start, len)) => unsafe { self.heap.add_region(start, len) }.is_ok(),
            #[cfg(any(target_arch = "wasm32", doc))]
            Some(Arena::Linked(span)) => {
                let len = span.end.addr().saturating_sub(span.start.addr()).min(LONGEST);
                let start = ptr::with_exposed_provenance_mut(span.start.addr());
                // SAFETY: the caller of `from_heap_base` established Region. `WasmMemory` extends
                // any region that ends where the memory does.
                NonNull::new(ptr::slice_from_raw_parts_mut(start, len))
                    .is_some_and(|bytes| unsafe { self.adopt(bytes, false) })
            }
        }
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

    pub(super) fn forget_zeroes(&mut self, region: *mut u8) {
        if region == self.newest {
            self.zeroed = Zeroed::NONE;
        }
    }

    #[inline]
    pub(super) fn is_resizing(&self) -> bool {
        !self.resizing.is_null()
    }

    /// Whether a call to the source is under way.
    pub(super) fn is_calling(&self) -> bool {
        self.is_resizing() || self.calls > 0
    }

    /// The last resort while the heap can still grow: the tail of the newest region, which may have
    /// been made just long enough.
    pub(super) fn newest_tail(&self) -> LastResort {
        LastResort::TryOnly(self.sourced(self.newest).and_then(|region| {
            // SAFETY: the Region has just been found, and ends in a header of the Tiling.
            let closing = unsafe { region.extent().closing() };
            // SAFETY: that header is in the Tiling.
            Some(unsafe { closing.with_free_before() }).filter(|&tail| tail != closing)
        }))
    }

    pub(super) fn diagnose(&mut self) -> Result<(), Damage> {
        self.ready().diagnose()?;
        // SAFETY: the Region has just been found.
        let is_in_place = unsafe { self.zeroed.is_in_place(self.sourced(self.newest)) };
        if is_in_place { Ok(()) } else { Err(Damage { kind: CheckError::Block, address: None }) }
    }

    #[inline]
    pub(super) fn free(&self) -> usize {
        self.heap.capacity - self.heap.used
    }

    pub(super) fn sourced(&self, start: *mut u8) -> Option<Region> {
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
        self.tails.note_growth(region.len - old_len, self.free());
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
    pub(super) fn end(&mut self, change: Change) -> Region {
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
}
