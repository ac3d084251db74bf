//! Retracing, as in an AVL tree: updating leans on the way up from a change, and rotating.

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

/// The heights of a node's subtrees on `side` and `!side`, from its height and its lean to `side`.
#[inline(always)]
fn heights_below(height: Height, lean: Height) -> (Height, Height) {
    (height - 1 + lean.min(0), height - 1 - lean.max(0))
}

/// Does a single (left) or double (right) rotation at `g`, the node at `path`, which lifts `x`.
/// Here `side` is `Left`:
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
/// `lean` is the true lean of `g` towards `side`, which need not be stored yet. `grown` is the
/// change in its height that its ancestors' leans do not yet reflect. Returns that change after the
/// rotation. If it would be ±2, or a lean would pass the limit, returns `None` and moves nothing.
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
    // `outer` is the height of the new top's subtree on `side`, and `inner` that of `g`'s new one.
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

/// One step of retracing, after the height at `path` has changed by `growth`, which is ±1. Moves to
/// the parent, updates its lean, and rotates if `slack` says so. Returns the change in that
/// subtree's height, or `None` if the path was at the root.
///
/// `way_back` collects the turns from the path's new position down to where it started.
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
    // Its height changes only if the child that changed was, or has become, strictly the taller.
    let growth = if (old >= 0) == (growth > 0) { growth } else { 0 };
    if old >= limit() || old == 1 && slack == Slack::Tight {
        return rebalance(root, path, (side, old + 1), growth, way_back);
    }
    node.set_lean(side, Some(old + 1));
    Some(growth)
}

/// Rotates at a node that leans too far: a double rotation if its taller child leans inwards, and
/// otherwise a single one. No resulting lean passes the limit, whatever the leans below are.
#[cfg_attr(target_pointer_width = "64", inline(never))]
fn rebalance<'a, L: LinkKind>(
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

/// Rewrites turns that start at `g` in the diagram of [`shorten`], to reach the same place after
/// the rotation. They must not end at a node that it rotates.
#[inline]
fn redirect(turns: &mut Turns, side: Side, is_double: bool) {
    let Some(first) = turns.next() else { return };
    // The arms lead to `D`; to `x` (single) or `A` (double); to `C`; and to `B`.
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
