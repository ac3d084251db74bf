//! Joining and splitting trees. Each is O(log n), and rebuilds nothing.

use super::retrace::{Slack, retrace};
use super::{limit, remove};
use crate::link::{Handle, Height, LinkKind, Side, Subtree};
use crate::summary::repair::mark_to_root;
use crate::walk::Path;

/// A tree whose root is not exempt, and its height.
pub(super) type Measured<'a, L> = (Subtree<'a, L>, Height);

/// The height of a tree, by following its leans. An exempt node counts as an empty tree.
pub(super) fn height<L: LinkKind, A>(mut tree: Option<Handle<'_, L, A>>) -> Height {
    let mut height = 0;
    while let Some((node, lean)) = tree.and_then(|node| Some((node, node.lean(Side::Left)?))) {
        (tree, height) = (node.child(Side::Right), height + 1 + lean.max(0));
    }
    height
}

#[inline]
pub(super) fn measure<L: LinkKind>(tree: Subtree<'_, L>) -> Measured<'_, L> {
    (tree, height(tree))
}

/// Joins two trees with `pivot` between them, and `outer` on the pivot's `side`. The time is
/// proportional to their difference in height. The result is at most one taller than the taller.
///
/// It descends the taller tree to the first subtree `C` that is at most one level taller than the
/// shorter tree `T`, hangs both from the pivot `p` there, and retraces:
///
/// ```text
///      a                        a
///     / \                      / \
///    A   C    p    T    =>    A   p
///                                / \
///                               C   T
/// ```
pub(super) fn join<'a, L: LinkKind>(
    side: Side,
    inner: Measured<'a, L>,
    pivot: Handle<'a, L>,
    outer: Measured<'a, L>,
) -> Measured<'a, L> {
    let (side, tall, short) =
        if inner.1 >= outer.1 { (side, inner, outer) } else { (!side, outer, inner) };
    let (mut root, mut height) = (tall.0.map(Handle::make_root), tall.1);
    let mut path = Path::new(root);
    while let Some(node) = path.node().filter(|_| height > short.1 + 1) {
        node.set_mark(true);
        height -= 1 + node.lean(!side).unwrap_or(0).max(0);
        path.down(side);
    }
    set_children(pivot, side, [path.node(), short.0], Some(short.1 - height));
    path.replace(&mut root, Some(pivot));
    let growth = 1 + (short.1 - height).max(0);
    if let (2.., Some(above)) = (growth, path.parent()) {
        // The pivot is no taller than its sibling, so only its parent's lean changes.
        above.set_lean(side, above.lean(side).map(|lean| lean + growth));
        return (root, tall.1);
    }
    let growth = retrace(&mut root, &mut path, (1, Slack::Tight), None);
    (root, tall.1 + growth)
}

/// Gives `node` the children `outer` on `side` and `inner` opposite, and this lean towards `side`.
#[inline]
fn set_children<'a, L: LinkKind>(
    node: Handle<'a, L>,
    side: Side,
    [inner, outer]: [Subtree<'a, L>; 2],
    lean: Option<Height>,
) {
    node.make_leaf();
    node.set_child(!side, inner);
    node.set_child(side, outer);
    node.set_lean(side, lean);
}

/// Recomputes the lean of `node`, whose subtrees keep Lean. If it would be over `most`, joins them
/// with `node` as the pivot instead. Returns the new top, for the caller to hang.
fn recompute_lean<L: LinkKind>(node: Handle<'_, L>, most: Height) -> Measured<'_, L> {
    let (left, right) = (measure(node.child(Side::Left)), measure(node.child(Side::Right)));
    if (right.1 - left.1).abs() > most {
        return join(Side::Right, left, node, right);
    }
    node.set_lean(Side::Right, Some(right.1 - left.1));
    (Some(node), 1 + left.1.max(right.1))
}

/// Restores Lean at a node whose subtrees have changed their heights. Gives the new top.
pub(crate) fn rejoin<L: LinkKind>(node: Handle<'_, L>) -> Subtree<'_, L> {
    recompute_lean(node, limit()).0
}

/// Joins two whole trees, with `outer` on `side` of `inner`.
pub(crate) fn concat<'a, L: LinkKind>(
    side: Side,
    inner: Subtree<'a, L>,
    mut outer: Subtree<'a, L>,
) -> Subtree<'a, L> {
    let mut path = Path::new(outer);
    path.down_to_end(!side);
    let (Some(_), Some(pivot)) = (inner, path.node()) else { return inner.or(outer) };
    mark_to_root(remove(&mut outer, &mut path, Slack::Tight));
    let [inner, outer] = [inner, outer].map(|tree| match tree {
        Some(root) if root.lean(side).is_none() => recompute_lean(root, 1),
        _ => measure(tree),
    });
    join(side, inner, pivot, outer).0
}

/// Takes a tree apart, into what is before the node at `path` and what is after it.
///
/// On the way up, each ancestor is the pivot that joins its other subtree to one of the parts. The
/// subtrees grow taller as the parts do, so the differences of height sum to O(log n).
fn split<'a, L: LinkKind>(path: &mut Path<'a, L>, node: Handle<'a, L>) -> [Measured<'a, L>; 2] {
    let mut parts = [measure(node.child(Side::Left)), measure(node.child(Side::Right))];
    // The height that the subtree at the path had before the split.
    let mut height = 1 + parts[0].1.max(parts[1].1);
    while let Some((pivot, from)) = path.up() {
        let other = pivot.child(!from);
        let other = pivot.lean(from).map_or_else(|| measure(other), |lean| (other, height - lean));
        height = 1 + height.max(other.1);
        parts[!from as usize] = join(!from, parts[!from as usize], pivot, other);
    }
    parts
}

/// Cuts off the node at `path` and all that are after it, and gives them as a tree.
pub(crate) fn split_off<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
) -> Subtree<'a, L> {
    let node = path.node()?;
    let [before, after] = split(path, node);
    *root = before.0.map(Handle::make_root);
    join(Side::Right, (None, 0), node, after).0
}

/// Makes the node at `path` the root. It is exempt, unless its two sides come out nearly level.
pub(crate) fn raise<'a, L: LinkKind>(root: &mut Subtree<'a, L>, path: &mut Path<'a, L>) {
    let (Some(node), Some(_)) = (path.node(), path.parent()) else { return };
    let [before, after] = split(path, node);
    let lean = Some(after.1 - before.1).filter(|lean| lean.abs() <= 1);
    set_children(node, Side::Right, [before.0, after.0], lean);
    *root = Some(node.make_root());
}
