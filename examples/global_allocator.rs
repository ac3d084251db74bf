//! The heap as a program's global allocator. It starts in a static arena, and asks the system for
//! more when that runs out.
//!
//! It wraps `spin`'s mutex as a kernel would wrap its own lock. The features `lock_api` and
//! `critical-section` supply ready-made ones.
//!
//! ```text
//! cargo run --example global_allocator
//! ```

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::ptr::NonNull;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use spin::mutex::SpinMutex;
use spin::relax::Yield;
use splaylink::heap::{Lock, SharedHeap, Source, Stats};

splaylink::static_heap! {
    /// Every `Box`, `Vec` and `String` in the program lives here.
    #[global_allocator]
    pub static HEAP: SharedHeap<SpinLock, Megabytes> = arena(64 << 10), source(Megabytes::new());
}

/// A lock that never allocates, which `std`'s mutex does not promise.
#[derive(Debug)]
pub struct SpinLock(SpinMutex<(), Yield>);

// SAFETY: the closure runs while the mutex is held.
unsafe impl Lock for SpinLock {
    const UNLOCKED: Self = SpinLock(SpinMutex::new(()));

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        let _guard = self.0.lock();
        f()
    }
}

/// Regions of a mebibyte or more, from the system's allocator.
#[derive(Debug)]
pub struct Megabytes {
    given: AtomicUsize,
}

impl Megabytes {
    const fn new() -> Self {
        Megabytes { given: AtomicUsize::new(0) }
    }

    /// How many regions it has given.
    pub fn given(&self) -> usize {
        self.given.load(Relaxed)
    }
}

// SAFETY: each region is a new allocation that is never freed.
unsafe impl Source for Megabytes {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let layout = Layout::array::<u8>(min_len.max(1 << 20)).ok()?;
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { System.alloc(layout) })?;
        self.given.fetch_add(1, Relaxed);
        Some(NonNull::slice_from_raw_parts(start, layout.size()))
    }
}

fn report(out: &mut impl Write, when: &str) -> io::Result<()> {
    let Stats { used, free, peak, .. } = HEAP.stats();
    let regions = HEAP.source().given();
    writeln!(out, "{when}: {used} bytes used, {free} free, peak {peak}, {regions} regions added")
}

/// Builds a map that outgrows the arena, and logs the state of the heap to `out`.
pub fn run(out: &mut impl Write) -> io::Result<()> {
    report(out, "at the start")?;
    let squares: BTreeMap<u64, String> =
        (0..50_000).map(|number| (number, (number * number).to_string())).collect();
    report(out, &format!("with {} strings", squares.len()))?;
    drop(squares);
    report(out, "after dropping them")?;
    HEAP.check().map_err(io::Error::other)?;
    writeln!(out, "the heap passes its check")
}

fn main() -> io::Result<()> {
    match run(&mut io::stdout()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
