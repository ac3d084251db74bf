//! The heap's lock, and the handlers that carry it across a `fork`.

use std::hint::spin_loop;

use splaylink::heap::Lock;

use crate::HEAP;

/// It is outside the heap, so that the handlers can hold it from one call to the next.
static mut MUTEX: libc::pthread_mutex_t = libc::PTHREAD_MUTEX_INITIALIZER;

/// Most holds end sooner than a thread could go to sleep.
const SPINS: usize = 40;

pub struct Mutex;

fn lock() {
    // SAFETY: the mutex is initialised, and never moves.
    unsafe {
        for _ in 0..SPINS {
            if libc::pthread_mutex_trylock(&raw mut MUTEX) == 0 {
                return;
            }
            (0..4).for_each(|_| spin_loop());
        }
        libc::pthread_mutex_lock(&raw mut MUTEX);
    }
}

/// # Safety
///
/// This thread holds the mutex, or is the copy of one that did.
unsafe fn unlock() {
    // SAFETY: the mutex is initialised, and is ours to release.
    unsafe { libc::pthread_mutex_unlock(&raw mut MUTEX) };
}

// SAFETY: the closure runs while the one mutex is held. A panic aborts.
unsafe impl Lock for Mutex {
    const UNLOCKED: Self = Mutex;

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        lock();
        let result = f();
        // SAFETY: this thread has just taken it.
        unsafe { unlock() };
        result
    }
}

/// A child has only the thread that forked. So no other may be holding the lock at that moment, or
/// be in a call to the source. What their caches held stays allocated in the child.
pub fn guard_forks() {
    extern "C" fn before() {
        HEAP.pause();
        lock();
    }

    unsafe extern "C" fn after() {
        // SAFETY: it runs after `before`, on the same thread or its copy.
        unsafe { unlock() };
        HEAP.resume();
    }

    // SAFETY: the handlers are as the call expects. If it fails, there is nobody to tell.
    unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) };
}
