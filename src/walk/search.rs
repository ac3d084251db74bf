//! Bounds, ends and neighbours, found without a `Path`.

use super::routines::search;
use super::{Compare, Test};
use crate::hint::select;
use crate::link::{Handle, LinkKind, Side, Tree};

/// A comparator that searches for a bound: the lower if `side` is `Right`, and the upper if it is
/// `Left`. It leaves in `bound` the last node that was `within` it, which is the answer.
#[inline]
pub(crate) fn towards_bound<L>(
    side: Side,
    mut within: impl Test<L>,
    bound: &mut Tree<L>,
) -> impl Compare<L> {
    move |node| {
        let is_within = within(node);
        *bound = select(is_within, Some(node), *bound);
        select(is_within, !side, side).ordering()
    }
}

/// A node for which `cmp` says `Equal`.
#[inline]
pub(crate) fn find<L: LinkKind, A>(
    root: Option<Handle<'_, L, A>>,
    cmp: impl Compare<L>,
) -> Tree<L> {
    let (node, order) = search(root, cmp)?;
    order.is_eq().then_some(node.raw())
}

/// The lower bound if `side` is `Right`, and the upper bound if it is `Left`. It is always the last
/// node that was `within` the bound.
#[inline]
pub(crate) fn bound<L: LinkKind, A>(
    root: Option<Handle<'_, L, A>>,
    side: Side,
    within: impl Test<L>,
) -> Tree<L> {
    let mut bound = None;
    search(root, towards_bound(side, within, &mut bound));
    bound
}

/// The outermost node on `side` of the subtree below `node`.
#[inline]
pub(crate) fn end<L: LinkKind, A>(side: Side, mut node: Handle<'_, L, A>) -> Handle<'_, L, A> {
    // This prefetches the other child too, which an in-order pass will come back for.
    while let Some(child) = node.pick_child(side) {
        node = child;
    }
    node
}

/// The nearest ancestor that lies on `side` of `node` in the order. Links must have parents.
#[inline]
pub(crate) fn ancestor<L: LinkKind, A>(
    side: Side,
    mut node: Handle<'_, L, A>,
) -> Option<Handle<'_, L, A>> {
    loop {
        let place = node.place()?;
        node = place.node();
        if place.side() != side {
            return Some(node);
        }
    }
}

/// The node next to `node` in the order, on `side`. Links must have parents.
#[inline]
pub(crate) fn neighbour<L: LinkKind, A>(
    side: Side,
    node: Handle<'_, L, A>,
) -> Option<Handle<'_, L, A>> {
    match node.child(side) {
        Some(child) => Some(end(!side, child)),
        None => ancestor(side, node),
    }
}

/// Whether `node` lies on `side` of `other` in key order. Links must have parents. O(depth).
pub(crate) fn lies_on<'a, L: LinkKind, A>(
    side: Side,
    node: Handle<'a, L, A>,
    other: Handle<'a, L, A>,
) -> bool {
    let depth = |node: Handle<'a, L, A>| {
        core::iter::successors(node.parent(), |above| above.parent()).count()
    };
    // Each climbs to their lowest common ancestor, and keeps the side from which it came.
    let mut climbers = [node, other].map(|node| (node, depth(node), None));
    while climbers[0].0 != climbers[1].0 {
        let deeper = &mut climbers[usize::from(climbers[1].1 > climbers[0].1)];
        let Some(place) = deeper.0.place() else { break };
        *deeper = (place.node(), deeper.1 - 1, Some(place.side()));
    }
    climbers[0].2 == Some(side) || climbers[1].2 == Some(!side)
}
