//! Walking the blocks, resetting the peak and counting refusals.

use std::alloc::GlobalAlloc;
use std::collections::BTreeSet;

use splaylink::heap::{Cache, Local, SharedHeap};

use crate::kit::arena::Arena;
use crate::kit::model::{WORD, block_size};
use crate::rig::{Miser, bytes, cycle, take, with_heap};

#[test]
fn the_peak_can_be_reset_between_two_phases() {
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    take(&heap, bytes(104));
    cycle(&heap, &[50_000]);
    assert!(heap.stats().peak > 50_000);
    heap.reset_peak();
    assert_eq!(heap.stats().peak, block_size(104));
    cycle(&heap, &[1000]);
    assert_eq!(heap.stats().peak, block_size(104) + block_size(1000));
}

#[test]
fn a_heap_counts_each_request_that_it_refuses() {
    with_heap(1024, |heap| {
        let block = heap.allocate(bytes(8)).unwrap();
        assert_eq!(
            (heap.stats().refusals, heap.allocate(bytes(2000)), heap.stats().refusals),
            (0, None, 1)
        );
        for size in [2000, usize::MAX] {
            // SAFETY: the block is live, and has this layout.
            assert_eq!(unsafe { heap.reallocate(block, bytes(8), size) }, None);
        }
        assert_eq!(heap.stats().refusals, 3);
    });
}

#[test]
fn a_shared_heap_counts_a_refusal_once_however_often_it_tried() {
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    cycle(&heap, &[4000]);
    let (block, mut cache, huge) = (take(&heap, bytes(8)), Cache::new(&heap, 16), Miser::LIMIT);
    assert!(cache.allocate(bytes(8)).is_some() && heap.stats().refusals == 0);
    // SAFETY: no size is zero, and the block is live and has its layout.
    unsafe {
        assert!(heap.alloc(bytes(huge)).is_null() && heap.alloc_zeroed(bytes(huge)).is_null());
        assert!(heap.realloc(block.as_ptr(), bytes(8), huge).is_null());
        assert!(heap.without_source().alloc(bytes(8000)).is_null());
        assert_eq!(
            (cache.allocate(bytes(huge)), cache.reallocate(block, bytes(8), huge)),
            (None, None)
        );
    }
    assert_eq!(heap.stats().refusals, 6);
    #[cfg(feature = "allocator-api2")]
    {
        assert!(allocator_api2::alloc::Allocator::allocate(&heap, bytes(huge)).is_err());
        assert_eq!(heap.stats().refusals, 7);
    }
}

#[test]
fn a_walk_gives_each_unchanged_block_once_while_the_caller_uses_the_heap() {
    let count = if cfg!(miri) { 40 } else { 2000 };
    let (arena, heap) = (Arena::new(count * 200), SharedHeap::<Local>::new());
    let mut rng = fastrand::Rng::with_seed(1);
    // SAFETY: the arena outlives the heap, and each block is filled within its size and freed once.
    unsafe {
        (0..2).for_each(|nth| heap.add_region(arena.at(nth * count * 100), count * 100).unwrap());
        let (stable, mut moving): (BTreeSet<_>, Vec<_>) = (0..count)
            .map(|_| (take(&heap, bytes(24)).addr().get(), take(&heap, bytes(72))))
            .unzip();
        let mut seen = Vec::new();
        for block in heap.blocks() {
            seen.push(block);
            for _ in 0..rng.usize(..3) {
                // Most changes are near the walk, where they can spoil its place.
                let near = (0..count)
                    .min_by_key(|&nth| moving[nth].addr().get().abs_diff(block.address + 400));
                let (slot, size) = (&mut moving[near.unwrap()], rng.usize(1..100));
                heap.free(*slot);
                *slot = take(&heap, bytes(size));
                slot.write_bytes(0x21, size);
            }
        }
        assert!(seen.is_sorted_by(|a, b| a.address < b.address));
        let live = seen.iter().filter(|block| !block.is_free && stable.contains(&block.address));
        assert!(live.map(|block| block.address).eq(stable.iter().copied()));
    }
    let (free, stats) = (heap.blocks().filter(|block| block.is_free), heap.stats());
    assert_eq!(
        (free.map(|block| block.size + WORD).sum::<usize>(), heap.check()),
        (stats.free, Ok(()))
    );
}
