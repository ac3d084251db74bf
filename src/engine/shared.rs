//! An adaptive tree that lifts hot keys through `&self`, for the owned containers.

use core::cell::Cell;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::adaptive::{Gate, Lookup};
use super::{Adaptive, CheckError, Core};
use crate::link::kinds::ParentLink as Link;
use crate::link::{Node, Side, Tree};
use crate::walk::{Compare, Place, Span, Test, Tour};

/// A tree whose searches only read, and are followed by rotations that run no caller code.
///
/// Invariant (Busy): `walks` counts the walks that are waiting for caller code, and nothing is
/// written through `&self` unless it is zero. A flag would not do: with coroutines, walks need not
/// end in the order that they began.
pub(crate) struct Shared {
    core: Core<Link, Adaptive>,
    walks: Cell<usize>,
}

// Caller code never sees the cells half-written.
impl UnwindSafe for Shared {}
impl RefUnwindSafe for Shared {}

/// The count of a frozen tree, which is never written.
const FROZEN: usize = usize::MAX;

/// Counts one walk for as long as it lives.
struct Counted<'a>(&'a Cell<usize>);

impl Drop for Counted<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.0.get() != FROZEN {
            self.0.set(self.0.get() - 1);
        }
    }
}

// SAFETY: by Busy, while the count is zero no walk is under way on this thread, and no other thread
// shares the tree, so we have Access. Iterators between their steps hold only a Span.
unsafe impl Gate for &Shared {
    #[inline(always)]
    fn is_open(self) -> bool {
        self.walks.get() == 0
    }

    #[inline(always)]
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R {
        if self.walks.get() != FROZEN {
            self.walks.set(self.walks.get() + 1);
        }
        let _counted = Counted(&self.walks);
        search()
    }
}

impl Shared {
    pub(crate) const fn new() -> Self {
        Shared { core: Core::new(), walks: Cell::new(0) }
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
        self.walks = Cell::new(if frozen { FROZEN } else { 0 });
    }

    /// As [`Core::find`].
    #[inline(always)]
    pub(crate) fn find(&self, cmp: impl Compare<Link>) -> Tree<Link> {
        Lookup { core: &self.core, gate: self }.find(cmp)
    }

    /// As [`Core::find_bound`].
    #[inline]
    pub(crate) fn find_bound(&self, side: Side, within: impl Test<Link>) -> Tree<Link> {
        Lookup { core: &self.core, gate: self }.find_bound(side, within)
    }

    /// As [`Span::new`].
    #[inline]
    pub(crate) fn span(&self, cmp: impl Place<Link>) -> Span<'_, Link> {
        self.while_searching(|| Span::new(self.core.root(), cmp))
    }

    /// As [`Core::check`].
    pub(crate) fn check(
        &self,
        mut in_order: impl FnMut(Node<Link>, Node<Link>) -> bool,
    ) -> Result<(), CheckError> {
        let (tour, mut previous) = (Tour::reading(self.core.root()), None);
        let is_next = |node| previous.replace(node).is_none_or(|previous| in_order(previous, node));
        self.while_searching(|| super::check(tour, self.core.expected(), is_next))
    }
}
