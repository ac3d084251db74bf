//! Adding and removing one node. Each is O(log n).

use super::retrace::{Slack, retrace};
use crate::hint::select;
use crate::link::{Handle, LinkKind, Side, Subtree};
use crate::walk::{self, Path, Turns};

/// Adds `node` as a leaf, in the gap at `path`. The path is left at or above it.
#[inline]
pub(crate) fn insert<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    node: Handle<'a, L>,
) {
    debug_assert!(path.node().is_none(), "a leaf would displace a subtree");
    node.make_leaf();
    path.replace(root, Some(node));
    retrace(root, path, (1, Slack::Tight), None);
}

/// As [`insert`], and leaves the path at `node`.
#[inline]
pub(crate) fn insert_and_stay<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    node: Handle<'a, L>,
) {
    insert_and_return(root, path, [node; 2], [Side::Left, Side::Right]);
}

/// Adds `node` as the neighbour on `side` of the node at `path`, and leaves the path where it is.
#[inline]
pub(crate) fn insert_beside<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    side: Side,
    node: Handle<'a, L>,
) {
    let Some(old) = path.node() else { return };
    path.down_to_gap(side);
    insert_and_return(root, path, [node, old], [!side; 2]);
}

/// As [`insert`], and leaves the path at `goal`. That is the nearest node, on the side `beyond`, to
/// the new leaf's empty child on the side `gap`.
///
/// Rotations may move both nodes. With no parents, we track the turns to that empty child instead.
#[inline]
fn insert_and_return<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    [node, goal]: [Handle<'a, L>; 2],
    [gap, beyond]: [Side; 2],
) {
    if L::HAS_PARENT {
        insert(root, path, node);
        return path.jump_to(Some(goal));
    }
    node.make_leaf();
    path.replace(root, Some(node));
    let mut way_back = Turns::new();
    way_back.push(gap);
    retrace(root, path, (1, Slack::Tight), Some(&mut way_back));
    path.follow(&mut way_back);
    path.step_out(beyond);
}

/// Puts `new` in the place of the node at `path`, with that node's children and lean.
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn substitute<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    new: Handle<'a, L>,
) {
    let Some(old) = path.node() else { return };
    new.take_children_of(old);
    path.replace(root, Some(new));
}

/// Takes out the node at `path`, and changes no lean. The path is left at the subtree that has
/// become one level shorter.
///
/// A node with two children gives its place to its successor `s`:
///
/// ```text
///       x             s
///      / \           / \
///     A   b    =>   A   b
///        /             /
///       s             C    <- the path
///        \
///         C
/// ```
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(crate) fn unlink<'a, L: LinkKind>(root: &mut Subtree<'a, L>, path: &mut Path<'a, L>) {
    let Some(node) = path.node() else { return };
    let (left, right) = (node.child(Side::Left), node.child(Side::Right));
    match (left, right) {
        (Some(_), Some(right)) => unlink_inner(root, path, [node, right]),
        _ => path.replace(root, select(left.is_some(), left, right)),
    }
}

/// [`unlink`], for a node that has two children. `successor` starts as its right child.
#[inline]
fn unlink_inner<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    [node, mut successor]: [Handle<'a, L>; 2],
) {
    let (mut above, mut side, mut steps) = (node, Side::Right, 0_usize);
    while let Some(next) = successor.child(Side::Left) {
        successor.set_mark(true);
        (above, side, successor, steps) = (successor, Side::Left, next, steps + 1);
    }
    above.set_child(side, successor.child(Side::Right));
    substitute(root, path, successor);
    path.down(Side::Right);
    for _ in 0..steps {
        path.down(Side::Left);
    }
}

/// Takes out the node at `path` and rebalances. Returns the node where summary repair starts.
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn remove<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    slack: Slack,
) -> Subtree<'a, L> {
    unlink(root, path);
    let lowest = path.parent();
    retrace(root, path, (-1, slack), None);
    lowest
}

/// As [`remove`], and leaves the path at the node's successor, or else nowhere.
#[inline]
pub(crate) fn remove_and_step<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
) -> Subtree<'a, L> {
    let node = path.node()?;
    if L::HAS_PARENT {
        let successor = walk::neighbour(Side::Right, node);
        let lowest = remove(root, path, Slack::Tight);
        path.jump_to(successor);
        return lowest;
    }
    let children = [node.child(Side::Left), node.child(Side::Right)];
    unlink(root, path);
    // Rotations after a removal lift the sibling's side, so `way_back` still finds this subtree.
    let (lowest, mut way_back) = (path.parent(), Turns::new());
    retrace(root, path, (-1, Slack::Tight), Some(&mut way_back));
    path.follow(&mut way_back);
    match children {
        [_, None] => path.step_out(Side::Right),
        [None, Some(_)] => path.down_to_end(Side::Left),
        [Some(_), Some(_)] => path.step_out(Side::Left),
    }
    lowest
}
