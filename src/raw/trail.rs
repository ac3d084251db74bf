//! A place in a tree that can move up as well as down, on any kind of link.

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::route::Route;

/// How many of its nearest ancestors a trail remembers, if links have no parent. To climb past them
/// it comes down again from the root, which a walk in order does once in a few hundred steps.
const REMEMBERED: usize = 8;

/// A node, and the route to it.
///
/// Invariant (Trail): the tree below `root` has Shape, `route` leads to `node` in `depth` turns,
/// and the `known` nearest ancestors are in `above`, each at its depth modulo `REMEMBERED`. That
/// lasts until something else changes the tree.
///
/// The `unsafe` methods share one contract: **Trail** holds, and the caller has **Access** to read
/// the tree, or to write it if the method does.
pub(crate) struct Trail<L> {
    root: Node<L>,
    node: Node<L>,
    route: Route,
    depth: usize,
    known: usize,
    above: [Node<L>; REMEMBERED],
}

impl<L> Clone for Trail<L> {
    fn clone(&self) -> Self {
        Trail { ..*self }
    }
}

/// How a step to a neighbour ended. Unless the trail has `Moved`, it is where it was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Moved,
    NoNeighbour,
    /// A route cannot reach the neighbour.
    TooDeep,
}

impl<L: LinkKind> Trail<L> {
    /// A trail at `node`, which `route` leads to from `root`.
    #[inline]
    pub(crate) fn new(root: Node<L>, node: Node<L>, route: Route) -> Self {
        Trail { root, node, route, depth: route.depth(), known: 0, above: [root; REMEMBERED] }
    }

    #[inline]
    pub(crate) fn at_root(root: Node<L>) -> Self {
        Trail::new(root, root, Route::ROOT)
    }

    /// A trail at `node`, found through its parents. `None` if a route cannot reach it.
    ///
    /// # Safety
    ///
    /// Links have parents, the node's tree has **Shape**, and the caller has **Access** to read it.
    #[inline]
    pub(crate) unsafe fn climbing_from(node: Node<L>) -> Option<Self> {
        let (mut root, mut route, mut depth) = (node, Route::ROOT, 0);
        // SAFETY: by Shape, the parents of `node` are live and true, and the caller has Access.
        unsafe {
            while let Some(parent) = root.parent() {
                if depth == Route::CAPACITY {
                    return None;
                }
                (root, route, depth) =
                    (parent, route.after(parent.side_of(root), depth), depth + 1);
            }
        }
        Some(Trail { root, node, route, depth, known: 0, above: [root; REMEMBERED] })
    }

    #[inline]
    pub(crate) fn root(&self) -> Node<L> {
        self.root
    }

    #[inline]
    pub(crate) fn node(&self) -> Node<L> {
        self.node
    }

    #[inline]
    pub(crate) fn route(&self) -> Route {
        self.route
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Moves to the child on `side`. Says whether there is one that a route can reach.
    ///
    /// # Safety
    /// See [`Trail`].
    #[inline]
    pub(crate) unsafe fn down(&mut self, side: Side) -> bool {
        // SAFETY: by Trail the node is live, and the caller has Access.
        let child = unsafe { self.node.child(side) };
        let Some(child) = child.filter(|_| !self.route.is_full()) else { return false };
        if !L::HAS_PARENT {
            self.above[self.depth % REMEMBERED] = self.node;
            self.known = REMEMBERED.min(self.known + 1);
        }
        (self.node, self.route, self.depth) = (child, self.route.then(side), self.depth + 1);
        true
    }

    /// Moves down on `side` as far as it can. Says whether it reached the end.
    ///
    /// # Safety
    /// See [`Trail`].
    #[inline]
    pub(crate) unsafe fn down_to_end(&mut self, side: Side) -> bool {
        // SAFETY: the caller vouches for the Trail, and `down` keeps it.
        unsafe {
            // A pass in order comes back for the other children, which `step` asks for now.
            while self.node.step(side).is_some() {
                if !self.down(side) {
                    return false;
                }
            }
        }
        true
    }

    /// Moves to the child on `side`, and on down its spine on that side: by the other child only
    /// where there is no choice.
    ///
    /// # Safety
    /// See [`Trail`].
    #[inline]
    pub(super) unsafe fn down_spine(&mut self, side: Side) {
        // SAFETY: the caller vouches for the Trail, and `down` keeps it.
        unsafe {
            if self.down(side) {
                while self.down(side) || self.down(!side) {}
            }
        }
    }

    /// # Safety
    /// See [`Trail`]. The node has at least `levels` ancestors, and `levels` is not zero.
    #[inline]
    pub(super) unsafe fn up(&mut self, levels: usize) {
        debug_assert!((1..=self.depth).contains(&levels));
        (self.route, self.depth) = (self.route.up(levels), self.depth - levels);
        // SAFETY: the caller has Access and promises the ancestors. By Trail, the route leads to
        // them.
        unsafe {
            if L::HAS_PARENT {
                for _ in 0..levels {
                    self.node = self.node.parent().unwrap_unchecked();
                }
            } else if levels <= self.known {
                self.known -= levels;
                self.node = self.above[self.depth % REMEMBERED];
            } else {
                self.node = self.root;
                for (depth, side) in self.route.turns().enumerate() {
                    self.above[depth % REMEMBERED] = self.node;
                    self.node = self.node.known_child(side);
                }
                self.known = REMEMBERED.min(self.depth);
            }
        }
    }

    /// # Safety
    /// See [`Trail`].
    #[inline]
    pub(crate) unsafe fn parent(&mut self) -> Tree<L> {
        let side = self.route.last()?;
        // SAFETY: the caller vouches for the Trail, which is below the root.
        unsafe {
            self.up(1);
            let parent = self.node;
            self.down(side);
            Some(parent)
        }
    }

    /// Moves to the node that is next in order on `side`.
    ///
    /// # Safety
    /// See [`Trail`].
    #[inline]
    pub(crate) unsafe fn step(&mut self, side: Side) -> Step {
        let (node, route) = (self.node, self.route);
        // SAFETY: the caller vouches for the Trail, and the route has the levels that it counts.
        unsafe {
            if node.child(side).is_none() {
                let Some(levels) = route.levels_to_ancestor(side) else { return Step::NoNeighbour };
                self.up(levels);
            } else if !(self.down(side) && self.down_to_end(!side)) {
                *self = Trail::new(self.root, node, route);
                return Step::TooDeep;
            }
        }
        Step::Moved
    }

    /// Replaces the subtree here with what `change` makes of it, and moves to the top of that. The
    /// caller then stores the trail's root as the tree's.
    ///
    /// # Safety
    /// See [`Trail`]. `change` gives a subtree that has **Shape**, but for the parent of its top.
    #[inline]
    pub(crate) unsafe fn reshape(&mut self, change: impl FnOnce(Node<L>) -> Node<L>) {
        // SAFETY: the caller vouches for the Trail and the subtree. No ancestor moves.
        unsafe {
            let parent = self.parent();
            self.node = change(self.node);
            match parent {
                Some(parent) => parent.set_child(self.route.turn(0), Some(self.node)),
                None => {
                    self.node.store_parent(None);
                    self.root = self.node;
                }
            }
        }
    }
}
