//! Allocation, seen through an allocator that counts and fails for each thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicPtr, Ordering};

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
    static EXHAUSTED: Cell<bool> = const { Cell::new(false) };
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: every block comes from `System` and goes back to it, and the counters do not allocate.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if EXHAUSTED.get() {
            return std::ptr::null_mut();
        }
        ALLOCATED.set(ALLOCATED.get() + 1);
        LIVE_BYTES.set(LIVE_BYTES.get().wrapping_add(layout.size()));
        // SAFETY: the caller makes the promises that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + 1);
        LIVE_BYTES.set(LIVE_BYTES.get().wrapping_sub(layout.size()));
        // SAFETY: the caller makes the promises that `System` asks for.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Fails unless `body` allocates and frees exactly this many blocks.
#[track_caller]
fn expect<R>(allocated: usize, freed: usize, body: impl FnOnce() -> R) -> R {
    let before = (ALLOCATED.get(), FREED.get());
    let result = std::hint::black_box(body());
    assert_since(before, (allocated, freed));
    result
}

#[track_caller]
fn assert_since(before: (usize, usize), expected: (usize, usize)) {
    assert_eq!((ALLOCATED.get() - before.0, FREED.get() - before.1), expected);
}

fn without_memory<R>(body: impl FnOnce() -> R) -> R {
    EXHAUSTED.set(true);
    let result = body();
    EXHAUSTED.set(false);
    result
}

/// The tests of one container, whose entry for `$key` is `$entry`, or `$part`s as arguments.
macro_rules! tests {
    ($module:ident: $container:ty, unique: $unique:literal, |$key:ident| $entry:expr, ($($part:expr),*)) => {
        mod $module {
            use super::*;

            fn of(keys: std::ops::Range<u32>) -> $container {
                keys.map(|$key| $entry).collect()
            }

            #[test]
            fn each_entry_is_one_allocation_and_none_leaks() {
                let bytes = LIVE_BYTES.get();
                let mut all = expect(0, 0, <$container>::new);
                expect(20, 0, || all.extend((0..20).map(|$key| $entry)));
                let mut copy = expect(20, 0, || all.clone());
                let mut upper = expect(0, 0, || all.split_off(&10));
                expect(0, 0, || all.append(&mut upper));
                let mut all = expect(0, 0, || all.freeze().thaw());
                expect(0, 0, || all.iter().count() + all.range(3..9).count());
                expect(0, 2, || (all.pop_first(), all.pop_last()));
                expect(0, if $unique { 18 } else { 0 }, || all.append(&mut copy));
                let len = all.len();
                expect(0, len, || all.clear());
                let mut entries = expect(9, 0, || of(0..9).into_iter());
                expect(0, 2, || (entries.next(), entries.next_back()));
                expect(0, 7, || drop(entries));
                assert_eq!(LIVE_BYTES.get(), bytes);
            }

            #[test]
            fn a_fallible_insertion_hands_the_entry_back_when_memory_runs_out() {
                for len in [0, 5] {
                    let (mut all, $key) = (of(0..len), 9);
                    let error = without_memory(|| all.insert_fallible($($part),*)).unwrap_err();
                    assert_eq!(error.to_string(), "there is no memory for a new entry");
                    assert_eq!(error.into_inner(), $entry);
                    assert_eq!((all.check(), &all), (Ok(()), &of(0..len)));

                    assert!(expect(1, 0, || all.insert_fallible($($part),*)).is_ok());
                    // A key that is there needs no memory, unless equal keys are kept.
                    assert_eq!(without_memory(|| all.insert_fallible($($part),*)).is_ok(), $unique);
                    assert_eq!((all.check(), all.len()), (Ok(()), len as usize + 1));
                    expect(0, len as usize + 1, || drop(all));
                }
            }
        }
    };
}

tests!(map: SplayMap<u32, u32>, unique: true, |key| (key, key + 1), (key, key + 1));
tests!(set: SplaySet<u32>, unique: true, |key| key, (key));
tests!(multimap: SplayMultiMap<u32, u32>, unique: false, |key| (key, key + 1), (key, key + 1));
tests!(multiset: SplayMultiSet<u32>, unique: false, |key| key, (key));

#[test]
fn a_fallible_insertion_reports_what_a_plain_one_would() {
    let mut map = SplayMap::new();
    assert_eq!(
        [map.insert_fallible(1, 5), map.insert_fallible(1_u32, 6)],
        [Ok(None), Ok(Some(5_u32))]
    );
    let mut set = SplaySet::new();
    assert_eq!([set.insert_fallible(1), set.insert_fallible(1_u32)], [Ok(true), Ok(false)]);
}

#[test]
fn an_entry_allocates_only_when_it_is_filled() {
    let mut map = SplayMap::<u32, u32>::new();
    expect(0, 0, || _ = map.entry(1));
    expect(1, 0, || *map.entry(1).or_default() += 1);
    assert_eq!(expect(0, 0, || map.insert(1, 7)), Some(1));
    assert_eq!(expect(0, 1, || map.remove(&1)), Some(7));
}

#[test]
fn forgetting_a_container_or_its_owning_iterator_only_leaks() {
    /// Each leaked tree stays reachable from here, so that leak checkers accept it.
    static LEAKED: [AtomicPtr<u32>; 2] = [const { AtomicPtr::new(std::ptr::null_mut()) }; 2];
    let mut low: SplaySet<u32> = (0..10).collect();
    let high = low.split_off(&5);
    let mut kept = low.split_off(&3);
    for (slot, set) in LEAKED.iter().zip([&low, &high]) {
        slot.store(std::ptr::from_ref(set.last().unwrap()).cast_mut(), Ordering::Relaxed);
    }
    std::hint::black_box(&LEAKED);

    let mut values = high.into_iter();
    assert_eq!(values.next(), Some(5));
    expect(0, 0, || std::mem::forget((low, values)));
    kept.insert(0);
    assert_eq!((kept.check(), kept), (Ok(()), SplaySet::from([0, 3, 4])));
}
