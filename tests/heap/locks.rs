//! A shared heap behind each kind of lock.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::{ptr, slice, thread};

use splaylink::heap::{CheckError, Local, Lock, RegionError, SharedHeap};

use crate::kit::arena::Arena;
use crate::rig::{Miser, Own, assert_empty, bytes, layout};

/// Allocates, resizes and frees blocks that are full of `mark`, and checks that they stay so.
fn churn(heap: &dyn GlobalAlloc, mark: u8, steps: usize) {
    let mut random = fastrand::Rng::with_seed(mark.into());
    let mut slots = [None::<(*mut u8, Layout)>; 16];
    let marks = [mark; 900];
    let steps = if cfg!(miri) { steps.min(20) } else { steps };
    // SAFETY: no size is zero, and a slot holds a live, filled block with its layout.
    unsafe {
        let verify = |start, len| assert!(slice::from_raw_parts(start, len) == &marks[..len]);
        for _ in 0..steps {
            let (slot, size) = (&mut slots[random.usize(..16)], random.usize(1..marks.len()));
            let (start, align, kept) = match slot.take() {
                None => {
                    let align = 1 << random.u8(..8);
                    (heap.alloc(layout(size, align)), align, 0)
                }
                Some((start, old)) if random.bool() => {
                    (heap.realloc(start, old, size), old.align(), old.size().min(size))
                }
                Some((start, old)) => {
                    verify(start, old.size());
                    heap.dealloc(start, old);
                    continue;
                }
            };
            assert!(!start.is_null() && start.addr() % align == 0);
            verify(start, kept);
            start.write_bytes(mark, size);
            *slot = Some((start, layout(size, align)));
        }
        slots.into_iter().flatten().for_each(|(start, layout)| heap.dealloc(start, layout));
    }
}

fn assert_keeps_threads_apart<L: Lock + Sync>() {
    let heap: SharedHeap<L, Miser> = SharedHeap::default();
    thread::scope(|scope| {
        for mark in 1..=3 {
            let heap = &heap;
            scope.spawn(move || churn(heap, mark, 30_000));
        }
        assert!((0..20).all(|_| heap.check().is_ok() && heap.stats().used < 1 << 20));
    });
    assert!(heap.stats().peak > 0);
    assert_empty(&heap);
}

#[test]
fn a_lock_of_the_users_own_keeps_threads_apart() {
    assert_keeps_threads_apart::<Own>();
}

#[test]
#[cfg(feature = "lock_api")]
fn a_mutex_of_lock_api_keeps_threads_apart() {
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    struct Flag(AtomicBool);

    // SAFETY: only one caller at a time finds the flag clear, and it acquires the last release.
    unsafe impl lock_api::RawMutex for Flag {
        const INIT: Self = Flag(AtomicBool::new(false));
        type Guard = ();

        fn lock(&self) {
            while self.try_lock().is_none() {
                thread::yield_now();
            }
        }

        fn try_lock(&self) -> Option<()> {
            (!self.0.swap(true, Acquire)).then_some(())
        }

        unsafe fn unlock(&self, (): ()) {
            self.0.store(false, Release);
        }

        fn is_locked(&self) -> bool {
            self.0.load(Relaxed)
        }
    }

    type Mutex = splaylink::heap::Mutex<Flag>;
    assert_keeps_threads_apart::<Mutex>();
    assert_eq!(format!("{:?}", Mutex::UNLOCKED), "Mutex { .. }");
}

#[test]
#[cfg(feature = "lock_api_04")]
fn a_spin_mutex_keeps_threads_apart() {
    type Mutex = splaylink::heap::Mutex04<spin::mutex::SpinMutex<()>>;
    assert_keeps_threads_apart::<Mutex>();
    assert_eq!(format!("{:?}", Mutex::UNLOCKED), "Mutex04 { .. }");
}

#[test]
#[cfg(feature = "critical-section")]
fn a_critical_section_keeps_threads_apart() {
    assert_keeps_threads_apart::<splaylink::heap::CriticalSection>();
}

#[test]
#[cfg(feature = "critical-section")]
fn code_that_is_already_in_a_critical_section_can_allocate() {
    let heap: SharedHeap<splaylink::heap::CriticalSection, Miser> = SharedHeap::default();
    critical_section::with(|_| churn(&heap, 1, 100));
    assert_empty(&heap);
}

/// A mock of one processor, whose interrupt is always pending. It is taken just before the lock
/// masks it and just after, so it meets every state that a real one could. `examples/firmware` has
/// a real one.
#[test]
fn an_interrupt_handler_can_allocate_whenever_the_lock_is_open() {
    struct Masking(Cell<bool>);

    // SAFETY: it is not `Sync`.
    unsafe impl Lock for Masking {
        const UNLOCKED: Self = Masking(Cell::new(false));

        fn with<R>(&self, f: impl FnOnce() -> R) -> R {
            interrupt();
            assert!(!self.0.replace(true), "the heap took its lock twice");
            let result = f();
            self.0.set(false);
            interrupt();
            result
        }
    }

    thread_local! {
        static HEAP: SharedHeap<Masking, Miser> = SharedHeap::default();
        static IN_HANDLER: Cell<bool> = const { Cell::new(false) };
        static TAKEN: Cell<usize> = const { Cell::new(0) };
    }

    fn interrupt() {
        if !IN_HANDLER.replace(true) {
            TAKEN.set(TAKEN.get() + 1);
            HEAP.with(|heap| {
                assert_eq!(heap.check(), Ok(()));
                churn(heap, 100 + (TAKEN.get() % 100) as u8, 3);
            });
            IN_HANDLER.set(false);
        }
    }

    HEAP.with(|heap| {
        churn(heap, 1, 500);
        assert_empty(heap);
    });
    assert!(TAKEN.get() >= 40);
}

#[test]
fn a_local_heap_can_be_sent_to_another_thread() {
    let heap: SharedHeap<Local, Miser> = SharedHeap::default();
    churn(&heap, 1, 500);
    let worker = thread::spawn(move || {
        churn(&heap, 2, 500);
        heap
    });
    assert_empty(&worker.join().unwrap());
}

#[test]
fn a_shared_heap_passes_on_refusals_statistics_and_faults() {
    let (arena, heap) = (Arena::new(1024), SharedHeap::<Local>::new());
    // SAFETY: the arena outlives the heap, the block is used while it is live, and the heap
    // documents that it defends itself against the second free.
    unsafe {
        assert!(heap.alloc(bytes(1)).is_null());
        assert_eq!(heap.add_region(ptr::null_mut(), 1024), Err(RegionError::Null));
        assert_eq!(heap.add_region(arena.at(0), 1024), Ok(()));
        assert_eq!(heap.add_region(arena.at(0), 1024), Err(RegionError::Overlaps));

        let block = heap.alloc_zeroed(bytes(100));
        assert!(
            heap.alloc(bytes(1000)).is_null() && heap.realloc(block, bytes(100), 1024).is_null()
        );
        assert_eq!(slice::from_raw_parts(block, 100), [0; 100]);
        assert!(heap.stats().used >= 100);
        assert_eq!(format!("{heap:?}"), format!("SharedHeap({:?})", heap.stats()));

        heap.dealloc(block, bytes(100));
        assert_empty(&heap);
        heap.dealloc(block, bytes(100));
    }
    assert_eq!(heap.check().map_err(|it| it.kind), Err(CheckError::BadFree));
}
