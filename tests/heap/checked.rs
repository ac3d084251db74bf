//! `Checked` reports each kind of misuse, and never right use.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::{mem, slice, thread};

use splaylink::heap::FaultKind::{self, *};
use splaylink::heap::{Checked, Fault, Local, Lock, Monitor, SharedHeap};

use crate::kit::arena::Arena;
use crate::kit::interrupts::{Interrupted, with_handler};
use crate::rig::{Miser, Own, assert_empty, bytes, layout, take};

/// Keeps the faults, and the spans that are off limits.
#[derive(Default)]
struct Log {
    faults: Mutex<Vec<Fault>>,
    forbidden: Mutex<Vec<(usize, usize)>>,
}

impl Log {
    fn forbids(&self, byte: *mut u8) -> bool {
        let spans = self.forbidden.lock().unwrap();
        spans.iter().any(|&(start, len)| (start..start + len).contains(&byte.addr()))
    }
}

impl Monitor for Log {
    fn fault(&self, fault: Fault) {
        self.faults.lock().unwrap().push(fault);
    }

    fn forbid(&self, bytes: NonNull<[u8]>) {
        assert_eq!((bytes.addr().get() + bytes.len()) % 8, 0);
        self.forbidden.lock().unwrap().push((bytes.addr().get(), bytes.len()));
    }

    fn allow(&self, bytes: NonNull<[u8]>) {
        let mut spans = self.forbidden.lock().unwrap();
        let nth = spans.iter().rposition(|&span| span == (bytes.addr().get(), bytes.len()));
        spans.remove(nth.expect("it allows just what it forbade"));
    }
}

type Heap<'a, L = Local> = Checked<&'a SharedHeap<L>, Log>;

fn with_heap<L: Lock>(len: usize, test: impl FnOnce(&Heap<'_, L>)) {
    let (arena, heap) = (Arena::new(len), SharedHeap::new());
    // SAFETY: the arena outlives the heap, and nothing else uses it.
    unsafe { heap.add_region(arena.at(0), len) }.unwrap();
    let checked = Checked::with_monitor(&heap, Log::default());
    test(&checked);
    assert_eq!(*checked.monitor().faults.lock().unwrap(), []);
}

fn parts(fault: Fault) -> (FaultKind, usize, usize, usize) {
    (fault.kind, fault.block, fault.size, fault.address)
}

#[track_caller]
fn assert_reported<L: Lock>(
    heap: &Heap<'_, L>,
    kind: FaultKind,
    (block, size): (*mut u8, usize),
    at: *mut u8,
) {
    let faults = mem::take(&mut *heap.monitor().faults.lock().unwrap());
    assert_eq!(
        Vec::from_iter(faults.into_iter().map(parts)),
        [(kind, block.addr(), size, at.addr())]
    );
}

fn assert_all_came_back<L: Lock>(heap: &Heap<'_, L>) {
    assert_eq!(heap.check(), Ok(()));
    heap.flush();
    assert_empty(heap.heap());
    assert_eq!(*heap.monitor().forbidden.lock().unwrap(), []);
}

/// Frees a block, or resizes it.
///
/// # Safety
///
/// The pointer is outside the arena, or the words before it are initialised.
unsafe fn give_up(heap: &Heap<'_>, block: *mut u8, layout: Layout, resizes: bool) {
    // SAFETY: the heap documents that it catches any misuse here.
    unsafe {
        if resizes { _ = heap.realloc(block, layout, 50) } else { heap.dealloc(block, layout) }
    }
}

#[test]
fn a_write_to_any_guard_byte_is_reported_by_a_check_and_by_the_free() {
    let layouts = [layout(1, 1), layout(24, 8), layout(29, 16), layout(100, 256)];
    let cases = layouts.into_iter().flat_map(|it| (0..32).map(move |nth| (it, nth)));
    for (layout, nth) in cases.step_by(if cfg!(miri) { 29 } else { 1 }) {
        with_heap::<Local>(2048, |heap| {
            let (block, size) = (take(heap, layout).as_ptr(), layout.size());
            assert_eq!(block.addr() % layout.align(), 0);
            // SAFETY: the stray byte is in the arena.
            unsafe {
                let (kind, at) = if nth < 16 {
                    (Underrun, block.sub(1 + nth))
                } else {
                    (Overrun, block.add(size + nth - 16))
                };
                assert!(heap.monitor().forbids(at) && !heap.monitor().forbids(block.add(size - 1)));
                at.write(at.read() ^ 1 << (nth % 8));
                assert_eq!(heap.check().map_err(parts), Err((kind, block.addr(), size, at.addr())));
                give_up(heap, block, layout, nth % 2 == 0);
                assert_reported(heap, kind, (block, size), at);
            }
        });
    }
}

#[test]
fn a_long_overrun_is_blamed_on_its_block_and_the_record_that_it_destroyed_is_not_followed() {
    with_heap::<Local>(2048, |heap| {
        let [first, second, third] = [(); 3].map(|()| take(heap, bytes(24)).as_ptr());
        // SAFETY: the stray bytes are in the arena.
        unsafe {
            first.write_bytes(0x40, second.offset_from_unsigned(first) - 16);
            assert_eq!(
                heap.check().map_err(|it| (it.kind, it.block)),
                Err((Underrun, second.addr()))
            );
            heap.dealloc(first, bytes(24));
            assert_reported(heap, Overrun, (first, 24), first.add(24));
            heap.dealloc(third, bytes(24));
            heap.dealloc(second, bytes(24));
            let fault = heap.monitor().faults.lock().unwrap().pop().unwrap();
            assert_eq!((fault.kind, fault.block, fault.size), (Underrun, second.addr(), 24));
        }
    });
}

#[test]
fn an_overrun_that_reaches_only_the_heaps_header_of_a_freed_block_is_reported() {
    for byte in [0, 0x41, 0x73, 0xFF] {
        with_heap::<Local>(2048, |heap| {
            let [first, second] = [(); 2].map(|()| take(heap, bytes(32)).as_ptr());
            // SAFETY: the stray bytes are in the arena.
            unsafe {
                heap.dealloc(second, bytes(32));
                // The header ends 8 bytes after the guard, whatever the size of a word.
                let end = 32 + 16 + 8;
                first.write_bytes(byte, end);
                heap.flush();
                assert_reported(heap, Underrun, (second, 32), first.add(end - size_of::<usize>()));
            }
        });
    }
}

#[test]
fn a_second_free_is_reported_while_the_block_is_held_back_and_afterwards() {
    for (flushes, resizes) in [(false, false), (false, true), (true, false), (true, true)] {
        with_heap::<Local>(2048, |heap| {
            for block in [(); 2].map(|()| take(heap, bytes(24)).as_ptr()) {
                // SAFETY: the arena was filled when it was made.
                unsafe {
                    heap.dealloc(block, bytes(24));
                    flushes.then(|| heap.flush());
                    give_up(heap, block, bytes(24), resizes);
                }
                assert_reported(heap, DoubleFree, (block, 24), block);
            }
            assert_all_came_back(heap);
        });
    }
}

#[test]
fn a_wrong_layout_or_an_interior_pointer_is_reported_and_leaves_the_block_live() {
    for resizes in [false, true] {
        with_heap::<Local>(2048, |heap| {
            let block = take(heap, layout(200, 8)).as_ptr();
            // SAFETY: the arena was filled when it was made.
            unsafe {
                for wrong in [layout(199, 8), layout(201, 8), layout(200, 4), layout(200, 16)] {
                    give_up(heap, block, wrong, resizes);
                    assert_reported(heap, WrongLayout, (block, 200), block);
                }
                for inside in [-8, 1, 8, 128, 199, 200].map(|offset| block.offset(offset)) {
                    give_up(heap, inside, layout(200, 8), resizes);
                    assert_reported(heap, InteriorPointer, (block, 200), inside);
                }
                heap.dealloc(block, layout(200, 8));
            }
            assert_all_came_back(heap);
        });
    }
}

#[test]
fn a_foreign_pointer_is_reported_even_from_another_wrapper_of_the_same_heap() {
    with_heap::<Local>(2048, |heap| {
        let (other, mut local) = (Checked::new(*heap.heap()), [0_u64; 3]);
        let [direct, theirs, _] =
            [take(heap.heap(), bytes(24)), take(&other, bytes(24)), take(heap, bytes(24))];
        let [null, end] = [0, usize::MAX - 7].map(std::ptr::without_provenance_mut);
        for foreign in [local.as_mut_ptr().cast(), direct.as_ptr(), theirs.as_ptr(), null, end] {
            for resizes in [false, true] {
                // SAFETY: the pointer is outside the arena, which was filled when it was made.
                unsafe { give_up(heap, foreign, bytes(24), resizes) };
                assert_reported(heap, ForeignPointer, (foreign, 24), foreign);
            }
        }
        assert_eq!((heap.check(), other.check(), heap.heap().check()), (Ok(()), Ok(()), Ok(())));
    });
}

#[test]
fn a_write_after_a_free_or_a_move_is_reported_by_a_check_and_when_the_block_is_let_go() {
    for (offset, resizes) in [(0, false), (99, false), (100, true), (7, true)] {
        with_heap::<Local>(2048, |heap| {
            let block = take(heap, bytes(100)).as_ptr();
            let at = block.wrapping_add(offset);
            // SAFETY: the stray byte is in the arena.
            unsafe {
                give_up(heap, block, bytes(100), resizes);
                at.write(0);
            }
            assert!(heap.monitor().forbids(at));
            assert_eq!(
                heap.check().map_err(parts),
                Err((WriteAfterFree, block.addr(), 100, at.addr()))
            );
            heap.flush();
            assert_reported(heap, WriteAfterFree, (block, 100), at);
        });
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn it_holds_back_as_much_as_the_peak_in_use_and_then_checks_the_oldest() {
    with_heap::<Local>(4 << 20, |heap| {
        let [first, _] = [8, 200_000].map(|size| take(heap, bytes(size)).as_ptr());
        // SAFETY: the stray byte is in the arena, and each block is freed once, with its layout.
        unsafe {
            heap.dealloc(first, bytes(8));
            first.write(0);
            (0..3000).for_each(|_| heap.dealloc(take(heap, bytes(1000)).as_ptr(), bytes(1000)));
        }
        assert_reported(heap, WriteAfterFree, (first, 8), first);
        assert!((400_000..410_000).contains(&heap.heap().stats().peak));
    });
}

#[test]
fn what_is_held_back_never_causes_a_refusal() {
    with_heap::<Local>(2048, |heap| {
        for size in [100, 100, 1800, 1, 1900, 1900] {
            // SAFETY: the block is freed once, with its layout.
            unsafe { heap.dealloc(take(heap, bytes(size)).as_ptr(), bytes(size)) };
        }
        assert_eq!(heap.heap().stats().refusals, 0);
        for size in [2000, isize::MAX as usize] {
            // SAFETY: the size is not zero.
            assert!(unsafe { heap.alloc(bytes(size)) }.is_null());
        }
        assert_eq!(heap.heap().stats().refusals, 2);
        assert_all_came_back(heap);
    });
}

#[test]
fn it_refuses_the_nth_request_of_any_kind_and_no_other() {
    for n in [None, Some(0), Some(1), Some(2), Some(3)] {
        with_heap::<Local>(2048, |heap| {
            let block = take(heap, bytes(8)).as_ptr();
            heap.refuse_nth(n);
            // SAFETY: no size is zero, and the block is live and has its layout.
            let answers = unsafe {
                [
                    heap.alloc(bytes(8)),
                    heap.alloc_zeroed(bytes(8)),
                    heap.realloc(block, bytes(8), 9),
                ]
            };
            assert_eq!(answers.map(|it| it.is_null()), [0, 1, 2].map(|nth| n == Some(nth)));
            assert_eq!((heap.monitor().forbids(block), heap.check()), (n != Some(2), Ok(())));
        });
    }
}

#[test]
fn a_block_that_is_freed_while_it_is_being_checked_is_held_back_all_the_same() {
    with_heap::<Interrupted>(2048, |heap| {
        let blocks = Cell::new(Vec::from([(); 3].map(|()| take(heap, bytes(24)))));
        let free_the_newest = || {
            let mut left = blocks.take();
            // SAFETY: each block is freed once, with its layout.
            left.pop()
                .into_iter()
                .for_each(|block| unsafe { heap.dealloc(block.as_ptr(), bytes(24)) });
            blocks.set(left);
        };
        assert_eq!(with_handler(&free_the_newest, || heap.check()), Ok(()));
        assert!(blocks.take().is_empty());
        assert_all_came_back(heap);
    });
}

/// Allocates, resizes and frees blocks, and uses every byte of each.
fn use_rightly<L: Lock>(heap: &Heap<'_, L>, seed: u8, steps: usize) {
    let (mut rng, mut slots) =
        (fastrand::Rng::with_seed(seed.into()), [None::<(*mut u8, Layout)>; 8]);
    // SAFETY: no size is zero, and a slot holds a live block with its layout, full of `seed`.
    unsafe {
        for step in 0..steps {
            let (slot, size) = (&mut slots[rng.usize(..8)], rng.usize(1..600));
            let (block, align, kept) = match slot.take() {
                None => {
                    let align = 1 << rng.u8(..8);
                    (heap.alloc(layout(size, align)), align, 0)
                }
                Some((block, old)) if rng.bool() => {
                    (heap.realloc(block, old, size), old.align(), old.size().min(size))
                }
                Some((block, old)) => {
                    heap.dealloc(block, old);
                    continue;
                }
            };
            assert!(!block.is_null() && block.addr() % align == 0);
            assert!(slice::from_raw_parts(block, kept) == vec![seed; kept]);
            assert!(!heap.monitor().forbids(block) && !heap.monitor().forbids(block.add(size - 1)));
            block.write_bytes(seed, size);
            *slot = Some((block, layout(size, align)));
            assert!(step % 16 != 0 || heap.check().is_ok());
        }
        slots.into_iter().flatten().for_each(|(block, layout)| heap.dealloc(block, layout));
    }
}

#[test]
fn a_long_random_run_of_right_use_reports_nothing() {
    with_heap::<Local>(1 << 14, |heap| {
        use_rightly(heap, 1, if cfg!(miri) { 10 } else { 200_000 });
        assert_all_came_back(heap);
    });
}

#[test]
fn threads_can_use_and_check_it_at_once() {
    with_heap::<Own>(1 << 16, |heap| {
        let steps = if cfg!(miri) { 4 } else { 10_000 };
        thread::scope(|scope| {
            (1..=3).for_each(|seed| _ = scope.spawn(move || use_rightly(heap, seed, steps)))
        });
        assert_all_came_back(heap);
    });
}

#[test]
fn it_can_own_a_heap_that_grows_and_can_be_moved() {
    let heap = Checked::new(SharedHeap::<Local, Miser>::default());
    let block = take(&heap, bytes(24));
    let moved = Box::new(heap);
    // SAFETY: the block is live, and has this layout.
    unsafe { moved.dealloc(block.as_ptr(), bytes(24)) };
    moved.flush();
    assert_empty(moved.heap());
}

#[test]
#[cfg(not(miri))]
fn by_default_a_fault_stops_the_program_with_the_kind_the_address_and_the_size() {
    const IS_CHILD: &str = "SPLAYLINK_OVERRUN";
    if std::env::var_os(IS_CHILD).is_some() {
        let heap = Checked::new(SharedHeap::<Local, Miser>::default());
        let block = take(&heap, bytes(24)).as_ptr();
        println!("<{block:p}>");
        // SAFETY: the stray byte is in the heap's region.
        let overrun = || unsafe { (block.add(24).write(0), heap.dealloc(block, bytes(24))) };
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(overrun));
        return;
    }
    let child = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["checked::by_default_a_fault_stops", "--nocapture"])
        .envs([(IS_CHILD, "1"), ("RUST_BACKTRACE", "0")])
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .output()
        .unwrap();
    let [out, errors] = [child.stdout, child.stderr].map(|text| String::from_utf8(text).unwrap());
    let block = out.split(['<', '>']).nth(1).unwrap();
    assert!(!child.status.success(), "the program went on");
    assert!(errors.contains(&format!("overrun: the block at {block}, of 24 bytes")), "{errors}");
}
