//! Tests of what a call costs, in headers read.

extern crate std;

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;
use std::vec;
use std::vec::Vec;

use super::Heap;
use super::tree::{Node, Tree};
use crate::ParentLink;
use crate::intrusive::limits::levels;
use crate::raw::{self, Side};

std::thread_local! {
    static READS: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn count() {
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

fn height(tree: Option<Node>) -> usize {
    // SAFETY: the heap's trees have Shape, and nothing else has Access to them.
    let below = |node, side| height(unsafe { raw::child(node, side) });
    tree.map_or(0, |node| 1 + below(node, Side::Left).max(below(node, Side::Right)))
}

fn assert_shallow(heap: &Heap, count: usize) {
    for tree in heap.free.classes.trees.iter().chain([&heap.regions.tree]) {
        assert!(height(tree.root) <= 3 * levels(count) / 2, "{}", height(tree.root));
    }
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
    assert_shallow(&heap, HOLES);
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
fn regions_and_frees_in_order_leave_the_trees_shallow() {
    let (count, len) = (5000, 1024);
    let (mut arena, mut heap) = (vec![0_u8; count * len], Heap::new());
    for nth in 0..count {
        // SAFETY: each Region is given once and outlives the heap.
        unsafe { heap.add_region(arena.as_mut_ptr().add(nth * len), len) }.unwrap();
    }
    assert_eq!((heap.regions.count, heap.free.classes.count), (count, count - 1));
    assert_shallow(&heap, count);
}

/// No order of calls is known to make such a path, so this one is made by hand.
#[test]
fn a_path_too_long_for_a_route_is_splayed_by_whichever_call_walks_it() {
    const LEN: usize = 200;
    let calls: [fn(&mut Tree, &[Node]); 3] = [
        |tree, nodes| assert_eq!(tree.first_not(|node| node < nodes[2]), Some(nodes[2])),
        // SAFETY: nothing else has Access to the spare node.
        |tree, nodes| unsafe { tree.insert(nodes[2], LEN, |node| node < nodes[2]) },
        // SAFETY: the root is in the tree, which has Shape.
        |tree, nodes| unsafe { tree.remove(nodes[1]) },
    ];
    for (nth, call) in calls.into_iter().enumerate() {
        let links: Vec<_> = (0..LEN).map(|_| ParentLink::new()).collect();
        let (nodes, mut tree) = (links.iter().map(NonNull::from).collect::<Vec<_>>(), Tree::EMPTY);
        // Below the second node hangs a chain of all the later ones, with the first of them at its
        // bottom.
        let order = [1, 0].into_iter().chain((2 + usize::from(nth == 1)..LEN).rev());
        for node in order.map(|at| nodes[at]) {
            // SAFETY: the links outlive the tree, which has Shape, and each is added once.
            assert!(unsafe { raw::add_fixed(&mut tree.root, node, |it| it.cmp(&node)) }.is_ok());
        }
        call(&mut tree, &nodes);
        let mut seen = Vec::new();
        assert!(tree.all(|node| {
            seen.push(node);
            true
        }));
        assert!(seen.is_sorted() && seen.len() == LEN - usize::from(nth == 2));
        assert!(height(tree.root) < LEN * 2 / 3);
    }
}
