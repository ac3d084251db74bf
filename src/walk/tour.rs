//! Visiting every node of a tree of any depth in constant space, and copying its shape.

use super::{ancestor, end};
use crate::link::{Handle, HasParent, LinkKind, Place, Read, Side, Subtree, View, Write, hang};

/// The two times that a tour stops at a node.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    /// Before its left subtree: these come in preorder.
    Enter,
    /// Between its subtrees: these come in key order.
    Visit,
}

/// A depth-first tour. With parent links it only reads, and it climbs from a node only after it has
/// entered that node's parent. Without them it is Morris's traversal: the last node of each left
/// subtree is threaded to its successor for a while, and dropping the tour removes the threads.
///
/// Invariant (Thread): apart from those threads, the tree has Shape. A tour is never leaked.
pub(crate) struct Tour<'a, L: LinkKind, A> {
    unstarted: Option<Handle<'a, L, A>>,
    last: Option<(Stop, Handle<'a, L, A>)>,
    /// Sets a node's right child. It is never called if links have parents.
    thread: SetChild<Handle<'a, L, A>>,
}

type SetChild<H> = fn(H, Option<H>);

impl<'a, L: LinkKind> Tour<'a, L, Write> {
    pub(crate) fn new(root: Subtree<'a, L>) -> Self {
        Tour { unstarted: root, last: None, thread: |node, to| node.point_to(Side::Right, to) }
    }
}

impl<'a, L: HasParent> Tour<'a, L, Read> {
    pub(crate) fn reading(root: Option<View<'a, L>>) -> Self {
        Tour { unstarted: root, last: None, thread: |_, _| () }
    }
}

impl<'a, L: LinkKind, A> Tour<'a, L, A> {
    /// The root, until the tour has started.
    pub(crate) fn root(&self) -> Option<View<'a, L>> {
        self.unstarted.map(Handle::view)
    }

    fn after_last(&self) -> Option<(Stop, Handle<'a, L, A>)> {
        let (stop, node) = self.last?;
        if let Stop::Enter = stop {
            let Some(left) = node.child(Side::Left) else { return Some((Stop::Visit, node)) };
            if !L::HAS_PARENT {
                // INVARIANT: by Thread, this is removed when the tour comes back to `node`.
                // A left subtree has no threads until it is entered, so `end` stays inside it.
                (self.thread)(end(Side::Right, left), Some(node));
            }
            return Some((Stop::Enter, left));
        }
        let Some(right) = node.child(Side::Right) else {
            return Some((Stop::Visit, ancestor(Side::Right, node)?));
        };
        if !L::HAS_PARENT {
            // `right` is a thread if `node` is the last node of `right`'s left subtree.
            let mut below = right.child(Side::Left);
            while let Some(at) = below {
                if at == node {
                    (self.thread)(node, None);
                    return Some((Stop::Visit, right));
                }
                below = at.child(Side::Right);
            }
        }
        Some((Stop::Enter, right))
    }
}

impl<'a, L: LinkKind, A> Iterator for Tour<'a, L, A> {
    type Item = (Stop, View<'a, L>);

    fn next(&mut self) -> Option<Self::Item> {
        self.last = match self.unstarted.take() {
            Some(root) => Some((Stop::Enter, root)),
            None => self.after_last(),
        };
        self.last.map(|(stop, node)| (stop, node.view()))
    }
}

impl<L: LinkKind, A> Drop for Tour<'_, L, A> {
    fn drop(&mut self) {
        if !L::HAS_PARENT {
            self.for_each(drop);
        }
    }
}

/// Builds a tree of the shape that a tour reports. Dropping it early leaves a smaller tree.
///
/// Invariant (Thread): the nodes that have been entered and not visited form a stack, chained
/// through their right children. Apart from that, the new tree has Shape. A copier is never leaked.
pub(crate) struct Copier<'r, 'a, L: LinkKind> {
    root: &'r mut Subtree<'a, L>,
    /// Where the next node goes.
    gap: Option<Place<'a, L>>,
    stack: Subtree<'a, L>,
}

impl<'r, 'a, L: LinkKind> Copier<'r, 'a, L> {
    /// Starts to build in `root`, which is empty.
    pub(crate) fn new(root: &'r mut Subtree<'a, L>) -> Self {
        Copier { root, gap: None, stack: None }
    }

    /// Adds the leaf `copy`, for the node that the tour has entered.
    pub(crate) fn enter(&mut self, original: View<'_, L>, copy: Handle<'a, L>) {
        copy.set_mark(true);
        copy.set_lean(Side::Left, original.lean(Side::Left));
        hang(self.root, self.gap, Some(copy));
        copy.point_to(Side::Right, self.stack);
        (self.stack, self.gap) = (Some(copy), Some(copy.below(Side::Left)));
    }

    pub(crate) fn visit(&mut self) {
        if let Some(node) = self.stack {
            (self.stack, self.gap) = (node.child(Side::Right), Some(node.below(Side::Right)));
            node.point_to(Side::Right, None);
        }
    }
}

impl<L: LinkKind> Drop for Copier<'_, '_, L> {
    fn drop(&mut self) {
        while self.stack.is_some() {
            self.visit();
        }
    }
}
