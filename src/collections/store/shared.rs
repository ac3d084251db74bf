//! A core that adapts through `&self`.

use core::cell::Cell;
use core::cmp::Ordering;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::intrusive::base::{Core, Seek, Span};
use crate::intrusive::history::LookupHistory;
use crate::intrusive::limits::is_long;
use crate::raw::{Node, Side, Trail};
use crate::{Adaptive, CheckError, ParentLink};

type Link = ParentLink;

/// A tree whose searches only read, and are followed by rotations that run no caller code.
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
        if is_long(steps, self.len()) && !self.is_busy() {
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

    /// # Safety
    ///
    /// As for [`splay`](Self::splay).
    #[cold]
    unsafe fn adapt(&self, node: Node<Link>) {
        // SAFETY: Busy gives Access as it does for a splay, and the Trail is new.
        unsafe {
            if let Some(trail) = Trail::climbing_from(node) {
                self.core.adapt(node, trail.route());
            }
        }
    }

    /// The nodes for which `cmp` says `Equal`.
    #[inline]
    pub(super) fn span(&self, cmp: impl FnMut(Node<Link>, Option<Side>) -> Ordering) -> Span<Link> {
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

    #[inline(always)]
    fn look_up(
        &mut self,
        mut cmp: impl FnMut(Node<Link>) -> Ordering,
    ) -> Option<(Node<Link>, Ordering)> {
        let mut compared = 0;
        let (node, order) = self.while_busy(|core| {
            core.peek(|node| {
                compared += 1;
                cmp(node)
            })
        })?;
        if let Some(history) = self.history() {
            // SAFETY: the node is in this tree, and there is a history only if that is not Busy.
            unsafe {
                if is_long(compared - 1, self.len()) {
                    self.splay(node);
                } else if !history.tick() {
                    self.adapt(node);
                }
            }
        }
        Some((node, order))
    }
}
