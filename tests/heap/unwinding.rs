//! Nothing unwinds out of a `GlobalAlloc` method, or past a block that has moved. The abort happens in a child process.

use std::alloc::GlobalAlloc;
use std::cell::Cell;
use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::process::Command;
use std::ptr::NonNull;
use std::{env, panic, thread};

use splaylink::heap::{Lock, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::rig::{Miser, bytes};

/// Tells a child which method to call.
const METHOD: &str = "SPLAYLINK_ABORT_IN";

thread_local! {
    static LOCK_IS_BROKEN: Cell<bool> = const { Cell::new(false) };
    /// Whether the source is to break, and whether a hold of the lock has since made it do so.
    static SOURCE_BREAKS: Cell<(bool, bool)> = const { Cell::new((false, false)) };
}

struct Faulty(PhantomData<Cell<()>>);

// SAFETY: it is not `Sync`.
unsafe impl Lock for Faulty {
    const UNLOCKED: Self = Faulty(PhantomData);

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        assert!(!LOCK_IS_BROKEN.get(), "the planted panic");
        SOURCE_BREAKS.set((SOURCE_BREAKS.get().0, SOURCE_BREAKS.get().0));
        f()
    }
}

struct Panicking;

// SAFETY: it returns no region.
unsafe impl Source for Panicking {
    fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
        panic!("the planted panic")
    }

    fn release_unit(&self) -> Option<NonZeroUsize> {
        assert!(!SOURCE_BREAKS.get().1, "the planted panic");
        None
    }
}

/// Returns, and so lets the child pass, if the panic can be caught.
fn provoke(method: &str, lock_is_broken: bool) {
    // Printing a backtrace is slow.
    panic::set_hook(Box::new(|info| eprintln!("{info}")));
    let _ = panic::catch_unwind(|| {
        let arena = Arena::new(256);
        let heap: SharedHeap<Faulty, _> = SharedHeap::with_source(Panicking);
        // SAFETY: the arena outlives the heap, no size is zero, and the block is live.
        unsafe {
            heap.add_region(arena.at(0), 256).unwrap();
            let block = heap.alloc(bytes(8));
            LOCK_IS_BROKEN.set(lock_is_broken);
            match method {
                "alloc" => _ = heap.alloc(bytes(1000)),
                "alloc_zeroed" => _ = heap.alloc_zeroed(bytes(1000)),
                "realloc" => _ = heap.realloc(block, bytes(8), 1000),
                #[cfg(feature = "allocator-api2")]
                "grow" => {
                    use allocator_api2::alloc::Allocator;
                    heap.alloc(bytes(8));
                    SOURCE_BREAKS.set((true, false));
                    _ = heap.grow(NonNull::new(block).unwrap(), bytes(8), bytes(64));
                }
                _ => heap.dealloc(block, bytes(8)),
            }
        }
    });
}

/// Runs the calling test again in a child, once for each method.
fn assert_aborts(test: &str, methods: &[&str], lock_is_broken: bool) {
    if let Ok(method) = env::var(METHOD) {
        return provoke(&method, lock_is_broken);
    }
    for method in methods {
        let child = Command::new(env::current_exe().unwrap())
            .args(["--exact", &format!("unwinding::{test}"), "--nocapture"])
            .env(METHOD, method)
            .current_dir(env!("CARGO_TARGET_TMPDIR"))
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&child.stderr);
        assert!(!child.status.success(), "the panic came out of `{method}`: {errors}");
        assert!(
            errors.contains("the planted panic") && errors.contains("`GlobalAlloc`"),
            "{errors}"
        );
        #[cfg(unix)]
        assert_eq!(
            std::os::unix::process::ExitStatusExt::signal(&child.status),
            Some(6),
            "SIGABRT"
        );
    }
}

#[test]
fn a_panic_in_the_source_aborts() {
    assert_aborts("a_panic_in_the_source_aborts", &["alloc", "alloc_zeroed", "realloc"], false);
}

#[test]
fn a_panic_in_the_lock_aborts() {
    assert_aborts("a_panic_in_the_lock_aborts", &["alloc", "realloc", "dealloc"], true);
}

/// The owner would go on using the old block.
#[test]
#[cfg(feature = "allocator-api2")]
fn a_panic_in_the_source_after_a_block_has_moved_aborts() {
    assert_aborts("a_panic_in_the_source_after_a_block_has_moved_aborts", &["grow"], false);
}

#[test]
fn the_heap_works_while_a_thread_unwinds() {
    struct Cleanup<'a>(&'a Cell<bool>);

    impl Drop for Cleanup<'_> {
        fn drop(&mut self) {
            let heap: SharedHeap<Faulty, Miser> = SharedHeap::default();
            // SAFETY: the size is not zero.
            self.0.set(thread::panicking() && !unsafe { heap.alloc(bytes(8)) }.is_null());
        }
    }

    let served = Cell::new(false);
    let _ = panic::catch_unwind(panic::AssertUnwindSafe(|| {
        let _cleanup = Cleanup(&served);
        panic!("the planted panic");
    }));
    assert!(served.get());
}
