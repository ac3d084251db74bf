//! A cache for each thread, which is flushed when the thread ends.
//!
//! A key's destructor hears of that. But a thread may make its first call after its destructors
//! have run, and nothing tells us so. So a cache lives in a slot that outlasts its thread, behind a
//! robust mutex. The kernel releases that when the thread is gone, and a later thread takes over.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::OnceLock;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{iter, ptr};

use crate::HEAP;
use crate::lock::Mutex;
use crate::pages::Pages;

type Cache = splaylink::heap::Cache<'static, Mutex, Pages>;

/// A thread keeps at most this many blocks of each size, and 256 KiB in all.
const DEPTH: u8 = 64;

/// It is never freed, and has its cache lines to itself.
#[repr(align(64))]
struct Slot {
    /// The thread that holds `owner` may use it.
    cache: UnsafeCell<Cache>,
    owner: UnsafeCell<libc::pthread_mutex_t>,
    older: AtomicPtr<Slot>,
}

static NEWEST: AtomicPtr<Slot> = AtomicPtr::new(ptr::null_mut());

/// It starts as zeroes.
struct Local {
    slot: Option<&'static Slot>,
    /// A thread looks for a slot once, and not at all after its destructor.
    has_looked: bool,
}

/// Its destructor is how we hear that a thread is ending.
static KEY: OnceLock<libc::pthread_key_t> = OnceLock::new();

impl Slot {
    fn all() -> impl Iterator<Item = &'static Slot> {
        // SAFETY: a slot is whole before it is in the list, and lasts for ever.
        let follow = |link: &AtomicPtr<Slot>| unsafe { link.load(Acquire).as_ref() };
        iter::successors(follow(&NEWEST), move |slot| follow(&slot.older))
    }

    /// A new slot, which this thread holds.
    fn add() -> Option<&'static Slot> {
        let mut robust = MaybeUninit::uninit();
        // SAFETY: the block has a slot's layout and is never freed, so the mutex does not move.
        let slot = unsafe {
            let slot = ptr::NonNull::new(HEAP.alloc(Layout::new::<Slot>()))?.cast();
            slot.write(Slot {
                cache: Cache::new(&HEAP, DEPTH).into(),
                owner: libc::PTHREAD_MUTEX_INITIALIZER.into(),
                older: AtomicPtr::default(),
            });
            libc::pthread_mutexattr_init(robust.as_mut_ptr());
            libc::pthread_mutexattr_setrobust(robust.as_mut_ptr(), libc::PTHREAD_MUTEX_ROBUST);
            libc::pthread_mutex_init(slot.as_ref().owner.get(), robust.as_ptr());
            slot.as_ref()
        };
        slot.try_take().then_some(())?;
        let _ = NEWEST.fetch_update(Release, Acquire, |older| {
            slot.older.store(older, Relaxed);
            Some(ptr::from_ref(slot).cast_mut())
        });
        Some(slot)
    }

    /// Takes it, unless a running thread has it.
    fn try_take(&self) -> bool {
        // SAFETY: the mutex is initialised. No thread ends inside a call, so its cache is whole.
        unsafe {
            match libc::pthread_mutex_trylock(self.owner.get()) {
                libc::EOWNERDEAD => libc::pthread_mutex_consistent(self.owner.get()) == 0,
                error => error == 0,
            }
        }
    }

    /// # Safety
    ///
    /// This thread holds it, and does not use it again.
    unsafe fn flush_and_leave(&self) {
        // SAFETY: the mutex is ours, and so is the cache until that is released.
        unsafe {
            (*self.cache.get()).flush();
            libc::pthread_mutex_unlock(self.owner.get());
        }
    }
}

pub fn enable_caches() {
    // The value may be one that an earlier thread set too late, so this does not read it.
    unsafe extern "C" fn end_thread(_: *mut c_void) {
        // SAFETY: only this thread uses its `Local` and its slot, and no call is using them now.
        unsafe {
            if let Some(slot) = local().replace(Local { slot: None, has_looked: true }).slot {
                slot.flush_and_leave();
            }
        }
    }

    let mut key = 0;
    // SAFETY: the pointer and the destructor are as the call expects.
    if unsafe { libc::pthread_key_create(&mut key, Some(end_thread)) } == 0 {
        KEY.get_or_init(|| key);
    }
}

/// Flushes the caches of threads that have ended.
pub fn flush_abandoned() {
    // SAFETY: this thread has just taken the slot.
    Slot::all().filter(|slot| slot.try_take()).for_each(|slot| unsafe { slot.flush_and_leave() });
}

/// Runs `cached` on this thread's cache, or with none runs `direct`.
#[inline(always)]
pub fn with_cache<R>(cached: impl FnOnce(&mut Cache) -> R, direct: impl FnOnce() -> R) -> R {
    // SAFETY: only this thread uses its `Local` and its slot. Nothing that a cache calls allocates,
    // and a signal handler may not, so there is no other reference.
    unsafe {
        match (*local()).slot {
            Some(slot) => cached(&mut *slot.cache.get()),
            None => look_for_a_slot(direct),
        }
    }
}

#[cold]
#[inline(never)]
fn look_for_a_slot<R>(direct: impl FnOnce() -> R) -> R {
    let local = local();
    // SAFETY: only this thread uses it, and no reference lasts across the call that may allocate.
    unsafe {
        if let Some(&key) = KEY.get().filter(|_| !(*local).has_looked) {
            (*local).has_looked = true;
            libc::pthread_setspecific(key, local.cast());
            (*local).slot = Slot::all().find(|slot| slot.try_take()).or_else(Slot::add);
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
    thread_local! {
        static LOCAL: UnsafeCell<Local> =
            const { UnsafeCell::new(Local { slot: None, has_looked: false }) };
    }
    LOCAL.with(UnsafeCell::get)
}
