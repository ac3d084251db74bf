//! `timers` fires in order, and allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::io::Cursor;

use crate::program::run;

#[path = "../../examples/timers.rs"]
#[expect(dead_code, reason = "its `main` runs only as a program")]
mod example;

/// At 200 the resend has waited longer than the blink. The reply cancels the resend at 400, and
/// moves the idle timer from 300 to 550.
const LOG: &str = "\
100 ms: Blink
200 ms: Resend
200 ms: Blink
250 ms: Reply
300 ms: Blink
400 ms: Blink
500 ms: Blink
550 ms: Idle
";

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get().wrapping_add(1));
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_in(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn timers_repeat_and_can_be_cancelled_and_rescheduled() {
    assert_eq!(run("timers", &[], "").success(), LOG);
}

#[test]
fn the_timers_allocate_nothing() {
    assert_eq!(allocations_in(|| drop(black_box(Box::new(1)))), 1);

    let mut log = Cursor::new([0; LOG.len()]);
    assert_eq!(allocations_in(|| example::run(&mut log).unwrap()), 0);
    assert_eq!(log.get_ref(), LOG.as_bytes());
}
