//! `static_heap!`, and the arena that a heap takes over when it is first used.

use std::alloc::GlobalAlloc;
use std::panic::{self, AssertUnwindSafe};

use splaylink::heap::{Local, RegionError, SharedHeap};
use splaylink::static_heap;

use crate::kit::arena::Arena;
use crate::kit::shadow::OVERHEAD;
use crate::rig::{Miser, Own, assert_empty, bytes};

#[test]
fn a_static_heap_serves_its_first_call_and_keeps_its_arena_to_itself() {
    static_heap! { static FIRST: SharedHeap<Own> = arena(1024); }
    static_heap! { static SECOND: SharedHeap<Own> = arena(1024) }
    // SAFETY: no size is zero, and each block is freed once, with its layout.
    unsafe {
        let (first, second) = (FIRST.alloc(bytes(900)), SECOND.alloc(bytes(900)));
        assert!(!first.is_null() && !second.is_null());
        assert!(first.addr().abs_diff(second.addr()) >= 900);
        assert!(FIRST.alloc(bytes(900)).is_null());
        FIRST.dealloc(first, bytes(900));
        SECOND.dealloc(second, bytes(900));
    }
    assert_empty(FIRST);
    assert_empty(SECOND);
}

#[test]
fn a_reference_to_a_heap_is_a_global_allocator_too() {
    static_heap! { static HEAP: SharedHeap<Own> = arena(1024); }
    // SAFETY: no size is zero, and the block is freed once, with its layout.
    unsafe {
        let block = GlobalAlloc::realloc(&HEAP, GlobalAlloc::alloc(&HEAP, bytes(9)), bytes(9), 900);
        assert!(HEAP.stats().used > 900);
        GlobalAlloc::dealloc(&HEAP, block, bytes(900));
    }
    assert_empty(HEAP);
}

#[test]
fn a_static_heap_uses_its_arena_before_its_source() {
    static_heap! { static HEAP: SharedHeap<Own, Miser> = arena(1024), source(Miser::at(3)); }
    for calls in 0..3 {
        // SAFETY: the size is not zero.
        assert!(!unsafe { HEAP.alloc(bytes(900)) }.is_null());
        assert_eq!(HEAP.source().calls(), calls);
    }
}

/// A module that forbids `unsafe`, and has its own uses for the names that a macro might want.
#[forbid(unsafe_code)]
#[expect(dead_code, non_camel_case_types, reason = "the names are here to be in the way")]
mod strict {
    mod core {}
    struct MaybeUninit;
    struct SharedHeap;
    struct u8;
    struct usize;
    const ARENA: u16 = 2048;

    splaylink::static_heap! {
        /// Attributes and visibility pass through.
        pub(super) static HEAP: splaylink::heap::SharedHeap<crate::rig::Own> = arena(ARENA as _);
    }

    splaylink::static_heap! {
        #[cfg(false)]
        static HEAP: Absent = arena(0);
    }
}

#[test]
fn a_static_heap_needs_no_unsafe_code_and_no_names_in_scope() {
    assert!((2048 - OVERHEAD..2048).contains(&strict::HEAP.stats().free));
}

#[test]
#[cfg(not(miri))]
fn attributes_before_the_arena_go_on_the_arena() {
    static_heap! {
        static HEAP: SharedHeap<Own> = #[unsafe(export_name = "a_named_arena")] arena(1024);
    }
    unsafe extern "C" {
        static a_named_arena: [u8; 1024];
    }
    // SAFETY: the size is not zero.
    let block = unsafe { HEAP.alloc(bytes(900)) };
    assert!(block.addr().wrapping_sub((&raw const a_named_arena).addr()) < OVERHEAD);
}

#[test]
fn a_region_cannot_overlap_an_arena_that_is_not_yet_in_use() {
    let arena = Arena::new(1024);
    // SAFETY: the arena outlives the heap, and the second region is refused.
    unsafe {
        let heap = SharedHeap::<Local>::new().with_arena(arena.at(0), 512);
        arena.assert_untouched(0..1024);
        assert_eq!(heap.add_region(arena.at(256), 512), Err(RegionError::Overlaps));
    }
}

fn panic_message(work: impl FnOnce()) -> Option<&'static str> {
    panic::catch_unwind(AssertUnwindSafe(work)).err().map(|payload| *payload.downcast().unwrap())
}

#[test]
fn an_arena_is_either_refused_at_once_or_holds_a_block() {
    for len in (0..=96).step_by(if cfg!(miri) { 16 } else { 1 }) {
        let refusal = panic_message(|| {
            for offset in 0..8 {
                let arena = Arena::new(128);
                // SAFETY: the arena outlives the heap, and nothing else uses it.
                let heap = unsafe { SharedHeap::<Local>::new().with_arena(arena.at(offset), len) };
                assert!(heap.stats().largest_free > 0, "an accepted arena was useless");
            }
        });
        assert!(refusal.is_none_or(|message| message.contains("too small") && len < 96), "{len}");
    }
}

#[test]
fn a_second_arena_is_refused() {
    let arena = Arena::new(1024);
    // SAFETY: the arena outlives the heap, and its halves do not overlap.
    let refusal = panic_message(|| unsafe {
        let _ =
            SharedHeap::<Local>::new().with_arena(arena.at(0), 512).with_arena(arena.at(512), 512);
    });
    assert_eq!(refusal, Some("the heap already has an arena"));
}

#[test]
fn a_heap_seen_through_a_supertype_has_the_same_lock_source_and_blocks() {
    use std::marker::PhantomData;
    use std::ptr::NonNull;

    use splaylink::heap::{Lock, Source};

    /// Any number of types with one impl, some of which are subtypes of others.
    struct Tagged<T, Tag>(T, PhantomData<Tag>);

    // SAFETY: every `Tag` has the same lock.
    unsafe impl<Tag> Lock for Tagged<Own, Tag> {
        const UNLOCKED: Self = Tagged(Own::UNLOCKED, PhantomData);

        fn with<R>(&self, f: impl FnOnce() -> R) -> R {
            self.0.with(f)
        }
    }

    // SAFETY: every `Tag` has the same source.
    unsafe impl<Tag> Source for Tagged<Miser, Tag> {
        fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
            self.0.acquire(min_len)
        }
    }

    type Seen<Tag> = SharedHeap<Tagged<Own, Tag>, Tagged<Miser, Tag>>;
    let general: Seen<for<'a> fn(&'a u8)> =
        SharedHeap::with_source(Tagged(Miser::at(0), PhantomData));
    let special: &Seen<fn(&'static u8)> = &general;
    // SAFETY: the size is not zero, and the block is freed once, with its layout.
    unsafe { special.dealloc(general.alloc(bytes(100)), bytes(100)) };
    assert_eq!((special.source().0.calls(), general.stats().used), (1, 0));
}
