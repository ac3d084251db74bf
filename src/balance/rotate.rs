//! The rotations that rebalance a node.

use crate::link::{Branch, Handle, LinkKind, Place, Side, Subtree, hang};
use crate::walk::Turns;

/// Rotates at `g`, which hangs at `place`, and whose child on `side` is at least two levels taller
/// than the other. The lean that `g` stores is still one less than that. Returns the new top, and
/// whether the subtree has become one level shorter.
///
/// The rotation is single (first diagram), or double if the taller child leans inwards (second).
/// Here `side` is `Left`:
///
/// ```text
///        g                          g
///       / \        p               / \          x
///      p   D  =>  / \             p   D  =>   /   \
///     / \        A   g           / \         p     g
///    A   X          / \         A   x       / \   / \
///                  X   D           / \     A   B C   D
///                                 B   C
/// ```
///
/// Each node that moves down gets two children whose stored shortfalls count from one height: `X`
/// and `D`; or `A` and `B`, and `C` and `D`, once `A` and `D` have had 1 taken off. Pairing them
/// only lowers a shortfall, so no lean passes the limit.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(super) fn rotate<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    place: Option<Place<'a, L>>,
    g: Handle<'a, L>,
    side: Side,
) -> Option<(Handle<'a, L>, bool)> {
    let (p, d) = (g.child(side)?, g.branch(!side));
    let (a, x) = (p.branch(side), p.branch(!side));
    let (top, is_shorter) = if let Some(a) = a.raised() {
        let (x, d) = (x.subtree()?, d.raised()?);
        let (b, c) = (x.branch(side), x.branch(!side));
        p.adopt(!side, b.subtree());
        x.set_branch(side, p.set_branches(side, a, b));
        x.adopt(side, Some(p));
        g.adopt(side, c.subtree());
        x.set_branch(!side, g.set_branches(side, c, d));
        (x, true)
    } else {
        g.adopt(side, x.subtree());
        // `g` is now one level taller than `A`, less the shortfall that its children shared.
        let (a, g) = (Branch::new(a.subtree(), 1), g.set_branches(side, x, d));
        (p, p.set_branches(side, a, g).shortfall() > 0)
    };
    top.adopt(!side, Some(g));
    hang(root, place, Some(top));
    Some((top, is_shorter))
}

/// Rewrites turns that lead from `g` to a node, to lead there from the new top after [`rotate`].
#[inline]
pub(super) fn redirect(turns: &mut Turns, side: Side, is_double: bool) {
    let first = turns.next();
    let second = if first == Some(side) { turns.next() } else { None };
    // The two turns that replace those taken off, from the top down.
    let new = match (first == Some(side), second, is_double) {
        // To `g` or into `D`.
        (false, _, _) => [Some(!side), first],
        // To `p`, or into its outer subtree.
        (true, outer, false) if outer != Some(!side) => [None, outer],
        (true, outer, true) if outer != Some(!side) => [Some(side), outer],
        // Into `X`.
        (true, _, false) => [Some(!side), Some(side)],
        // To `x`, or into `B` or `C`.
        (true, _, true) => turns.next().map_or([None; 2], |third| [Some(third), Some(!third)]),
    };
    new.into_iter().rev().flatten().for_each(|side| turns.push(side));
}
