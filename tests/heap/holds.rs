//! What happens in one hold of the lock, and between two.

use std::alloc::GlobalAlloc;
use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::{slice, thread};

use splaylink::heap::{Lock, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::kit::interrupts::{Interrupted, with_handler};
use crate::kit::model::WORD;
use crate::kit::pages::Pages;
use crate::rig::{BOTH, Own, assert_empty, bytes, cycle, layout, take};

const SIZE: usize = if cfg!(miri) { 2 << 10 } else { 256 << 10 };

thread_local! {
    static ARENA: Arena = Arena::new(4 * SIZE);
    static MOST_CHANGED: Cell<usize> = const { Cell::new(0) };
}

/// Counts the bytes of `ARENA` that change in each hold.
struct Measured(RefCell<()>);

// SAFETY: it is not `Sync`.
unsafe impl Lock for Measured {
    const UNLOCKED: Self = Measured(RefCell::new(()));

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        // SAFETY: the arena was filled when it was made, and nothing writes it during the copy.
        let copy =
            || ARENA.with(|it| unsafe { slice::from_raw_parts(it.at(0), it.len()) }.to_vec());
        let (_held, before, result) = (self.0.borrow_mut(), copy(), f());
        let changed = before.into_iter().zip(copy()).filter(|(old, new)| old != new).count();
        MOST_CHANGED.set(MOST_CHANGED.get().max(changed));
        result
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn no_hold_of_the_lock_copies_or_clears_a_block() {
    let pattern: Vec<u8> = (0..SIZE).map(|nth| (nth % 251) as u8).collect();
    // After a wall it moves to another block, and with the rest taken it slides down.
    for (wall, is_below) in [(1, false), (2 * SIZE, true)] {
        let heap: SharedHeap<Measured> = SharedHeap::new();
        // SAFETY: the arena outlives the heap. Each block is live and has its layout when it is used.
        unsafe {
            ARENA.with(|arena| heap.add_region(arena.at(0), arena.len())).unwrap();
            let [before, block, _] = [SIZE / 2, SIZE, wall].map(|size| take(&heap, bytes(size)));
            block.as_ptr().copy_from(pattern.as_ptr(), SIZE);
            heap.free(before);
            let moved = heap.realloc(block.as_ptr(), bytes(SIZE), SIZE + SIZE / 4);
            assert!(!moved.is_null() && (moved < block.as_ptr()) == is_below);
            assert!(slice::from_raw_parts(moved, SIZE) == pattern);
            heap.dealloc(moved, bytes(SIZE + SIZE / 4));
            assert!(!heap.alloc_zeroed(bytes(SIZE)).is_null());
        }
        assert_eq!(heap.check(), Ok(()));
    }
    assert!((1..=256).contains(&MOST_CHANGED.get()), "{} bytes", MOST_CHANGED.get());
}

#[test]
fn a_handler_can_use_the_space_beyond_a_block_that_is_sliding() {
    let (arena, heap) = (Arena::new(6400), SharedHeap::<Interrupted>::new());
    // SAFETY: the arena outlives the heap. Each block is live and has its layout when it is used.
    unsafe {
        heap.add_region(arena.at(0), arena.len()).unwrap();
        let [before, block] = [(); 2].map(|()| take(&heap, bytes(2800)));
        block.write_bytes(7, 2800);
        heap.free(before);
        let handler = || {
            let own = take(&heap, bytes(500));
            own.write_bytes(9, 500);
            heap.free(own);
        };
        let moved = with_handler(&handler, || heap.realloc(block.as_ptr(), bytes(2800), 4400));
        assert!(moved == before.as_ptr() && slice::from_raw_parts(moved, 2800) == [7; 2800]);
        heap.dealloc(moved, bytes(4400));
    }
    assert_empty(&heap);
}

/// Such bytes may be a source's new zeroes, which the heap would then go on trusting.
#[test]
fn a_block_that_is_sliding_is_not_rounded_up_into_bytes_freed_during_the_copy() {
    let (arena, heap) = (Arena::new(2600), SharedHeap::<Interrupted>::new());
    // The room is 8 bytes short of the multiple of 16 that the block would be rounded to.
    let (old, room) = (layout(1008 - WORD, 16), 1008 + 1008 + 40 - WORD);
    // SAFETY: the arena outlives the heap. Each block is live and has its layout when it is used.
    unsafe {
        heap.add_region(arena.at(0), arena.len()).unwrap();
        let [before, block, after, wall] =
            [old, old, bytes(40 - WORD), bytes(100)].map(|layout| take(&heap, layout));
        [before, after].into_iter().for_each(|neighbour| heap.free(neighbour));
        let wall = Cell::new(Some(wall));
        let handler = || wall.take().into_iter().for_each(|wall| heap.free(wall));
        let moved = with_handler(&handler, || heap.realloc(block.as_ptr(), old, room));
        assert_eq!((moved, heap.usable_size(before)), (before.as_ptr(), room));
        heap.free(before);
    }
    assert_empty(&heap);
}

/// Checks that its calls come one at a time.
struct Counted {
    pages: Pages,
    is_called: AtomicBool,
}

impl Counted {
    fn call<R>(&self, call: impl FnOnce() -> R) -> R {
        assert!(!self.is_called.swap(true, SeqCst), "two calls overlap");
        thread::yield_now();
        let result = call();
        self.is_called.store(false, SeqCst);
        result
    }
}

// SAFETY: the regions are those of the source inside, and the contracts are the same.
unsafe impl Source for Counted {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        self.call(|| self.pages.acquire(min_len))
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        // SAFETY: the contract is the same.
        self.call(|| unsafe { self.pages.extend_region(region, min_len) })
    }

    fn release_unit(&self) -> Option<std::num::NonZeroUsize> {
        self.pages.release_unit()
    }

    fn keep_limit(&self) -> usize {
        0
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        // SAFETY: the contract is the same.
        self.call(|| unsafe { self.pages.release(region, new_len) })
    }

    unsafe fn discard(&self, _: NonNull<[u8]>) -> bool {
        self.call(|| true)
    }
}

fn take_turns<L: Lock + Sync>(meanwhile: impl Fn(&Counted) + Sync) {
    let source = Counted { pages: Pages::new(1 << 17, BOTH), is_called: false.into() };
    let heap: SharedHeap<L, _> = SharedHeap::with_source(source);
    let work = || {
        for _ in 0..if cfg!(miri) { 3 } else { 1000 } {
            cycle(&heap, &[5000, 100]);
            meanwhile(heap.source());
            heap.trim();
        }
    };
    thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(work)));
    assert_empty(&heap);
}

#[test]
fn calls_to_the_source_come_one_at_a_time_and_no_request_is_refused() {
    take_turns::<Own>(|_| ());
}

/// That is what the handlers of a `fork` rely on.
#[test]
fn a_lock_over_a_static_mutex_is_taken_once_and_keeps_out_calls_to_the_source() {
    static MUTEX: Mutex<()> = Mutex::new(());
    struct Static;

    // SAFETY: the closure runs while the mutex is held.
    unsafe impl Lock for Static {
        const UNLOCKED: Self = Static;

        fn with<R>(&self, f: impl FnOnce() -> R) -> R {
            let _guard = MUTEX.lock().unwrap();
            f()
        }
    }

    take_turns::<Static>(|source| Static.with(|| source.call(|| ())));
}
