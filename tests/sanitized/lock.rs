// `.ci/sanitizers` joins this file to each of the others, to make a program.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

struct Spin(AtomicBool);

// SAFETY: one thread at a time finds the flag clear, and it acquires the last one's release.
unsafe impl splaylink::heap::Lock for Spin {
    const UNLOCKED: Self = Spin(AtomicBool::new(false));

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        while self.0.swap(true, Acquire) {
            std::thread::yield_now();
        }
        let result = f();
        self.0.store(false, Release);
        result
    }
}
