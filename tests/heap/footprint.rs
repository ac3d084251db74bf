//! What a growing heap holds follows its live bytes.

use std::alloc::GlobalAlloc;
use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::ptr::NonNull;

use splaylink::heap::{Heap, Local, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::kit::pages::{Pages, Terms};
use crate::rig::{BOTH, EXACT, EXTENDS, RELEASES, bytes, take};

const KIB: usize = 1 << 10;

/// A source that knows which of its units have been used since it last heard of them.
struct Resident(Pages, RefCell<Vec<bool>>);

impl Resident {
    fn units(&self, start: usize, len: usize) -> Range<usize> {
        let at = start - self.0.arena.at(0).addr();
        at / self.0.unit()..(at + len).div_ceil(self.0.unit())
    }

    fn set(&self, start: NonNull<u8>, len: usize, is_resident: bool) {
        self.1.borrow_mut()[self.units(start.addr().get(), len)].fill(is_resident);
    }
}

// SAFETY: the regions are those of the source inside, and the contracts are the same.
unsafe impl Source for Resident {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        self.0.acquire(min_len)
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        // SAFETY: the contract is the same.
        unsafe { self.0.extend_region(region, min_len) }
    }

    fn release_unit(&self) -> Option<NonZeroUsize> {
        self.0.release_unit()
    }

    fn keep_limit(&self) -> usize {
        self.0.keep_limit()
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        // SAFETY: the contract is the same, and the tail is inside the region.
        unsafe {
            self.set(region.cast().add(new_len), region.len() - new_len, false);
            self.0.release(region, new_len)
        }
    }

    unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
        self.set(pages.cast(), pages.len(), false);
        // SAFETY: the contract is the same.
        unsafe { self.0.discard(pages) }
    }
}

#[derive(Clone, Copy, Debug)]
enum Way {
    Realloc,
    FreeFirst,
    FreeAfterwards,
}

const WAYS: [Way; 3] = [Way::Realloc, Way::FreeFirst, Way::FreeAfterwards];

type Block = (NonNull<u8>, usize);

/// A heap, and the most bytes that its caller has had at once.
struct Program {
    heap: SharedHeap<Local, Resident>,
    live: usize,
    peak: usize,
}

impl Program {
    fn new(len: usize, terms: Terms) -> Self {
        let pages = Pages::new(len, terms);
        let resident = vec![false; len / pages.unit() + 1];
        Program {
            heap: SharedHeap::with_source(Resident(pages, resident.into())),
            live: 0,
            peak: 0,
        }
    }

    fn note(&mut self, block: NonNull<u8>, size: usize) -> Block {
        self.heap.source().set(block, size, true);
        self.live += size;
        self.peak = self.peak.max(self.live);
        (block, size)
    }

    fn allocate(&mut self, size: usize) -> Block {
        self.note(take(&self.heap, bytes(size)), size)
    }

    fn free(&mut self, (block, size): Block) {
        self.live -= size;
        // SAFETY: every caller gives up a live block.
        unsafe { self.heap.free(block) };
    }

    fn resize(&mut self, old: Block, size: usize, way: Way) -> Block {
        match way {
            Way::Realloc => {
                // SAFETY: every caller gives up a live block, with its size.
                let new = unsafe { self.heap.realloc(old.0.as_ptr(), bytes(old.1), size) };
                self.live -= old.1;
                self.note(NonNull::new(new).expect("the source has room"), size)
            }
            Way::FreeFirst => (self.free(old), self.allocate(size)).1,
            Way::FreeAfterwards => (self.allocate(size), self.free(old)).0,
        }
    }

    fn held(&self) -> usize {
        self.heap.source().0.ledger().held()
    }

    /// The bytes that are resident in free blocks of 16 units or more, but for their end units.
    fn idle(&self) -> usize {
        let (source, unit) = (self.heap.source(), self.heap.source().0.unit());
        let holes = self.heap.blocks().filter(|block| block.is_free && block.size >= 16 * unit);
        let units = holes.flat_map(|hole| source.units(hole.address + unit, hole.size - 2 * unit));
        units.filter(|&nth| source.1.borrow()[nth]).count() * unit
    }
}

#[test]
fn a_small_block_after_each_step_does_not_fence_in_a_buffer() {
    let cases = [(64 * KIB, 12, 64), (8 * KIB, 12, 1000), (5000, 8, 64), (4 * KIB, 4, 300)];
    for (step, unit_shift, small) in cases {
        for (way, terms) in WAYS.into_iter().flat_map(|way| [(way, EXTENDS), (way, BOTH)]) {
            let mut program = Program::new(800 * step, Terms { unit_shift, ..terms });
            let mut buffer = program.allocate(step);
            for _ in 0..100 {
                buffer = program.resize(buffer, buffer.1 + step, way);
                program.allocate(small);
                let (held, peak) = (program.held(), program.peak);
                assert!(held <= 4 * peak, "{held} for {peak}, by {way:?} in steps of {step}");
            }
        }
    }
}

#[test]
fn the_tail_of_a_region_that_its_caller_has_extended_is_used_last() {
    let (arena, mut heap) = (Arena::new(8 * KIB), Heap::new());
    // SAFETY: the arena outlives the heap, and the block is freed once.
    let hole = unsafe {
        heap.add_region(arena.at(0), 6 * KIB).unwrap();
        let [hole, _] = [5000, 1000].map(|size| heap.allocate(bytes(size)).unwrap());
        heap.extend_region(arena.at(0), 8 * KIB).unwrap();
        heap.free(hole);
        hole
    };
    let blocks = [100, 4800, 2000].map(|size| heap.allocate(bytes(size)).unwrap());
    assert!(blocks[0] == hole && blocks.is_sorted());
}

#[test]
fn mixes_of_buffers_and_small_blocks_hold_a_few_times_their_peak_and_keep_only_the_limit() {
    for seed in 0..120 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let limit = rng.choice([0, 8, 64]).unwrap();
        let terms = Terms {
            unit_shift: rng.u8(6..=10),
            discards: true,
            keep_limit: Some(limit),
            ..[EXACT, EXTENDS, RELEASES, BOTH][seed as usize % 4]
        };
        let mut program = Program::new(16 << 20, terms);
        let mut buffers: Vec<_> =
            (0..rng.usize(1..=4)).map(|_| program.allocate(4 * KIB)).collect();
        let (mut small, step, way) = (vec![], rng.usize(100..6000), rng.choice(WAYS).unwrap());
        for _ in 0..300 {
            let nth = rng.usize(..buffers.len());
            let size = if rng.u8(..60) == 0 { rng.usize(1..=step) } else { buffers[nth].1 + step };
            buffers[nth] = program.resize(buffers[nth], size, way);
            small.extend((0..rng.u8(..3)).map(|_| program.allocate(rng.usize(1..1000))));
            if rng.u8(..4) == 0 && !small.is_empty() {
                program.free(small.swap_remove(rng.usize(..small.len())));
            }
            // With no extension, each region may be twice what was needed, and none merges.
            let most = if terms.extends { 4 } else { 8 } * program.peak;
            assert!(program.held() <= most, "seed {seed}: {} over {most}", program.held());
            assert!(!terms.releases || program.idle() <= usize::from(limit) * KIB, "seed {seed}");
        }
        assert_eq!(program.heap.check(), Ok(()));
        buffers.into_iter().chain(small).for_each(|block| program.free(block));
        assert!(!terms.releases || program.held() <= usize::from(limit) * KIB, "seed {seed}");
    }
}

#[test]
fn a_cycle_stops_calling_the_source_beside_any_amount_of_idle_memory() {
    let terms = Terms { discards: true, keep_limit: Some(250), ..BOTH };
    for (count, size) in [(1, 200 * KIB), (40, 5 * KIB)] {
        let mut program = Program::new(4 << 20, terms);
        let holes: Vec<_> =
            (0..100).map(|_| [20 * KIB, 1].map(|size| program.allocate(size))[0]).collect();
        holes.into_iter().for_each(|hole| program.free(hole));
        let heard = |program: &Program| {
            let ledger = program.heap.source().0.ledger();
            (ledger.calls, ledger.discarded)
        };
        let rounds = [(); 8].map(|()| {
            let blocks: Vec<_> = (0..count).map(|_| program.allocate(size)).collect();
            blocks.into_iter().for_each(|block| program.free(block));
            heard(&program)
        });
        assert_eq!(rounds[3], rounds[7], "{count} of {size}");
    }
}

#[test]
fn the_check_finds_a_stray_write_to_the_links_that_count_kept_pages() {
    for (word, value) in (3..5).flat_map(|word| [8, 4096, usize::MAX].map(|value| (word, value))) {
        let mut program = Program::new(64 * KIB, BOTH);
        let holes = [(); 3].map(|()| [8 * KIB, 1].map(|size| program.allocate(size))[0]);
        holes.into_iter().for_each(|hole| program.free(hole));
        // SAFETY: the word is in the arena, and the heap is then only checked.
        unsafe { holes[1].0.cast::<usize>().add(word).write(value) };
        assert_eq!(program.heap.check().unwrap_err().address, Some(holes[1].0.addr().get()));
    }
}
