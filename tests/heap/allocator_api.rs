//! Containers that live in a local heap.

use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator};
use allocator_api2::boxed::Box;
use allocator_api2::vec::Vec;
use splaylink::heap::{Local, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::kit::model::block_size;
use crate::rig::{Miser, assert_empty, bytes, layout};

/// Runs `test` on a heap of 16 KiB, and checks that it freed everything.
fn with_local(test: impl FnOnce(&SharedHeap<Local>)) {
    let (arena, heap) = (Arena::new(16384), SharedHeap::new());
    // SAFETY: the arena outlives the heap, and nothing else uses it.
    unsafe { heap.add_region(arena.at(0), arena.len()) }.unwrap();
    test(&heap);
    assert_empty(&heap);
}

#[test]
fn a_vec_grows_and_shrinks_in_place() {
    with_local(|heap| {
        let mut numbers = Vec::with_capacity_in(1, heap);
        let start = numbers.as_ptr();
        (0..1000_u32).for_each(|number| numbers.push(number));
        numbers.truncate(10);
        numbers.shrink_to_fit();
        assert!(numbers.iter().copied().eq(0..10));
        assert_eq!((numbers.as_ptr(), heap.stats().used), (start, block_size(40)));

        numbers.clear();
        numbers.shrink_to_fit();
        assert_empty(heap);
    });
}

#[test]
fn vecs_grow_past_each_other_through_a_source() {
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    let mut vecs = [Vec::new_in(&heap), Vec::new_in(&heap)];
    (0..600_usize).for_each(|number| vecs[number % 2].push(number / 2));
    assert!(vecs.iter().all(|numbers| numbers.iter().copied().eq(0..300)));
    assert!(heap.source().calls() > 2);
    drop(vecs);
    assert_empty(&heap);
}

#[test]
fn a_box_is_aligned_for_its_value() {
    #[repr(align(1024))]
    struct Page(u8);

    with_local(|heap| {
        let pages = [1, 2, 3].map(|number| Box::new_in(Page(number), heap));
        assert!(pages.iter().all(|page| (&raw const **page).addr() % 1024 == 0));
        assert_eq!(pages.map(|page| page.0), [1, 2, 3]);
    });
}

#[test]
fn a_full_heap_is_an_error_that_leaves_the_vec_whole() {
    with_local(|heap| {
        let mut numbers = Vec::new_in(heap);
        numbers.extend([1_u8, 2, 3]);
        assert!(numbers.try_reserve(20_000).is_err());
        assert!(Box::try_new_in([0_u8; 20_000], heap).is_err());
        // SAFETY: the block is the vec's, with its layout, and a failure leaves it alone.
        let realigned = unsafe {
            let start = NonNull::new(numbers.as_mut_ptr()).unwrap();
            heap.grow(start, bytes(numbers.capacity()), layout(20_000, 64))
        };
        assert_eq!((realigned, &numbers[..]), (Err(AllocError), &[1, 2, 3][..]));
    });
}

#[test]
fn values_of_no_size_need_no_memory() {
    let heap: SharedHeap<Local> = SharedHeap::new();
    let mut units = Vec::new_in(&heap);
    units.extend([Box::new_in((), &heap), Box::new_in((), &heap)].map(|unit| *unit));
    assert_eq!(units.len(), 2);
    for align in [1, 8, 4096] {
        let block = heap.allocate(layout(0, align)).unwrap();
        assert_eq!((block.len(), block.addr().get() % align), (0, 0));
        // SAFETY: the block came from this heap, with this layout.
        unsafe { heap.deallocate(block.cast(), layout(0, align)) };
    }
    assert_empty(&heap);
}

#[test]
fn a_block_can_change_between_any_two_sizes_and_alignments() {
    let sizes: &[usize] = if cfg!(miri) { &[0, 100] } else { &[0, 1, 100, 101, 1000] };
    let layouts = || sizes.iter().flat_map(|&size| [1, 16, 512].map(|align| layout(size, align)));
    for (old, new) in layouts().flat_map(|old| layouts().map(move |new| (old, new))) {
        for zeroed in [false, true] {
            // SAFETY: each block is used within its length, and passed on with its layout.
            with_local(|heap| unsafe {
                let start = heap.allocate(old).unwrap().cast::<u8>();
                (0..old.size()).for_each(|at| start.add(at).write(at as u8));
                let block = match (new.size() >= old.size(), zeroed) {
                    (true, false) => heap.grow(start, old, new),
                    (true, true) => heap.grow_zeroed(start, old, new),
                    (false, _) => heap.shrink(start, old, new),
                };
                let block = block.unwrap();
                assert_eq!((block.len(), block.addr().get() % new.align()), (new.size(), 0));
                let (kept, added) = block.as_ref().split_at(old.size().min(new.size()));
                assert!(kept.iter().enumerate().all(|(at, &byte)| byte == at as u8));
                assert!(!zeroed || added.iter().all(|&byte| byte == 0));
                assert_eq!((heap.check(), heap.stats().used == 0), (Ok(()), new.size() == 0));
                heap.deallocate(block.cast(), new);
            });
        }
    }
}

#[test]
fn a_panic_in_the_source_unwinds_to_the_container_and_loses_nothing() {
    struct Once(Miser);

    // SAFETY: the region is that of the source inside.
    unsafe impl Source for Once {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            assert_eq!(self.0.calls(), 0, "the planted panic");
            self.0.acquire(min_len)
        }
    }

    let heap: SharedHeap<Local, _> = SharedHeap::with_source(Once(Miser::at(0)));
    let mut numbers = Vec::new_in(&heap);
    numbers.extend([1_u8, 2, 3]);
    assert!(panic::catch_unwind(AssertUnwindSafe(|| numbers.reserve(1000))).is_err());
    assert_eq!(numbers, [1, 2, 3]);
    drop(numbers);
    assert_empty(&heap);
}

#[test]
fn a_block_in_a_full_heap_can_shrink_to_a_lower_or_a_higher_alignment() {
    with_local(|heap| {
        let old = layout(2000, 64);
        let block = heap.allocate(old).unwrap().cast::<u8>();
        let rest: std::vec::Vec<_> = std::iter::from_fn(|| heap.allocate(bytes(1)).ok()).collect();
        // SAFETY: each block is used within its length, and passed on with its layout.
        unsafe {
            (0..2000).for_each(|at| block.add(at).write(at as u8));
            let lower = layout(1990, 8);
            assert_eq!(heap.shrink(block, old, lower).unwrap().cast(), block);

            let higher = layout(1500, 256);
            let moved = heap.shrink(block, lower, higher).unwrap();
            assert_eq!(moved.addr().get(), block.addr().get().next_multiple_of(256));
            assert!(moved.as_ref().iter().enumerate().all(|(at, &byte)| byte == at as u8));
            heap.deallocate(moved.cast(), higher);
            rest.into_iter().for_each(|block| heap.deallocate(block.cast(), bytes(1)));
        }
    });
}

#[test]
#[cfg(feature = "allocator-api2-02")]
fn a_hashbrown_map_lives_in_a_heap() {
    with_local(|heap| {
        let mut squares = hashbrown::HashMap::new_in(heap);
        squares.extend((0..100_u32).map(|number| (number, number * number)));
        assert!(heap.stats().used > 800);
        squares.retain(|&number, _| number < 10);
        squares.shrink_to_fit();
        assert!(heap.stats().used < 300 && squares[&9] == 81);
    });
}
