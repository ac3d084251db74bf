//! A cache for each thread, which is flushed when the thread ends.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::OnceLock;

use crate::HEAP;
use crate::lock::Mutex;
use crate::pages::Pages;

type Cache = splaylink::heap::Cache<'static, Mutex, Pages>;

/// The most blocks of each size that a thread keeps, which is 1.2 MB in all.
const DEPTH: u8 = 128;

/// A thread gets a cache after this many calls. The C library may make a few on a thread that is
/// past its destructors, and a cache that those started would never be flushed.
const WARM_UP: u8 = 32;

/// The `stage` of a thread that has a cache.
const CACHING: u8 = u8::MAX;

/// The `stage` of a thread that will not get one.
const DIRECT: u8 = u8::MAX - 1;

/// It starts as zeroes.
struct Local {
    /// The number of calls so far, or one of the two constants.
    stage: u8,
    cache: MaybeUninit<Cache>,
}

/// Its destructor is how we hear that a thread is ending.
static KEY: OnceLock<libc::pthread_key_t> = OnceLock::new();

pub fn enable_caches() {
    unsafe extern "C" fn end_thread(_: *mut c_void) {
        // SAFETY: the key is set only once a thread has its cache, and no call is using that now.
        unsafe {
            (*local()).stage = DIRECT;
            (*local()).cache.assume_init_drop();
        }
    }

    let mut key = 0;
    // SAFETY: the pointer and the destructor are as the call expects.
    if unsafe { libc::pthread_key_create(&mut key, Some(end_thread)) } == 0 {
        KEY.get_or_init(|| key);
    }
}

/// Runs `cached` on this thread's cache, or with none runs `direct`.
#[inline(always)]
pub fn with_cache<R>(cached: impl FnOnce(&mut Cache) -> R, direct: impl FnOnce() -> R) -> R {
    let local = local();
    // SAFETY: only this thread uses it. Nothing that a cache calls allocates, and a signal handler
    // may not, so there is no other reference.
    unsafe {
        if (*local).stage == CACHING {
            return cached((*local).cache.assume_init_mut());
        }
    }
    warm_up(direct)
}

#[cold]
#[inline(never)]
fn warm_up<R>(direct: impl FnOnce() -> R) -> R {
    let local = local();
    // SAFETY: only this thread uses it, and no reference lasts across the call that may allocate.
    unsafe {
        match ((*local).stage, KEY.get()) {
            (..WARM_UP, _) => (*local).stage += 1,
            (WARM_UP, Some(&key)) => {
                (*local).stage = DIRECT;
                if libc::pthread_setspecific(key, local.cast()) == 0 {
                    local.write(Local {
                        stage: CACHING,
                        cache: MaybeUninit::new(Cache::new(&HEAP, DEPTH)),
                    });
                }
            }
            _ => {}
        }
    }
    direct()
}

// glibc asks for the initial-exec model, since the others may call `malloc` after a `dlopen`.
// Stable Rust can choose it only in assembly.
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
std::arch::global_asm!(
    ".pushsection .tbss, \"awT\", @nobits",
    ".balign {align}",
    ".globl splaylink_local",
    ".hidden splaylink_local",
    "splaylink_local: .zero {size}",
    ".popsection",
    align = const align_of::<Local>(),
    size = const size_of::<Local>(),
);

#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
#[inline(always)]
fn local() -> *mut Local {
    let address;
    // SAFETY: it adds the variable's offset to the thread pointer, and neither changes.
    unsafe {
        std::arch::asm!(
            "mov {0}, qword ptr fs:[0]",
            "add {0}, qword ptr [rip + splaylink_local@GOTTPOFF]",
            out(reg) address,
            options(nostack, pure, nomem),
        );
    }
    address
}

/// On other processors, build with `-Ztls-model=initial-exec` if the program calls `dlopen`.
#[cfg(not(all(target_arch = "x86_64", target_pointer_width = "64")))]
#[inline(always)]
fn local() -> *mut Local {
    use std::cell::UnsafeCell;

    thread_local! {
        static LOCAL: UnsafeCell<Local> =
            const { UnsafeCell::new(Local { stage: 0, cache: MaybeUninit::uninit() }) };
    }
    LOCAL.with(UnsafeCell::get)
}
