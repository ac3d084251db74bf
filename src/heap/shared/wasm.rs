//! The source of memory for WebAssembly.

use core::ptr::{self, NonNull};

use super::state::Arena;
use super::{Lock, SharedHeap, Source};
use crate::heap::region::LONGEST;

const PAGE: usize = 1 << 16;

/// A [`Source`] that grows a WebAssembly module's memory. Only on `wasm32`.
///
/// It extends its region for as long as nothing else grows the memory. New pages are zero, and
/// WebAssembly cannot take any back.
#[derive(Clone, Copy, Debug, Default)]
pub struct WasmMemory;

// The linker defines these. Only their addresses mean anything.
unsafe extern "C" {
    static __heap_base: u8;
    static __heap_end: u8;
}

impl<L: Lock> SharedHeap<L, WasmMemory> {
    /// A heap that starts with the memory that the module was linked with and does not use, from
    /// `__heap_base` to `__heap_end`, and then grows the memory if it can. O(1). Only on `wasm32`.
    ///
    /// It is for a module whose memory cannot grow, or is large from the start.
    ///
    /// # Safety
    ///
    /// Nothing else uses that memory: no other heap that was made this way, no `malloc` of a C
    /// library, not `std`'s `System`, and not the host.
    ///
    /// ```
    /// # #[cfg(target_arch = "wasm32")] mod module {
    /// use splaylink::heap::WasmHeap;
    ///
    /// #[global_allocator]
    /// // SAFETY: this is the module's only allocator.
    /// static HEAP: WasmHeap = unsafe { WasmHeap::from_heap_base() };
    /// # }
    /// ```
    #[must_use]
    pub const unsafe fn from_heap_base() -> Self {
        let mut heap = Self::with_source(WasmMemory);
        heap.locked.state.get_mut().arena =
            Some(Arena::FromLinker(&raw const __heap_base..&raw const __heap_end));
        heap
    }
}

/// Adds pages for at least `len` bytes, and gives the address and the length of what it added. The
/// last address of all is left out, since a region needs one after it.
fn grow(len: usize) -> Option<(usize, usize)> {
    let pages = len.div_ceil(PAGE);
    // A refusal is `usize::MAX`, which overflows.
    let start = core::arch::wasm32::memory_grow::<0>(pages).checked_mul(PAGE)?;
    Some((start, pages.saturating_mul(PAGE).min(usize::MAX - start)))
}

// SAFETY: `memory.grow` gives each page once, as zeroes, and it lasts for ever. That establishes
// Region. No Rust allocation has the pages, so a pointer with exposed provenance is good for them
// all.
unsafe impl Source for WasmMemory {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let (start, len) = grow(min_len)?;
        NonNull::new(ptr::slice_from_raw_parts_mut(
            ptr::with_exposed_provenance_mut(start),
            len.min(LONGEST),
        ))
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        let end = region.addr().get() + region.len();
        if core::arch::wasm32::memory_size::<0>().checked_mul(PAGE) != Some(end) {
            return None;
        }
        // Another thread may still have grown the memory first. The pages then go unused.
        let (start, added) = grow(min_len - region.len())?;
        (start == end).then(|| (region.len() + added).min(LONGEST))
    }

    #[inline]
    fn is_zeroed(&self) -> bool {
        true
    }
}
