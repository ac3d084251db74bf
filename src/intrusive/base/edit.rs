//! Adding and taking one node.

use core::cmp::Ordering;

use super::{Core, Seek};
use crate::intrusive::limits::levels;
use crate::intrusive::policy::Policy;
use crate::raw::{self, HasParent, LinkKind, Node, NodePtr, Position, Route, Side, Trail, Tree};

/// Adding. Each method's caller hands over the **Claim** on `node`, which stays live and in place
/// until it is taken out.
impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Adds `node` where `seek` ended, and gives the route to it.
    ///
    /// # Safety
    ///
    /// `position` is a **Fresh** miss of `seek`, and the caller hands over the **Claim** on `node`.
    #[inline]
    pub(crate) unsafe fn attach(&mut self, position: Option<Position<L>>, node: Node<L>) -> Route {
        // SAFETY: the caller vouches that the position is Fresh, and hands over the Claim.
        unsafe {
            match position {
                Some(position) if self.is_adaptive() => {
                    return self.attach_and_mend(position, node, 0);
                }
                Some(position) => self.attach_root(Side::of(position.order), node),
                None => self.attach_root(Side::Right, node),
            }
        }
        Route::ROOT
    }

    /// Adds `node` where `locate` ended, and mends its path if that is over `slack` steps too long.
    /// Gives the route to it.
    ///
    /// # Safety
    ///
    /// As for [`attach`](Self::attach).
    #[inline]
    pub(crate) unsafe fn attach_and_mend(
        &mut self,
        position: Position<L>,
        node: Node<L>,
        slack: usize,
    ) -> Route {
        debug_assert!(position.order.is_ne());
        let side = Side::of(position.order);
        // SAFETY: the caller hands over the Claim. A Fresh miss has an empty child on that side,
        // unless it was splayed to the root.
        unsafe {
            if position.node.child(side).is_some() {
                debug_assert!(position.parent.is_none());
                self.attach_root(side, node);
                Route::ROOT
            } else {
                self.attach_leaf(side, position.node, node);
                self.mend_leaf(node, position.route.then(side), slack)
            }
        }
    }

    /// Adds `node` as a leaf where `peek` ended, however deep that is.
    ///
    /// # Safety
    ///
    /// As for [`attach`](Self::attach).
    #[inline]
    pub(crate) unsafe fn attach_fixed(&mut self, end: Option<(Node<L>, Ordering)>, node: Node<L>) {
        self.history().inspect(|history| history.wake());
        // SAFETY: the caller hands over the Claim, and a Fresh miss ends at an empty child.
        unsafe {
            match end {
                Some((parent, order)) => self.attach_leaf(Side::of(order), parent, node),
                None => self.attach_root(Side::Right, node),
            }
        }
    }

    /// Adds `node` at the end, as the root. A run of these is O(n), and leaves a chain for the
    /// caller to balance.
    ///
    /// # Safety
    ///
    /// The caller hands over the **Claim** on `node`.
    #[inline]
    #[cfg(feature = "alloc")]
    pub(crate) unsafe fn attach_sorted(&mut self, node: Node<L>) {
        self.splay_end(Side::Right);
        // SAFETY: the caller hands over the Claim.
        unsafe { self.attach_root(Side::Right, node) };
    }

    /// Balances the chain that hangs at the end of the tree, and mends the path to it. O(depth) for
    /// each node that was added there. A path that fills a route is splayed instead.
    #[inline(never)]
    pub(crate) fn mend_end(&mut self) {
        // SAFETY: `&mut self` gives Shape and Access.
        if !unsafe { raw::mend_end(Side::Right, self.root.get_mut(), levels(self.len)) } {
            self.splay_end(Side::Right);
        }
    }

    /// Makes `node` the root, on `side` of the old root.
    ///
    /// # Safety
    ///
    /// The caller hands over the **Claim** on `node`.
    #[inline]
    pub(crate) unsafe fn attach_root(&mut self, side: Side, node: Node<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller hands over the Claim.
        unsafe { raw::add_root(side, self.root.get_mut(), node) };
        self.len += 1;
    }

    /// # Safety
    ///
    /// The caller hands over the **Claim** on `node`. `parent` is in the tree, with no child on
    /// `side`.
    #[inline]
    pub(crate) unsafe fn attach_leaf(&mut self, side: Side, parent: Node<L>, node: Node<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller hands over the Claim.
        unsafe { raw::add_leaf(side, parent, node) };
        self.len += 1;
    }

    /// Mends the path to a new leaf if it is long. Returns the route to the leaf afterwards.
    ///
    /// # Safety
    ///
    /// `route` leads to `leaf`, which gives a **Trail**.
    #[inline]
    pub(super) unsafe fn mend_leaf(&mut self, leaf: Node<L>, route: Route, slack: usize) -> Route {
        /// # Safety
        ///
        /// As for `mend_leaf`.
        #[inline(never)]
        unsafe fn mend<L: LinkKind>(root: &mut Tree<L>, leaf: Node<L>, route: Route) -> Route {
            // SAFETY: the caller vouches for the Trail, and the borrow of the core gives Access.
            root.map_or(route, |top| unsafe { raw::mend(root, &mut Trail::new(top, leaf, route)) })
        }
        // A rotation costs more if it has summaries to repair.
        if route.depth() <= levels(self.len) + slack + usize::from(L::HAS_SUMMARY) {
            return route;
        }
        // SAFETY: the caller vouches for the Trail.
        unsafe { mend(self.root.get_mut(), leaf, route) }
    }
}

/// Taking. The Claim on the node passes to each method's caller.
impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Notes that `count` nodes have left, or `only` one. Says whether the tree should now be
    /// balanced.
    #[inline]
    #[must_use]
    pub(super) fn shrink(&mut self, count: usize, only: Tree<L>) -> bool {
        self.len -= count;
        self.history().is_some_and(|history| {
            // INVARIANT: every removal comes through here, but for a split that resets the history.
            // That keeps Finger.
            history.forget(only);
            history.peak.is_outgrown(self.len + count, self.len)
        })
    }

    /// Takes out the node at which `seek` ended.
    ///
    /// # Safety
    ///
    /// `position` is **Fresh**.
    #[inline]
    pub(crate) unsafe fn take(&mut self, position: Position<L>) -> Node<L> {
        if self.is_adaptive() || position.parent.is_some() {
            // SAFETY: the caller vouches that the position is Fresh.
            unsafe { self.splice(position.node, position.parent) };
        } else {
            self.take_root();
        }
        position.node
    }

    /// Takes out `node`, and keeps the tree shallow.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, below `parent`, as they are in a **Fresh** position.
    #[inline]
    pub(crate) unsafe fn splice(&mut self, node: Node<L>, parent: Tree<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the parent.
        unsafe { raw::splice(self.root.get_mut(), node, parent) };
        if self.shrink(1, Some(node)) {
            self.rebalance();
        }
    }

    /// Takes out the root, in favour of its successor if it has one. Splays.
    #[inline]
    pub(crate) fn take_root(&mut self) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        let node = unsafe { raw::take_root(Side::Right, self.root.get_mut()) }?;
        let _ = self.shrink(1, Some(node));
        Some(node)
    }

    /// Takes out the outermost node on `side`, as the policy says.
    #[inline]
    pub(crate) fn pop(&mut self, side: Side) -> Tree<L> {
        if !self.is_adaptive() {
            return self.take_end(side);
        }
        let (node, parent) = self.locate_end(side)?;
        // SAFETY: the two are Fresh.
        unsafe { self.splice(node, parent) };
        Some(node)
    }

    /// Takes out the outermost node on `side`. It splays, so that taking every node is O(n).
    #[inline]
    pub(crate) fn take_end(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        let node = unsafe { raw::take_end(side, self.root.get_mut()) }?;
        let _ = self.shrink(1, Some(node));
        Some(node)
    }
}

impl<L: HasParent, S: Policy> Core<L, S> {
    /// Takes out a node with no search, and returns the pointer that the tree stored for it.
    ///
    /// # Safety
    ///
    /// As for [`stored`](Self::stored).
    #[inline]
    pub(crate) unsafe fn splice_at(&mut self, node: Node<L>) -> Node<L> {
        // SAFETY: the caller vouches for the node, and by Shape its parent is true.
        unsafe {
            let node = self.stored(node);
            self.splice(node, node.parent());
            node
        }
    }
}
