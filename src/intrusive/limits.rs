//! How long a path may be, in a tree of a given size.

use core::cell::Cell;
use core::panic::RefUnwindSafe;

use crate::raw::Route;

/// The most levels that a tree has needed since it was last balanced.
///
/// Removals make no path longer. But those that spare one path leave it long beside what remains.
#[derive(Debug)]
pub(crate) struct Peak(Cell<u8>);

// It is never half-written.
impl RefUnwindSafe for Peak {}

impl Peak {
    pub(crate) const fn new() -> Self {
        Peak(Cell::new(0))
    }

    /// Notes that the length has fallen. Says whether the tree needs only two thirds of the levels
    /// that it did, and the caller should balance it.
    #[inline]
    pub(crate) fn is_outgrown(&self, before: usize, after: usize) -> bool {
        if before ^ after <= after {
            // The highest bit is the same.
            return false;
        }
        let peak = levels(before).max(self.0.get().into());
        let is_outgrown = 2 * peak >= 3 * levels(after);
        self.0.set(if is_outgrown { 0 } else { peak as u8 });
        // No path of a smaller tree is long.
        is_outgrown && after >= 4
    }

    /// Notes that the tree has taken nodes from another, with their paths.
    pub(crate) fn inherit(&self, other: &Peak) {
        self.0.set(self.0.get().max(other.0.get()));
    }
}

/// Whether a search or a walk of this many steps should splay: whether it is 3 `levels(len)` or
/// more.
///
/// Every lookup asks this, and a shift is much cheaper than a logarithm on some processors.
#[inline]
pub(crate) fn is_long(steps: usize, len: usize) -> bool {
    steps / 3 >= usize::BITS as usize || len >> (steps / 3) == 0
}

/// Whether `route` is full or [long](is_long).
#[inline]
pub(super) fn is_long_route(route: Route, len: usize) -> bool {
    route.index() > (len as u64).min(1 << 31).pow(2) && {
        crate::hint::cold_path();
        route.is_full() || is_long(route.depth(), len)
    }
}

/// The height of a balanced tree of `len` nodes: ⌈log₂(len + 1)⌉.
#[inline]
pub(crate) fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}
