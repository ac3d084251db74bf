//! Visiting every node in constant space with the shape kept, and copying that shape.

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::search::{climb, end};

/// The two times that a tour stops at a node.
pub(crate) enum Stop<L> {
    /// Before its left subtree: these come in preorder.
    Enter(Node<L>),
    /// Between its subtrees: these come in key order.
    Visit(Node<L>),
}

impl<L> Clone for Stop<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Stop<L> {}

/// A depth-first tour. With parent links it only reads, and it climbs from a node only after it has
/// entered that node's parent. Without them it is Morris's traversal: the last node of each left
/// subtree is threaded to its successor for a while, and dropping the tour removes the threads.
///
/// Invariant (Thread): but for those threads the tree has Shape, and the tour has Access.
pub(crate) struct Tour<L: LinkKind> {
    unstarted: Tree<L>,
    last: Option<Stop<L>>,
}

impl<L: LinkKind> Tour<L> {
    /// # Safety
    ///
    /// The tree has **Shape**, the caller has **Access** for as long as the tour lives, and the
    /// tour is dropped, not forgotten.
    pub(crate) unsafe fn new(root: Tree<L>) -> Self {
        Tour { unstarted: root, last: None }
    }

    /// # Safety
    ///
    /// `stop` is the last that a live tour has made (**Thread**).
    unsafe fn after(stop: Stop<L>) -> Option<Stop<L>> {
        // SAFETY: by Thread, children and threads lead to live nodes, to which we have Access. A
        // left subtree has no threads until it is entered, so `end` stays inside it.
        unsafe {
            match stop {
                Stop::Enter(node) => {
                    let Some(left) = node.child(Side::Left) else { return Some(Stop::Visit(node)) };
                    if !L::HAS_PARENT {
                        end(Side::Right, left).0.store_child(Side::Right, Some(node));
                    }
                    Some(Stop::Enter(left))
                }
                Stop::Visit(node) => {
                    let Some(right) = node.child(Side::Right) else {
                        return climb(Side::Right, node).0.map(Stop::Visit);
                    };
                    if !L::HAS_PARENT {
                        // It is a thread if `node` is the last of the subtree to its left.
                        let mut below = right.child(Side::Left);
                        while let Some(at) = below {
                            if at == node {
                                node.store_child(Side::Right, None);
                                return Some(Stop::Visit(right));
                            }
                            below = at.child(Side::Right);
                        }
                    }
                    Some(Stop::Enter(right))
                }
            }
        }
    }
}

impl<L: LinkKind> Iterator for Tour<L> {
    type Item = Stop<L>;

    fn next(&mut self) -> Option<Stop<L>> {
        self.last = match self.unstarted.take() {
            Some(root) => Some(Stop::Enter(root)),
            // SAFETY: this is our own last stop, so Thread holds.
            None => unsafe { Self::after(self.last?) },
        };
        self.last
    }
}

impl<L: LinkKind> Drop for Tour<L> {
    fn drop(&mut self) {
        if !L::HAS_PARENT {
            self.for_each(drop);
        }
    }
}

/// Builds a tree of the shape that a tour reports. Dropping it early leaves a smaller tree.
///
/// Invariant (Thread): the nodes that have been entered and not visited form a stack, chained
/// through their right children. But for that the new tree has Shape, and the copier has Access.
pub(crate) struct Copier<'a, L: LinkKind> {
    root: &'a mut Tree<L>,
    /// Where the next node goes, unless it is the root.
    place: Option<(Node<L>, Side)>,
    stack: Tree<L>,
}

impl<'a, L: LinkKind> Copier<'a, L> {
    /// Starts to build in `root`, which is empty.
    pub(crate) fn new(root: &'a mut Tree<L>) -> Self {
        Copier { root, place: None, stack: None }
    }

    /// # Safety
    ///
    /// `copy` is live and the caller hands over a fresh **Claim** on it. The copier is dropped
    /// before the tree is used.
    pub(crate) unsafe fn enter(&mut self, copy: Node<L>) {
        // SAFETY: the Claim gives Access to `copy`, and Thread to its parent.
        unsafe {
            debug_assert!(copy.child(Side::Left).is_none(), "the claim is not fresh");
            match self.place {
                Some((parent, side)) => parent.set_child(side, Some(copy)),
                None => {
                    copy.store_parent(None);
                    *self.root = Some(copy);
                }
            }
            copy.store_child(Side::Right, self.stack);
        }
        (self.stack, self.place) = (Some(copy), Some((copy, Side::Left)));
    }

    pub(crate) fn visit(&mut self) {
        if let Some(node) = self.stack {
            // SAFETY: by Thread, the stack holds live nodes, to which we have Access.
            unsafe {
                self.stack = node.child(Side::Right);
                node.store_child(Side::Right, None);
            }
            self.place = Some((node, Side::Right));
        }
    }
}

impl<L: LinkKind> Drop for Copier<'_, L> {
    fn drop(&mut self) {
        while self.stack.is_some() {
            self.visit();
        }
    }
}
