//! Lookups, which tell an adaptive tree what is hot.

use core::cmp::Ordering;

use super::Core;
use super::search::towards_boundary;
use crate::intrusive::history::LookupHistory;
use crate::intrusive::limits::levels;
use crate::intrusive::policy::Policy;
#[cfg(feature = "alloc")]
use crate::raw::NodePtr;
use crate::raw::{self, LinkKind, Node, Position, Route, Side, Trail, Tree};

/// A way to look up that may reshape the tree, and the lookups that are built on it.
pub(crate) trait Seek<L> {
    /// The history, if this search may use and change it.
    fn history(&self) -> Option<&LookupHistory>;

    /// Searches, and adapts the tree as the policy says. Gives the last node compared, and its
    /// order.
    fn look_up(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<(Node<L>, Ordering)>;

    /// A node for which `cmp` says `Equal`.
    #[inline(always)]
    fn find(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Tree<L> {
        if self.history().is_some_and(|history| !history.is_quiet()) {
            return self.guess_and_find(cmp);
        }
        let (node, order) = self.look_up(cmp)?;
        order.is_eq().then_some(node)
    }

    /// `find`, which first tries the finger if that is likely. It is out of line, so that `find` is
    /// small.
    #[inline(never)]
    fn guess_and_find(&mut self, mut cmp: impl FnMut(Node<L>) -> Ordering) -> Tree<L> {
        // No walk is under way yet, so a splay from inside this comparison does no harm.
        let guess =
            self.history().and_then(LookupHistory::likely).map(|finger| (finger, cmp(finger)));
        if let Some((finger, Ordering::Equal)) = guess {
            // The comparison may have put the history out of reach.
            self.history().inspect(|history| history.guessed());
            return Some(finger);
        }
        let (node, order) = self.look_up(|node| match guess {
            Some((finger, order)) if finger == node => order,
            _ => cmp(node),
        })?;
        order.is_eq().then_some(node)
    }

    /// Given a test that holds for a run of nodes that reaches the end on `side`, the innermost of
    /// them. It is always the last node that passed the test.
    #[inline]
    fn seek_boundary(&mut self, side: Side, within: impl FnMut(Node<L>) -> bool) -> Tree<L> {
        let mut innermost = None;
        self.look_up(towards_boundary(side, within, &mut innermost));
        innermost
    }
}

impl<L: LinkKind, S: Policy> Seek<L> for Core<L, S> {
    #[inline]
    fn history(&self) -> Option<&LookupHistory> {
        S::history(&self.state)
    }

    #[inline(always)]
    fn look_up(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<(Node<L>, Ordering)> {
        let Some(history) = self.history() else {
            return self.splay(cmp).map(|root| (root.node, root.order));
        };
        if !history.tick() {
            return self.look_up_and_adapt(cmp);
        }
        // SAFETY: `&mut self` gives Shape and Access.
        Some(unsafe { raw::glance(self.root()?, cmp, || history.wake()) })
    }
}

impl<L: LinkKind, S: Policy> Core<L, S> {
    #[inline(never)]
    fn look_up_and_adapt(
        &mut self,
        cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Option<(Node<L>, Ordering)> {
        let position = self.locate(cmp)?;
        // SAFETY: the position is Fresh, and `&mut self` gives Access.
        unsafe { self.adapt(position.node, position.route) };
        Some((position.node, position.order))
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

    /// Counts a search that found its target as a lookup.
    ///
    /// # Safety
    ///
    /// `position` is **Fresh**.
    #[inline]
    pub(crate) unsafe fn count_lookup(&mut self, position: Position<L>) {
        if self.history().is_some_and(|history| !history.tick()) {
            // SAFETY: the caller vouches that the position is Fresh, and `&mut self` gives Access.
            unsafe { self.adapt(position.node, position.route) };
        }
    }

    /// Shows the history where a lookup ended, and promotes that node if it is hot.
    ///
    /// # Safety
    ///
    /// `route` leads to `node`, and the caller has **Access** to write this tree.
    #[cold]
    pub(crate) unsafe fn adapt(&self, node: Node<L>, route: Route) {
        let Some((history, root)) = self.history().zip(self.root()) else { return };
        let Some(highest) = history.watch(node, route, self.len) else { return };
        // SAFETY: the tree has Shape, and the caller vouches for the Trail and for Access.
        let top = unsafe { raw::promote(Trail::new(root, node, route), highest, levels(self.len)) };
        if let Some(root) = top {
            self.root.set(Some(root));
            history.promoted();
        }
    }
}

#[cfg(feature = "alloc")]
impl<L: crate::HasParent, S: Policy> Core<L, S> {
    /// A lookup that gives the node if it finds one, and otherwise what `seek` gives. It is faster
    /// than `seek` if it finds one, since it records no route, and slower if it does not.
    #[inline(always)]
    pub(crate) fn find_or_seek(
        &mut self,
        cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Result<Node<L>, Option<Position<L>>> {
        match self.look_up(cmp).ok_or(None)? {
            (node, Ordering::Equal) => Ok(node),
            // SAFETY: the search has just ended at this node, so by Shape it is in the tree.
            (node, order) => Err(Some(unsafe { self.position_of(node, order) })),
        }
    }

    /// # Safety
    ///
    /// `node` is in this tree.
    unsafe fn position_of(&mut self, node: Node<L>, order: Ordering) -> Position<L> {
        // SAFETY: the caller vouches for the node, and `&mut self` gives Shape and Access.
        unsafe {
            let route = Trail::climbing_from(node).map(|trail| trail.route());
            let ends_here = || node.child(Side::of(order)).is_none();
            if let Some(route) = route.filter(|route| !route.is_full() && ends_here()) {
                return Position { node, parent: node.parent(), route, order };
            }
            self.splay_up(node);
        }
        Position::at_root(node, order)
    }
}
