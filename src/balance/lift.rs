//! Lifting a hot node, as far as the limit on leans allows.

use super::retrace::{Change, adjust};
use crate::link::{Handle, Height, LinkKind, Side, Subtree, hang};
use crate::summary::repair::mark_to_root;
use crate::walk::Path;

/// Lifts the path's node about half way up, by Sleator and Tarjan's semi-splay. No node at a depth
/// less than `highest` is rotated, except to keep the limit on leans. O(log n).
///
/// A step is skipped if a lean would pass the limit, or if the subtree's height would have changed
/// by two, which [`adjust`] cannot repair.
pub(crate) fn lift<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    highest: usize,
    limit: Height,
) {
    mark_to_root(path.node());
    // `below` is the turn that the last iteration climbed, unless that iteration had to rebalance.
    // `grown` is the change in height there, which the leans above do not yet reflect.
    let (mut below, mut grown) = (None, 0);
    while let Some(from) = path.up() {
        let (node, side) = (from.node(), from.side());
        let change = if grown > 0 { Change::Grew } else { Change::Shrank };
        if grown != 0 && !adjust(root, path, (node, side), change, limit, None) {
            grown = 0;
        }
        let is_unmoved = path.node() == Some(node);
        // Each step covers two levels, so rotate at every second depth, ending at `highest`.
        let is_top = path.depth().checked_sub(highest).is_some_and(|depth| depth % 2 == 0);
        if let (true, Some(below)) = (is_top && is_unmoved, below) {
            let place = path.place();
            if let Some((top, growth)) = step(node, side, below != side, grown, limit) {
                hang(root, place, Some(top));
                path.stand_at(top);
                grown = growth;
            }
        }
        below = is_unmoved.then_some(side);
    }
}

/// One zig-zig or zig-zag: the single or the double rotation of [`rotate`](super::rotate::rotate),
/// whatever the leans. Returns the new top, and `grown` with the change in height added, or `None`
/// if the step is skipped.
fn step<L: LinkKind>(
    g: Handle<'_, L>,
    side: Side,
    is_double: bool,
    grown: Height,
    limit: Height,
) -> Option<(Handle<'_, L>, Height)> {
    // The names are those of `rotate`'s diagram. Heights are counted from that of `D`, and every
    // lean is taken towards `side`.
    let below = |node: Handle<'_, L>, height: Height| {
        (height - 1 - node.shortfall(side), height - 1 - node.shortfall(!side))
    };
    let (p, lean) = (g.child(side)?, g.lean(side));
    // `outer` is the height of the new top's subtree on `side`, and `inner` that of `g`'s new one.
    let ((mut outer, mut inner), mut top, mut p_lean) = (below(p, lean), p, 0);
    if is_double {
        top = p.child(!side)?;
        let (b, c) = below(top, inner);
        (p_lean, outer, inner) = (outer - b, 1 + outer.max(b), c);
    }
    let g_height = 1 + inner.max(0);
    let grown = grown + outer.max(g_height) - lean.max(0);
    let fits = |lean| (-limit..=limit).contains(&lean);
    if !(fits(p_lean) && fits(inner) && fits(outer - g_height) && (-1..=1).contains(&grown)) {
        return None;
    }
    if is_double {
        p.rotate_up(!side, top);
        p.set_lean(side, p_lean);
    }
    g.rotate_up(side, top);
    g.set_lean(side, inner);
    top.set_lean(side, outer - g_height);
    Some((top, grown))
}
