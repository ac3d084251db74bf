//! A shared heap that grows.

use std::alloc::GlobalAlloc;
use std::cell::Cell;
use std::ptr::{self, NonNull};

use splaylink::heap::{Local, Lock, NoSource, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::kit::model::{SMALLEST, block_size};
use crate::kit::shadow::OVERHEAD;
use crate::rig::{Miser, assert_empty, bytes, cycle, layout, take};

#[test]
fn a_region_of_the_length_asked_for_serves_the_request_wherever_it_starts() {
    for align in [1, 8, 16, 32, 64, 256] {
        for offset in (0..align + 8).step_by(if cfg!(miri) { 61 } else { 1 }) {
            for size in [1, 24, 25, 1000] {
                let heap: SharedHeap<Local, _> = SharedHeap::with_source(Miser::at(offset));
                // SAFETY: the size is not zero.
                let block = unsafe { heap.alloc(layout(size, align)) };
                assert!(!block.is_null(), "{size} bytes at {align}, from offset {offset}");
                assert_eq!((block.addr() % align, heap.source().calls()), (0, 1));
                assert_eq!(heap.check(), Ok(()));
            }
        }
    }
}

/// A source that answers with a closure.
struct With<F>(F);

// SAFETY: each closure here gives memory that outlives the heap, or a region that is refused.
unsafe impl<F: Fn(usize) -> Option<NonNull<[u8]>>> Source for With<F> {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        self.0(min_len)
    }
}

#[test]
fn a_source_is_asked_for_little_more_than_the_request() {
    for (size, align) in [(1, 1), (1000, 8), (1000, 16), (1, 4096)] {
        let asked = Cell::new(0);
        let heap: SharedHeap<Local, _> = SharedHeap::with_source(With(|min_len| {
            asked.set(min_len);
            None
        }));
        // SAFETY: the size is not zero.
        assert!(unsafe { heap.alloc(layout(size, align)) }.is_null());
        let gap = if align > 8 { SMALLEST + align } else { 0 };
        assert!((size..=block_size(size) + gap + OVERHEAD).contains(&asked.get()));
    }
}

#[test]
fn a_region_one_byte_shorter_would_not_serve_at_the_worst_address() {
    let miser = Miser::at(1);
    let heap: SharedHeap<Local, _> =
        SharedHeap::with_source(With(|min_len| miser.acquire(min_len - 1)));
    // SAFETY: the size is not zero.
    assert!(unsafe { heap.alloc(bytes(1000)) }.is_null());
}

#[test]
fn a_source_is_asked_only_when_nothing_fits() {
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    // SAFETY: no size is zero, and each block is live and has its layout when it is passed.
    unsafe {
        heap.dealloc(heap.alloc(bytes(1000)), bytes(1000));
        let block = heap.realloc(heap.alloc(bytes(100)), bytes(100), 900);
        block.write_bytes(7, 900);
        assert_eq!(heap.source().calls(), 1);

        let block = heap.realloc(block, bytes(900), 5000);
        assert_eq!((block.cast::<[u8; 900]>().read(), heap.source().calls()), ([7; 900], 2));
        heap.dealloc(block, bytes(5000));
    }
    assert_empty(&heap);
}

#[test]
fn a_request_fails_and_changes_nothing_when_the_source_has_no_more() {
    assert_eq!(NoSource.acquire(1), None);
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    let limit = isize::MAX.unsigned_abs();
    // SAFETY: no size is zero or too large for its alignment, and the block stays live.
    unsafe {
        let block = heap.alloc(bytes(1));
        block.write(7);
        let mut before = heap.stats();
        for size in (0..=128).map(|less| limit - less).chain([Miser::LIMIT]) {
            assert!(heap.alloc(bytes(size)).is_null());
            assert!(heap.realloc(block, bytes(1), size).is_null());
        }
        assert!(heap.alloc(layout(limit / 2 + 1, limit / 2 + 1)).is_null());
        before.refusals = 2 * 130 + 1;
        assert_eq!((block.read(), heap.stats(), heap.check()), (7, before, Ok(())));
    }
}

#[test]
fn a_short_or_bad_region_fails_the_request_and_is_not_asked_for_again() {
    let arena = Arena::new(1024);
    let (offer, calls) = (Cell::new(None), Cell::new(0));
    let heap: SharedHeap<Local, _> = SharedHeap::with_source(With(|_| {
        calls.set(calls.get() + 1);
        offer.get()
    }));
    let wraps = ptr::without_provenance_mut(usize::MAX - 7);
    // Too small, too short for the request, already given, and not memory at all.
    let regions = [(arena.at(0), 8), (arena.at(0), 256), (arena.at(0), 1024), (wraps, 1024)];
    for (start, len) in regions {
        offer.set(NonNull::new(ptr::slice_from_raw_parts_mut(start, len)));
        // SAFETY: the size is not zero.
        assert!(unsafe { heap.alloc(bytes(500)) }.is_null());
        assert_eq!(calls.take(), 1);
        assert_empty(&heap);
    }
    arena.assert_untouched(256..1024);
    // SAFETY: the size is not zero.
    assert!(!unsafe { heap.alloc(bytes(100)) }.is_null(), "the short region was kept");
}

#[test]
fn a_source_can_allocate_from_the_heap_that_calls_it() {
    /// Fails where a mutex would deadlock.
    struct Once(Cell<bool>);

    // SAFETY: it is not `Sync`.
    unsafe impl Lock for Once {
        const UNLOCKED: Self = Once(Cell::new(false));

        fn with<R>(&self, f: impl FnOnce() -> R) -> R {
            assert!(!self.0.replace(true), "the heap took one lock twice");
            let result = f();
            self.0.set(false);
            result
        }
    }

    /// Takes a small block for its own records before it gives a large region.
    struct Reentrant(Miser);

    // SAFETY: the regions are those of the source inside.
    unsafe impl Source for Reentrant {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            if min_len > 2000 {
                HEAP.with(|heap| take(heap.without_source(), bytes(16)));
            }
            self.0.acquire(min_len)
        }
    }

    thread_local! {
        static HEAP: SharedHeap<Once, Reentrant> =
            const { SharedHeap::with_source(Reentrant(Miser::at(0))) };
    }

    HEAP.with(|heap| {
        cycle(heap, &[100]);
        take(heap, bytes(2000));
        assert_eq!((heap.source().0.calls(), heap.check()), (2, Ok(())));
        assert!(heap.stats().used >= 2016);
    });
}

#[test]
fn a_source_that_is_let_back_into_its_heap_is_not_called_again() {
    thread_local! {
        static HEAP: SharedHeap<Local, With<Acquire>> = const { SharedHeap::with_source(With(acquire)) };
        static MISER: Miser = const { Miser::at(0) };
    }
    type Acquire = fn(usize) -> Option<NonNull<[u8]>>;

    fn acquire(min_len: usize) -> Option<NonNull<[u8]>> {
        // SAFETY: the size is not zero.
        assert!(HEAP.with(|heap| unsafe { heap.alloc(bytes(16)) }).is_null());
        MISER.with(|miser| miser.acquire(min_len))
    }

    HEAP.with(|heap| take(heap, bytes(2000)));
    assert_eq!(MISER.with(Miser::calls), 1);
}
