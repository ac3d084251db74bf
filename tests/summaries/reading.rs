//! Reading a tree with summaries through `&self`.

use std::cell::Cell;
use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::summary::Max;
use splaylink::{Adaptive, Always, CheckError, NodeRef, Policy, SplayTree, SummaryLink, adapter};

struct Hole {
    start: Cell<u32>,
    end: Cell<u32>,
    link: SummaryLink<Max<u32>>,
}

adapter! {
    struct ByStart for Hole { link: SummaryLink<Max<u32>> }
    key: u32 = |hole| hole.start.get();
    summary = |hole| Max(hole.end.get());
}

type Holes<S> = SplayTree<ByStart, Box<Hole>, S>;

const LEN: u32 = if cfg!(miri) { 6 } else { 24 };

/// Holes that start at 0, 2, 4 and so on, put in at random.
fn holes<S: Policy>(rng: &mut fastrand::Rng) -> Holes<S> {
    let (mut starts, mut tree) = (Vec::from_iter((0..LEN).map(|nth| 2 * nth)), Holes::new());
    rng.shuffle(&mut starts);
    for start in starts {
        let (start, end) = (Cell::new(start), Cell::new(rng.u32(100..200)));
        tree.insert(Box::new(Hole { start, end, link: SummaryLink::new() })).unwrap();
    }
    tree
}

#[test]
fn the_ends_of_a_search_never_cross() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..if cfg!(miri) { 6 } else { 3000 } {
        let (tree, mut answers) = (holes::<Always>(&mut rng), rng.fork());
        let all: Vec<&Hole> = tree.iter().collect();
        let mut found: Box<dyn DoubleEndedIterator<Item = &Hole>> = match round % 3 {
            0 => Box::new(tree.iter_where(.., |_| answers.u8(..4) > 0)),
            1 => Box::new(tree.overlapping(5..LEN)),
            _ => Box::new(tree.containing(LEN)),
        };
        let mut left = 0..all.len();
        loop {
            let is_front = rng.bool();
            let Some(hole) = (if is_front { found.next() } else { found.next_back() }) else {
                break;
            };
            let nth = all.iter().position(|&other| std::ptr::eq(other, hole)).unwrap();
            assert!(left.contains(&nth), "{nth} is outside {left:?}");
            left = if is_front { nth + 1..left.end } else { left.start..nth };
            hole.start.set(rng.u32(..2 * LEN));
        }
    }
}

#[test]
fn a_node_gives_the_summary_of_its_subtree() {
    fn greatest(node: NodeRef<'_, ByStart, Box<Hole>>) -> u32 {
        let below = [node.left(), node.right()].into_iter().flatten().map(greatest);
        let end = below.fold(node.get().end.get(), u32::max);
        assert_eq!(node.summary(), Max(end));
        end
    }
    let tree = holes::<Adaptive>(&mut fastrand::Rng::with_seed(1));
    assert_eq!(Some(Max(greatest(tree.root().unwrap()))), tree.summary());
}

#[test]
fn a_bound_as_a_node_starts_a_scan_in_either_direction() {
    let tree = holes::<Adaptive>(&mut fastrand::Rng::with_seed(1));
    let start = |node: NodeRef<'_, ByStart, _>| node.get().start.get();
    for key in 0..=2 * LEN {
        for bound in [Included(&key), Excluded(&key), Unbounded] {
            let up = std::iter::successors(tree.peek_lower_bound_node(bound), |node| node.next());
            let down = std::iter::successors(tree.peek_upper_bound_node(bound), |node| node.prev());
            assert!(up.map(start).eq(tree.range((bound, Unbounded)).map(|it| it.start.get())));
            assert!(
                down.map(start).eq(tree.range((Unbounded, bound)).rev().map(|it| it.start.get()))
            );
        }
        let cmp = |hole: &Hole| hole.start.get().cmp(&key);
        let by_closure = [tree.peek_lower_bound_node_by(cmp), tree.peek_upper_bound_node_by(cmp)];
        let by_key = [
            tree.peek_lower_bound_node(Included(&key)),
            tree.peek_upper_bound_node(Included(&key)),
        ];
        assert_eq!(by_closure.map(|it| it.map(start)), by_key.map(|it| it.map(start)));
    }
}

#[test]
fn a_check_through_a_shared_reference_finds_what_the_other_does() {
    let tree = holes::<Adaptive>(&mut fastrand::Rng::with_seed(1));
    let first = tree.peek_first().unwrap();
    assert_eq!(tree.peek_check(), Ok(()));
    first.end.set(7);
    assert_eq!(tree.peek_check(), Err(CheckError::Summary));
    first.start.set(3);
    assert_eq!(tree.peek_check(), Err(CheckError::Order));
}
