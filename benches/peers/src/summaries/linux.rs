//! Linux's augmented red-black tree. Its drivers are in `native/linux/`.

use std::ffi::c_void;
use std::ptr::NonNull;

use super::contender::{Interval, Intervals};
use super::script::{SPACE, Script, Step};
use crate::race::{Lap, lap};

type Handle = NonNull<c_void>;

// SAFETY: the build script compiles these, with the same signatures and layouts.
unsafe extern "C" {
    fn linux_intervals_create(all: *const Interval, len: usize) -> Option<Handle>;
    fn linux_intervals_destroy(set: Handle);
    fn linux_intervals_visit(set: Handle, batch: *const Interval, len: usize) -> u64;

    fn linux_holes_create(nodes: usize, space: u64) -> Option<Handle>;
    fn linux_holes_destroy(holes: Handle);
    fn linux_holes_replay(holes: Handle, steps: *const Step, len: usize, blocks: *mut u64) -> u64;
}

/// Invariant: the handle came from `linux_intervals_create`, and has not been destroyed.
struct IntervalTree(Handle);

pub fn intervals(all: &[Interval]) -> Box<dyn Intervals> {
    // SAFETY: the pointer and length are a slice's, and the routine copies the intervals.
    let set = unsafe { linux_intervals_create(all.as_ptr(), all.len()) };
    Box::new(IntervalTree(set.expect("out of memory for a peer's nodes")))
}

impl Intervals for IntervalTree {
    unsafe fn visit(&mut self, batch: &[Interval]) -> u64 {
        // SAFETY: the set is live, and the caller vouches for the indices.
        unsafe { linux_intervals_visit(self.0, batch.as_ptr(), batch.len()) }
    }
}

impl Drop for IntervalTree {
    fn drop(&mut self) {
        // SAFETY: the set is live, and this is its last use.
        unsafe { linux_intervals_destroy(self.0) }
    }
}

pub fn first_fit(script: &Script) -> Lap {
    let (steps, mut blocks) = (script.steps(), script.blocks());
    // SAFETY: by the invariant of `Script`, each slot is within `blocks`, only live blocks are
    // freed, and neither the nodes nor the space run out. The handle is destroyed last.
    unsafe {
        let holes = linux_holes_create(script.most_holes(), SPACE)
            .expect("out of memory for a peer's nodes");
        let lap = lap(steps.len(), || {
            linux_holes_replay(holes, steps.as_ptr(), steps.len(), blocks.as_mut_ptr())
        });
        linux_holes_destroy(holes);
        lap
    }
}
