//! The heap's lock, and the handlers that carry it across a `fork`.

use std::hint::spin_loop;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use splaylink::heap::Lock;

/// It is outside the heap, so that the handlers can hold it from one call to the next. The heap
/// calls its source under it too, since a [`Mutex`] has no bytes.
static mut MUTEX: libc::pthread_mutex_t = libc::PTHREAD_MUTEX_INITIALIZER;

/// Most holds end sooner than a thread could go to sleep.
const SPINS: usize = 40;

/// The thread that holds the mutex for a `fork`, or 0.
static FORKING: AtomicUsize = AtomicUsize::new(0);

pub struct Mutex;

fn this_thread() -> usize {
    // SAFETY: the call has no conditions.
    unsafe { libc::pthread_self() as usize }
}

/// Says whether it took the mutex. If not, this thread already holds it for a `fork`.
fn lock() -> bool {
    // SAFETY: the mutex is initialised, and never moves.
    unsafe {
        for _ in 0..SPINS {
            if libc::pthread_mutex_trylock(&raw mut MUTEX) == 0 {
                return true;
            }
            (0..4).for_each(|_| spin_loop());
        }
        FORKING.load(Relaxed) != this_thread() && libc::pthread_mutex_lock(&raw mut MUTEX) == 0
    }
}

/// # Safety
///
/// This thread holds the mutex, or is the copy of one that did.
unsafe fn unlock() {
    // SAFETY: the mutex is initialised, and is ours to release.
    unsafe { libc::pthread_mutex_unlock(&raw mut MUTEX) };
}

// SAFETY: the closure runs while this thread holds the one mutex. A panic aborts.
unsafe impl Lock for Mutex {
    const UNLOCKED: Self = Mutex;

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        let is_taken = lock();
        let result = f();
        if is_taken {
            // SAFETY: this thread has just taken it.
            unsafe { unlock() };
        }
        result
    }
}

// The lock on glibc's list of open streams. Its holder may take it again.
unsafe extern "C" {
    fn _IO_list_lock();
    fn _IO_list_unlock();
    fn _IO_list_resetlock();
}

/// A child has only the thread that forked, so no other may be holding the mutex at that moment.
/// What their caches held stays allocated in the child.
///
/// The mutex must be the last lock that a `fork` takes, since a thread may allocate while it holds
/// any other. Handlers that are registered first run last, and `fork` itself goes on to take the
/// lock on the streams, so this takes that one beforehand.
pub fn guard_forks() {
    unsafe extern "C" fn before() {
        // SAFETY: each of the other two handlers releases it.
        unsafe { _IO_list_lock() };
        lock();
        // Only one library can start first. If that is another, its handlers run between ours, and
        // may allocate. So this thread goes on using the heap, while the mutex keeps the others out.
        FORKING.store(this_thread(), Relaxed);
    }

    unsafe extern "C" fn in_the_parent() {
        FORKING.store(0, Relaxed);
        // SAFETY: it runs after `before`, on the same thread.
        unsafe { (unlock(), _IO_list_unlock()) };
    }

    unsafe extern "C" fn in_the_child() {
        FORKING.store(0, Relaxed);
        // SAFETY: it runs after `before`, on that thread's copy, which is the only thread.
        unsafe { (unlock(), _IO_list_resetlock()) };
    }

    // SAFETY: the handlers are as the call expects. If it fails, there is nobody to tell.
    unsafe { libc::pthread_atfork(Some(before), Some(in_the_parent), Some(in_the_child)) };
}
