//! Counts the memory that a structure holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    // Not atomic: a locked instruction on each allocation would slow the contenders that allocate.
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(freed: usize, allocated: usize) {
    LIVE_BYTES.set(LIVE_BYTES.get().wrapping_sub(freed).wrapping_add(allocated));
}

// SAFETY: `System` serves every call, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller's contract is the same as `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(layout.size(), new_size);
        // SAFETY: the block came from `System`, and the caller vouches for the new size.
        unsafe { System.realloc(block, layout, new_size) }
    }
}

/// The bytes that `make` allocates and that its result still holds.
pub fn held_by<T>(make: impl FnOnce() -> T) -> usize {
    let before = LIVE_BYTES.get();
    let _structure = std::hint::black_box(make());
    LIVE_BYTES.get().wrapping_sub(before)
}
