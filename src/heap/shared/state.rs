//! What a shared heap keeps under its lock, and the steps by which it grows.

use core::alloc::Layout;
use core::num::NonZeroUsize;
use core::ptr::{self, NonNull};

use super::zeroed::Zeroed;
use crate::heap::region::{LONGEST, Region};
use crate::heap::{Heap, RegionError, block};

/// A first region, which was named in a `const`.
pub(super) enum Arena {
    Given(*mut u8, usize),
    /// The addresses of memory that the linker left spare. It is in no Rust allocation, and the
    /// source can extend it.
    #[cfg(any(target_arch = "wasm32", doc))]
    FromLinker(core::ops::Range<*const u8>),
}

/// Invariant (Sourced): a region that is marked as sourced has the length that the source last
/// agreed to, except for the one that is `resizing`.
#[repr(C)]
pub(in crate::heap) struct State {
    /// The first region, until first use. A `const fn` cannot write its headers.
    pub(super) arena: Option<Arena>,
    pub(in crate::heap) heap: Heap,
    pub(super) zeroed: Zeroed,
    /// The start of the source's newest region, or null. It is a key, and is never dereferenced.
    pub(super) newest: *mut u8,
    /// The start of the region for which a call to extend or release is under way, or null. Nothing
    /// else may resize that one.
    pub(super) resizing: *mut u8,
    /// Whether the source discards pages.
    pub(super) discards: bool,
    /// How many `Checked` wrappers have taken a number, by which to tell their blocks apart. It
    /// wraps.
    pub(in crate::heap) last_owner: u16,
}

// SAFETY: the arena is a Region, which any thread may use.
unsafe impl Send for State {}

/// A change to a region's length that the source is to be asked for.
#[derive(Clone, Copy)]
pub(super) struct NewLength {
    pub(super) region: Region,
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
            discards: false,
            last_owner: 0,
        }
    }

    /// Hands the arena to the heap, if one is waiting. Says whether that added a region.
    #[cold]
    pub(super) fn take_arena(&mut self) -> bool {
        match self.arena.take() {
            None => false,
            // SAFETY: the caller of `with_arena` established Region.
            Some(Arena::Given(start, len)) => unsafe { self.heap.add_region(start, len) }.is_ok(),
            #[cfg(any(target_arch = "wasm32", doc))]
            Some(Arena::FromLinker(span)) => {
                let len = span.end.addr().saturating_sub(span.start.addr()).min(LONGEST);
                let start = ptr::with_exposed_provenance_mut(span.start.addr());
                // SAFETY: the caller of `from_heap_base` established Region. `WasmMemory` extends
                // any region that ends where the memory does.
                NonNull::new(ptr::slice_from_raw_parts_mut(start, len))
                    .is_some_and(|bytes| unsafe { self.adopt(bytes, false, None) })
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
        if !start.is_null() && start == self.resizing {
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

    /// Takes a new region from a source with this release `unit`. Says whether it could.
    ///
    /// # Safety
    ///
    /// The source has just given it, which establishes **Region**, with zeroes if `is_zeroed`.
    pub(super) unsafe fn adopt(
        &mut self,
        bytes: NonNull<[u8]>,
        is_zeroed: bool,
        unit: Option<NonZeroUsize>,
    ) -> bool {
        let tracks_kept = unit.inspect(|&unit| self.heap.kept.start(unit)).is_some();
        let region =
            Region { start: bytes.cast(), len: bytes.len(), is_sourced: true, tracks_kept };
        // SAFETY: the caller establishes Region.
        let is_added = unsafe { self.heap.add(region) }.is_ok();
        if is_added {
            (self.newest, self.zeroed) = (region.start.as_ptr(), Zeroed::NONE);
            if is_zeroed {
                self.zeroed.extend(region, 0);
            }
        }
        is_added
    }

    /// Starts to extend the newest region for `layout`. Unless it `counts_on_tail`, it asks for
    /// enough even if another thread takes the free tail meanwhile.
    ///
    /// # Safety
    ///
    /// `resized` is a live block of the **Tiling**.
    pub(super) unsafe fn start_extension(
        &mut self,
        layout: Layout,
        resized: Option<NonNull<u8>>,
        counts_on_tail: bool,
    ) -> Option<NewLength> {
        let region = self.heap.regions.starting_at(self.newest).ok().filter(|it| it.is_sourced)?;
        let new_len = if counts_on_tail {
            // SAFETY: the Region has just been found, and a block that is being resized is live.
            unsafe { self.heap.len_to_hold(region, layout, resized) }
        } else {
            region.len.saturating_add(block::size_at_any_address(layout))
        };
        (region.len < new_len && new_len <= LONGEST).then(|| {
            self.resizing = region.start.as_ptr();
            NewLength { region, new_len }
        })
    }

    /// Ends an extension with the source's answer. Says whether the heap got all that it asked for.
    ///
    /// # Safety
    ///
    /// `change` is the one under way. The source has made that **Region** as long as it `agreed`,
    /// with zeroes if `is_zeroed`.
    pub(super) unsafe fn end_extension(
        &mut self,
        change: NewLength,
        agreed: Option<usize>,
        is_zeroed: bool,
    ) -> bool {
        let region = change.region;
        self.resizing = ptr::null_mut();
        let Some(len) = agreed else { return false };
        // SAFETY: by Sourced, the Region still has the length that the source has extended.
        unsafe {
            if self.heap.extend(region, len).is_err() {
                self.heap.regions.update(Region { is_sourced: false, ..region });
                self.forget_zeroes(region.start.as_ptr());
                return false;
            }
        }
        if is_zeroed {
            self.zeroed.extend(Region { len, ..region }, region.len);
        }
        len >= change.new_len
    }
}
