//! The fused step of a splay does what the two steps that it stands for do.

use core::ptr::NonNull;

use crate::link::{LinkKind, Node, NodePtr, Side};
use crate::raw::fused::rotate_or_link;
use crate::raw::{init_headers, link_left, link_right, rotate_left, rotate_right};
use crate::{Link, ParentLink};

const NODES: usize = 8;

/// Every word of every node, as an index, after `step` on one of 24 small trees.
fn words_after<L: LinkKind>(
    side: Side,
    case: usize,
    step: impl FnOnce([Node<L>; 2], Node<L>) -> Node<L>,
) -> [[Option<usize>; 3]; NODES] {
    let links: [L; NODES] = Default::default();
    let nodes = links.each_ref().map(NonNull::from);
    let [l, r, earlier, p, t, outer, inner, beyond] = nodes;
    let has = |bit: usize| case >> bit & 1 == 1;
    let header = side.pick([l, r]);
    // SAFETY: we have Access to our own links, and give them Shape and Header before the step.
    unsafe {
        nodes.into_iter().for_each(|node| node.set_child(Side::Left, None));
        init_headers(l, r);
        p.set_child(!side, Some(t));
        p.set_child(side, has(0).then_some(outer));
        t.set_child(side, has(1).then_some(inner));
        t.set_child(!side, has(2).then_some(beyond));
        for (bit, tree) in [(3, side), (4, !side)] {
            if has(bit) {
                earlier.set_child(!tree, Some(p));
                tree.pick([link_left, link_right])(earlier, tree.pick([l, r]));
            }
        }
        assert!(step([p, t], header) == t);
        t.make_root();
        nodes.map(|node| {
            [node.child(Side::Left), node.child(Side::Right), node.parent()]
                .map(|word| nodes.iter().position(|node| Some(*node) == word))
        })
    }
}

fn compare_on<L: LinkKind>() {
    for (side, case) in (0..24)
        .step_by(if cfg!(miri) { 23 } else { 1 })
        .flat_map(|case| [(Side::Left, case), (Side::Right, case)])
    {
        // SAFETY: `words_after` gives the top of a tree with Shape, Access and Header.
        let [rotated, linked] = unsafe {
            [
                words_after::<L>(side, case, |[p, _], _| side.pick([rotate_left, rotate_right])(p)),
                words_after::<L>(side, case, |[p, _], header| {
                    side.pick([link_left, link_right])(p, header)
                }),
            ]
        };
        for (rotating, expected) in [(true, rotated), (false, linked)] {
            // SAFETY: as above, by Header.
            let fused = |top, header| unsafe { rotate_or_link(rotating, side, top, header) };
            assert_eq!(words_after::<L>(side, case, fused), expected, "{side:?}, case {case}");
        }
    }
}

#[test]
fn the_fused_step_leaves_the_pointers_of_a_rotation_or_a_link() {
    compare_on::<Link>();
    compare_on::<ParentLink>();
}
