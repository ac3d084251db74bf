//! Memory for a heap under test, with guard bytes wherever it was not given away.

use std::alloc::{self, Layout};
use std::ops::Range;
use std::ptr::NonNull;
use std::slice;

const GUARD: [u8; 4096] = [0xA5; 4096];

pub struct Arena {
    start: NonNull<u8>,
    layout: Layout,
}

// SAFETY: the arena owns its allocation, as a `Box` would.
unsafe impl Send for Arena {}

impl Arena {
    /// It is aligned to its length, up to 1 MiB, so that a run does not depend on its address.
    pub fn new(len: usize) -> Self {
        assert!(len > 0, "an arena needs a length");
        let layout = Layout::from_size_align(len, len.next_power_of_two().min(1 << 20)).unwrap();
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { alloc::alloc(layout) }).expect("the system has memory");
        // SAFETY: these are the bytes of the new allocation.
        unsafe { start.write_bytes(GUARD[0], len) };
        Arena { start, layout }
    }

    pub fn len(&self) -> usize {
        self.layout.size()
    }

    pub fn at(&self, offset: usize) -> *mut u8 {
        assert!(offset <= self.len(), "offset {offset} is outside the arena");
        self.start.as_ptr().wrapping_add(offset)
    }

    /// Writes over bytes that a heap has given back.
    pub fn fill(&self, range: Range<usize>, byte: u8) {
        assert!(range.end <= self.len());
        // SAFETY: the range is inside the arena, and the caller has it back.
        unsafe { self.at(range.start).write_bytes(byte, range.len()) };
    }

    /// Fills bytes that a heap has given back with garbage, which [`Self::assert_untouched`] expects.
    pub fn reclaim(&self, range: Range<usize>) {
        self.fill(range, GUARD[0]);
    }

    /// Checks bytes that were given to no heap.
    pub fn assert_untouched(&self, range: Range<usize>) {
        assert!(range.end <= self.len());
        // SAFETY: the range is inside the arena, which was filled when it was made.
        let bytes = unsafe { slice::from_raw_parts(self.at(range.start), range.len()) };
        let is_intact = bytes.chunks(GUARD.len()).all(|chunk| chunk == &GUARD[..chunk.len()]);
        assert!(is_intact, "a byte in {range:?} was written, outside every region");
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // SAFETY: the allocation is ours, and has this layout.
        unsafe { alloc::dealloc(self.start.as_ptr(), self.layout) };
    }
}
