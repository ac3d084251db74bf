//! Searches stay logarithmic. Nothing is timed: each test is sized so that a linear search would
//! visit about 10^11 blocks or regions, and so would not finish.

use std::ptr::NonNull;

use splaylink::heap::Heap;

use crate::kit::arena::Arena;
use crate::kit::model::{LARGE, SMALLEST, WORD};
use crate::rig::{bytes, layout, with_heap};

const BLOCKS: usize = 100_000;
const REQUESTS: usize = 1_000_000;

/// Leaves `BLOCKS` free blocks of `size` bytes and no other. None starts at a multiple of 16.
fn with_misaligned_holes(size: usize, test: impl FnOnce(&mut Heap)) {
    let stride = (size + SMALLEST).next_multiple_of(16);
    with_heap(BLOCKS * stride + 4096, |heap| {
        let mut take = |size| heap.allocate(bytes(size - WORD)).unwrap();
        if take(SMALLEST).addr().get() % 16 == 0 {
            take(SMALLEST + 8);
        }
        let holes: Vec<NonNull<u8>> =
            (0..BLOCKS).map(|_| [size, stride - size].map(&mut take)[0]).collect();
        let rest = heap.stats().largest_free;
        assert!(heap.allocate(bytes(rest)).is_some());
        for hole in holes {
            assert_eq!(hole.addr().get() % 16, 8);
            // SAFETY: the block is live, and has this layout.
            unsafe { heap.deallocate(hole, bytes(size - WORD)) };
        }
        test(heap);
        assert_eq!((heap.check(), heap.stats().free), (Ok(()), BLOCKS * size));
    });
}

#[test]
fn blocks_that_fit_the_size_but_not_the_alignment_are_not_searched_one_by_one() {
    for size in [64, LARGE] {
        with_misaligned_holes(size, |heap| {
            let request = layout(size - WORD, 16);
            assert!((0..REQUESTS).all(|_| heap.allocate(request).is_none()));
        });
    }
}

#[test]
fn a_block_that_fits_the_alignment_is_found_behind_all_those_that_do_not() {
    let (roomy, request) = (Arena::new(4096), layout(LARGE - WORD, 16));
    with_misaligned_holes(LARGE, |heap| {
        // SAFETY: the arena outlives the heap, and nothing else uses it.
        unsafe { heap.add_region(roomy.at(0), roomy.len()) }.unwrap();
        for _ in 0..REQUESTS {
            let block = heap.allocate(request).unwrap();
            // SAFETY: the block is live, and has this layout.
            unsafe { heap.deallocate(block, request) };
        }
        let whole = heap.stats().largest_free;
        assert!(heap.allocate(bytes(whole)).is_some());
    });
}

#[test]
fn misses_and_statistics_do_not_walk_the_free_blocks() {
    with_misaligned_holes(LARGE, |heap| {
        assert!((0..REQUESTS).all(|_| heap.allocate(bytes(LARGE)).is_none()));
        assert!((0..REQUESTS).all(|_| heap.stats().largest_free == LARGE - WORD));
    });
}

#[test]
fn a_pointer_finds_its_region_without_a_walk_over_the_others() {
    let (count, len) = (2 * BLOCKS, 128);
    let (arena, mut heap) = (Arena::new(count * len), Heap::new());
    let blocks: Vec<NonNull<u8>> = (0..count)
        .map(|nth| {
            // SAFETY: the arena outlives the heap, and each part of it is given once.
            unsafe { heap.add_region(arena.at(nth * len), len) }.unwrap();
            heap.allocate(bytes(len / 2)).unwrap()
        })
        .collect();
    for &block in [0, count / 2, count - 1].map(|nth| &blocks[nth]).iter().cycle().take(REQUESTS) {
        // SAFETY: the block is live, and keeps its layout.
        assert_eq!(unsafe { heap.reallocate(*block, bytes(len / 2), len / 2) }, Some(*block));
    }
    assert_eq!(heap.check(), Ok(()));
}
