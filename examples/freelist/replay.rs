//! Plays the program that made a trace: holds its blocks, and keeps the score.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use crate::free_list::{FreeList, Granule};
use crate::trace::Event;

/// What a trace has come to so far.
#[derive(Clone, Copy, Default)]
pub struct Figures {
    pub events: u64,
    /// The sum of the sizes requested for the live blocks.
    pub live_bytes: usize,
    pub peak_live_bytes: usize,
    /// The largest end offset ever handed out.
    pub high_water_mark: usize,
}

/// A block in use.
struct Live {
    block: NonNull<[u8]>,
    requested: usize,
}

/// A free list, and the blocks that have been taken from it.
pub struct Replay<'arena> {
    list: FreeList<'arena>,
    arena_address: usize,
    live: HashMap<u64, Live>,
    pub figures: Figures,
}

impl<'arena> Replay<'arena> {
    pub fn new(arena: &'arena mut [MaybeUninit<Granule>]) -> Self {
        Replay {
            arena_address: arena.as_ptr().addr(),
            list: FreeList::new(arena),
            live: HashMap::new(),
            figures: Figures::default(),
        }
    }

    /// Carries out an event, or says why it cannot happen.
    pub fn apply(&mut self, event: Event) -> Result<(), String> {
        self.figures.events += 1;
        match event {
            Event::Allocate { id, size } => self.allocate(id, size),
            Event::Resize { id, size } => self.free(id).and_then(|()| self.allocate(id, size)),
            Event::Free { id } => self.free(id),
            Event::FreeNull => Ok(()),
        }
    }

    fn allocate(&mut self, id: u64, requested: usize) -> Result<(), String> {
        let Entry::Vacant(slot) = self.live.entry(id) else {
            return Err(format!("ID {id} is still live"));
        };
        let block = self.list.allocate(requested).ok_or_else(|| {
            format!("the arena is full: no free block holds {requested} bytes (see --arena)")
        })?;
        slot.insert(Live { block, requested });

        let end = block.addr().get() - self.arena_address + block.len();
        let figures = &mut self.figures;
        figures.live_bytes += requested;
        figures.peak_live_bytes = figures.peak_live_bytes.max(figures.live_bytes);
        figures.high_water_mark = figures.high_water_mark.max(end);
        Ok(())
    }

    fn free(&mut self, id: u64) -> Result<(), String> {
        let live = (self.live.remove(&id)).ok_or_else(|| {
            format!("unknown ID {id}: it was never allocated, or is already free")
        })?;
        // SAFETY: the block came from this list, and the map held the only pointer to it.
        unsafe { self.list.free(live.block) };
        self.figures.live_bytes -= live.requested;
        Ok(())
    }
}
