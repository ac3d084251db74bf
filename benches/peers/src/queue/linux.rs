//! Linux's red-black tree as a queue of timers. Its driver is `native/linux/timers.c`.

use std::ffi::c_void;
use std::ptr::NonNull;

use super::contender::{Cancelling, Queue};
use super::resets::Reset;

type Handle = NonNull<c_void>;
type ResetRoutine = unsafe extern "C" fn(queue: Handle, resets: *const Reset, len: usize) -> u64;

// SAFETY: the build script compiles these, with the same signatures and layouts.
unsafe extern "C" {
    fn linux_timers_create(deadlines: *const u64, len: usize) -> Option<Handle>;
    fn linux_timers_destroy(queue: Handle);
    fn linux_timers_postpone(queue: Handle, delays: *const u64, len: usize) -> u64;
    fn linux_timers_reset_by_address(queue: Handle, resets: *const Reset, len: usize) -> u64;
    fn linux_timers_reset_by_key(queue: Handle, resets: *const Reset, len: usize) -> u64;
    fn linux_timers_list(queue: Handle) -> u64;
}

/// Invariant: the handle came from `linux_timers_create`, has a timer, and has not been destroyed.
struct Timers(Handle);

impl Timers {
    fn new(deadlines: &[u64]) -> Self {
        assert!(!deadlines.is_empty(), "the driver needs an earliest timer");
        // SAFETY: the pointer and length are a slice's, and the routine copies the deadlines.
        let queue = unsafe { linux_timers_create(deadlines.as_ptr(), deadlines.len()) };
        Self(queue.expect("out of memory for a peer's nodes"))
    }
}

impl Drop for Timers {
    fn drop(&mut self) {
        // SAFETY: the queue is live, and this is its last use.
        unsafe { linux_timers_destroy(self.0) }
    }
}

pub fn postponing(deadlines: &[u64]) -> Box<dyn Queue> {
    Box::new(Timers::new(deadlines))
}

impl Queue for Timers {
    fn postpone(&mut self, delays: &[u64]) -> u64 {
        // SAFETY: the queue is live and has a timer, and the pointer and length are a slice's.
        unsafe { linux_timers_postpone(self.0, delays.as_ptr(), delays.len()) }
    }
}

struct Canceller {
    timers: Timers,
    routine: ResetRoutine,
}

pub fn cancelling_by_address(deadlines: &[u64]) -> Box<dyn Cancelling> {
    Box::new(Canceller { timers: Timers::new(deadlines), routine: linux_timers_reset_by_address })
}

pub fn cancelling_by_key(deadlines: &[u64]) -> Box<dyn Cancelling> {
    Box::new(Canceller { timers: Timers::new(deadlines), routine: linux_timers_reset_by_key })
}

impl Cancelling for Canceller {
    unsafe fn reset(&mut self, resets: &[Reset]) -> u64 {
        // SAFETY: the queue is live and has a timer, and the caller vouches for the resets.
        unsafe { (self.routine)(self.timers.0, resets.as_ptr(), resets.len()) }
    }

    fn drain(self: Box<Self>) -> u64 {
        // SAFETY: the queue is live.
        unsafe { linux_timers_list(self.timers.0) }
    }
}
