//! One word of a link, plain or atomic. The left word doubles as the mark of an unlinked link.

use core::cell::Cell;
use core::ptr;

/// The left word of a link that is in no tree. No link fits at the last address.
pub(super) const UNLINKED: *mut () = ptr::without_provenance_mut(usize::MAX);

/// A word that one thread uses at a time.
#[repr(transparent)]
pub(super) struct PlainWord(Cell<*mut ()>);

// SAFETY: by Access, only a link's tree follows its words. A link that can be sent is not borrowed
// or owned by any tree, or is sent along with its tree.
unsafe impl Send for PlainWord {}

impl PlainWord {
    #[inline]
    pub(super) const fn new(value: *mut ()) -> Self {
        PlainWord(Cell::new(value))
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
        self.get() != UNLINKED
    }

    #[inline]
    pub(super) fn claim(&self) -> bool {
        let free = !self.is_linked();
        if free {
            self.set(ptr::null_mut());
        }
        free
    }

    #[inline]
    pub(super) fn release(&self) {
        self.set(UNLINKED);
    }
}

#[cfg(target_has_atomic = "ptr")]
pub(super) use atomic::AtomicWord;

#[cfg(target_has_atomic = "ptr")]
mod atomic {
    use core::ptr;
    #[cfg(not(loom))]
    use core::sync::atomic::AtomicPtr;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    #[cfg(loom)]
    use loom::sync::atomic::AtomicPtr;

    use super::UNLINKED;

    /// A word that any thread may try to claim. Only the holder of the Claim uses it otherwise, so
    /// `get` and `set` need no ordering: each release happens before the next successful claim.
    #[repr(transparent)]
    pub(in crate::intrusive) struct AtomicWord(AtomicPtr<()>);

    impl AtomicWord {
        #[cfg(not(loom))]
        #[inline]
        pub(in crate::intrusive) const fn new(value: *mut ()) -> Self {
            AtomicWord(AtomicPtr::new(value))
        }

        /// Loom's atomics are made at run time.
        #[cfg(loom)]
        pub(in crate::intrusive) fn new(value: *mut ()) -> Self {
            AtomicWord(AtomicPtr::new(value))
        }

        #[inline]
        pub(in crate::intrusive) fn get(&self) -> *mut () {
            self.0.load(Relaxed)
        }

        #[inline]
        pub(in crate::intrusive) fn set(&self, value: *mut ()) {
            self.0.store(value, Relaxed);
        }

        #[inline]
        pub(in crate::intrusive) fn is_linked(&self) -> bool {
            self.0.load(Acquire) != UNLINKED
        }

        #[inline]
        pub(in crate::intrusive) fn claim(&self) -> bool {
            self.0.compare_exchange(UNLINKED, ptr::null_mut(), Acquire, Relaxed).is_ok()
        }

        #[inline]
        pub(in crate::intrusive) fn release(&self) {
            self.0.store(UNLINKED, Release);
        }
    }
}
