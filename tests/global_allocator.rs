//! The heap of the `global_allocator` example, as the allocator of this whole program.

// Miri's aliasing models forbid the heap's writes to a `Box` that is being freed. See `SAFETY.md`.
#![cfg(not(miri))]

use std::alloc::{GlobalAlloc, Layout};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hint::black_box;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

#[path = "../examples/global_allocator.rs"]
#[expect(dead_code, reason = "its `main` runs only as a program")]
mod example;

use example::HEAP;

const ROUNDS: usize = 20_000;
/// What the test harness may allocate or free while a test runs.
const SLACK: usize = 64 << 10;

/// Keeps the tests apart, since they read the totals of one heap.
fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn text(number: usize) -> String {
    format!("{number},").repeat(1 + number % 40)
}

/// Fills and thins several collections, sends some strings away, and checks what is left.
fn work(first: usize, outbox: &mpsc::Sender<(usize, String)>) {
    #[repr(align(256))]
    struct Aligned(usize);

    let (mut sorted, mut hashed) = (BTreeMap::new(), HashMap::new());
    let (mut queue, mut log) = (VecDeque::new(), String::new());
    for number in first..first + ROUNDS {
        sorted.insert(number, text(number));
        hashed.insert(number.to_string(), Arc::new(vec![number; number % 100]));
        queue.push_back(Box::new(Aligned(number)));
        log.push_str(&number.to_string());
        if number % 3 == 0 {
            outbox.send(sorted.pop_first().unwrap()).unwrap();
            hashed.remove(&(number - number % 7).to_string());
            queue.pop_front();
        }
    }
    log.shrink_to_fit();
    assert_eq!(log, (first..first + ROUNDS).map(|number| number.to_string()).collect::<String>());
    assert!(sorted.into_iter().all(|(number, string)| string == text(number)));
    for (key, numbers) in hashed {
        let number: usize = key.parse().unwrap();
        assert_eq!(*numbers, vec![number; number % 100]);
    }
    assert!(queue.iter().all(|item| (&raw const **item).addr() % 256 == 0));
    assert!(queue.iter().map(|item| item.0).eq(first + ROUNDS - queue.len()..first + ROUNDS));
}

#[test]
fn collections_on_several_threads_grow_the_heap_and_give_everything_back() {
    let _turn = alone();
    let (before, regions) = (HEAP.stats(), HEAP.source().given());
    thread::scope(|scope| {
        let (outbox, inbox) = mpsc::channel();
        for nth in 0..4 {
            let outbox = outbox.clone();
            scope.spawn(move || work(nth * ROUNDS, &outbox));
        }
        drop(outbox);
        // These strings are freed on a thread that did not allocate them.
        let received = inbox.iter().filter(|(number, string)| *string == text(*number)).count();
        assert_eq!(received, (4 * ROUNDS).div_ceil(3));
    });
    assert!(HEAP.source().given() > regions, "the heap did not grow");
    assert_eq!(HEAP.check(), Ok(()));
    assert!(HEAP.stats().used <= before.used + SLACK);
}

#[test]
fn a_vec_lives_in_the_heap_and_can_outgrow_every_region() {
    let _turn = alone();
    let (before, regions) = (HEAP.stats(), HEAP.source().given());
    let mut bytes = vec![7_u8; 100];
    bytes.reserve_exact(before.largest_free + 2 * SLACK);
    assert!(HEAP.stats().used >= black_box(&bytes).capacity() && HEAP.source().given() > regions);
    assert_eq!((bytes, HEAP.check()), (vec![7; 100], Ok(())));
}

#[test]
fn a_request_that_no_region_could_serve_is_an_error() {
    let mut bytes = vec![7_u8; 100];
    assert!(black_box(&mut bytes).try_reserve_exact(isize::MAX.unsigned_abs() - 100).is_err());
    assert_eq!((bytes, HEAP.check()), (vec![7; 100], Ok(())));
}

#[test]
#[cfg(target_os = "linux")]
fn the_heap_works_before_main() {
    static EARLY: Mutex<Option<(String, usize)>> = Mutex::new(None);

    extern "C" fn early() {
        let string = text(39);
        *EARLY.lock().unwrap() = Some((string, HEAP.stats().used));
    }

    // SAFETY: the loader calls each function in this section once, and this one takes no argument.
    #[unsafe(link_section = ".init_array")]
    #[used]
    static CONSTRUCTOR: extern "C" fn() = early;

    let (string, used) = EARLY.lock().unwrap().take().expect("the constructor ran");
    assert!(string == text(39) && used >= string.len());
}

#[test]
fn the_example_shows_its_strings_come_and_go() {
    let _turn = alone();
    let mut log = Vec::with_capacity(1024);
    example::run(&mut log).unwrap();
    let log = String::from_utf8(log).unwrap();
    let used = |line: &str| line.split_once(": ")?.1.split(' ').next()?.parse::<usize>().ok();
    let [start, full, end] = log.lines().filter_map(used).collect::<Vec<_>>()[..] else {
        panic!("there should be three reports: {log}");
    };
    assert!(full > start + 50_000 * 16 && end <= start + SLACK, "{log}");
    assert!(log.ends_with("the heap passes its check\n"), "{log}");
}

/// The compiler knows the size of a block from `std::alloc`, so the docs allow this only for one
/// that was asked of the heap itself.
#[test]
fn the_spare_bytes_of_a_block_that_was_asked_of_the_heap_can_be_used() {
    // SAFETY: the size is not zero, and the block is used within its usable size and freed once.
    unsafe {
        let block = NonNull::new(HEAP.alloc(Layout::new::<u32>())).unwrap();
        assert!(HEAP.usable_size(block) >= 8);
        block.write(1);
        block.cast::<[u8; 8]>().write([2; 8]);
        assert_eq!(block.read(), 2);
        HEAP.free(block);
    }
}

#[test]
fn the_last_write_to_a_box_does_not_land_on_the_links_of_its_free_block() {
    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "a `Box` that is an argument is `noalias`")]
    fn fill_and_free(mut words: Box<[usize; 6]>) -> usize {
        words.fill(black_box(usize::MAX));
        words[black_box(1)]
    }

    let _turn = alone();
    let boxes = [(); 64].map(|()| Box::new([0; 6]));
    let (freed, _kept): (Vec<_>, Vec<_>) = (0..).zip(boxes).partition(|(nth, _)| nth % 2 == 0);
    assert!(freed.into_iter().all(|(_, words)| fill_and_free(words) == usize::MAX));
    assert_eq!(HEAP.check(), Ok(()));
}
