//! The words that each routine changes, worked out by hand. Each case also runs in the mirror.

use std::cmp::Ordering::{Equal, Greater, Less};

use splaylink::raw::Side::{self, Left, Right};

use crate::kit::{KINDS, Kind, Op, Pair};

/// Keys run from 0 to 16, and the headers follow.
const L: u32 = 17;
const R: u32 = 18;

/// ```text
///              8
///         4         12
///       2   6    10    14
///      1 3 5 7  9 11  13 15
/// ```
const FULL: &[u32] = &[8, 4, 2, 1, 3, 6, 5, 7, 12, 10, 9, 11, 14, 13, 15];

/// Under Miri, one with parents.
fn kinds() -> impl Iterator<Item = Kind> {
    KINDS.into_iter().filter(|kind| kind.has_parent || !cfg!(miri)).take(if cfg!(miri) {
        1
    } else {
        4
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Write {
    Root(Option<u32>),
    Child(u32, Side, u32),
    NoChild(u32, Side),
    Unlinked(u32),
}
use Write::{Child, NoChild, Root, Unlinked};

/// Reflects everything about a case, or nothing.
#[derive(Clone, Copy)]
struct Mirror(bool);

impl Mirror {
    fn node(self, node: u32) -> u32 {
        match node {
            _ if !self.0 => node,
            L => R,
            R => L,
            key => 16 - key,
        }
    }

    fn side(self, side: Side) -> Side {
        if self.0 { !side } else { side }
    }

    fn op(self, op: Op) -> Op {
        match op {
            Op::Search(key) => Op::Search(self.node(key)),
            Op::Splay(key) => Op::Splay(self.node(key)),
            Op::Add(key) => Op::Add(self.node(key)),
            Op::AddFixed(key) => Op::AddFixed(self.node(key)),
            Op::Detach(key) => Op::Detach(self.node(key)),
            Op::SplayUp(key) => Op::SplayUp(self.node(key)),
            Op::SplayEnd(side) => Op::SplayEnd(self.side(side)),
            Op::DetachEnd(side) => Op::DetachEnd(self.side(side)),
            Op::Link(side) => Op::Link(self.side(side)),
            Op::Rotate(side, key) => Op::Rotate(self.side(side), self.node(key)),
            Op::Open | Op::Assemble => op,
        }
    }

    fn write(self, write: Write) -> Write {
        match write {
            Root(root) => Root(root.map(|root| self.node(root))),
            Child(node, side, child) => Child(self.node(node), self.side(side), self.node(child)),
            NoChild(node, side) => NoChild(self.node(node), self.side(side)),
            Unlinked(node) => Unlinked(self.node(node)),
        }
    }
}

fn state(pair: &Pair) -> Vec<Write> {
    let mut words = vec![Root(pair.root())];
    for node in 0..=R {
        let Some(children) = pair.children(node) else {
            words.push(Unlinked(node));
            continue;
        };
        for (side, child) in [Left, Right].into_iter().zip(children) {
            words.push(child.map_or(NoChild(node, side), |child| Child(node, side, child)));
        }
    }
    words
}

/// Makes the calls on a tree, and checks that the last one changes exactly these words.
#[track_caller]
fn assert_writes_in(mirror: Mirror, preorder: &[u32], ops: &[Op], expected: &[Write]) {
    let preorder: Vec<_> = preorder.iter().map(|&key| mirror.node(key)).collect();
    let needs_parent = ops.iter().any(|op| matches!(op, Op::SplayUp(_)));
    for kind in kinds().filter(|kind| kind.has_parent || !needs_parent) {
        let (mut pair, mut before) = (Pair::shaped(kind, L, &preorder), vec![]);
        for &op in ops {
            before = state(&pair);
            pair.step(mirror.op(op));
        }
        let changed = state(&pair).into_iter().filter(|word| !before.contains(word));
        let changed: Vec<_> = changed.map(|word| mirror.write(word)).collect();
        assert!(
            changed.len() == expected.len() && expected.iter().all(|word| changed.contains(word)),
            "{} wrote {changed:?} (mirrored: {})",
            kind.name,
            mirror.0,
        );
    }
}

#[track_caller]
fn assert_writes(preorder: &[u32], ops: &[Op], expected: &[Write]) {
    assert_writes_in(Mirror(false), preorder, ops, expected);
    assert_writes_in(Mirror(true), preorder, ops, expected);
}

#[test]
fn fresh_headers_point_at_themselves() {
    let writes = [Child(L, Left, L), NoChild(L, Right), NoChild(R, Left), Child(R, Right, R)];
    assert_writes(FULL, &[Op::Open], &writes);
}

#[test]
fn the_first_link_hangs_the_node_from_the_header() {
    let writes = [Root(Some(12)), NoChild(8, Right), Child(L, Right, 8), Child(L, Left, 8)];
    assert_writes(FULL, &[Op::Open, Op::Link(Left)], &writes);
}

#[test]
fn a_later_link_hangs_the_node_from_the_innermost_one() {
    let writes = [Root(Some(14)), NoChild(12, Right), Child(8, Right, 12), Child(L, Left, 12)];
    assert_writes(FULL, &[Op::Open, Op::Link(Left), Op::Link(Left)], &writes);
}

#[test]
fn a_rotation_hands_over_the_inner_subtree() {
    let writes = [Root(Some(12)), Child(8, Right, 10), Child(12, Left, 8)];
    assert_writes(FULL, &[Op::Rotate(Left, 8)], &writes);
    let writes = [Child(4, Left, 3), NoChild(2, Right), Child(3, Left, 2)];
    assert_writes(FULL, &[Op::Rotate(Left, 2)], &writes);
}

#[test]
fn assembling_with_empty_side_trees_writes_nothing() {
    assert_writes(FULL, &[Op::Open, Op::Assemble], &[]);
}

#[test]
fn assembling_leaves_alone_the_side_whose_tree_is_empty() {
    let writes = [Child(8, Right, 10), Child(12, Left, 8)];
    assert_writes(FULL, &[Op::Open, Op::Link(Left), Op::Assemble], &writes);
}

#[test]
fn assembling_gives_the_middle_subtrees_to_the_innermost_nodes() {
    let writes =
        [Child(8, Right, 9), Child(12, Left, 11), Child(10, Left, 8), Child(10, Right, 12)];
    assert_writes(FULL, &[Op::Open, Op::Link(Left), Op::Link(Right), Op::Assemble], &writes);
    let writes = [Child(12, Right, 13), Child(14, Left, 8)];
    assert_writes(FULL, &[Op::Open, Op::Link(Left), Op::Link(Left), Op::Assemble], &writes);
}

#[test]
fn a_search_writes_nothing_and_says_where_it_stopped() {
    assert_writes(FULL, &[Op::Search(5)], &[]);
    for kind in kinds() {
        let mut pair = Pair::shaped(kind, L, &[8, 4, 12]);
        for (key, order) in [(3, Greater), (4, Equal), (5, Less)] {
            let answer = pair.step(Op::Search(key));
            assert_eq!((answer.node, answer.order), (Some(4), Some(order)));
            assert_eq!(answer.compared, [8, 4]);
        }
    }
}

#[test]
fn splaying_the_root_writes_nothing() {
    assert_writes(FULL, &[Op::Splay(8)], &[]);
    assert_writes(FULL, &[Op::SplayUp(8)], &[]);
}

/// On a path of one or two steps, splaying from above and from below agree.
#[track_caller]
fn assert_both_splays_write(key: u32, expected: &[Write]) {
    assert_writes(FULL, &[Op::Splay(key)], expected);
    assert_writes(FULL, &[Op::SplayUp(key)], expected);
}

#[test]
fn a_zig_is_one_rotation() {
    assert_both_splays_write(4, &[Root(Some(4)), Child(4, Right, 8), Child(8, Left, 6)]);
}

#[test]
fn a_zig_zig_reverses_the_path() {
    assert_both_splays_write(
        2,
        &[
            Root(Some(2)),
            Child(2, Right, 4),
            Child(4, Left, 3),
            Child(4, Right, 8),
            Child(8, Left, 6),
        ],
    );
}

#[test]
fn a_zig_zag_puts_the_node_between_its_ancestors() {
    assert_both_splays_write(
        6,
        &[
            Root(Some(6)),
            Child(6, Left, 4),
            Child(6, Right, 8),
            Child(4, Right, 5),
            Child(8, Left, 7),
        ],
    );
}

#[test]
fn a_zig_zag_links_twice() {
    // Linking once would go on to rotate 6 above 4.
    assert_writes(
        FULL,
        &[Op::Splay(7)],
        &[
            Root(Some(7)),
            Child(7, Left, 4),
            Child(7, Right, 8),
            NoChild(6, Right),
            NoChild(8, Left),
        ],
    );
}

#[test]
fn splaying_from_above_pairs_steps_from_the_top() {
    let writes =
        [Root(Some(1)), Child(1, Right, 3), Child(3, Right, 4), NoChild(4, Left), NoChild(2, Left)];
    assert_writes(&[4, 3, 2, 1], &[Op::Splay(1)], &writes);
    assert_writes(&[4, 3, 2, 1], &[Op::SplayEnd(Left)], &writes);
}

#[test]
fn splaying_from_below_pairs_steps_from_the_bottom() {
    let moved = [Root(Some(1)), Child(1, Right, 4), Child(4, Left, 2), Child(2, Right, 3)];
    let writes = [&moved[..], &[NoChild(2, Left), NoChild(3, Left)]].concat();
    assert_writes(&[4, 3, 2, 1], &[Op::SplayUp(1)], &writes);
}

#[test]
fn a_miss_splays_its_neighbour() {
    let writes = [Root(Some(4)), Child(4, Right, 8), NoChild(8, Left)];
    for op in [Op::Splay(3), Op::Splay(5), Op::Detach(3), Op::Detach(5)] {
        assert_writes(&[8, 4, 12], &[op], &writes);
    }
}

#[test]
fn adding_splits_the_old_root_from_one_subtree() {
    let writes = [Root(Some(7)), Child(7, Left, 4), Child(7, Right, 8), NoChild(8, Left)];
    assert_writes(&[4, 8, 12], &[Op::Splay(8), Op::Add(7)], &writes[..]);
    let writes = [Root(Some(7)), NoChild(7, Left), Child(7, Right, 8)];
    assert_writes(&[8, 12], &[Op::Add(7)], &writes);
}

#[test]
fn the_first_node_becomes_a_childless_root() {
    for op in [Op::Add(7), Op::AddFixed(7)] {
        assert_writes(&[], &[op], &[Root(Some(7)), NoChild(7, Left), NoChild(7, Right)]);
    }
}

#[test]
fn adding_an_equal_key_only_splays() {
    assert_writes(FULL, &[Op::Add(4)], &[Root(Some(4)), Child(4, Right, 8), Child(8, Left, 6)]);
}

#[test]
fn a_fixed_addition_writes_one_word_of_the_tree() {
    let writes = [Child(1, Left, 0), NoChild(0, Left), NoChild(0, Right)];
    assert_writes(FULL, &[Op::AddFixed(0)], &writes);
    assert_writes(FULL, &[Op::AddFixed(5)], &[]);
}

#[test]
fn detaching_promotes_the_successor() {
    let writes =
        [Root(Some(10)), Child(10, Left, 4), Child(10, Right, 12), NoChild(12, Left), Unlinked(8)];
    assert_writes_in(Mirror(false), &[8, 4, 12, 10], &[Op::Detach(8)], &writes);
}

#[test]
fn detaching_a_root_with_one_child_promotes_it() {
    assert_writes(&[8, 4, 2], &[Op::Detach(8)], &[Root(Some(4)), Unlinked(8)]);
}

#[test]
fn detaching_the_only_node_empties_the_tree() {
    for op in [Op::Detach(8), Op::DetachEnd(Left)] {
        assert_writes(&[8], &[op], &[Root(None), Unlinked(8)]);
    }
}

#[test]
fn detaching_an_end_splays_the_next_one() {
    let writes = [Root(Some(4)), Child(4, Right, 8), NoChild(8, Left), Unlinked(2)];
    assert_writes(&[2, 8, 4], &[Op::DetachEnd(Left)], &writes);
}
