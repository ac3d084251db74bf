//! Searches by summary. They only read, and take constant stack.
//!
//! Each goes towards one `side`, and a *run* is the summary of the nodes that it has passed.

use super::repair::marked_child;
use crate::link::summary::Summary;
use crate::link::{Handle, LinkKind, Node, Scope, Side, View, Words};
use crate::walk::{self, RangeCompare, Test, ancestor};

/// The summary of `run` with `more` on its `side`. `None` is the empty run.
#[inline(always)]
fn extend<M: Summary>(run: Option<M>, side: Side, more: M) -> M {
    match (run, side) {
        (None, _) => more,
        (Some(run), Side::Left) => M::join(more, run),
        (Some(run), Side::Right) => M::join(run, more),
    }
}

#[inline(always)]
fn own<L: LinkKind, A>(node: Handle<'_, L, A>) -> L::Summary {
    node.summary(Scope::Element)
}

/// The summary of the subtree below `top`. O(1), unless a panic has left marks.
#[inline(always)]
pub(crate) fn total<L: LinkKind, A>(top: Handle<'_, L, A>) -> L::Summary {
    if top.is_marked() { total_through_marks(top.view()) } else { top.summary(Scope::Subtree) }
}

/// Computes a marked subtree's summary from its marked elements and the unmarked subtrees below.
#[cold]
fn total_through_marks<L: LinkKind>(top: View<'_, L>) -> L::Summary {
    let (mut node, mut side, mut run) = (top, Side::Left, None);
    loop {
        if let Some(child) = marked_child(node, side) {
            (node, side) = (child, Side::Left);
            continue;
        }
        if let Some(child) = node.child(side) {
            run = Some(extend(run, Side::Right, child.summary(Scope::Subtree)));
        }
        while side == Side::Right {
            let Some(place) = node.place().filter(|_| node != top) else {
                return run.unwrap_or(own(top));
            };
            (node, side) = (place.node(), place.side());
        }
        (run, side) = (Some(extend(run, Side::Right, own(node))), Side::Right);
    }
}

/// Extends `run` towards `side` by the element at `node`, and then by its subtree on `side`.
#[inline]
fn extend_by_branch<L: LinkKind>(
    run: Option<L::Summary>,
    side: Side,
    node: View<'_, L>,
) -> L::Summary {
    let run = extend(run, side, own(node));
    node.child(side).map_or(run, |child| extend(Some(run), side, total(child)))
}

/// The summary of everything on `side` of `node`. O(depth).
pub(crate) fn total_beyond<L: LinkKind>(side: Side, mut node: View<'_, L>) -> Option<L::Summary> {
    let mut run = node.child(side).map(total);
    while let Some(above) = ancestor(side, node) {
        (node, run) = (above, Some(extend_by_branch(run, side, above)));
    }
    run
}

/// The deepest node of each path that a search took. `Always` splays those, to amortise it.
pub(crate) type Walked<'a, L> = [Option<View<'a, L>>; 2];

/// The summary of the nodes for which `cmp` says `Equal`. O(depth).
#[inline]
pub(crate) fn total_within<'a, L: LinkKind>(
    root: Option<View<'a, L>>,
    mut cmp: impl RangeCompare<L>,
    walked: &mut Walked<'a, L>,
) -> Option<L::Summary> {
    let (top, order) = walk::search(root, |node| cmp(node, None))?;
    walked[0] = Some(top);
    let mut run = order.is_eq().then(|| own(top))?;
    for side in [Side::Left, Side::Right] {
        let (mut node, mut turn) = (top, side);
        while let Some(child) = node.child(turn) {
            (node, turn) = (child, !side);
            if cmp(node.raw(), Some(side)).is_eq() {
                (run, turn) = (extend(Some(run), side, extend_by_branch(None, !side, node)), side);
            }
        }
        walked[side as usize] = Some(node);
    }
    Some(run)
}

/// The node at which a test of the run became true, and the run before it.
pub(crate) type Reached<'a, L, A> = (Handle<'a, L, A>, Option<<L as Words>::Summary>);

/// The first node below `top` at which `test` is true of the run, which starts as `passed`. If
/// `test` accepts the whole subtree, this returns a node even if `test` is not monotonic.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(crate) fn reach_below<'a, L: LinkKind, A>(
    side: Side,
    top: Handle<'a, L, A>,
    mut passed: Option<L::Summary>,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Option<Reached<'a, L, A>> {
    if !test(extend(passed, side, total(top))) {
        return None;
    }
    let mut node = top;
    loop {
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
            _ => return Some((node, passed)),
        }
    }
}

/// The first node from `start` on at which `test` is true of the run. O(depth).
#[inline]
pub(crate) fn reach_from<'a, L: LinkKind, A>(
    side: Side,
    start: Handle<'a, L, A>,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Option<Reached<'a, L, A>> {
    let (mut node, mut passed) = (start, None);
    loop {
        let run = extend(passed, side, own(node));
        if test(run) {
            return Some((node, passed));
        }
        passed = Some(run);
        if let Some(far) = node.child(side) {
            if let reached @ Some(_) = reach_below(side, far, passed, test) {
                return reached;
            }
            passed = Some(extend(passed, side, total(far)));
        }
        node = ancestor(side, node)?;
    }
}

/// The first node at which `test` is true of the run. The run starts at the first node that is
/// `within` the bound, or with no bound at the tree's end on `!side`. O(depth).
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(crate) fn reach<'a, L: LinkKind>(
    side: Side,
    root: Option<View<'a, L>>,
    within: Option<impl Test<L>>,
    mut test: impl FnMut(L::Summary) -> bool,
    walked: &mut Walked<'a, L>,
) -> Option<View<'a, L>> {
    let (node, _) = match within {
        None => reach_below(side, root?, None, &mut test)?,
        Some(within) => {
            let (bottom, order) = walk::search(root, walk::towards_bound(side, within, &mut None))?;
            walked[0] = Some(bottom);
            let start = if order == side.ordering() { ancestor(side, bottom)? } else { bottom };
            reach_from(side, start, &mut test)?
        }
    };
    walked[1] = Some(node);
    Some(node)
}

/// The next node towards `side` after `last`, or the first if that is `None`, whose own summary
/// passes `test`. It skips subtrees whose summary fails. `is_outside` bounds the range: it skips
/// nodes before it, and returns `None` at one after it.
#[inline]
pub(crate) fn next_passing<'a, L: LinkKind>(
    side: Side,
    root: View<'a, L>,
    last: Option<View<'a, L>>,
    mut is_outside: impl FnMut(Node<L>, Side) -> bool,
    test: &mut impl FnMut(L::Summary) -> bool,
) -> Option<View<'a, L>> {
    let mut node = last.unwrap_or(root);
    // The subtree to search next, which is on `side` of `node`.
    let mut ahead = last.map_or(Some(root), |last| last.child(side));
    'subtrees: loop {
        if let Some(top) = ahead.filter(|&top| test(total(top))) {
            node = top;
            loop {
                if last.is_none() && is_outside(node.raw(), !side) {
                    ahead = node.child(side);
                    continue 'subtrees;
                }
                let Some(near) = node.child(!side).filter(|&near| test(total(near))) else { break };
                node = near;
            }
        } else {
            node = ancestor(side, node)?;
        }
        if is_outside(node.raw(), side) {
            return None;
        }
        if test(own(node)) {
            return Some(node);
        }
        ahead = node.child(side);
    }
}
