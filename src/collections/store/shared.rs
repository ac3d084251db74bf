//! A core that splays through `&self`.

use core::cell::Cell;
use core::cmp::Ordering;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::intrusive::base::{Core, Seek, Span};
use crate::intrusive::policy::{LookupHistory, WALK_SLACK, is_long};
use crate::raw::{Node, Position, Side};
use crate::{Adaptive, CheckError, ParentLink};

type Link = ParentLink;

/// A tree whose searches only read, and are followed by a bottom-up splay that runs no caller code.
///
/// Invariant (Busy): `walks` counts the walks that are waiting for caller code, and nothing is
/// written through `&self` unless it is zero. A flag would not do: with coroutines, walks need not
/// end in the order that they began.
pub(super) struct Shared {
    core: Core<Link, Adaptive>,
    walks: Cell<usize>,
}

// Caller code never sees the cells half-written.
impl UnwindSafe for Shared {}
impl RefUnwindSafe for Shared {}

/// The count of a frozen tree, which is never written.
const FROZEN: usize = usize::MAX;

/// Counts one walk for as long as it lives.
struct Mark<'a>(&'a Cell<usize>);

impl<'a> Mark<'a> {
    #[inline]
    fn new(walks: &'a Cell<usize>) -> Self {
        if walks.get() != FROZEN {
            walks.set(walks.get() + 1);
        }
        Mark(walks)
    }
}

impl Drop for Mark<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.0.get() != FROZEN {
            self.0.set(self.0.get() - 1);
        }
    }
}

impl Shared {
    pub(super) const fn new() -> Self {
        Shared { core: Core::new(), walks: Cell::new(0) }
    }

    #[inline]
    pub(super) const fn len(&self) -> usize {
        self.core.len()
    }

    #[inline]
    pub(super) fn core(&mut self) -> &mut Core<Link, Adaptive> {
        &mut self.core
    }

    pub(super) const fn set_frozen(&mut self, frozen: bool) {
        self.walks = Cell::new(if frozen { FROZEN } else { 0 });
    }

    #[inline]
    fn is_busy(&self) -> bool {
        self.walks.get() != 0
    }

    /// Runs a walk that calls caller code.
    #[inline]
    fn while_busy<R>(&self, walk: impl FnOnce(&Core<Link, Adaptive>) -> R) -> R {
        let _mark = Mark::new(&self.walks);
        walk(&self.core)
    }

    /// Splays the bottom of a walk, if the walk was long.
    ///
    /// # Safety
    ///
    /// `bottom` is in this tree.
    #[inline]
    pub(super) unsafe fn walked(&self, bottom: Node<Link>, steps: usize) {
        if is_long(steps, WALK_SLACK, self.len()) && !self.is_busy() {
            // SAFETY: the caller vouches for the node, and we are not Busy.
            unsafe { self.splay(bottom) };
        }
    }

    /// # Safety
    ///
    /// `node` is in this tree, which is not **Busy**.
    #[inline(never)]
    unsafe fn splay(&self, node: Node<Link>) {
        debug_assert!(!self.is_busy());
        // SAFETY: by Busy, no walk is under way on this thread, and no other thread shares the
        // tree, so we have Access. Iterators between their steps hold only a Span.
        unsafe { self.core.splay_up(node) };
    }

    /// The nodes for which `cmp` says `Equal`.
    #[inline]
    pub(super) fn span(&self, cmp: impl FnMut(Node<Link>) -> Ordering) -> Span<Link> {
        let mut walks = [None; 2];
        let note = |side: Side, bottom: Node<Link>, steps: usize| {
            walks[side as usize] = Some((bottom, steps))
        };
        let span = self.while_busy(|core| core.span(cmp, note));
        for (bottom, steps) in walks.into_iter().flatten() {
            // SAFETY: by Shape, a walk from the root stays in this tree.
            unsafe { self.walked(bottom, steps) };
        }
        span
    }

    pub(super) fn check(
        &self,
        in_order: impl FnMut(Node<Link>, Node<Link>) -> bool,
    ) -> Result<(), CheckError> {
        // SAFETY: links have parents, and Busy keeps our Access to read.
        self.while_busy(|core| unsafe { core.check(in_order) })
    }
}

impl Seek<Link> for &Shared {
    #[inline]
    fn history(&self) -> Option<&LookupHistory> {
        self.core.history().filter(|_| !self.is_busy())
    }

    /// The position's parent may be out of date, which is harmless: `&self` cannot add or take a node.
    #[inline(always)]
    fn seek(&mut self, cmp: impl FnMut(Node<Link>) -> Ordering) -> Option<Position<Link>> {
        let path = self.while_busy(|core| core.peek(cmp))?;
        if !self.is_busy() && self.core.is_worth_splaying(&path, WALK_SLACK) {
            // SAFETY: the path is in this tree, which is not Busy.
            unsafe { self.splay(path.position.node) };
        }
        Some(path.position)
    }
}
