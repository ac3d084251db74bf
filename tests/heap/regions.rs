//! Giving memory to a heap.

use std::error::Error;
use std::{ptr, thread};

use splaylink::heap::{Heap, RegionError, Stats};

use crate::kit::model::{LARGE, WORD};
use crate::kit::shadow::Shadow;
use crate::rig::{bytes, layout, row};

/// Offers a region that the heap must refuse, and checks that nothing changed.
fn refusal(shadow: &mut Shadow, start: *mut u8, len: usize) -> RegionError {
    // SAFETY: a refused region need not be valid.
    let error = unsafe { shadow.heap.add_region(start, len) }.unwrap_err();
    shadow.verify();
    shadow.verify_stats();
    error
}

#[test]
fn a_heap_with_no_region_has_nothing_to_give() {
    let mut heap = const { Heap::new() };
    assert_eq!(heap.stats(), Stats::default());
    for layout in [bytes(0), bytes(LARGE), layout(1, 64)] {
        assert_eq!(heap.allocate(layout), None);
    }
    assert_eq!((heap.stats().refusals, heap.check()), (3, Ok(())));
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_tiny_region_at_any_offset_is_used_or_refused_and_nothing_outside_is_written() {
    for start in 16..32 {
        let accepted: Vec<bool> = (0..=128)
            .map(|len| {
                let mut shadow = Shadow::new(256);
                let outcome = shadow.add_region(start..start + len);
                shadow.finish();
                outcome.is_ok()
            })
            .collect();
        assert!(accepted.is_sorted() && !accepted[0] && accepted[128]);
    }
}

#[test]
fn a_null_region_is_refused() {
    for len in [0, 4096, usize::MAX] {
        assert_eq!(refusal(&mut Shadow::with_region(256), ptr::null_mut(), len), RegionError::Null);
    }
}

#[test]
fn a_region_that_wraps_or_is_longer_than_any_allocation_is_refused() {
    let mut shadow = Shadow::with_region(256);
    let too_long = isize::MAX.unsigned_abs() + 1;
    let top = usize::MAX - 4095;
    for (start, len) in [(top, 4096), (top, 8192), (usize::MAX, 1), (8, too_long), (8, usize::MAX)]
    {
        let start = ptr::without_provenance_mut(start);
        assert_eq!(refusal(&mut shadow, start, len), RegionError::TooLarge);
    }
    // The longest that is allowed gets as far as the next test.
    let start = shadow.arena.at(0);
    if start.addr() < too_long {
        assert_eq!(refusal(&mut shadow, start, too_long - 1), RegionError::Overlaps);
    }
}

#[test]
fn a_region_that_shares_even_one_byte_with_another_is_refused() {
    let mut shadow = Shadow::new(8192);
    let starts = [3072, 1024, 7168, 5120];
    for start in starts {
        shadow.add_region(start..start + 512).unwrap();
    }
    for old in starts {
        let (before, after, around) = ((old - 255, 256), (old + 511, 256), (old - 256, 1024));
        for (start, len) in [before, after, around, (old, 512), (old + 128, 128)] {
            let start = shadow.arena.at(start);
            assert_eq!(refusal(&mut shadow, start, len), RegionError::Overlaps);
        }
    }
    shadow.finish();
}

#[test]
fn no_block_spans_regions_that_touch() {
    for order in [[0, 1, 2], [2, 1, 0], [0, 2, 1]] {
        for (first, len) in [(0, 1024), (3, 1021)] {
            let mut shadow = Shadow::new(4096);
            for start in order.map(|nth| first + nth * len) {
                shadow.add_region(start..start + len).unwrap();
            }
            assert_eq!(shadow.allocate(bytes(len)), None);
            let blocks = row(&mut shadow, [896; 3]);
            assert_eq!(blocks.map(|block| shadow.reallocate(block, len)), [None; 3]);
            shadow.finish();
        }
    }
}

#[test]
fn a_heap_with_free_blocks_can_be_moved() {
    let mut shadow = Shadow::new(16384);
    shadow.add_region(0..8000).unwrap();
    shadow.add_region(8000..16000).unwrap();
    let blocks = row(&mut shadow, [64, 32, 64, 32, LARGE, 32, LARGE + 8, 32, LARGE, 32]);
    for block in blocks.into_iter().step_by(2) {
        shadow.deallocate(block);
        shadow.move_heap();
        shadow.verify_stats();
        shadow.move_heap();
    }
    assert_eq!(row(&mut shadow, [LARGE; 3]), [blocks[4], blocks[8], blocks[6]]);
    shadow.finish();
}

#[test]
fn a_heap_can_be_sent_to_another_thread() {
    let mut shadow = Shadow::with_region(1024);
    let mut heap = *shadow.heap;
    let worker = thread::spawn(move || (heap.allocate(bytes(64 - WORD)).is_some(), heap));
    let served;
    (served, *shadow.heap) = worker.join().unwrap();
    assert_eq!((served, shadow.heap.stats().used, shadow.heap.check()), (true, 64, Ok(())));
}

#[test]
fn each_refusal_names_its_cause() {
    use RegionError::{Busy, NotFound, Null, Overlaps, Shorter, TooLarge, TooSmall};
    for (error, cause) in [
        (Null, "zero"),
        (TooSmall, "too small"),
        (TooLarge, "too long"),
        (Overlaps, "overlaps"),
        (NotFound, "starts at"),
        (Shorter, "shorter"),
        (Busy, "resizing"),
    ] {
        assert!((&error as &dyn Error).to_string().contains(cause), "{error}");
    }
}

#[test]
fn added_bytes_join_a_free_last_block_and_follow_an_allocated_one() {
    for step in [1, 8, 31, 1000] {
        for is_full in [false, true] {
            let mut shadow = Shadow::new(4096);
            shadow.add_region(3..203).unwrap();
            let size = if is_full { shadow.model.largest() } else { 64 };
            let [block] = row(&mut shadow, [size]);
            for len in (200..=if cfg!(miri) { 200 + step } else { 3200 }).step_by(step) {
                shadow.extend_region(0, len).unwrap();
                shadow.verify();
            }
            let whole = shadow.model.capacity - WORD;
            assert_eq!(shadow.reallocate(block, whole), Some(block));
            shadow.finish();
        }
    }
}

#[test]
fn a_bad_change_to_a_region_is_refused_and_changes_nothing() {
    let mut shadow = Shadow::new(4096);
    shadow.add_region(5..1003).unwrap();
    shadow.add_region(2001..3000).unwrap();
    assert_eq!(shadow.extend_region(0, 997), Err(RegionError::Shorter));
    assert_eq!(shadow.extend_region(0, 1997), Err(RegionError::Overlaps));
    assert_eq!(shadow.extend_region(1, usize::MAX), Err(RegionError::TooLarge));
    for start in [0, 4, 6, 8, 500, 1003, 3000]
        .map(|at| shadow.arena.at(at))
        .into_iter()
        .chain([ptr::null_mut()])
    {
        // SAFETY: refused bytes need not be valid.
        assert_eq!(unsafe { shadow.heap.extend_region(start, 1000) }, Err(RegionError::NotFound));
        assert_eq!(shadow.heap.truncate_region(start, 0), Err(RegionError::NotFound));
    }
    shadow.verify();
    shadow.verify_stats();
    assert_eq!(shadow.extend_region(0, 1996), Ok(()));
    shadow.finish();
}

#[test]
fn truncating_keeps_the_allocated_blocks_and_the_least_length() {
    let mut shadow = Shadow::new(4096);
    shadow.add_region(0..4000).unwrap();
    let [first, last] = row(&mut shadow, [1000, 1000]);
    shadow.deallocate(first);
    assert_eq!([9000, 3001].map(|len| shadow.truncate_region(0, len)), [4000, 3001]);
    let needed = last + 1000 - shadow.arena.at(0).addr();
    assert_eq!([needed + 8, 0].map(|len| shadow.truncate_region(0, len)), [needed + 8, needed]);
    shadow.deallocate(last);
    assert!((1..100).contains(&shadow.truncate_region(0, 1)));
    shadow.verify();

    assert_eq!(shadow.truncate_region(0, 0), 0);
    assert_eq!(shadow.heap.truncate_region(shadow.arena.at(0), 0), Err(RegionError::NotFound));
    assert_eq!(shadow.allocate(bytes(0)), None);
    shadow.add_region(0..4096).unwrap();
    shadow.finish();
}
