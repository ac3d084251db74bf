//! Tests of what a call costs, in headers read.

extern crate std;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::Cell;
use core::ptr::NonNull;
use std::vec;
use std::vec::Vec;

use crate::heap::{Heap, Local, SharedHeap, Source};

std::thread_local! {
    static READS: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn count_header_read() {
    READS.set(READS.get() + 1);
}

const HOLES: usize = 10_000;

/// A call makes at most four searches, and assertions read each header three times.
const LIMIT: usize = 3 * 4 * (HOLES.ilog2() as usize + 3) + 40;

fn cheap<T>(call: impl FnOnce() -> T) -> T {
    READS.set(0);
    let result = call();
    assert!(READS.get() <= LIMIT, "{} reads", READS.get());
    result
}

fn bytes(size: usize) -> Layout {
    Layout::array::<u8>(size).unwrap()
}

type Order = fn(&mut [NonNull<u8>]);

const ORDERS: [Order; 4] = [
    |_| (),
    |blocks| blocks.reverse(),
    |blocks| fastrand::Rng::with_seed(1).shuffle(blocks),
    |blocks| {
        let middle = blocks[blocks.len() / 2].addr().get();
        blocks.sort_by_key(|block| !block.addr().get().abs_diff(middle));
    },
];

/// Frees large blocks that do not touch, each of them cheaply, and runs `test` with the blocks
/// between.
fn with_holes(size: fn(usize) -> usize, order: Order, test: impl Fn(&mut Heap, &[NonNull<u8>])) {
    let len = (0..HOLES).map(|nth| size(nth) + 64).sum::<usize>() + (1 << 16);
    let (mut arena, mut heap) = (vec![0_u8; len], Heap::new());
    // SAFETY: the Region outlives the heap.
    unsafe { heap.add_region(arena.as_mut_ptr(), len) }.unwrap();
    let mut take = |size| heap.allocate(bytes(size)).unwrap();
    let (mut holes, walls): (Vec<_>, Vec<_>) =
        (0..HOLES).map(|nth| (take(size(nth)), take(1))).unzip();
    order(&mut holes);
    // SAFETY: each block is in the Tiling, and is freed once.
    holes.into_iter().for_each(|hole| cheap(|| unsafe { heap.free(hole) }));
    assert_eq!(heap.check(), Ok(()));
    test(&mut heap, &walls);
    assert_eq!(heap.check(), Ok(()));
}

const SIZES: [fn(usize) -> usize; 2] = [|_| 1000, |nth| 600 + nth * 7919 % 3000];

#[test]
fn no_call_after_many_large_frees_pays_for_them() {
    for (size, order) in SIZES.into_iter().flat_map(|size| ORDERS.map(|order| (size, order))) {
        with_holes(size, order, |heap, _| {
            assert!(cheap(|| heap.stats()).largest_free > 1000);
            (0..HOLES).for_each(|_| _ = cheap(|| heap.allocate(bytes(590))).unwrap());
        });
    }
}

#[test]
fn no_free_pays_for_the_trees_that_it_empties() {
    for (size, order) in SIZES.into_iter().flat_map(|size| ORDERS.map(|order| (size, order))) {
        with_holes(size, order, |heap, walls| {
            // SAFETY: each block is in the Tiling, and is freed once.
            walls.iter().for_each(|&wall| cheap(|| unsafe { heap.free(wall) }));
            assert_eq!(heap.stats().used, 0);
        });
    }
}

#[test]
fn an_aligned_request_is_cheap_while_a_block_is_sure_to_fit_and_when_it_is_refused_again() {
    with_holes(SIZES[0], ORDERS[0], |heap, _| {
        let request = Layout::from_size_align(1000, 1 << 14).unwrap();
        cheap(|| heap.allocate(request)).unwrap();

        let hopeless = Layout::from_size_align(1000, 1 << 30).unwrap();
        while heap.allocate(hopeless).is_some() {}
        assert!(READS.get() > HOLES, "the last resort tries every block");
        assert_eq!(cheap(|| heap.allocate(hopeless)), None);
    });
}

#[test]
fn regions_that_come_in_order_are_found_quickly() {
    let (count, len) = (5000, 1024);
    let (mut arena, mut heap) = (vec![0_u8; count * len], Heap::new());
    for nth in 0..count {
        // SAFETY: each Region is given once and outlives the heap.
        cheap(|| unsafe { heap.add_region(arena.as_mut_ptr().add(nth * len), len) }).unwrap();
    }
    // This checks that the tree of regions is an AVL tree, as it does those of the free blocks.
    assert_eq!(heap.check(), Ok(()));
}

/// A cycle of insertions and removals that defeats any estimate of height by spines.
#[test]
fn holes_that_come_and_go_at_moving_addresses_leave_each_call_cheap() {
    const SLOTS: usize = 12_000;
    let (size, len) = (1000, SLOTS * 1100);
    let (mut arena, mut heap) = (vec![0_u8; len], Heap::new());
    // SAFETY: the Region outlives the heap.
    unsafe { heap.add_region(arena.as_mut_ptr(), len) }.unwrap();
    // Each slot is a wall, a block, and a small block by which the hole can be taken away again.
    let slots: Vec<_> =
        (0..SLOTS).map(|_| [1, size, 1].map(|size| heap.allocate(bytes(size)).unwrap())).collect();
    // SAFETY: each block is in the Tiling, and is freed once.
    let mut free = |block| cheap(|| unsafe { heap.free(block) });
    slots[..2000].iter().for_each(|slot| free(slot[1]));
    for round in 1..150 {
        let (a, b) = (7000 - 32 * round, 7000 + 32 * round);
        // Freeing the small block makes the hole larger, which moves it in its tree.
        for (slot, part) in [(a - 2, 1), (a - 4, 1), (a - 3, 1), (a - 2, 2), (a - 5, 1), (b + 1, 1)]
        {
            free(slots[slot][part]);
        }
        if round > 1 {
            [b - 31, a + 29].into_iter().for_each(|slot| free(slots[slot][2]));
        }
    }
    assert_eq!(heap.check(), Ok(()));
}

/// Gives whole pages of one arena, in a new region or on the end of the last.
struct Pages {
    rest: Cell<NonNull<[u8]>>,
    extends: bool,
}

// SAFETY: each part of the arena is given once, and it outlives the heap, as Region needs.
unsafe impl Source for Pages {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let (rest, len) = (self.rest.get(), min_len.next_multiple_of(4096));
        let left = rest.len().checked_sub(len)?;
        // SAFETY: no invariant is needed. The arena has that many bytes left.
        self.rest.set(NonNull::slice_from_raw_parts(unsafe { rest.cast().add(len) }, left));
        Some(NonNull::slice_from_raw_parts(rest.cast(), len))
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        Some(region.len() + self.extends.then(|| self.acquire(min_len - region.len()))??.len())
    }
}

#[test]
fn a_heap_that_can_grow_searches_at_length_only_before_it_refuses() {
    for extends in [false, true] {
        let mut arena = vec![0_u8; HOLES * 8192 + 4096];
        let start = arena.as_ptr().align_offset(4096);
        let rest = Cell::new(NonNull::from(&mut arena[start..]));
        let heap: SharedHeap<Local, _> = SharedHeap::with_source(Pages { rest, extends });
        let request = Layout::from_size_align(1536, 4096).unwrap();
        // SAFETY: no invariant is needed. No size is zero.
        let take = |layout| NonNull::new(unsafe { heap.alloc(layout) });
        let blocks: Vec<_> = (0..HOLES).map(|_| cheap(|| take(request)).unwrap()).collect();
        while take(request).is_some() {}

        // A hole that fits only by its address is still found, behind all those that do not.
        // SAFETY: the block is in the Tiling.
        unsafe { heap.free(blocks[HOLES / 2]) };
        let exact = Layout::from_size_align(4000, 4096).unwrap();
        assert_eq!(take(exact), Some(blocks[HOLES / 2]));
        assert_eq!(heap.check(), Ok(()));
    }
}

#[test]
fn each_step_of_a_walk_over_a_shared_heap_that_is_left_alone_is_cheap() {
    let (mut arena, heap) = (vec![0_u8; HOLES * 64], SharedHeap::<Local>::new());
    // SAFETY: the Region outlives the heap, and the size is not zero.
    unsafe {
        heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
        (0..HOLES).for_each(|_| assert!(!heap.alloc(bytes(8)).is_null()));
    }
    let mut blocks = heap.blocks();
    assert_eq!(core::iter::from_fn(|| cheap(|| blocks.next())).count(), HOLES + 1);
}
