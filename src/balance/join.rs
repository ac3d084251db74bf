//! Joining and splitting trees. Each is O(log n).

use super::retrace::{Change, retrace};
use crate::link::{Branch, Handle, Height, LinkKind, Side, Subtree, hang};
use crate::walk::Path;

/// A tree and its height.
type Measured<'a, L> = (Subtree<'a, L>, Height);

/// The height of a tree, by following its leans.
pub(super) fn height<L: LinkKind, A>(mut tree: Option<Handle<'_, L, A>>) -> Height {
    let mut height = 0;
    while let Some(node) = tree {
        (tree, height) = (node.child(Side::Right), height + 1 + node.shortfall(Side::Right));
    }
    height
}

fn measure<L: LinkKind>(tree: Subtree<'_, L>) -> Measured<'_, L> {
    (tree, height(tree))
}

/// Makes `node` a marked root over two trees, with `outer` on `side`. Gives its height.
fn crown<'a, L: LinkKind>(
    side: Side,
    inner: Measured<'a, L>,
    node: Handle<'a, L>,
    outer: Measured<'a, L>,
) -> Height {
    let taller = inner.1.max(outer.1);
    node.set_branch(side, Branch::new(outer.0, taller - outer.1));
    node.set_branch(!side, Branch::new(inner.0, taller - inner.1));
    node.adopt(side, outer.0);
    node.adopt(!side, inner.0);
    node.make_root().set_mark(true);
    1 + taller
}

/// Joins two trees with `pivot` between them, and `outer` on the pivot's `side`. The time is
/// proportional to their difference in height. The result is at most one taller than the taller.
/// It starts `path` anew, and borrows it only to save stack.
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
fn join<'a, L: LinkKind>(
    side: Side,
    inner: Measured<'a, L>,
    pivot: Handle<'a, L>,
    outer: Measured<'a, L>,
    path: &mut Path<'a, L>,
) -> Measured<'a, L> {
    let (side, tall, short) =
        if inner.1 >= outer.1 { (side, inner, outer) } else { (!side, outer, inner) };
    let mut root = tall.0.map(Handle::make_root);
    let mut height = tall.1;
    path.restart(root.filter(|_| height > short.1 + 1));
    path.descend(|node, _| {
        node.set_mark(true);
        height -= 1 + node.shortfall(side);
        (height > short.1 + 1).then_some(side)
    });
    let Some(above) = path.node() else { return (Some(pivot), crown(side, tall, pivot, short)) };
    let growth = crown(side, (above.child(side), height), pivot, short) - height;
    above.set_child(side, Some(pivot));
    if growth > 1 {
        // The pivot is no taller than its sibling, so only its parent's lean changes.
        above.set_lean(side, above.lean(side) + growth);
        return (root, tall.1);
    }
    let grew = retrace(&mut root, path, (above, side), Change::Grew, 1, None);
    (root, tall.1 + Height::from(grew))
}

/// Restores Lean at a node whose subtrees keep it. If their heights differ by more than `limit`, it
/// joins them. Gives the new top, for the caller to hang.
pub(crate) fn rejoin<L: LinkKind>(node: Handle<'_, L>, limit: Height) -> Handle<'_, L> {
    let (left, right) = (measure(node.child(Side::Left)), measure(node.child(Side::Right)));
    if (right.1 - left.1).abs() > limit {
        return join(Side::Right, left, node, right, &mut Path::new(None)).0.unwrap_or(node);
    }
    crown(Side::Right, left, node, right);
    node
}

/// Joins two whole trees, with `outer` on `side` of `inner`. `path` is as for [`join`].
pub(crate) fn concat<'a, L: LinkKind>(
    side: Side,
    inner: Subtree<'a, L>,
    mut outer: Subtree<'a, L>,
    path: &mut Path<'a, L>,
) -> Subtree<'a, L> {
    if inner.is_none() {
        return outer;
    }
    // The end of `outer` that faces `inner` becomes the pivot.
    path.restart(outer);
    path.descend(|node, _| {
        node.set_mark(true);
        Some(!side)
    });
    let Some(pivot) = path.node() else { return inner };
    let place = path.up();
    hang(&mut outer, place, pivot.child(side));
    if let Some(place) = place {
        retrace(&mut outer, path, (place.node(), !side), Change::Shrank, 1, None);
    }
    join(side, measure(inner), pivot, measure(outer), path).0
}

/// Cuts off the path's node and all that are after it, and gives them as a tree.
///
/// On the way up, each ancestor is the pivot that joins its other subtree to one of the two parts.
/// The subtrees grow taller as the parts do, so the differences of height sum to O(log n).
pub(crate) fn split_off<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
) -> Subtree<'a, L> {
    let node = path.node()?;
    let mut parts = [measure(node.child(Side::Left)), measure(node.child(Side::Right))];
    // The height that the subtree at `place` had before the split.
    let (mut above, mut height) = (path.up(), 1 + parts[0].1.max(parts[1].1));
    let scratch = &mut Path::new(None);
    while let Some(place) = above {
        // Climb first, since the join gives the pivot another parent.
        above = path.up();
        let (pivot, side) = (place.node(), !place.side());
        let other = (pivot.child(side), height + pivot.lean(side));
        height = 1 + height.max(other.1);
        parts[side as usize] = join(side, parts[side as usize], pivot, other, scratch);
    }
    *root = parts[0].0.map(Handle::make_root);
    join(Side::Right, (None, 0), node, parts[1], scratch).0
}
