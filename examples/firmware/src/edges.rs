//! What depends on the width of a word, tried on local heaps that are allowed to run out.

use alloc::vec;
use core::alloc::Layout;
use core::ptr::{self};

use splaylink::heap::{Heap, Local, RegionError, SharedHeap};

use crate::churn::Churn;

const GUARD: u8 = 0xA5;

pub fn run() {
    let mut arena = vec![GUARD; 4096];
    tiny_regions_are_used_or_refused(&mut arena[..128]);
    huge_requests_are_refused(&mut arena);
    blocks_follow_the_layout(&mut arena);
    a_region_grows_and_shrinks(&mut arena);
    touching_regions_survive_running_out(&mut arena);
}

fn bytes(size: usize) -> Layout {
    Layout::array::<u8>(size).expect("the size is at most `isize::MAX`")
}

/// Runs `test` on a heap of one region.
fn with_heap(region: &mut [u8], test: impl FnOnce(&mut Heap)) -> Result<(), RegionError> {
    let mut heap = Heap::new();
    // SAFETY: the region is borrowed for as long as the heap and its blocks are used.
    unsafe { heap.add_region(region.as_mut_ptr(), region.len()) }?;
    test(&mut heap);
    assert_eq!(heap.check(), Ok(()));
    Ok(())
}

fn tiny_regions_are_used_or_refused(arena: &mut [u8]) {
    for start in 8..24 {
        for len in 0..=64 {
            arena.fill(GUARD);
            let outcome = with_heap(&mut arena[start..][..len], |heap| {
                let size = heap.stats().largest_free;
                let block = heap.allocate(bytes(size)).expect("it is free");
                // SAFETY: the block is live, and has this size.
                unsafe { block.write_bytes(0, size) };
            });
            assert!(outcome.is_ok() || (outcome == Err(RegionError::TooSmall) && len < 56));
            let is_intact = |guard: &[u8]| guard.iter().all(|byte| *byte == GUARD);
            assert!(is_intact(&arena[..start]) && is_intact(&arena[start + len..]));
        }
    }
}

fn huge_requests_are_refused(arena: &mut [u8]) {
    with_heap(arena, |heap| {
        for align in [1, 8, 16, 4096, 1 << 30] {
            let size = isize::MAX.unsigned_abs() - (align - 1);
            let layout = Layout::from_size_align(size, align).expect("it is the largest");
            assert_eq!(heap.allocate(layout), None);
        }
        assert_eq!(heap.allocate(bytes(0).align_to(1 << 31).expect("it is the strictest")), None);
        let top = ptr::without_provenance_mut(usize::MAX - 255);
        // SAFETY: a region that wraps is refused.
        assert_eq!(unsafe { heap.add_region(top, 512) }, Err(RegionError::TooLarge));
    })
    .expect("the arena is large enough");
}

fn blocks_follow_the_layout(arena: &mut [u8]) {
    with_heap(arena, |heap| {
        for (size, cost) in [(0, 16), (12, 16), (13, 24), (20, 24), (21, 32)] {
            let before = heap.stats().used;
            assert!(heap.allocate(bytes(size)).is_some());
            assert_eq!(heap.stats().used - before, cost);
        }
        // The smallest large blocks come back lowest first, in whatever order they were freed.
        let large = bytes(264 - 4);
        let blocks = [(); 5].map(|()| {
            let block = heap.allocate(large);
            heap.allocate(bytes(1)).and(block).expect("there is room for it and a spacer")
        });
        for index in [3, 0, 4, 1, 2] {
            // SAFETY: each block is live, has this layout, and is freed once.
            unsafe { heap.deallocate(blocks[index], large) };
        }
        assert_eq!([(); 5].map(|()| heap.allocate(large)), blocks.map(Some));
    })
    .expect("the arena is large enough");
}

fn a_region_grows_and_shrinks(arena: &mut [u8]) {
    let (mut heap, start) = (Heap::new(), arena[3..].as_mut_ptr());
    let layout = Layout::from_size_align(48, 16).expect("it is small");
    // SAFETY: the region is borrowed for as long as the heap is used, and the block is freed once.
    unsafe {
        heap.add_region(start, 120).expect("it is large enough");
        let block = heap.allocate(layout).expect("there is room");
        assert_eq!(heap.usable_size(block), 60);
        heap.extend_region(start, 4000).expect("nothing is in the way");
        assert_eq!(heap.reallocate(block, layout, 3900), Some(block));
        assert!(heap.truncate_region(start, 0).is_ok_and(|len| (3900..4000).contains(&len)));
        assert_eq!(heap.check(), Ok(()));
        heap.free(block);
    }
    assert_eq!((heap.truncate_region(start, 0), heap.check()), (Ok(0), Ok(())));
}

fn touching_regions_survive_running_out(arena: &mut [u8]) {
    let heap = SharedHeap::<Local>::new();
    for region in arena[3..].chunks_mut(2501) {
        // SAFETY: the region is borrowed for as long as the heap and its blocks are used.
        unsafe { heap.add_region(region.as_mut_ptr(), region.len()) }.expect("it is large enough");
    }
    let empty = heap.stats();
    let mut churn = Churn::new(&heap, usize::MAX);
    for _ in 0..20_000 {
        churn.step();
        assert_eq!(heap.check(), Ok(()));
        if let Some(size) = churn.refused {
            assert!(heap.stats().largest_free < size, "a request was refused although it fits");
        }
    }
    assert!(churn.refusals > 0, "the heap never ran out");
    churn.finish("local heap");
    assert_eq!((heap.stats().free, heap.stats().largest_free), (empty.free, empty.largest_free));
}
