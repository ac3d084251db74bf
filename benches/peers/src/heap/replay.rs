//! Runs a trace on an allocator, and finds the least memory in which it can.

use std::ptr::NonNull;
use std::time::Instant;

use anyhow::{Context, Result};

use super::allocators::{Allocator, Block};
use crate::race::{Lap, lap, mix};
use crate::trace::{Action, Event, Trace};

/// Replays a trace in a region. Returns `None` if the region is too small.
pub type Replay = fn(&Trace, &mut [u8]) -> Option<Lap>;

/// Memory for a heap, with every page already mapped.
pub fn arena(len: usize) -> Result<Vec<u8>> {
    let mut arena = Vec::new();
    arena
        .try_reserve_exact(len)
        .with_context(|| format!("cannot allocate an arena of {len} bytes"))?;
    arena.resize(len, 1);
    Ok(arena)
}

/// Returns the checksum, or `None` if memory ran out. Each block's first byte is written when it is
/// allocated and read when it is freed, so blocks that collide or lose their contents change it.
///
/// # Safety
///
/// The events must be a trace's, following on from any that `heap` and `blocks` have had, with one entry of `blocks` for each of its slots.
#[inline(never)]
unsafe fn play<A: Allocator>(
    heap: &mut A,
    events: &[Event],
    blocks: &mut [Option<Block>],
) -> Option<u64> {
    let mut checksum = 0;
    for &Event { slot, action } in events {
        // SAFETY: by the invariant of `Trace` the slot is in range, and one that is resized or
        // freed holds a live block of the size given. No size is zero, so each has a first byte.
        unsafe {
            let entry = blocks.get_unchecked_mut(slot as usize);
            match action {
                Action::Allocate(size) => {
                    entry.insert(heap.allocate(size.layout())?).write(slot as u8)
                }
                Action::Resize { from, to } => {
                    *entry =
                        Some(heap.resize(entry.unwrap_unchecked(), from.layout(), to.layout())?);
                }
                Action::Free(size) => {
                    let block = entry.take().unwrap_unchecked();
                    checksum = mix(checksum, block.read().into());
                    heap.free(block, size.layout());
                }
            }
        }
    }
    Some(checksum)
}

/// A [`Replay`] on a new allocator. Only the events are timed.
pub fn replay<A: Allocator>(trace: &Trace, region: &mut [u8]) -> Option<Lap> {
    // SAFETY: the region is borrowed for the whole of this function, which the heap does not leave.
    let mut heap = unsafe { A::over(NonNull::from(region)) }?;
    // Filled by hand, so that its pages are mapped before the clock starts.
    let mut blocks = std::hint::black_box(vec![Some(Block::dangling()); trace.slots()]);
    blocks.fill(None);

    let mut checksum = None;
    let lap = lap(trace.events().len(), || {
        // SAFETY: the events and the number of slots come from one trace.
        checksum = unsafe { play(&mut heap, trace.events(), &mut blocks) };
        checksum.unwrap_or(0)
    });
    checksum?;

    // What the program never freed would pile up in an allocator that outlives the replay.
    if !A::USES_REGION {
        for event in trace.events().iter().rev() {
            let (Action::Allocate(size) | Action::Resize { to: size, .. } | Action::Free(size)) =
                event.action;
            if let Some(block) = blocks[event.slot as usize].take() {
                // SAFETY: the block is live, and the last event on its slot gave it this size.
                unsafe { heap.free(block, size.layout()) };
            }
        }
    }
    Some(lap)
}

/// The nanoseconds that each call to allocate or free takes, in rising order. A call's time is its
/// least in several replays, which leaves out interruptions, less that of reading the clock.
pub fn each_call<A: Allocator>(trace: &Trace, region: &mut [u8]) -> Option<Vec<f64>> {
    let mut least = vec![f64::INFINITY; trace.events().len()];
    let mut clock = f64::INFINITY;
    for _ in 0..15 {
        // SAFETY: the region is borrowed for the whole of this function, which the heap does not leave.
        let mut heap = unsafe { A::over(NonNull::from(&mut *region)) }?;
        let mut blocks = vec![None; trace.slots()];
        for (event, least) in trace.events().chunks(1).zip(&mut least) {
            let before = Instant::now();
            let start = Instant::now();
            // SAFETY: one call after another, these are the events of the trace that has these slots.
            unsafe { play(&mut heap, event, &mut blocks) }?;
            *least = least.min(start.elapsed().as_nanos() as f64);
            clock = clock.min((start - before).as_nanos() as f64);
        }
    }
    // A resize may copy any number of bytes.
    let calls = least.into_iter().zip(trace.events());
    let mut times: Vec<f64> = calls
        .filter(|(_, event)| !matches!(event.action, Action::Resize { .. }))
        .map(|(nanos, _)| nanos - clock)
        .collect();
    times.sort_by(f64::total_cmp);
    Some(times)
}

/// The smallest region that completes the trace, by bisection, to within 0.01%.
pub fn smallest_region(replay: Replay, trace: &Trace, arena: &mut [u8]) -> usize {
    let mut too_small = trace.peak_live_bytes() - 1;
    let mut enough = arena.len();
    while enough - too_small > (too_small / 10_000).max(1) {
        let len = too_small.midpoint(enough);
        match replay(trace, &mut arena[..len]) {
            Some(_) => enough = len,
            None => too_small = len,
        }
    }
    enough
}
