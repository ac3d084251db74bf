//! A heap beside a shadow map of its arena. Each call checks the heap's answer.

use std::alloc::Layout;
use std::collections::BTreeMap;
use std::mem;
use std::ops::Range;
use std::ptr::NonNull;

use arbitrary::Arbitrary;
use splaylink::heap::{Heap, RegionError};

use super::arena::Arena;
use super::model::{Model, SMALLEST, WORD};

/// The most that a region may spend on its record and on padding.
pub const OVERHEAD: usize = 6 * WORD + 2 * (Heap::ALIGN - 1);

/// What the owner of a block writes into it.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Fill {
    Zeros,
    Ones,
    /// Copies of the block's own header, with some of its low three bits flipped.
    Headers(u8),
    /// No two words are alike.
    Noise(u8),
}

struct Block {
    start: NonNull<u8>,
    layout: Layout,
    /// With the header and the rounding.
    size: usize,
    contents: Vec<u8>,
}

impl Block {
    fn bytes(&self) -> NonNull<[u8]> {
        NonNull::slice_from_raw_parts(self.start, self.contents.len())
    }

    fn verify(&self) {
        // SAFETY: the block is live, and is at least as long as its contents.
        let bytes = unsafe { self.bytes().as_ref() };
        assert!(bytes == self.contents, "the block at {:p} has changed", self.start);
    }

    /// A pointer that is valid for the owner's bytes only, as a `Box` has.
    fn narrow(&self) -> NonNull<u8> {
        self.verify();
        // SAFETY: the block is live, and there is no other reference to it.
        NonNull::from(unsafe { self.bytes().as_mut() }).cast()
    }
}

/// Blocks are named by their addresses.
pub struct Shadow {
    pub heap: Box<Heap>,
    pub arena: Arena,
    pub model: Model,
    /// Offsets in the arena.
    regions: Vec<Range<usize>>,
    /// The free blocks when nothing is allocated.
    whole: BTreeMap<usize, usize>,
    live: BTreeMap<usize, Block>,
    pub fill: Fill,
}

impl Shadow {
    /// A heap with no region yet.
    pub fn new(arena_len: usize) -> Self {
        Shadow {
            heap: Box::default(),
            arena: Arena::new(arena_len),
            model: Model::default(),
            regions: Vec::new(),
            whole: BTreeMap::new(),
            live: BTreeMap::new(),
            fill: Fill::Noise(0),
        }
    }

    /// A heap with one region, which has guard bytes on both sides.
    pub fn with_region(len: usize) -> Self {
        let mut shadow = Shadow::new(len + 128);
        shadow.add_region(64..64 + len).unwrap();
        shadow
    }

    pub fn regions(&self) -> &[Range<usize>] {
        &self.regions
    }

    pub fn blocks(&self) -> impl ExactSizeIterator<Item = usize> {
        self.live.keys().copied()
    }

    /// Adds a part of the arena that overlaps no region.
    pub fn add_region(&mut self, range: Range<usize>) -> Result<(), RegionError> {
        assert!(self.regions.iter().all(|old| old.end <= range.start || range.end <= old.start));
        assert!(range.end <= self.arena.len());
        let (start, len) = (self.arena.at(range.start), range.len());
        // The size of a region's record is not fixed, so another heap shows where its block goes.
        let mut scout = Heap::new();
        // SAFETY: the range is in the arena and unused, and the scout is done before the heap starts.
        let (first, size, outcome) = unsafe {
            let _ = scout.add_region(start, len);
            let size = scout.stats().free;
            (scout.allocate(Layout::new::<()>()), size, self.heap.add_region(start, len))
        };
        let Some(first) = first.map(|first| first.addr().get()) else {
            assert_eq!(outcome, Err(RegionError::TooSmall));
            assert!(len < OVERHEAD + SMALLEST, "a region of {len} bytes was refused");
            self.arena.assert_untouched(range);
            return outcome;
        };
        assert_eq!(outcome, Ok(()));
        assert!(start.addr() <= first - WORD && first - WORD + size <= start.addr() + len);
        assert!(len - size <= OVERHEAD, "a region of {len} bytes gave only {size}");
        self.model.move_end(first, first + size);
        self.whole.insert(first, size);
        self.regions.push(range);
        self.regions.sort_by_key(|region| region.start);
        outcome
    }

    /// Lengthens the `nth` region, or checks why that is refused.
    pub fn extend_region(&mut self, nth: usize, new_len: usize) -> Result<(), RegionError> {
        let Range { start, end } = self.regions[nth];
        let limit = self.regions.get(nth + 1).map_or(usize::MAX, |next| next.start);
        let expected = match new_len {
            _ if isize::try_from(new_len).is_err() => Err(RegionError::TooLarge),
            _ if start + new_len < end => Err(RegionError::Shorter),
            _ if start + new_len > limit => Err(RegionError::Overlaps),
            _ => Ok(()),
        };
        assert!(expected.is_err() || start + new_len <= self.arena.len());
        // SAFETY: unless they are refused, the new bytes are in the arena and unused.
        assert_eq!(unsafe { self.heap.extend_region(self.arena.at(start), new_len) }, expected);
        expected.inspect(|()| {
            self.model.growing = self.whole.iter().nth(nth).map(|(first, size)| first + size);
            self.follow_region(nth, new_len);
        })
    }

    /// Shortens the `nth` region, and fills what comes back with garbage. Gives the new length.
    pub fn truncate_region(&mut self, nth: usize, min_len: usize) -> usize {
        let Range { start, end } = self.regions[nth];
        let (&first, &size) = self.whole.iter().nth(nth).unwrap();
        let tail = self.model.free_before(first + size);
        let needed = tail.max(first + SMALLEST) - self.arena.at(start).addr();
        let is_gone = tail == first && min_len == 0;
        let len = if is_gone { 0 } else { needed.max(min_len).min(end - start) };
        assert_eq!(self.heap.truncate_region(self.arena.at(start), min_len), Ok(len));
        self.arena.reclaim(start + len..end);
        self.follow_region(nth, len);
        len
    }

    fn follow_region(&mut self, nth: usize, len: usize) {
        let start = self.regions[nth].start;
        let (&first, &size) = self.whole.iter().nth(nth).unwrap();
        // The last header ends at the last multiple of 8.
        let end = ((self.arena.at(start).addr() + len) & !7).max(first);
        self.model.move_end(first + size, end);
        if len == 0 {
            self.model.growing.take_if(|growing| *growing == end);
            self.regions.remove(nth);
            self.whole.remove(&first);
        } else {
            self.regions[nth].end = start + len;
            self.whole.insert(first, end - first);
        }
    }

    pub fn allocate(&mut self, layout: Layout) -> Option<usize> {
        let start = self.heap.allocate(layout);
        let size = self.model.allocate(layout, start.map(|start| start.addr().get()))?;
        Some(self.adopt(start?, layout, size))
    }

    pub fn deallocate(&mut self, address: usize) {
        let block = self.live.remove(&address).expect("the block is live");
        // SAFETY: the block is live, and has this layout.
        unsafe { self.heap.deallocate(block.narrow(), block.layout) };
        self.model.release(address, block.size);
    }

    pub fn free(&mut self, address: usize) {
        let block = self.live.remove(&address).expect("the block is live");
        // SAFETY: the block is live.
        unsafe { self.heap.free(block.narrow()) };
        self.model.release(address, block.size);
    }

    /// Puts every usable byte of a block to use.
    pub fn use_fully(&mut self, address: usize) {
        let block = self.live.remove(&address).expect("the block is live");
        // SAFETY: the block is live.
        let usable = unsafe { self.heap.usable_size(block.narrow()) };
        assert_eq!(usable, block.size - WORD);
        let layout = Layout::from_size_align(usable, block.layout.align()).unwrap();
        self.adopt(block.start, layout, block.size);
    }

    /// Takes any size, even one that makes no layout.
    pub fn reallocate(&mut self, address: usize, new_size: usize) -> Option<usize> {
        let old = &self.live[&address];
        // SAFETY: the block is live, and has this layout.
        let start = unsafe { self.heap.reallocate(old.narrow(), old.layout, new_size) };
        let answer = start.map(|start| start.addr().get());
        let Ok(layout) = Layout::from_size_align(new_size, old.layout.align()) else {
            assert_eq!(answer, None);
            return None;
        };
        let size = self.model.resize((old.size, address), layout, answer)?;
        let mut carried = Block { start: start?, ..self.live.remove(&address)? };
        carried.contents.truncate(new_size);
        carried.verify();
        Some(self.adopt(carried.start, layout, size))
    }

    /// Fills a block that the model has accepted.
    fn adopt(&mut self, start: NonNull<u8>, layout: Layout, size: usize) -> usize {
        let address = start.addr().get();
        assert_eq!(address % layout.align().max(Heap::ALIGN), 0, "{layout:?} is misaligned");
        // SAFETY: a header is the word before its block, in the same region.
        let header = unsafe { start.cast::<usize>().sub(1).read() };
        let (first, step) = match self.fill {
            Fill::Zeros => (0, 0),
            Fill::Ones => (usize::MAX, 0),
            Fill::Headers(flipped) => (header ^ usize::from(flipped % 8), 0),
            Fill::Noise(seed) => (self.model.used << 8 | usize::from(seed), usize::MAX / 0xF1),
        };
        let mut contents = vec![0; layout.size().next_multiple_of(WORD)];
        for (index, word) in contents.as_chunks_mut().0.iter_mut().enumerate() {
            *word = first.wrapping_add(index.wrapping_mul(step)).to_ne_bytes();
        }
        contents.truncate(layout.size());
        // SAFETY: the model has shown that these bytes are in a region, and in no other block.
        unsafe { start.as_ptr().copy_from_nonoverlapping(contents.as_ptr(), contents.len()) };
        self.live.insert(address, Block { start, layout, size, contents });
        address
    }

    /// Moves the `Heap` value, and overwrites and frees its old place.
    pub fn move_heap(&mut self) {
        let moved = Box::new(mem::take(&mut *self.heap));
        self.heap = moved;
    }

    pub fn verify_stats(&mut self) {
        let (stats, model) = (self.heap.stats(), &self.model);
        assert_eq!(
            (stats.used, stats.free, stats.peak, stats.largest_free),
            (model.used, model.capacity - model.used, model.peak, model.largest().max(WORD) - WORD)
        );
        let live = self.live.iter().map(|(&address, block)| (address, block.size, false));
        let mut all: Vec<_> =
            model.free.iter().map(|(&at, &size)| (at, size, true)).chain(live).collect();
        all.sort_unstable();
        assert!(self.heap.blocks().map(|it| (it.address, it.size + WORD, it.is_free)).eq(all));
    }

    /// Checks the heap, every block and every guard byte, and changes nothing.
    pub fn verify(&self) {
        assert_eq!(self.heap.check(), Ok(()));
        self.live.values().for_each(Block::verify);
        let mut end = 0;
        for region in &self.regions {
            self.arena.assert_untouched(end..region.start);
            end = region.end;
        }
        self.arena.assert_untouched(end..self.arena.len());
    }

    /// Frees everything, and checks that each region can then be allocated in one piece.
    pub fn finish(mut self) {
        self.verify();
        self.verify_stats();
        for address in self.blocks().collect::<Vec<_>>() {
            self.deallocate(address);
        }
        assert_eq!(self.model.free, self.whole);
        self.verify();
        self.verify_stats();
        // A smaller request could pass over an extended region, and split a larger one.
        let mut sizes: Vec<_> = self.whole.values().copied().collect();
        sizes.sort_unstable();
        for size in sizes.into_iter().rev() {
            self.allocate(Layout::array::<u8>(size - WORD).unwrap()).expect("the region is whole");
        }
        self.verify();
        self.verify_stats();
    }
}
