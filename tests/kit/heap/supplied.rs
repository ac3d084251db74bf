//! Reads bytes as operations on a shared heap with a source and two caches, and checks each against a
//! map of its blocks. An interrupt handler may allocate between any two holds of the lock.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::ptr::NonNull;
use std::slice;

use allocator_api2::alloc::Allocator;
use arbitrary::{Result, Unstructured};
use splaylink::heap::{Cache, SharedHeap, Source};

use super::interrupts::{Interrupted, with_handler};
use super::pages::Pages;

const ARENA: usize = if cfg!(miri) { 1 << 13 } else { 1 << 17 };

/// Each block is filled to its usable size with one byte, which is never zero.
#[derive(Clone, Copy)]
struct Block {
    start: NonNull<u8>,
    layout: Layout,
    usable: usize,
    byte: u8,
}

fn assert_filled(start: NonNull<u8>, len: usize, byte: u8) {
    // SAFETY: every caller passes bytes of a live block, in an arena that was filled when it was made.
    let bytes = unsafe { slice::from_raw_parts(start.as_ptr(), len) };
    assert!(bytes == vec![byte; len], "the block at {start:p} is not all {byte}");
}

struct Blocks<'a> {
    source: &'a Pages,
    live: BTreeMap<NonNull<u8>, Block>,
}

/// Panics if the heap gives a wrong answer, or breaks the source's contract. Any bytes are a valid input.
pub fn run(data: &[u8]) {
    let mut input = Unstructured::new(data);
    let source = Pages::new(ARENA, input.arbitrary().unwrap_or_default());
    let heap: SharedHeap<Interrupted, _> = SharedHeap::with_source(source);
    let source = heap.source();
    let mut blocks = Blocks { source, live: BTreeMap::new() };
    let (mut caches, handler) = ([0, 6].map(|depth| Cache::new(&heap, depth)), Handler::default());
    while let Ok(&[kind]) = input.bytes(1) {
        let calls = source.ledger().calls;
        match kind % 32 {
            _ if kind >= 248 => _ = resize_region(&heap, &mut input),
            0 => source.ledger().refusals = input.arbitrary().unwrap_or(0),
            1 => {
                let held = source.ledger().held();
                let taken = with_handler(&|| handler.run(&heap, kind), || heap.trim());
                assert_eq!(taken, held - source.ledger().held());
            }
            2..=7 => {
                let _ = blocks.step(heap.without_source(), &mut input, false);
                assert_eq!(source.ledger().calls, calls);
            }
            8 => caches[usize::from(kind / 32 % 2)].flush(),
            9..=14 => {
                _ = blocks.step_in(&mut caches[usize::from(kind / 32 % 2)], &heap, &mut input)
            }
            15..=19 => {
                let step = || blocks.step(&heap, &mut input, true);
                let _ = with_handler(&|| handler.run(&heap, kind), step);
            }
            _ => _ = blocks.step(&heap, &mut input, true),
        }
        assert_eq!(heap.check(), Ok(()));
        blocks.verify();
    }
    handler.free(&heap);
    drop(caches);
    // SAFETY: each block is live, and is freed once.
    blocks.live.keys().for_each(|&block| unsafe { heap.free(block) });
    source.ledger().refusals = 0;
    let disowned = source.ledger().disowned.clone();
    disowned.into_iter().for_each(|start| assert_eq!(truncate(&heap, start, 0), 0));
    heap.trim();
    source.verify();
    assert_eq!((heap.check(), heap.stats().used), (Ok(()), 0));
    assert!(source.release_unit().is_none() || source.ledger().held() == 0, "memory was lost");
}

/// Checks the heap in the middle of another call, and swaps a block of its own for a new one.
#[derive(Default)]
struct Handler(Cell<Option<(NonNull<u8>, usize)>>);

impl Handler {
    /// It is even, and the bytes of the other blocks are odd.
    const BYTE: u8 = 0x42;

    fn run(&self, heap: &SharedHeap<Interrupted, Pages>, seed: u8) {
        assert_eq!(heap.check(), Ok(()));
        assert!(heap.blocks().is_sorted_by_key(|block| block.address));
        self.free(heap);
        let len = 8 << (seed / 32);
        // SAFETY: the size is not zero, and the block is written within it.
        unsafe {
            let block =
                NonNull::new(heap.without_source().alloc(Layout::array::<u8>(len).unwrap()));
            self.0.set(block.inspect(|block| block.write_bytes(Self::BYTE, len)).zip(Some(len)));
        }
    }

    fn free(&self, heap: &SharedHeap<Interrupted, Pages>) {
        if let Some((block, len)) = self.0.take() {
            assert_filled(block, len, Self::BYTE);
            // SAFETY: the block is live, and is freed once.
            unsafe { heap.without_source().free(block) };
        }
    }
}

/// Extends or truncates one of the source's regions, as a caller may behind the source's back.
fn resize_region(
    heap: &SharedHeap<Interrupted, Pages>,
    input: &mut Unstructured<'_>,
) -> Result<()> {
    let source = heap.source();
    let regions = source.ledger().regions.clone();
    let (start, len) = input.choose_iter(regions)?;
    if input.arbitrary()? {
        let min_len = input.int_in_range(0..=len)?;
        assert!((min_len..=len).contains(&truncate(heap, start, min_len)));
    } else if let Some(len) = source.extend_for_caller(start, len + layout(input)?.size()) {
        // SAFETY: the source has just given up the new bytes, which are in the region's own arena.
        assert_eq!(unsafe { heap.extend_region(source.arena.at(start), len) }, Ok(()));
    }
    Ok(())
}

fn truncate(heap: &SharedHeap<Interrupted, Pages>, start: usize, min_len: usize) -> usize {
    let len = heap.truncate_region(heap.source().arena.at(start), min_len).unwrap();
    heap.source().truncate_for_caller(start, len);
    len
}

fn layout(input: &mut Unstructured<'_>) -> Result<Layout> {
    let most = *input.choose(&[40, 40, 600, ARENA / 16])?;
    let align = *input.choose(&[1, 8, 8, 16, 16, 64, 512])?;
    Ok(Layout::from_size_align(input.int_in_range(1..=most)?, align).unwrap())
}

impl Blocks<'_> {
    fn step<S: Source>(
        &mut self,
        heap: &SharedHeap<Interrupted, S>,
        input: &mut Unstructured<'_>,
        may_grow: bool,
    ) -> Result<()> {
        let (kind, mut layout) = (input.int_in_range(0..=9)?, layout(input)?);
        let old = input.choose_index(self.live.len()).ok().filter(|_| kind >= 4);
        let old = old.and_then(|nth| self.live.values().nth(nth).copied());
        let can_be_supplied = may_grow && self.has_room_for(layout);
        // SAFETY: no size is zero. An old block is live, and is passed with its layout or its usable size.
        let start = unsafe {
            match (kind, old) {
                (0..=1, _) => NonNull::new(heap.alloc(layout)),
                (_, None) => NonNull::new(heap.alloc_zeroed(layout))
                    .inspect(|&start| assert_filled(start, layout.size(), 0)),
                (4..=6, Some(old)) => {
                    match kind {
                        4 => heap.free(old.start),
                        _ => heap.dealloc(old.start.as_ptr(), old.layout),
                    }
                    self.live.remove(&old.start);
                    return Ok(());
                }
                (7..=8, Some(old)) => {
                    let whole = Layout::from_size_align(old.usable, old.layout.align()).unwrap();
                    layout = Layout::from_size_align(layout.size(), whole.align()).unwrap();
                    NonNull::new(heap.realloc(old.start.as_ptr(), whole, layout.size()))
                        .inspect(|&new| assert_filled(new, old.usable.min(layout.size()), old.byte))
                }
                (_, Some(old)) => {
                    let kept = old.layout.size().min(layout.size());
                    let zeroes =
                        if input.len().is_multiple_of(2) { layout.size() - kept } else { 0 };
                    let change = match (kept < layout.size(), zeroes) {
                        (false, _) => Allocator::shrink,
                        (true, 0) => Allocator::grow,
                        (true, _) => Allocator::grow_zeroed,
                    };
                    let new = change(heap, old.start, old.layout, layout).ok().map(NonNull::cast);
                    new.inspect(|&new| {
                        assert_filled(new, kept, old.byte);
                        assert_filled(new.add(kept), zeroes, 0);
                    })
                }
            }
        };
        let Some(start) = start else {
            assert!(!can_be_supplied, "{layout:?} was refused");
            return Ok(());
        };
        self.adopt(heap, old, (start, layout), input.len() as u8 | 1);
        Ok(())
    }

    /// A step through a cache, on a block from anywhere.
    fn step_in(
        &mut self,
        cache: &mut Cache<'_, Interrupted, Pages>,
        heap: &SharedHeap<Interrupted, Pages>,
        input: &mut Unstructured<'_>,
    ) -> Result<()> {
        let (kind, mut layout) = (input.int_in_range(0..=5)?, layout(input)?);
        let old = input.choose_index(self.live.len()).ok().filter(|_| kind >= 3);
        let old = old.and_then(|nth| self.live.values().nth(nth).copied());
        let can_be_supplied = self.has_room_for(layout);
        // SAFETY: an old block is live and has its layout. The pointer is valid for just that.
        let start = unsafe {
            let narrow = |old: Block| {
                NonNull::from(slice::from_raw_parts_mut(old.start.as_ptr(), old.layout.size()))
                    .cast()
            };
            match old {
                None => cache.allocate(layout).inspect(|it| assert_eq!(it.addr().get() % 16, 0)),
                Some(old) if kind < 5 => {
                    assert_eq!(cache.usable_size(narrow(old)), old.usable);
                    cache.free(narrow(old));
                    self.live.remove(&old.start);
                    return Ok(());
                }
                Some(old) => {
                    layout = Layout::from_size_align(layout.size(), old.layout.align()).unwrap();
                    let kept = old.layout.size().min(layout.size());
                    let new = cache.reallocate(narrow(old), old.layout, layout.size());
                    new.inspect(|&new| assert_filled(new, kept, old.byte))
                }
            }
        };
        match start {
            Some(start) => self.adopt(heap, old, (start, layout), input.len() as u8 | 1),
            None => assert!(!can_be_supplied, "{layout:?} was refused"),
        }
        Ok(())
    }

    /// Records and fills a new block, which may replace an `old` one.
    fn adopt<S: Source>(
        &mut self,
        heap: &SharedHeap<Interrupted, S>,
        old: Option<Block>,
        (start, layout): (NonNull<u8>, Layout),
        byte: u8,
    ) {
        old.map(|old| self.live.remove(&old.start));
        // SAFETY: the block is live.
        let usable = unsafe { heap.usable_size(start) };
        assert!(usable >= layout.size() && start.addr().get() % layout.align() == 0);
        let block = Block { start, layout, usable, byte };
        assert!(self.live.insert(start, block).is_none());
        self.verify_bounds();
        // SAFETY: the bytes have just been shown to be in a region, and in no other block.
        unsafe { start.write_bytes(block.byte, usable) };
    }

    /// Whether the source is sure to give a new region that holds `layout`, at any alignment used here.
    fn has_room_for(&self, layout: Layout) -> bool {
        let ledger = self.source.ledger();
        let end = ledger.regions.last_key_value().map_or(0, |(start, len)| start + len);
        ledger.refusals == 0 && end + layout.size() + self.source.unit() + 1024 <= ARENA
    }

    fn verify_bounds(&self) {
        let (ledger, mut end) = (self.source.ledger(), 0);
        for block in self.live.values() {
            let start = self.source.offset_of(block.start);
            let (region, len) = ledger.regions.range(..start).next_back().expect("it has a region");
            assert!(end < start && start + block.usable < region + len);
            end = start + block.usable;
        }
    }

    fn verify(&self) {
        self.verify_bounds();
        self.live.values().for_each(|block| assert_filled(block.start, block.usable, block.byte));
        self.source.verify();
    }
}
