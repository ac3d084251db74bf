//! A source that extends regions, takes them back, or gives zeroes.

use std::alloc::GlobalAlloc;
use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::{slice, thread};

use splaylink::heap::{Local, RegionError, SharedHeap, Source};

use crate::kit::pages::{Pages, Terms};
use crate::rig::{BOTH, EXACT, EXTENDS, Own, RELEASES, assert_empty, bytes, layout};

const FINAL: usize = if cfg!(miri) { 16 << 8 } else { 16 << 20 };

fn heap(len: usize, terms: Terms) -> SharedHeap<Local, Pages> {
    SharedHeap::with_source(Pages::new(len, terms))
}

fn keeping_none(terms: Terms) -> Terms {
    Terms { keep_limit: Some(0), ..terms }
}

/// Grows one buffer to `FINAL` in even steps, and gives the bytes that the source gave.
fn given_for_a_buffer(len: usize, terms: Terms, reallocates: bool) -> usize {
    let (heap, step) = (heap(len, terms), FINAL / if cfg!(miri) { 8 } else { 256 });
    // SAFETY: no size is zero, and the block is live and has its layout when it is passed.
    unsafe {
        let mut buffer = heap.alloc(bytes(step));
        buffer.write(7);
        for size in (step..FINAL).step_by(step) {
            let old = buffer;
            buffer = if reallocates {
                heap.realloc(old, bytes(size), size + step)
            } else {
                heap.alloc(bytes(size + step))
            };
            assert!(!buffer.is_null(), "{size} bytes could not grow");
            if !reallocates {
                buffer.write(old.read());
                heap.dealloc(old, bytes(size));
            }
        }
        assert_eq!((buffer.read(), heap.check()), (7, Ok(())));
    }
    heap.source().ledger().given
}

#[test]
fn a_growing_buffer_takes_a_few_times_its_size_from_a_source_that_cannot_extend() {
    for terms in [EXACT, RELEASES] {
        assert!(given_for_a_buffer(8 * FINAL, terms, true) <= 5 * FINAL);
    }
    assert!(given_for_a_buffer(8 * FINAL, EXACT, false) <= 7 * FINAL);
}

#[test]
fn a_growing_buffer_needs_only_its_own_size_from_a_source_that_extends() {
    assert!(given_for_a_buffer(FINAL + 48, EXTENDS, true) <= FINAL + 48);
    assert!(given_for_a_buffer(2 * FINAL, BOTH, true) <= FINAL + 256);
}

#[test]
fn a_block_grows_when_the_source_has_only_just_enough() {
    let heap = heap(1000 + 3000 + 2 * 56, EXACT);
    // SAFETY: no size is zero, and the block is live and has its layout.
    assert!(!unsafe { heap.realloc(heap.alloc(bytes(1000)), bytes(1000), 3000) }.is_null());
}

#[test]
fn free_regions_and_tails_go_back_to_the_source() {
    for terms in [RELEASES, BOTH] {
        let heap = heap(16384, keeping_none(terms));
        let held = || heap.source().ledger().held();
        // SAFETY: no size is zero, and each block is live and has its layout when it is passed.
        unsafe {
            let [small, large] = [100, 9000].map(|size| heap.alloc(bytes(size)));
            assert!(held() > 9100);
            let large = heap.realloc(large, bytes(9000), 4000);
            assert!(held() < 4500);
            heap.dealloc(large, bytes(4000));
            assert!(held() <= 256);
            heap.dealloc(small, bytes(100));
        }
        assert_eq!((held(), heap.stats().free), (0, 0));
        heap.source().verify();
    }
}

#[test]
fn allocating_and_freeing_at_the_boundary_soon_stops_calling_the_source() {
    for (terms, refusals) in [(RELEASES, 0), (BOTH, 0), (BOTH, 0b110)] {
        let heap = heap(16384, terms);
        heap.source().ledger().refusals = refusals;
        for _ in 0..if cfg!(miri) { 5 } else { 1000 } {
            // SAFETY: the size is not zero, and the block is freed once, with its layout.
            unsafe {
                heap.dealloc(NonNull::new(heap.alloc(bytes(3000))).unwrap().as_ptr(), bytes(3000))
            };
        }
        assert!(heap.source().ledger().calls <= 3);

        let mut ledger = heap.source().ledger();
        let held = ledger.held();
        ledger.refusals = 0;
        drop(ledger);
        assert_eq!((heap.trim(), heap.stats().free), (held, 0));
    }
}

#[test]
fn a_region_that_the_caller_added_or_resized_is_not_the_sources_to_change() {
    let (heap, mut own) = (heap(8192, keeping_none(BOTH)), [0_u8; 512]);
    // SAFETY: the array outlives the heap's use of it. Each block is freed once, with its layout.
    unsafe {
        let start = own.as_mut_ptr();
        heap.add_region(start, 256).unwrap();
        heap.extend_region(start, 512).unwrap();
        heap.dealloc(heap.alloc(bytes(400)), bytes(400));
        assert_eq!(heap.source().ledger().calls, 0);

        let block = heap.alloc(bytes(600));
        assert!(heap.truncate_region(heap.source().arena.at(0), 0).unwrap() < 768);
        let held = heap.source().ledger().held();
        let next = heap.alloc(bytes(600));
        assert_eq!(heap.source().ledger().regions.len(), 2);
        [block, next].into_iter().for_each(|block| heap.dealloc(block, bytes(600)));
        assert_eq!((heap.trim(), heap.source().ledger().held()), (0, held));
    }
    assert_empty(&heap);
}

#[test]
fn zeroed_blocks_leave_fresh_bytes_unwritten() {
    /// Promises zeroes, and gives the arena's garbage, so that a write shows.
    struct Unread(Pages);

    // SAFETY: the regions are those of the source inside, and no test relies on their zeroes.
    unsafe impl Source for Unread {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            self.0.acquire(min_len)
        }

        unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
            // SAFETY: the contract is the same.
            unsafe { self.0.extend_region(region, min_len) }
        }

        fn is_zeroed(&self) -> bool {
            true
        }
    }

    for terms in [EXACT, EXTENDS, Terms { unit_shift: 12, ..EXTENDS }] {
        let heap: SharedHeap<Local, _> = SharedHeap::with_source(Unread(Pages::new(32768, terms)));
        for size in [1000, 1001, 9000] {
            // SAFETY: the size is not zero, and the arena was filled when it was made.
            let block = unsafe {
                slice::from_raw_parts(GlobalAlloc::alloc_zeroed(&&heap, layout(size, 16)), size)
            };
            assert!(block.iter().filter(|&&byte| byte == 0).count() <= 128);
        }
    }
}

#[test]
fn a_zeroed_block_is_zero_where_memory_has_been_used_before() {
    for is_zeroed in [false, true] {
        let heap = heap(8192, Terms { is_zeroed, unit_shift: 10, ..EXTENDS });
        for size in [100, 500, 976, 977, 3000] {
            // SAFETY: the size is not zero, and each block is used within it and freed once.
            unsafe {
                let block = heap.alloc_zeroed(bytes(size));
                assert!(slice::from_raw_parts(block, size) == vec![0; size]);
                heap.dealloc(block, bytes(size));
                let block = heap.without_source().alloc(bytes(size));
                block.write_bytes(0xFF, heap.usable_size(NonNull::new(block).unwrap()));
                heap.dealloc(block, bytes(size));
            }
        }
    }
}

#[test]
fn a_source_can_keep_its_records_in_the_heap_that_it_feeds() {
    /// Allocates a record in every call, so that it would never return if that called it again.
    struct Recording(Pages);

    thread_local! {
        static HEAP: SharedHeap<Local, Recording> =
            SharedHeap::with_source(Recording(Pages::new(1 << 16, BOTH)));
    }

    fn record() {
        // SAFETY: the size is not zero.
        HEAP.with(|heap| unsafe { heap.without_source().alloc(bytes(100)) });
    }

    // SAFETY: the regions are those of the source inside, and the contracts are the same.
    unsafe impl Source for Recording {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            record();
            self.0.acquire(min_len)
        }

        unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
            record();
            // SAFETY: the contract is the same.
            unsafe { self.0.extend_region(region, min_len) }
        }

        fn release_unit(&self) -> Option<NonZeroUsize> {
            self.0.release_unit()
        }

        unsafe fn release(&self, _: NonNull<[u8]>, _: usize) -> bool {
            record();
            false
        }
    }

    HEAP.with(|heap| {
        for size in (1..20).map(|nth| nth * 130) {
            // SAFETY: the size is not zero, and the second block is freed once.
            unsafe {
                let [_, block] = [(); 2].map(|()| NonNull::new(heap.alloc(bytes(size))).unwrap());
                heap.free(block);
            }
            assert_eq!(heap.check(), Ok(()));
        }
        assert_eq!(heap.source().0.ledger().regions.len(), 1);
    });
}

#[test]
fn threads_can_grow_and_shrink_one_heap_at_once() {
    let terms = Terms { is_zeroed: true, ..BOTH };
    let heap: SharedHeap<Own, _> =
        SharedHeap::with_source(Pages::new(if cfg!(miri) { 1 << 16 } else { 1 << 22 }, terms));
    let work = |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..if cfg!(miri) { 4 } else { 5000 } {
            let (size, grown) = (rng.usize(1..1000), rng.usize(1000..2000));
            // SAFETY: no size is zero, and the block is used within its size and freed once.
            unsafe {
                let block = NonNull::new(heap.alloc_zeroed(bytes(size))).unwrap().as_ptr();
                assert!(slice::from_raw_parts(block, size) == vec![0; size]);
                let block = NonNull::new(heap.realloc(block, bytes(size), grown)).unwrap();
                block.write_bytes(0xFF, grown);
                heap.free(block);
            }
            heap.trim();
        }
    };
    thread::scope(|scope| (0..3).for_each(|seed| _ = scope.spawn(move || work(seed))));
    heap.trim();
    assert_eq!((heap.check(), heap.source().ledger().held()), (Ok(()), 0));
    heap.source().verify();
}

#[test]
fn a_buffer_that_grows_and_is_freed_in_a_cycle_soon_stops_calling_the_source() {
    let heap = heap(1 << 16, BOTH);
    let calls = [(); 4].map(|()| {
        let before = heap.source().ledger().calls;
        // SAFETY: no size is zero, and the block is live and has its layout when it is passed.
        unsafe {
            let grow = |block, shift: u32| heap.realloc(block, bytes(1 << shift), 2 << shift);
            heap.dealloc((6..15).fold(heap.alloc(bytes(64)), grow), bytes(1 << 15));
        }
        heap.source().ledger().calls - before
    });
    assert_eq!(calls[2..], [0, 0]);
}

/// Gives one region and no more, and runs `meanwhile` inside each call that resizes it.
struct Single<F>(Pages, F);

// SAFETY: the region is that of the source inside, and the contracts are the same.
unsafe impl<F: Fn()> Source for Single<F> {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let is_first = self.0.ledger().regions.is_empty();
        is_first.then(|| self.0.acquire(min_len))?
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        self.1();
        // SAFETY: the contract is the same.
        unsafe { self.0.extend_region(region, min_len) }
    }

    fn release_unit(&self) -> Option<NonZeroUsize> {
        self.0.release_unit()
    }

    fn keep_limit(&self) -> usize {
        0
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        self.1();
        // SAFETY: the contract is the same.
        unsafe { self.0.release(region, new_len) }
    }
}

#[test]
fn eight_threads_are_never_refused_by_a_source_with_one_region() {
    let (rounds, len) = if cfg!(miri) { (2, 1 << 15) } else { (2000, 1 << 23) };
    let heap: SharedHeap<Own, _> =
        SharedHeap::with_source(Single(Pages::new(len, BOTH), thread::yield_now));
    // SAFETY: no size is zero, and a block that is freed is freed once.
    let allocate = |size| NonNull::new(unsafe { heap.alloc(bytes(size)) }).unwrap();
    let work = || {
        for _ in 0..rounds {
            allocate(300);
            // SAFETY: the block is live.
            unsafe { heap.free(allocate(600)) };
        }
    };
    thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(work)));
    assert_eq!(heap.check(), Ok(()));
}

#[test]
fn a_caller_cannot_resize_a_region_while_the_source_does() {
    thread_local! {
        static HEAP: SharedHeap<Local, Single<fn()>> = SharedHeap::with_source(Single(Pages::new(8192, BOTH), || {
            HEAP.with(|heap| {
                let start = heap.source().0.arena.at(0);
                assert_eq!(heap.truncate_region(start, 0), Err(RegionError::Busy));
                // SAFETY: refused bytes need not be valid.
                assert_eq!(unsafe { heap.extend_region(start, 8192) }, Err(RegionError::Busy));
            });
        }));
    }
    HEAP.with(|heap| {
        // SAFETY: no size is zero, and the second block is freed once.
        unsafe { heap.dealloc([100, 4000].map(|size| heap.alloc(bytes(size)))[1], bytes(4000)) };
        assert_eq!((heap.source().0.ledger().calls, heap.check()), (3, Ok(())));
    });
}
