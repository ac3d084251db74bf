//! Putting leans right on the way back up from a change, and the rotations that do it.

use super::limit;
use crate::link::{Height, LinkKind, Side, Subtree};
use crate::walk::{Path, Turns};

/// When a node whose lean has grown is rotated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slack {
    /// When the lean goes from 1 to 2, or passes the limit.
    Tight,
    /// Only when it passes the limit.
    Loose,
}

/// The heights of a node's subtrees, from its own and its lean. The first is on the side towards
/// which the lean is taken.
#[inline(always)]
fn heights_below(height: Height, lean: Height) -> (Height, Height) {
    (height - 1 + lean.min(0), height - 1 - lean.max(0))
}

/// Makes a path below the node at `path` one step shorter, by a single or a double rotation. Here
/// `side` is `Left`:
///
/// ```text
///        g                          g
///       / \        p               / \          x
///      p   D  =>  / \             p   D  =>   /   \
///     / \        x   g           / \         p     g
///    x   C          / \         A   x       / \   / \
///                  C   D           / \     A   B C   D
///                                 B   C
/// ```
///
/// `lean` is the true lean of `g` towards `side`, which need not be stored yet. `grown` is how much
/// its subtree has grown since the leans above were last true. Gives that growth after the
/// rotation, or `None` if it would be two levels or a lean would pass the limit. Then nothing
/// moves.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(super) fn shorten<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (side, lean): (Side, Height),
    is_double: bool,
    grown: Height,
) -> Option<Height> {
    // Heights are counted from that of `D`, and every lean is taken towards `side`.
    let g = path.node()?;
    let p = g.child(side)?;
    // `outer` is for what the new top will have on `side`, and `inner` for what `g` will.
    let (mut outer, mut inner) = heights_below(lean, p.lean(side)?);
    let (mut top, mut p_lean) = (p, 0);
    if is_double {
        top = p.child(!side)?;
        let (b, c) = heights_below(inner, top.lean(side)?);
        (p_lean, outer, inner) = (outer - b, 1 + outer.max(b), c);
    }
    let g_height = 1 + inner.max(0);
    let grown = grown + outer.max(g_height) - lean.max(0);
    let fits = |lean| (-limit()..=limit()).contains(&lean);
    if !(fits(p_lean) && fits(inner) && fits(outer - g_height) && (-1..=1).contains(&grown)) {
        return None;
    }
    if is_double {
        p.set_child_and_lean(!side, top.child(side), -p_lean);
        top.set_child(side, Some(p));
    }
    g.set_child_and_lean(side, top.child(!side), inner);
    top.set_child_and_lean(!side, Some(g), g_height - outer);
    path.replace(root, Some(top));
    Some(grown)
}

/// The subtree at `path` has grown by one level, or with a `growth` of −1 has shrunk by one. Goes
/// up to its parent and puts the lean there right. Gives the growth of that node's subtree, or
/// `None` at the root.
///
/// `way_back` is kept leading from the path to where it led before.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(super) fn climb<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (growth, slack): (Height, Slack),
    mut way_back: Option<&mut Turns>,
) -> Option<Height> {
    debug_assert!(growth.abs() == 1);
    let (node, from) = path.up()?;
    if let Some(turns) = &mut way_back {
        turns.push(from);
    }
    node.set_mark(true);
    // The node now leans one level further towards this side.
    let side = if growth > 0 { from } else { !from };
    let Some(old) = node.lean(side) else { return Some(0) };
    // Its height is that of its taller side.
    let growth = if (old >= 0) == (growth > 0) { growth } else { 0 };
    if old >= limit() || old == 1 && slack == Slack::Tight {
        return restore(root, path, (side, old + 1), growth, way_back);
    }
    node.set_lean(side, Some(old + 1));
    Some(growth)
}

/// [Shortens](shorten) the taller side of a node that leans too far: twice, if its child leans
/// inwards. That never passes the limit, whatever the leans below are.
#[cfg_attr(target_pointer_width = "64", inline(never))]
fn restore<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (side, lean): (Side, Height),
    grown: Height,
    way_back: Option<&mut Turns>,
) -> Option<Height> {
    let is_double = path.node()?.child(side)?.lean(side)? < 0;
    if let Some(turns) = way_back {
        redirect(turns, side, is_double);
    }
    shorten(root, path, (side, lean), is_double, grown)
}

/// [Climbs](climb) for as long as heights change. Gives the growth of the whole tree. O(log n).
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(super) fn retrace<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (growth, slack): (Height, Slack),
    mut way_back: Option<&mut Turns>,
) -> Height {
    loop {
        match climb(root, path, (growth, slack), way_back.as_deref_mut()) {
            Some(0) => return 0,
            Some(above) => debug_assert_eq!(above, growth),
            None => return growth,
        }
    }
}

/// Changes turns that start at the top of a [`shorten`], so that they end where they did before it.
/// They must not end at a node that it rotates.
#[inline]
fn redirect(turns: &mut Turns, side: Side, is_double: bool) {
    let Some(first) = turns.next() else { return };
    // In the picture, these lead to `D`, to `x` or `A`, to `C`, and to `B`.
    let (upper, lower) = if first != side {
        (!side, Some(!side))
    } else if turns.next() == Some(side) {
        (side, is_double.then_some(side))
    } else if !is_double || turns.next() == Some(!side) {
        (!side, Some(side))
    } else {
        (side, Some(!side))
    };
    if let Some(lower) = lower {
        turns.push(lower);
    }
    turns.push(upper);
}
