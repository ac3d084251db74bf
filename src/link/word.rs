//! The cells that links are made of. A link is unlinked when its left word is 0.

use core::cell::Cell;
#[cfg(not(all(loom, feature = "loom")))]
use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr;

#[cfg(all(loom, feature = "loom"))]
use loom::cell::UnsafeCell;

/// A word that one thread uses at a time. `Kind` is there only so that the compiler's error for a
/// missing `Sync` can suggest an atomic link.
#[repr(transparent)]
pub(super) struct PlainWord<Kind = ()>(Cell<*mut ()>, PhantomData<Kind>);

// SAFETY: by Access, only a link's tree follows its words. A link that can be sent is not borrowed
// or owned by any tree, or is sent along with its tree.
unsafe impl<Kind> Send for PlainWord<Kind> {}

#[diagnostic::on_unimplemented(
    message = "an element with a plain link cannot be shared between threads, or be in a `static`",
    label = "this needs an atomic link",
    note = "write `AtomicLink` for `Link`, `AtomicParentLink` for `ParentLink`, or `AtomicSummaryLink` for \
            `SummaryLink`, both in the element and in its adapter"
)]
#[allow(dead_code, reason = "Rust 1.85 does not see that a bound uses it")]
trait Atomic {}

// SAFETY: nothing implements the trait, so no two threads get Access.
unsafe impl<Kind: Atomic> Sync for PlainWord<Kind> {}

impl PlainWord {
    #[inline]
    pub(super) const fn new() -> Self {
        PlainWord(Cell::new(ptr::null_mut()), PhantomData)
    }

    #[inline]
    pub(super) fn get(&self) -> *mut () {
        self.0.get()
    }

    #[inline]
    pub(super) fn set(&self, value: *mut ()) {
        self.0.set(value);
    }

    #[inline]
    pub(super) fn is_linked(&self) -> bool {
        !self.get().is_null()
    }

    #[inline]
    pub(super) fn claim(&self, word: *mut ()) -> bool {
        let free = !self.is_linked();
        if free {
            self.set(word);
        }
        free
    }

    #[inline]
    pub(super) fn unclaim(&self) {
        self.set(ptr::null_mut());
    }
}

/// A place for a summary, which is not initialised until its link is claimed.
pub(super) struct Slot<M>(UnsafeCell<MaybeUninit<M>>);

impl<M: Copy> Slot<M> {
    #[cfg(not(all(loom, feature = "loom")))]
    #[inline]
    pub(super) const fn new() -> Self {
        Slot(UnsafeCell::new(MaybeUninit::uninit()))
    }

    /// Loom's cells are made at run time.
    #[cfg(all(loom, feature = "loom"))]
    pub(super) fn new() -> Self {
        Slot(UnsafeCell::new(MaybeUninit::uninit()))
    }

    /// # Safety
    ///
    /// The caller has **Access** to read the link, which is **Summarised**.
    #[inline]
    pub(super) unsafe fn get(&self) -> M {
        // SAFETY: the caller has Access, and the link is Summarised.
        let read = |slot: *const MaybeUninit<M>| unsafe { slot.read().assume_init() };
        #[cfg(all(loom, feature = "loom"))]
        return self.0.with(read);
        #[cfg(not(all(loom, feature = "loom")))]
        read(self.0.get())
    }

    /// # Safety
    ///
    /// The caller has **Access** to write the link.
    #[inline]
    pub(super) unsafe fn set(&self, value: M) {
        // SAFETY: the caller has Access.
        let write = |slot: *mut MaybeUninit<M>| unsafe { slot.write(MaybeUninit::new(value)) };
        #[cfg(all(loom, feature = "loom"))]
        return self.0.with_mut(write);
        #[cfg(not(all(loom, feature = "loom")))]
        write(self.0.get())
    }
}

// SAFETY: only the holder of a link's Claim uses the slot, with the Access that it has to the
// words. A value may be read by several threads, or by one after another has written it.
unsafe impl<M: Send + Sync> Sync for Slot<M> {}

#[cfg(target_has_atomic = "ptr")]
pub(super) use atomic::AtomicWord;

#[cfg(target_has_atomic = "ptr")]
mod atomic {
    use core::ptr;
    #[cfg(not(all(loom, feature = "loom")))]
    use core::sync::atomic::AtomicPtr;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    #[cfg(all(loom, feature = "loom"))]
    use loom::sync::atomic::AtomicPtr;

    /// A word that any thread may try to claim. Only the holder of the Claim uses it otherwise, so
    /// `get` and `set` need no ordering: each `unclaim` happens before the next successful claim.
    #[repr(transparent)]
    pub(in crate::link) struct AtomicWord(AtomicPtr<()>);

    impl AtomicWord {
        #[cfg(not(all(loom, feature = "loom")))]
        #[inline]
        pub(in crate::link) const fn new() -> Self {
            AtomicWord(AtomicPtr::new(ptr::null_mut()))
        }

        /// Loom's atomics are made at run time.
        #[cfg(all(loom, feature = "loom"))]
        pub(in crate::link) fn new() -> Self {
            AtomicWord(AtomicPtr::new(ptr::null_mut()))
        }

        #[inline]
        pub(in crate::link) fn get(&self) -> *mut () {
            self.0.load(Relaxed)
        }

        #[inline]
        pub(in crate::link) fn set(&self, value: *mut ()) {
            self.0.store(value, Relaxed);
        }

        #[inline]
        pub(in crate::link) fn is_linked(&self) -> bool {
            !self.0.load(Acquire).is_null()
        }

        #[inline]
        pub(in crate::link) fn claim(&self, word: *mut ()) -> bool {
            self.0.compare_exchange(ptr::null_mut(), word, Acquire, Relaxed).is_ok()
        }

        #[inline]
        pub(in crate::link) fn unclaim(&self) {
            self.0.store(ptr::null_mut(), Release);
        }
    }
}
