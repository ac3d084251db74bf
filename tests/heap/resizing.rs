//! `reallocate`. The shadow checks the bytes that carry over, and those of every other block.

use splaylink::heap::Heap;

use crate::kit::model::{LARGE, SMALLEST, WORD};
use crate::kit::shadow::Shadow;
use crate::rig::{layout, row};

#[test]
fn a_block_grows_in_place_exactly_as_far_as_its_free_neighbour_reaches() {
    for neighbour in [SMALLEST, 128, LARGE, 2048] {
        for (extra, stays) in [(0, true), (1, false)] {
            let mut shadow = Shadow::with_region(8192);
            let [before, block, after, _] = row(&mut shadow, [64, 64, neighbour, 64]);
            shadow.deallocate(before);
            shadow.deallocate(after);
            let grown = shadow.reallocate(block, 64 + neighbour - WORD + extra).unwrap();
            assert_eq!(grown == block, stays);
            shadow.finish();
        }
    }
}

#[test]
fn a_block_shrinks_in_place_and_frees_a_tail_that_makes_a_block() {
    for cut in (0..=2 * SMALLEST).step_by(8) {
        let mut shadow = Shadow::with_region(1024);
        let [block, _] = row(&mut shadow, [256, 64]);
        assert_eq!(shadow.reallocate(block, 256 - WORD - cut), Some(block));
        assert_eq!(shadow.heap.stats().used, 320 - if cut < SMALLEST { 0 } else { cut });
        shadow.finish();
    }
}

#[test]
fn even_the_shortest_tail_joins_a_free_neighbour() {
    let mut shadow = Shadow::with_region(1024);
    let [block] = row(&mut shadow, [256]);
    assert_eq!(shadow.reallocate(block, 248 - WORD), Some(block));
    assert_eq!(shadow.heap.stats().used, 248);
    shadow.finish();
}

#[test]
fn a_block_keeps_its_alignment_and_its_bytes_in_place_and_when_it_moves() {
    for align in [1, Heap::ALIGN, 16, 256, 4096] {
        let mut shadow = Shadow::with_region(32768);
        let block = shadow.allocate(layout(101, align)).unwrap();
        for size in [333, 0, 77, 5001] {
            assert_eq!(shadow.reallocate(block, size), Some(block));
        }
        // It is too large for the gap in front of the block.
        row(&mut shadow, [8192]);
        let moved = shadow.reallocate(block, 6001).unwrap();
        assert_ne!(moved, block);
        assert_eq!(shadow.reallocate(moved, 3), Some(moved));
        shadow.finish();
    }
}

#[test]
fn a_failure_to_grow_leaves_the_block_and_the_heap_as_they_were() {
    for align in [1, 256] {
        let mut shadow = Shadow::with_region(2048);
        let block = shadow.allocate(layout(700, align)).unwrap();
        let (mut before, limit) = (shadow.heap.stats(), isize::MAX.unsigned_abs());
        for size in [2048, limit - 255, limit, limit + 1, usize::MAX - WORD, usize::MAX] {
            assert_eq!(shadow.reallocate(block, size), None);
            before.refusals += 1;
            assert_eq!(shadow.heap.stats(), before);
            shadow.verify();
        }
        shadow.finish();
    }
}

#[test]
fn a_block_can_move_to_another_region() {
    let mut shadow = Shadow::new(4096);
    shadow.add_region(3001..3500).unwrap();
    let [block] = row(&mut shadow, [400]);
    shadow.add_region(5..2000).unwrap();
    assert!(shadow.reallocate(block, 1500).unwrap() < block);
    shadow.finish();
}

#[test]
fn a_block_moves_down_into_the_free_block_before_it() {
    let mut shadow = Shadow::with_region(64 << 10);
    let [first, second] = row(&mut shadow, [28 << 10; 2]);
    shadow.deallocate(first);
    assert_eq!(shadow.reallocate(second, 44 << 10), Some(first));
    shadow.finish();
}

#[test]
fn a_block_grows_exactly_as_far_as_both_its_free_neighbours_reach() {
    for (before, after) in [(SMALLEST, SMALLEST), (LARGE, 64), (40, 1024)] {
        let mut shadow = Shadow::with_region(4096);
        let [low, block, high, _] = row(&mut shadow, [before, 1000, after, 64]);
        let rest = shadow.model.largest();
        row(&mut shadow, [rest]);
        [low, high].into_iter().for_each(|block| shadow.deallocate(block));
        let most = before + 1000 + after - WORD;
        assert_eq!(shadow.reallocate(block, most + 1), None);
        assert_eq!(shadow.reallocate(block, most), Some(low));
        shadow.finish();
    }
}

#[test]
fn every_usable_byte_carries_over_and_a_block_is_freed_with_no_layout() {
    for (size, align) in [(0, 1), (25, 8), (48, 16), (1001, 256)] {
        let mut shadow = Shadow::with_region(8192);
        let block = shadow.allocate(layout(size, align)).unwrap();
        row(&mut shadow, [512]);
        shadow.use_fully(block);
        shadow.verify();
        let moved = shadow.reallocate(block, 3000).unwrap();
        shadow.free(moved);
        shadow.finish();
    }
}
