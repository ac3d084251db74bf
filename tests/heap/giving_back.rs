//! What a shared heap keeps, and what it gives back to its source.

use std::alloc::GlobalAlloc;
use std::cell::Cell;
use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::slice;

use splaylink::heap::{Local, NoSource, SharedHeap, Source};

use crate::kit::interrupts::{Interrupted, with_handler};
use crate::kit::pages::{Pages, Terms};
use crate::rig::{BOTH, RELEASES, assert_empty, bytes, cycle, take};

const KIB: usize = 1 << 10;

/// Memory in pages of 256 bytes, of which the heap may keep 64 KiB.
const LIMITED: [Terms; 2] = [
    Terms { keep_limit: Some(64), unit_shift: 8, ..RELEASES },
    Terms { keep_limit: Some(64), ..BOTH },
];
const DISCARDS: Terms = Terms { discards: true, ..LIMITED[1] };

type Heap = SharedHeap<Local, Pages>;

fn heap(len: usize, terms: Terms) -> Heap {
    SharedHeap::with_source(Pages::new(len, terms))
}

fn held(heap: &Heap) -> usize {
    heap.source().ledger().held()
}

/// The calls that the source gets during `work`.
fn calls(heap: &Heap, work: impl FnOnce()) -> usize {
    let before = heap.source().ledger().calls;
    work();
    heap.source().ledger().calls - before
}

#[test]
fn the_default_limit_is_64_mib() {
    assert_eq!(NoSource.keep_limit(), 64 << 20);
}

#[test]
fn a_page_that_was_only_kept_goes_back_so_that_a_larger_request_is_served() {
    let heap = heap(8192, Terms { unit_shift: 12, ..RELEASES });
    (0..2).for_each(|_| cycle(&heap, &[1]));
    assert_eq!(held(&heap), 4096);
    cycle(&heap, &[5000]);
}

#[test]
fn a_cycle_of_two_shapes_settles_on_a_source_that_cannot_extend() {
    let heap = heap(64 * KIB, LIMITED[0]);
    let round = || [&[3000][..], &[2000; 2]].into_iter().for_each(|sizes| cycle(&heap, sizes));
    round();
    assert_eq!(calls(&heap, round), 0);
}

#[test]
fn a_tail_that_no_free_has_seen_goes_back_before_a_refusal() {
    let heap = heap(16 * KIB, LIMITED[0]);
    // A block that grows gets a region of twice its size.
    // SAFETY: the block is live, and has this layout.
    assert!(!unsafe { heap.realloc(take(&heap, bytes(1)).as_ptr(), bytes(1), 6 * KIB) }.is_null());
    assert!(held(&heap) > 12 * KIB);
    take(&heap, bytes(8 * KIB));
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn buffers_of_rising_size_can_use_the_whole_budget_and_little_is_kept() {
    for terms in LIMITED {
        let (heap, mut size) = (heap(1024 * KIB, terms), 100);
        while size < 1023 * KIB {
            for _ in 0..2 {
                let buffer = take(&heap, bytes(size));
                assert!(held(&heap) <= 64 * KIB + size + 512, "{} for {size}", held(&heap));
                // SAFETY: the block is live.
                unsafe { heap.free(buffer) };
                assert!(held(&heap) <= 64 * KIB, "{} after {size}", held(&heap));
            }
            size += size / 10;
        }
        cycle(&heap, &[1023 * KIB]);
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn the_limit_is_on_the_sum_of_all_the_regions() {
    let heap = heap(1024 * KIB, LIMITED[0]);
    for _ in 0..4 {
        cycle(&heap, &[1900; 200]);
        assert!(held(&heap) <= 64 * KIB, "{}", held(&heap));
    }
    assert!(held(&heap) > 60 * KIB);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_cycle_within_the_limit_stops_calling_the_source_however_much_is_free_in_holes() {
    for terms in LIMITED {
        for sizes in [&[3 * KIB][..], &[1900; 20]] {
            let heap = heap(1024 * KIB, Terms { unit_shift: 12, ..terms });
            let blocks: Vec<_> = (0..1000).map(|_| take(&heap, bytes(500))).collect();
            // SAFETY: each block is live, and is freed once.
            blocks.into_iter().step_by(2).for_each(|block| unsafe { heap.free(block) });
            assert!(heap.stats().free > 200 * KIB);
            (0..6).for_each(|_| cycle(&heap, sizes));
            assert_eq!(calls(&heap, || cycle(&heap, sizes)), 0, "{terms:?}");
        }
    }
}

#[test]
fn a_source_that_refuses_a_long_tail_is_not_asked_again_by_every_free() {
    /// Gives one long region, and never takes any back.
    struct Stubborn(Pages, Cell<usize>);

    // SAFETY: the region is that of the source inside.
    unsafe impl Source for Stubborn {
        fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
            self.0.acquire(self.0.arena.len())
        }

        fn release_unit(&self) -> Option<NonZeroUsize> {
            self.0.release_unit()
        }

        fn keep_limit(&self) -> usize {
            2 * KIB
        }

        unsafe fn release(&self, _: NonNull<[u8]>, _: usize) -> bool {
            self.1.update(|offers| offers + 1);
            false
        }
    }

    let heap: SharedHeap<Local, _> =
        SharedHeap::with_source(Stubborn(Pages::new(8 * KIB, BOTH), Cell::new(0)));
    take(&heap, bytes(1));
    cycle(&heap, &[6 * KIB]);
    (1..20).for_each(|nth| cycle(&heap, &[100 * nth]));
    assert_eq!(heap.source().1.get(), 1);
}

#[test]
fn a_large_block_is_discarded_at_once_however_it_is_given_up() {
    const LARGE: usize = 80 * KIB;
    type GiveUp = unsafe fn(&Heap, *mut u8) -> *mut u8;
    // SAFETY: each is given a live block of that size.
    let ways: [GiveUp; 3] = unsafe {
        [
            |heap, block| (heap.dealloc(block, bytes(LARGE)), std::ptr::null_mut()).1,
            |heap, block| heap.realloc(block, bytes(LARGE), 100),
            |heap, block| heap.realloc(block, bytes(LARGE), LARGE + KIB),
        ]
    };
    for give_up in ways {
        let heap = heap(256 * KIB, DISCARDS);
        let [large, small] = [LARGE, 100].map(|size| take(&heap, bytes(size)));
        // SAFETY: both blocks are live, and the first 100 bytes of each are written before use.
        unsafe {
            [large, small].into_iter().for_each(|block| block.write_bytes(7, 100));
            for block in [give_up(&heap, large.as_ptr()), small.as_ptr()] {
                assert!(block.is_null() || slice::from_raw_parts(block, 100) == [7; 100]);
            }
        }
        assert!((LARGE - 512..=LARGE).contains(&heap.source().ledger().discarded));
        assert_eq!(heap.check(), Ok(()));
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn holes_keep_their_pages_up_to_the_limit_and_a_cycle_keeps_them_for_good() {
    let heap = heap(512 * KIB, DISCARDS);
    let blocks = [(); 20].map(|()| [10 * KIB, 1].map(|size| take(&heap, bytes(size)))[0]);
    // SAFETY: each block is live, and is freed once.
    blocks.into_iter().for_each(|block| unsafe { heap.free(block) });
    let discarded = heap.source().ledger().discarded;
    assert!((14 * (10 * KIB - 512)..=14 * 10 * KIB).contains(&discarded));
    // Its first round takes holes that have been discarded, so three others go in their place.
    cycle(&heap, &[10 * KIB; 3]);
    let discarded = heap.source().ledger().discarded;
    (0..100).for_each(|_| cycle(&heap, &[10 * KIB; 3]));
    assert_eq!(heap.source().ledger().discarded, discarded);
}

#[test]
fn a_trim_discards_the_free_pages_between_live_blocks() {
    // The gaps are too short to count as kept.
    let (count, gap) = if cfg!(miri) { (51, 25) } else { (25_001, 25) };
    let heap = heap(count * 128, DISCARDS);
    let blocks: Vec<_> = (0..count).map(|_| take(&heap, bytes(100))).collect();
    // SAFETY: each block is live when it is used or freed.
    unsafe {
        for (nth, block) in blocks.iter().enumerate() {
            if nth % gap == 0 { block.write_bytes(7, 100) } else { heap.free(*block) }
        }
        let before = heap.stats();
        assert_eq!(heap.source().ledger().discarded, 0);
        assert_eq!(heap.trim(), 0);
        let discarded = heap.source().ledger().discarded;
        assert!(held(&heap) - discarded <= (count / gap + 1) * 512);
        assert_eq!((heap.stats(), heap.check()), (before, Ok(())));
        for block in blocks.into_iter().step_by(gap) {
            assert!(slice::from_raw_parts(block.as_ptr(), 100) == [7; 100]);
            heap.free(block);
        }
    }
    assert_empty(&heap);
}

#[test]
fn nobody_is_given_a_block_while_its_pages_are_discarded_and_it_does_not_count_as_used() {
    let heap: SharedHeap<Interrupted, _> = SharedHeap::with_source(Pages::new(16 * KIB, DISCARDS));
    let [hole, _] = [8 * KIB, 1].map(|size| take(&heap, bytes(size)));
    // SAFETY: the block is live.
    unsafe { heap.free(hole) };
    let (before, was_withheld) = (heap.stats(), Cell::new(false));
    let look = || {
        let stats = heap.stats();
        assert_eq!((stats.used, stats.peak, heap.check()), (before.used, before.peak, Ok(())));
        if stats.largest_free < 8 * KIB {
            was_withheld.set(heap.source().ledger().discarded == 0);
        }
    };
    with_handler(&look, || heap.trim());
    assert!(was_withheld.get() && heap.source().ledger().discarded > 7 * KIB);
}

#[test]
fn a_region_of_the_callers_is_never_discarded() {
    let (heap, mut own) = (heap(KIB, Terms { keep_limit: Some(0), ..DISCARDS }), [0_u8; 8 * KIB]);
    // SAFETY: the array outlives the heap's use of it.
    unsafe { heap.add_region(own.as_mut_ptr(), own.len()) }.unwrap();
    cycle(&heap, &[6 * KIB]);
    assert_eq!((heap.trim(), heap.source().ledger().discarded), (0, 0));
}

#[test]
fn a_trim_takes_no_block_out_of_use_for_a_source_that_does_not_discard() {
    let heap: SharedHeap<Interrupted, _> = SharedHeap::with_source(Pages::new(16 * KIB, BOTH));
    let [hole, _] = [8 * KIB, 1].map(|size| take(&heap, bytes(size)));
    // SAFETY: the block is live.
    unsafe { heap.free(hole) };
    with_handler(&|| assert!(heap.stats().largest_free >= 8 * KIB), || heap.trim());
}

#[test]
fn a_tail_that_is_freed_during_another_call_goes_back_by_the_end_of_that() {
    // The free comes after each hold of a request that grows the heap.
    for moment in 0..12 {
        let terms = Terms { keep_limit: Some(0), ..LIMITED[0] };
        let heap: SharedHeap<Interrupted, _> = SharedHeap::with_source(Pages::new(32 * KIB, terms));
        let ([large, _], holds) =
            ([8 * KIB, 400].map(|size| take(&heap, bytes(size))), Cell::new(0));
        let free = || {
            if holds.replace(holds.get() + 1) == moment {
                // SAFETY: the block is live, and is freed once.
                unsafe { heap.free(large) };
            }
        };
        with_handler(&free, || take(&heap, bytes(9 * KIB)));
        (0..=moment).for_each(|_| free());
        assert!(!heap.source().ledger().regions.values().any(|len| len / KIB == 8), "{moment}");
    }
}

#[test]
fn a_source_that_says_it_is_exhausted_gets_back_what_was_kept_and_is_asked_again() {
    struct Pool(Pages);

    // SAFETY: the regions are those of the source inside, and the contracts are the same.
    unsafe impl Source for Pool {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            self.0.acquire(min_len)
        }

        fn release_unit(&self) -> Option<NonZeroUsize> {
            self.0.release_unit()
        }

        unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
            // SAFETY: the contract is the same.
            unsafe { self.0.release(region, new_len) }
        }

        fn is_exhausted(&self) -> bool {
            self.0.ledger().held() == self.0.arena.len()
        }
    }

    let heap: SharedHeap<Local, _> =
        SharedHeap::with_source(Pool(Pages::new(8 * KIB, Terms { unit_shift: 12, ..RELEASES })));
    (0..3).for_each(|_| cycle(&heap, &[4000; 2]));
    assert!(heap.source().is_exhausted());
    take(&heap, bytes(6000));
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn the_untouched_pages_after_a_wide_gap_do_not_count_as_kept() {
    let terms = Terms { keep_limit: Some(40), ..DISCARDS };
    let heap = heap(1024 * KIB, terms);
    // A block that grows gets a region of twice its size.
    // SAFETY: each block is live and has its layout, and is freed once.
    unsafe {
        heap.source().ledger().refusals = 0b10;
        assert!(!heap.realloc(take(&heap, bytes(1)).as_ptr(), bytes(1), 300 * KIB).is_null());
        let aligned = std::alloc::Layout::from_size_align(300, 32 * KIB).unwrap();
        assert_eq!(calls(&heap, || heap.free(take(&heap, aligned))), 0);
    }
}
