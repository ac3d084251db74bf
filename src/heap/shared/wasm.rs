//! The source of memory for WebAssembly.

use core::ptr::{self, NonNull};

use super::Source;
use crate::heap::region::LONGEST;

const PAGE: usize = 1 << 16;

/// A [`Source`] that grows a WebAssembly module's memory. Only on `wasm32`.
///
/// It extends its region for as long as nothing else grows the memory. New pages are zero, and
/// WebAssembly cannot take any back.
#[derive(Clone, Copy, Debug, Default)]
pub struct WasmMemory;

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
