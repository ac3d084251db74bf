//! A cache reads headers with no lock, while other threads change the blocks beside them.
//!
//! Loom cannot watch raw memory. So each header has a twin among loom's atomics, which is used in
//! the same way at the same time, and loom fails a model in which a plain use races with any other.

extern crate std;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::RefCell;
use core::ptr::NonNull;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::vec;

use loom::cell::UnsafeCell;
use loom::thread;

use super::Touch;
use crate::heap::{Cache, Lock, SharedHeap};

/// Loom's atomics do not let two threads try a plain write, so a twin is a pair of its cells. A use
/// reads one and writes the other as needed to conflict with just the right kinds of use.
#[derive(Default)]
struct Twin {
    /// Every write writes it, and a plain read reads it. Writers must be ordered with both.
    for_reads: UnsafeCell<()>,
    /// A plain write writes it, and an atomic load reads it.
    for_loads: UnsafeCell<()>,
}

std::thread_local! {
    /// All of loom's threads run on one real thread.
    static TWINS: RefCell<BTreeMap<usize, Twin>> = const { RefCell::new(BTreeMap::new()) };
}

pub(super) fn watch(address: usize, touch: Touch) {
    TWINS.with_borrow_mut(|twins| {
        let twin = twins.entry(address).or_default();
        match touch {
            Touch::Read => twin.for_reads.with(|_| ()),
            Touch::Load => twin.for_loads.with(|_| ()),
            Touch::Store => twin.for_reads.with_mut(|_| ()),
            Touch::Write => {
                [&twin.for_reads, &twin.for_loads].iter().for_each(|it| it.with_mut(|_| ()))
            }
        }
    });
}

struct Watched(OnceLock<loom::sync::Mutex<()>>);

// SAFETY: the closure runs while the mutex is held, as Locked needs.
unsafe impl Lock for Watched {
    const UNLOCKED: Self = Watched(OnceLock::new());

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        let _guard = self.0.get_or_init(Default::default).lock().unwrap();
        f()
    }
}

type Heap = SharedHeap<Watched>;

const SMALL: Layout = Layout::new::<[u128; 2]>();

/// Frees the middle one of three blocks through a cache, while another thread runs `meanwhile` on
/// the two beside it.
fn free_beside(meanwhile: unsafe fn(&Heap, [*mut u8; 2])) {
    loom::model(move || {
        TWINS.take();
        let arena = Box::into_raw(vec![0_u8; 1024].into_boxed_slice());
        let heap = Arc::new(Heap::new());
        // SAFETY: the Region outlives the heap. Each block is in the Tiling, and is freed once.
        unsafe {
            heap.add_region(arena.cast(), arena.len()).unwrap();
            let [before, middle, after] = [(); 3].map(|()| heap.alloc(SMALL));
            let (middle, mut cache) = (NonNull::new(middle).unwrap(), Cache::new(&heap, 4));
            let size = cache.usable_size(middle);
            let other = thread::spawn({
                let heap = heap.clone();
                move || meanwhile(&heap, [before, after])
            });
            // Loom switches threads only at its own operations, and these two have none.
            thread::yield_now();
            assert_eq!(cache.usable_size(middle), size);
            cache.free(middle);
            drop(cache);
            other.join().unwrap();
            assert_eq!((heap.check(), heap.stats().used), (Ok(()), 0));
            drop(Box::from_raw(arena));
        }
    });
}

#[test]
fn a_cache_reads_a_size_while_its_neighbours_are_freed_and_allocated() {
    // SAFETY: each block is in the Tiling, and is freed once.
    free_beside(|heap, blocks| unsafe {
        blocks.into_iter().for_each(|block| heap.dealloc(block, SMALL));
        heap.dealloc(heap.alloc(SMALL), SMALL);
    });
}

#[test]
fn a_cache_reads_a_size_while_its_neighbour_moves() {
    // SAFETY: each block is in the Tiling, and is freed once.
    free_beside(|heap, [before, after]| unsafe {
        heap.free(NonNull::new(heap.realloc(before, SMALL, 100)).unwrap());
        heap.dealloc(after, SMALL);
    });
}

#[test]
fn a_cache_reads_a_size_while_another_cache_takes_and_refills() {
    // SAFETY: each block is in the Tiling, and is freed once.
    free_beside(|heap, [before, after]| unsafe {
        heap.dealloc(before, SMALL);
        let mut cache = Cache::new(heap, 4);
        let block = cache.allocate(SMALL).unwrap();
        [block, NonNull::new(after).unwrap()].into_iter().for_each(|block| cache.free(block));
    });
}
