//! Searching under a policy.

use core::cmp::Ordering;

use super::{Core, with_known_order};
use crate::intrusive::policy::{LookupHistory, Policy, WALK_SLACK, is_long};
use crate::raw::{self, LinkKind, Node, Path, Position, Side, Tree};

/// A way to search that may splay, and the lookup that is built on it.
pub(crate) trait Seek<L> {
    /// The history, if this search may use and change it.
    fn history(&self) -> Option<&LookupHistory>;

    /// Searches, and splays as the policy says.
    fn seek(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>>;

    /// A node for which `cmp` says `Equal`.
    #[inline(always)]
    fn find(&mut self, mut cmp: impl FnMut(Node<L>) -> Ordering) -> Tree<L> {
        let position = match self.history().and_then(LookupHistory::likely) {
            None => self.seek(cmp)?,
            // No walk is under way yet, so a splay from inside this comparison does no harm.
            Some(finger) => match cmp(finger) {
                Ordering::Equal => {
                    self.note(finger);
                    return Some(finger);
                }
                order => self.seek(with_known_order(finger, order, cmp))?,
            },
        };
        self.note(position.node);
        position.found()
    }

    /// Given a test that holds for a run of nodes that reaches the end on `side`, the innermost of
    /// them. It is always the last node that passed the test.
    #[inline]
    fn seek_boundary(&mut self, side: Side, within: impl FnMut(Node<L>) -> bool) -> Tree<L> {
        let mut innermost = None;
        self.seek(towards_boundary(side, within, &mut innermost));
        innermost
    }

    /// Tells the history where a lookup ended. A comparison may have put it out of reach.
    #[inline]
    fn note(&self, node: Node<L>) {
        if let Some(history) = self.history() {
            history.found(node);
        }
    }
}

impl<L: LinkKind, S: Policy> Seek<L> for Core<L, S> {
    #[inline]
    fn history(&self) -> Option<&LookupHistory> {
        S::history(&self.state)
    }

    #[inline(always)]
    fn seek(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>> {
        if self.is_adaptive() { self.seek_lazily(cmp) } else { self.splay(cmp) }
    }
}

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Searches, and writes nothing.
    #[inline]
    pub(crate) fn peek(&self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Path<L>> {
        // SAFETY: `&self` gives Shape, and Access to read.
        Some(unsafe { raw::descend(self.root()?, usize::MAX, cmp) })
    }

    /// Searches, and splays.
    #[inline(always)]
    pub(crate) fn splay(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>> {
        // SAFETY: `&mut self` gives Shape and Access.
        let order = unsafe { raw::search_and_splay(self.root.get_mut(), cmp) }?;
        Some(Position { node: self.root()?, parent: None, order })
    }

    /// Searches, and splays only if the path is long or the history calls for it.
    #[inline]
    pub(crate) fn seek_lazily(
        &mut self,
        cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Option<Position<L>> {
        self.seek_within(WALK_SLACK, cmp)
    }

    /// As `seek_lazily`, where a path is long beyond `slack` times the height of a balanced tree.
    #[inline(always)]
    pub(crate) fn seek_within(
        &mut self,
        slack: usize,
        mut cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Option<Position<L>> {
        // SAFETY: `&mut self` gives Shape and Access.
        let path = unsafe { raw::descend(self.root()?, Path::<L>::REPLAYABLE, &mut cmp) };
        // INVARIANT: a search that was cut short always goes on in the splay. Its position is not Fresh,
        // and a node attached there would displace a subtree.
        if self.is_worth_splaying(&path, slack) {
            self.splay_after_all(path.replay(cmp))
        } else {
            Some(path.position)
        }
    }

    /// Counts a search, and says whether it is a sample, may have been cut short, or was long.
    #[inline]
    pub(crate) fn is_worth_splaying(&self, path: &Path<L>, slack: usize) -> bool {
        self.history().is_some_and(|history| history.samples(path.depth, self.len))
            || path.depth >= Path::<L>::REPLAYABLE
            || is_long(path.depth, slack, self.len)
    }

    /// Out of line, to keep the common path short.
    #[inline(never)]
    fn splay_after_all(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>> {
        self.splay(cmp)
    }

    /// The outermost node on `side`.
    #[inline]
    pub(crate) fn end(&mut self, side: Side) -> Tree<L> {
        match self.history() {
            Some(_) => Some(self.seek_lazily(|_| side.ordering())?.node),
            None => self.splay_end(side),
        }
    }

    /// As `seek_boundary`, but under `Always` the node becomes the root.
    #[inline]
    pub(crate) fn boundary(&mut self, side: Side, within: impl FnMut(Node<L>) -> bool) -> Tree<L> {
        if self.is_adaptive() {
            self.seek_boundary(side, within)
        } else {
            self.splay_boundary(side, within)
        }
    }

    /// As `boundary`, and splays as `seek_lazily` does.
    #[inline]
    pub(crate) fn boundary_lazily(
        &mut self,
        side: Side,
        within: impl FnMut(Node<L>) -> bool,
    ) -> Tree<L> {
        let mut innermost = None;
        self.seek_lazily(towards_boundary(side, within, &mut innermost));
        innermost
    }

    /// As `boundary`, and the node becomes the root under any policy.
    #[inline]
    pub(crate) fn splay_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(Node<L>) -> bool,
    ) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::splay_boundary(side, self.root.get_mut(), within) }
    }

    /// As `boundary`, and writes nothing.
    #[inline]
    pub(crate) fn peek_boundary(&self, side: Side, within: impl FnMut(Node<L>) -> bool) -> Tree<L> {
        let mut innermost = None;
        self.peek(towards_boundary(side, within, &mut innermost));
        innermost
    }
}

/// A comparator that leads to the edge of a run, and notes each node of the run that it passes.
#[inline]
fn towards_boundary<L>(
    side: Side,
    mut within: impl FnMut(Node<L>) -> bool,
    innermost: &mut Tree<L>,
) -> impl FnMut(Node<L>) -> Ordering {
    move |node| {
        if !within(node) {
            return side.ordering();
        }
        *innermost = Some(node);
        (!side).ordering()
    }
}
