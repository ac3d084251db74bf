//! A cache of small blocks in front of a shared heap.

use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::{iter, slice, thread};

use splaylink::heap::{Cache, CheckError, Local, Lock, SharedHeap};

use crate::kit::arena::Arena;
use crate::kit::interrupts::{Interrupted, with_handler};
use crate::kit::model::WORD;
use crate::kit::pages::{Pages, Terms};
use crate::rig::{BOTH, Own, assert_empty, bytes, layout, take};

fn with_heap<L: Lock>(len: usize, test: impl FnOnce(&SharedHeap<L>)) {
    let (arena, heap) = (Arena::new(len), SharedHeap::new());
    // SAFETY: the arena outlives the heap, and nothing else uses it.
    unsafe { heap.add_region(arena.at(0), len) }.unwrap();
    test(&heap);
}

fn holds(work: impl FnOnce()) -> usize {
    let count = Cell::new(0);
    with_handler(&|| count.update(|count| count + 1), work);
    count.get()
}

#[test]
fn it_takes_the_lock_once_for_eight_blocks_and_not_at_all_for_a_block_that_comes_and_goes() {
    with_heap::<Interrupted>(1 << 16, |heap| {
        let (mut cache, mut blocks) = (Cache::new(heap, 16), Vec::new());
        assert_eq!(
            holds(|| blocks.extend((0..80).map(|_| cache.allocate(bytes(512)).unwrap()))),
            10
        );
        // SAFETY: each block is live, and is freed once.
        unsafe {
            // One hold finds the region, and 16 blocks stay in the cache.
            assert_eq!(holds(|| blocks.into_iter().for_each(|block| cache.free(block))), 1 + 8);
            let come_and_go = |_| {
                let block = cache.allocate(bytes(513 - WORD)).unwrap();
                let block = cache.reallocate(block, bytes(513 - WORD), 512).unwrap();
                cache.free(block);
            };
            assert_eq!(holds(|| (0..100).for_each(come_and_go)), 0);
        }
        assert_eq!(format!("{cache:?}"), "Cache { blocks: 16, .. }");
    });
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn it_holds_four_kibibytes_for_each_level_of_depth_and_a_flush_gives_all_of_it_back() {
    with_heap::<Local>(4 << 20, |heap| {
        let mut cache = Cache::new(heap, 16);
        let sizes = (0..1200).step_by(8).flat_map(|size| [size; 32]);
        let blocks: Vec<_> = sizes.map(|size| cache.allocate(bytes(size)).unwrap()).collect();
        // SAFETY: each block is live, and is freed once.
        blocks.into_iter().for_each(|block| unsafe { cache.free(block) });
        assert!((48 << 10..68 << 10).contains(&heap.stats().used), "{:?}", heap.stats());
        cache.flush();
        assert_empty(heap);
    });
}

#[test]
fn a_block_of_a_kibibyte_comes_and_goes_with_no_lock_at_any_depth() {
    for depth in [0, 1, 255] {
        with_heap::<Interrupted>(1 << 16, |heap| {
            let mut cache = Cache::new(heap, depth);
            let mut come_and_go = || {
                let block = cache.allocate(bytes(1024)).unwrap();
                // SAFETY: the block is live, and is freed once.
                unsafe { cache.free(block) };
            };
            come_and_go();
            assert_eq!(holds(come_and_go), 0);
        });
    }
}

#[test]
fn what_it_holds_goes_back_before_a_request_is_refused() {
    for resizes in [false, true] {
        with_heap::<Local>(4096, |heap| {
            let mut cache = Cache::new(heap, 16);
            let first = take(heap, layout(16, 16));
            let blocks: Vec<_> = iter::from_fn(|| cache.allocate(bytes(320 - WORD))).collect();
            assert_eq!(blocks.len(), 12);
            // SAFETY: each block is live and has its layout, and is freed once.
            let large = unsafe {
                blocks.into_iter().for_each(|block| cache.free(block));
                match resizes {
                    true => cache.reallocate(first, layout(16, 16), 3900),
                    false => cache.allocate(bytes(3900)),
                }
            };
            assert!(large.is_some());
        });
    }
}

#[test]
fn a_block_of_the_heaps_own_that_is_not_aligned_to_16_is_never_given_out() {
    with_heap::<Local>(4096, |heap| {
        let mut cache = Cache::new(heap, 16);
        let blocks = [(); 4].map(|()| take(heap, bytes(32)));
        assert!(blocks.iter().any(|block| block.addr().get() % 16 == 8));
        // SAFETY: each block is live, and is freed once.
        blocks.into_iter().for_each(|block| unsafe { cache.free(block) });
        assert!((0..4).all(|_| cache.allocate(layout(16, 16)).unwrap().addr().get() % 16 == 0));
    });
}

#[test]
fn a_pointer_that_the_heap_would_refuse_is_passed_on_to_it() {
    for is_foreign in [false, true] {
        with_heap::<Local>(4096, |heap| {
            let (mut cache, mut other) = (Cache::new(heap, 16), 0_u128);
            let block = take(heap, layout(16, 16));
            // SAFETY: the heap documents that it defends itself against both pointers.
            unsafe {
                heap.free(block);
                cache.free(if is_foreign { NonNull::from(&mut other).cast() } else { block });
            }
            assert_eq!(
                (heap.check().map_err(|it| it.kind), heap.stats().used),
                (Err(CheckError::BadFree), 0)
            );
        });
    }
}

/// Under Miri, reaching the block through the old region's pointer would be an error.
#[test]
fn it_forgets_a_region_that_has_been_cut() {
    let (mut arena, heap) = ([0_u8; 2048], SharedHeap::<Interrupted>::new());
    let mut cache = Cache::new(&heap, 16);
    for _ in 0..2 {
        let start = arena.as_mut_ptr();
        // SAFETY: the arena is the heap's until it is given back. The block is freed once.
        unsafe {
            heap.add_region(start, 2048).unwrap();
            let block = cache.allocate(bytes(8)).unwrap();
            assert_eq!(holds(|| cache.free(block)), 1);
        }
        cache.flush();
        assert_eq!(heap.truncate_region(start, 0), Ok(0));
    }
}

#[test]
fn threads_free_each_others_blocks_while_the_heap_grows_and_shrinks() {
    struct Parcel(NonNull<u8>, usize);

    // SAFETY: a parcel owns its block.
    unsafe impl Send for Parcel {}

    let terms = Terms { is_zeroed: true, discards: true, keep_limit: Some(4), ..BOTH };
    let len = if cfg!(miri) { 1 << 17 } else { 1 << 22 };
    let heap: SharedHeap<Own, _> = SharedHeap::with_source(Pages::new(len, terms));
    let slots = [const { Mutex::new(None::<Parcel>) }; 8];
    // SAFETY: a parcel's block is live, and is filled with the low byte of its size.
    let open = |cache: &mut Cache<'_, _, _>, Parcel(block, size)| unsafe {
        assert!(slice::from_raw_parts(block.as_ptr(), size) == vec![size as u8; size]);
        cache.free(block);
    };
    let work = |seed, mut cache: Cache<'_, _, _>| {
        let mut rng = fastrand::Rng::with_seed(seed);
        for round in 0..if cfg!(miri) { 15 } else { 20_000 } {
            let most = if round % 8 == 0 { 6000 } else { 100 };
            let size = rng.usize(1..most);
            let block = cache.allocate(bytes(size)).unwrap();
            // SAFETY: the block is live, and has this size.
            unsafe { block.write_bytes(size as u8, size) };
            let old = slots[rng.usize(..8)].lock().unwrap().replace(Parcel(block, size));
            old.into_iter().for_each(|parcel| open(&mut cache, parcel));
            if round % 14 == 0 {
                cache.flush();
                heap.trim();
            }
        }
    };
    thread::scope(|scope| {
        for seed in 0..3 {
            let cache = Cache::new(&heap, 16);
            scope.spawn(move || work(seed, cache));
        }
    });
    let rest = slots.into_iter().filter_map(|slot| slot.into_inner().unwrap());
    rest.for_each(|parcel| open(&mut Cache::new(&heap, 16), parcel));
    heap.trim();
    assert_eq!((heap.check(), heap.source().ledger().held()), (Ok(()), 0));
}
