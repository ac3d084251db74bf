//! Which block a request gets, and what it costs.

use std::ptr::NonNull;

use splaylink::heap::Heap;

use crate::kit::model::{LARGE, SMALLEST, WORD};
use crate::kit::shadow::{Fill, Shadow};
use crate::rig::{bytes, layout, row, with_heap};

/// Makes free blocks of these sizes, with allocated ones between them.
fn holes<const N: usize>(shadow: &mut Shadow, sizes: [usize; N]) -> [usize; N] {
    let holes = sizes.map(|size| row(shadow, [size, SMALLEST])[0]);
    holes.iter().for_each(|&hole| shadow.deallocate(hole));
    holes
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_block_is_a_header_and_the_bytes_rounded_up_to_eight_and_to_four_words() {
    for (size, cost) in [(0, 32), (1, 32), (24, 32), (25, 40), (32, 40), (33, 48), (1000, 1008)] {
        with_heap(4096, |heap| {
            assert!(heap.allocate(bytes(size)).is_some());
            assert_eq!(heap.stats().used, cost);
        });
    }
}

#[test]
fn a_request_takes_the_smallest_block_that_fits() {
    let mut shadow = Shadow::with_region(8192);
    let [a, b, c, d, e, f] = holes(&mut shadow, [2048, 128, LARGE, 64, 1024, LARGE - 8]);
    assert_eq!(row(&mut shadow, [120, LARGE - 16, LARGE - 16, 1000, 2040, 40]), [b, f, c, e, a, d]);
    shadow.finish();
}

#[test]
fn the_lowest_address_wins_among_equal_large_blocks() {
    let mut shadow = Shadow::with_region(8192);
    let blocks = [(); 5].map(|()| row(&mut shadow, [LARGE, SMALLEST])[0]);
    [3, 0, 4, 1, 2].into_iter().for_each(|nth| shadow.deallocate(blocks[nth]));
    assert_eq!(row(&mut shadow, [LARGE; 5]), blocks);
    shadow.finish();
}

#[test]
fn blocks_of_48_bytes_at_16_take_64_each() {
    for start in [0, 8] {
        let mut shadow = Shadow::new(4096 + 8);
        shadow.add_region(start..start + 4096).unwrap();
        let blocks: Vec<_> = std::iter::from_fn(|| shadow.allocate(layout(48, 16))).collect();
        assert!(blocks.windows(2).all(|pair| pair[1] - pair[0] == 64));
        assert_eq!(blocks.len(), 63);
        shadow.finish();
    }
}

/// The shadow checks each refusal against every free block.
#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_page_is_refused_only_when_no_free_block_could_hold_it() {
    for seed in 0..20 {
        let (mut rng, mut shadow) = (fastrand::Rng::with_seed(seed), Shadow::with_region(1 << 18));
        let mut refusals = 0;
        while refusals < 50 {
            shadow.allocate(layout(rng.usize(1..3000), 8 << rng.usize(0..6)));
            if let Some(block) =
                rng.choice(shadow.blocks().collect::<Vec<_>>()).filter(|_| rng.bool())
            {
                shadow.deallocate(block);
            }
            refusals += usize::from(shadow.allocate(layout(rng.usize(1..500), 4096)).is_none());
        }
        shadow.finish();
    }
}

#[test]
fn the_one_aligned_block_is_found_among_equals_and_a_refusal_is_forgotten_when_it_is_freed() {
    for size in [64, LARGE + 8] {
        let mut shadow = Shadow::with_region(8192);
        let blocks = [(); 9].map(|()| row(&mut shadow, [size, SMALLEST + 8])[0]);
        let rest = shadow.model.largest();
        row(&mut shadow, [rest]);
        let aligned = blocks.into_iter().max_by_key(|block| block.trailing_zeros()).unwrap();
        let request = layout(size - WORD, 1 << aligned.trailing_zeros());
        let (others, last) =
            blocks.into_iter().partition::<Vec<_>, _>(|block| block % request.align() > 0);
        others[1..].iter().for_each(|&block| shadow.deallocate(block));
        assert_eq!(shadow.allocate(request), None);
        [last[0], others[0]].into_iter().for_each(|block| shadow.deallocate(block));
        assert_eq!(shadow.allocate(request), Some(last[0]));
        shadow.finish();
    }
}

#[test]
fn the_largest_free_size_can_be_allocated_and_one_byte_more_cannot() {
    for size in (SMALLEST..LARGE + 32).step_by(if cfg!(miri) { 168 } else { 8 }) {
        let mut shadow = Shadow::with_region(2048);
        let [block] = row(&mut shadow, [size]);
        let rest = shadow.model.largest();
        row(&mut shadow, [rest]);
        assert_eq!(shadow.heap.stats().largest_free, 0);
        shadow.deallocate(block);
        assert_eq!(shadow.heap.stats().largest_free, size - WORD);
        assert_eq!(shadow.allocate(layout(size - WORD + 1, Heap::ALIGN)), None);
        assert_eq!(shadow.allocate(layout(size - WORD, Heap::ALIGN)), Some(block));
        shadow.finish();
    }
}

#[test]
fn a_remainder_too_small_for_a_block_is_not_lost() {
    for start in (0..64).step_by(if cfg!(miri) { 56 } else { 8 }) {
        for align in [8, 16, 32, 64] {
            for spare in (0..128).step_by(if cfg!(miri) { 40 } else { 4 }) {
                let mut shadow = Shadow::new(512);
                shadow.add_region(start..400).unwrap();
                let largest = shadow.heap.stats().largest_free;
                let block = shadow.allocate(layout(largest - spare, align));
                assert!(block.is_some() || spare < align - Heap::ALIGN);
                shadow.finish();
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn extreme_sizes_and_alignments_get_a_valid_block_or_none() {
    let most = if cfg!(miri) { 10 } else { 20 };
    let mut shadow = Shadow::with_region(3 << most);
    for shift in 0..usize::BITS {
        let align = 1 << shift;
        for size in [0, 1].into_iter().filter(|&size| size == 0 || shift < usize::BITS - 1) {
            let block = shadow.allocate(layout(size, align));
            assert!(block.is_some() || shift > most);
            block.into_iter().for_each(|block| shadow.deallocate(block));
        }
        let limit = isize::MAX.unsigned_abs() - (align - 1);
        for size in (0..=SMALLEST).filter_map(|less| limit.checked_sub(less)) {
            assert_eq!(shadow.allocate(layout(size, align)), None);
        }
    }
    shadow.finish();
}

#[test]
fn requests_for_no_bytes_get_distinct_blocks() {
    let mut shadow = Shadow::with_region(256);
    assert_ne!(shadow.allocate(bytes(0)).unwrap(), shadow.allocate(bytes(0)).unwrap());
    shadow.finish();
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn what_a_block_holds_is_never_read_as_bookkeeping() {
    let history = |fill| {
        let mut shadow = Shadow::with_region(8192);
        shadow.fill = fill;
        // These fill their blocks to the last byte, where a free block has its footer.
        let blocks = row(&mut shadow, [32, 64, 32, LARGE, 40, LARGE, 1024, 32, 48]);
        let mut answers = Vec::new();
        for nth in [1, 5, 3, 4, 8, 0] {
            shadow.deallocate(blocks[nth]);
            answers.push(shadow.allocate(layout(96 - WORD, 8 << (nth % 3))));
            shadow.verify();
        }
        answers.extend([2, 6, 7].map(|nth| shadow.reallocate(blocks[nth], 200 - WORD)));
        let offsets: Vec<_> = answers.iter().map(|answer| answer.unwrap() - blocks[0]).collect();
        shadow.finish();
        offsets
    };
    let expected = history(Fill::Zeros);
    for fill in (0..8).map(Fill::Headers).chain([Fill::Ones]) {
        assert_eq!(history(fill), expected, "{fill:?}");
    }
}

/// Only an interpreter that tracks provenance can fail this for the reason in its name.
#[test]
fn a_block_can_be_resized_and_freed_through_a_pointer_to_its_own_bytes_only() {
    with_heap(1024, |heap| {
        let empty = heap.stats().largest_free;
        let blocks = [(); 3].map(|()| heap.allocate(bytes(1)).unwrap());
        // SAFETY: each block is live, is written before it is borrowed, and is freed once.
        unsafe {
            let [a, b, c] = blocks.map(|mut block| {
                block.write(7);
                NonNull::from(block.as_mut())
            });
            heap.deallocate(a, bytes(1));
            let c = heap.reallocate(c, bytes(1), 200).unwrap();
            c.add(199).write(c.read());
            heap.deallocate(NonNull::from(c.cast::<[u8; 200]>().as_mut()).cast(), bytes(200));
            heap.deallocate(b, bytes(1));
        }
        assert_eq!((heap.check(), heap.stats().largest_free), (Ok(()), empty));
    });
}

#[test]
fn debug_shows_the_bytes_in_use() {
    let mut shadow = Shadow::with_region(1024);
    row(&mut shadow, [72]);
    let text = format!("{:?}", shadow.heap);
    assert!(text.starts_with("Heap {") && text.contains("used: 72"), "{text}");
}
