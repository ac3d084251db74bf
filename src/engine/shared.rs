//! An adaptive tree that lifts hot keys through `&self`, for the owned containers.

use core::cell::Cell;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::adaptive::{Gate, Lookup};
use super::{Adaptive, CheckError, Core};
use crate::link::kinds::ParentLink as Link;
use crate::link::{Node, Side, Tree};
use crate::walk::{Compare, RangeCompare, Span, Test};

/// A tree whose searches only read, and are followed by rotations that run no caller code.
///
/// Invariant (Busy): `searches` counts the searches under way, which may call caller code. Nothing
/// is written through `&self` unless it is zero. A flag would not do: with coroutines, searches
/// need not end in the order that they began.
pub(crate) struct Shared {
    core: Core<Link, Adaptive>,
    searches: Cell<usize>,
}

// Caller code never sees the cells half-written.
impl UnwindSafe for Shared {}
impl RefUnwindSafe for Shared {}

/// The value of `searches` in a frozen tree. Searches leave it alone, so threads can share the
/// tree.
const FROZEN: usize = usize::MAX;

/// Takes one search off `searches` when it is dropped.
struct SearchGuard<'a>(&'a Cell<usize>);

impl Drop for SearchGuard<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.0.get() != FROZEN {
            self.0.set(self.0.get() - 1);
        }
    }
}

impl Gate for &Shared {
    #[inline]
    fn is_open(self) -> bool {
        self.searches.get() == 0
    }

    #[inline]
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R {
        if self.searches.get() != FROZEN {
            // INVARIANT: this comes before any caller code, and the guard undoes it. That keeps
            // Busy.
            self.searches.set(self.searches.get() + 1);
        }
        let _guard = SearchGuard(&self.searches);
        search()
    }
}

impl Shared {
    pub(crate) const fn new() -> Self {
        Shared { core: Core::new(), searches: Cell::new(0) }
    }

    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.core.len()
    }

    #[inline]
    pub(crate) fn core(&mut self) -> &mut Core<Link, Adaptive> {
        &mut self.core
    }

    pub(crate) const fn set_frozen(&mut self, frozen: bool) {
        self.searches = Cell::new(if frozen { FROZEN } else { 0 });
    }

    #[inline]
    fn lookup(&self) -> Lookup<'_, '_, Link, &Self> {
        // SAFETY: a lookup writes only while the gate is open. By Busy, no search is then under way
        // and the tree is not frozen, so no other thread shares it: we have Access. Iterators hold
        // only a Span, which survives a lift.
        Lookup { root: unsafe { self.core.root.shared() }, history: &self.core.state, gate: self }
    }

    /// As [`Core::find`].
    #[inline]
    pub(crate) fn find(&self, cmp: impl Compare<Link>) -> Tree<Link> {
        self.lookup().find(cmp)
    }

    /// As [`Core::find_bound`].
    #[inline]
    pub(crate) fn find_bound(&self, side: Side, within: impl Test<Link>) -> Tree<Link> {
        self.lookup().find_bound(side, within)
    }

    /// As [`Span::new`].
    #[inline]
    pub(crate) fn span(&self, cmp: impl RangeCompare<Link>) -> Span<'_, Link> {
        self.while_searching(|| Span::new(self.core.root(), cmp))
    }

    /// As [`Core::check`].
    pub(crate) fn check(
        &self,
        in_order: impl FnMut(Node<Link>, Node<Link>) -> bool,
    ) -> Result<(), CheckError> {
        self.while_searching(|| self.core.peek_check(in_order))
    }
}
