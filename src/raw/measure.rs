//! Searches by summary. They only read, and take constant stack.
//!
//! Each runs towards one `side`. All share one contract: the nodes are in a tree that has **Shape**
//! and parents and is **Summarised**, and the caller has **Access** to read it.

use super::node::{LinkKind, Node, NodePtr, Scope, Side, Tree};
use super::repair::marked_child;
use super::search::climb;
use crate::summary::Summary;

/// The summary of `run` with `more` on its `side`. `None` is the empty run.
#[inline]
pub(crate) fn extend<M: Summary>(run: Option<M>, side: Side, more: M) -> M {
    match (run, side) {
        (None, _) => more,
        (Some(run), Side::Left) => M::join(more, run),
        (Some(run), Side::Right) => M::join(run, more),
    }
}

/// The summary of the element at `node`.
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn own<L: LinkKind>(node: Node<L>) -> L::Summary {
    // SAFETY: the node is Summarised, and the caller has Access.
    unsafe { node.as_ref().load_summary(Scope::Element) }
}

/// The summary of the subtree below `top`. O(1), unless a panic has left marks.
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn total<L: LinkKind>(top: Node<L>) -> L::Summary {
    // SAFETY: the node is Summarised, and the caller has Access.
    unsafe {
        let link = top.as_ref();
        if link.load_mark() { total_through_marks(top) } else { link.load_summary(Scope::Subtree) }
    }
}

/// Joins, in order, the marked nodes below `top` and the subtrees that hang from them.
///
/// # Safety
/// See [the module](self).
#[cold]
unsafe fn total_through_marks<L: LinkKind>(top: Node<L>) -> L::Summary {
    let (mut node, mut side, mut run) = (top, Side::Left, None);
    // SAFETY: the caller vouches for Shape, Access and Summarised. The climb ends at `top` or
    // before.
    unsafe {
        loop {
            if let Some(child) = marked_child(node, side) {
                (node, side) = (child, Side::Left);
                continue;
            }
            if let Some(child) = node.child(side) {
                run = Some(extend(run, Side::Right, child.as_ref().load_summary(Scope::Subtree)));
            }
            while side == Side::Right {
                let Some(parent) = node.parent().filter(|_| node != top) else {
                    return run.unwrap_or(own(top));
                };
                (node, side) = (parent, parent.side_of(node));
            }
            (run, side) = (Some(extend(run, Side::Right, own(node))), Side::Right);
        }
    }
}

/// The summary of `run`, and then on its `side` of `node` and that node's subtree on `side`.
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn extend_by_branch<L: LinkKind>(
    run: Option<L::Summary>,
    side: Side,
    node: Node<L>,
) -> L::Summary {
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    unsafe {
        let run = extend(run, side, own(node));
        node.child(side).map_or(run, |child| extend(Some(run), side, total(child)))
    }
}

/// The summary of everything on `side` of `node`. O(depth).
///
/// # Safety
/// See [the module](self).
pub(crate) unsafe fn total_beyond<L: LinkKind>(
    side: Side,
    mut node: Node<L>,
) -> Option<L::Summary> {
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    unsafe {
        let mut run = node.child(side).map(|child| total(child));
        while let (Some(ancestor), _) = climb(side, node) {
            (node, run) = (ancestor, Some(extend_by_branch(run, side, ancestor)));
        }
        run
    }
}

/// Where a test of the running summary became true.
pub(crate) struct Reached<L: LinkKind> {
    pub(crate) node: Node<L>,
    /// The summary of what came before it.
    pub(crate) passed: Option<L::Summary>,
    /// How far down the search went, after any climb.
    pub(crate) steps: usize,
}

/// The first node below `top` at which `test` is true of the running summary, which starts as
/// `passed`. If it is true of the whole subtree, there is always an answer, whatever else it says.
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn reach_below<L: LinkKind>(
    side: Side,
    top: Node<L>,
    mut passed: Option<L::Summary>,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Option<Reached<L>> {
    let (mut node, mut steps) = (top, 0);
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    unsafe {
        if !test(extend(passed, side, total(top))) {
            return None;
        }
        loop {
            steps += 1;
            if let Some(near) = node.child(!side) {
                let run = extend(passed, side, total(near));
                if test(run) {
                    node = near;
                    continue;
                }
                passed = Some(run);
            }
            let run = extend(passed, side, own(node));
            match node.child(side) {
                Some(far) if !test(run) => (node, passed) = (far, Some(run)),
                _ => return Some(Reached { node, passed, steps }),
            }
        }
    }
}

/// The first node from `start` on at which `test` is true of the running summary. O(depth).
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn reach_from<L: LinkKind>(
    side: Side,
    start: Node<L>,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Option<Reached<L>> {
    let (mut node, mut passed) = (start, None);
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    unsafe {
        loop {
            let run = extend(passed, side, own(node));
            if test(run) {
                return Some(Reached { node, passed, steps: 0 });
            }
            passed = Some(run);
            if let Some(far) = node.child(side) {
                if let reached @ Some(_) = reach_below(side, far, passed, test) {
                    return reached;
                }
                passed = Some(extend(passed, side, total(far)));
            }
            node = climb(side, node).0?;
        }
    }
}

/// The next node after `last` whose own summary passes `test`, or with no `last` the first in the
/// tree. It enters no subtree whose summary fails. It passes over the nodes that are `outside` on
/// the near side, and stops at one that is on the far side.
///
/// # Safety
/// See [the module](self).
#[inline]
pub(crate) unsafe fn next_passing<L: LinkKind>(
    side: Side,
    root: Node<L>,
    last: Tree<L>,
    mut is_outside: impl FnMut(Node<L>, Side) -> bool,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Tree<L> {
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    unsafe {
        let mut node = last.unwrap_or(root);
        // What is still to be entered, beyond `node`.
        let mut ahead = last.map_or(Some(root), |last| last.child(side));
        'subtrees: loop {
            if let Some(top) = ahead.filter(|&top| test(total(top))) {
                node = top;
                loop {
                    if last.is_none() && is_outside(node, !side) {
                        ahead = node.child(side);
                        continue 'subtrees;
                    }
                    let Some(near) = node.child(!side).filter(|&near| test(total(near))) else {
                        break;
                    };
                    node = near;
                }
            } else {
                node = climb(side, node).0?;
            }
            if is_outside(node, side) {
                return None;
            }
            if test(own(node)) {
                return Some(node);
            }
            ahead = node.child(side);
        }
    }
}
