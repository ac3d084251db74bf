//! Every small tree through every operation on leans, and the sparsest large ones.

extern crate std;

use core::cell::Cell;
use core::ptr::NonNull;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::vec::Vec;
use std::{format, vec};

use crate::balance::{self, has_true_leans, levels};
use crate::link::{Branch, Handle, Height, LinkKind, MAX_LEAN, Scope, Side, Subtree, Words};
use crate::summary::repair::{mark_to_root, repair};
use crate::summary::{Count, Summary};
use crate::walk::Path;
use crate::{Link, ParentLink, SummaryLink};

use Side::{Left, Right};

/// The shape of a tree. Equal subtrees are shared, so a huge one is small.
#[derive(Clone, Debug, Default)]
struct Shape {
    children: Option<Rc<[Shape; 2]>>,
    len: usize,
    height: Height,
}

impl Shape {
    fn of(left: &Shape, right: &Shape) -> Shape {
        Shape {
            children: Some(Rc::new([left.clone(), right.clone()])),
            len: left.len + 1 + right.len,
            height: 1 + left.height.max(right.height),
        }
    }

    fn lean(&self) -> Height {
        self.children.as_ref().map_or(0, |children| children[1].height - children[0].height)
    }

    /// Every shape of up to `most` nodes in which no lean is over `limit`.
    fn all(most: usize, limit: Height) -> Vec<Shape> {
        let mut by_len = vec![vec![Shape::default()]];
        for len in 1..=most {
            let pairs = |len_left: usize| {
                let rights = &by_len[len - 1 - len_left];
                by_len[len_left]
                    .iter()
                    .flat_map(|left| rights.iter().map(|right| Shape::of(left, right)))
            };
            let shapes =
                (0..len).flat_map(pairs).filter(|shape| shape.lean().abs() <= limit).collect();
            by_len.push(shapes);
        }
        by_len.concat()
    }

    /// The shape of this height with the fewest nodes. `tall` gives the taller side at each height.
    fn sparsest(height: usize, tall: fn(usize) -> Side) -> Shape {
        let mut shapes = vec![Shape::default()];
        for height in 1..=height {
            let pair = [&shapes[height - 1], &shapes[height.saturating_sub(1 + MAX_LEAN as usize)]];
            shapes.push(Shape::of(pair[tall(height) as usize], pair[!tall(height) as usize]));
        }
        shapes.pop().unwrap()
    }
}

/// Nodes that are numbered by their place in an array, and the limit on their leans.
struct Nodes<L>(Vec<L>, Height);

/// A link, and what a repair must leave in it.
trait Checked: LinkKind {
    fn summary_of(len: usize) -> Self::Summary;
}

impl Checked for Link {
    fn summary_of(_: usize) {}
}

impl Checked for ParentLink {
    fn summary_of(_: usize) {}
}

impl Checked for SummaryLink<Count> {
    fn summary_of(len: usize) -> Count {
        (1..len).fold(Count::ONE, |count, _| Count::join(count, Count::ONE))
    }
}

impl<L: Checked> Nodes<L> {
    fn new(len: usize, limit: Height) -> Self {
        Nodes((0..len).map(|_| L::default()).collect(), limit)
    }

    /// A node with no children, that is in no tree.
    fn leaf(&self, number: usize) -> Handle<'_, L> {
        // SAFETY: the links are ours and outlive the Handle. Both summaries are written next.
        let node = unsafe { Handle::new(NonNull::from(&self.0[number])) };
        node.set_summary(Scope::Element, L::summary_of(1));
        node.set_summary(Scope::Subtree, L::summary_of(1));
        node.make_leaf();
        node.make_root()
    }

    fn number(&self, node: Handle<'_, L>) -> usize {
        (node.raw().addr().get() - self.0.as_ptr().addr()) / size_of::<L>()
    }

    /// A tree of the nodes from `first` on. A lean that is over the limit is not stored.
    fn build(&self, shape: &Shape, first: usize) -> Subtree<'_, L> {
        let [left, right] = &**shape.children.as_ref()?;
        let node = self.leaf(first + left.len);
        node.set_child(Left, self.build(left, first));
        node.set_child(Right, self.build(right, first + left.len + 1));
        node.set_lean(Right, shape.lean().clamp(-self.1, self.1));
        repair(Some(node));
        Some(node)
    }

    /// A path to a node, or if it is absent to the gap where it would be.
    fn path_to<'a>(&self, root: Subtree<'a, L>, number: usize) -> Path<'a, L> {
        let mut path = Path::new(root);
        path.search(|node| node.addr().cmp(&NonNull::from(&self.0[number]).addr()));
        path
    }

    /// Checks all of a tree by recursion, and gives its height.
    fn check(&self, root: Subtree<'_, L>, numbers: impl IntoIterator<Item = usize>) -> Height {
        let mut numbers = numbers.into_iter();
        assert!(root.is_none_or(|root| root.place().is_none()));
        let (height, _) = self.check_below(root, &mut numbers);
        assert_eq!(numbers.next(), None, "a node is missing");
        assert!(has_true_leans(root.map(Handle::view), self.1));
        height
    }

    /// As `check`, after a routine that leaves its summaries marked.
    fn repair_and_check(
        &self,
        root: Subtree<'_, L>,
        numbers: impl IntoIterator<Item = usize>,
    ) -> Height {
        repair(root);
        self.check(root, numbers)
    }

    /// Gives the height and the length.
    fn check_below(
        &self,
        tree: Subtree<'_, L>,
        numbers: &mut impl Iterator<Item = usize>,
    ) -> (Height, usize) {
        let Some(node) = tree else { return (0, 0) };
        for side in [Left, Right].into_iter().filter(|_| L::HAS_PARENT) {
            assert!(node.child(side).is_none_or(|child| child.place() == Some(node.below(side))));
        }
        let left = self.check_below(node.child(Left), numbers);
        assert_eq!(Some(self.number(node)), numbers.next());
        assert!(self.0[self.number(node)].is_linked());
        let right = self.check_below(node.child(Right), numbers);
        let len = left.1 + 1 + right.1;
        assert!(
            !L::HAS_SUMMARY
                || !node.is_marked() && node.summary(Scope::Subtree) == L::summary_of(len)
        );
        assert!(node.lean(Right) == right.0 - left.0 && node.lean(Right).abs() <= self.1);
        (1 + left.0.max(right.0), len)
    }

    /// Checks that a path is at this node, knows its neighbours, and leads back to the root.
    fn check_path<'a>(&self, path: &mut Path<'a, L>, root: Subtree<'a, L>, number: Option<usize>) {
        assert_eq!(path.node().map(|node| self.number(node)), number);
        for side in [Left, Right] {
            let mut scout = Path::new(None);
            scout.copy_from(path);
            scout.step(side);
            assert!(scout.node() == path.neighbour(side));
        }
        let mut below = path.node();
        while let Some(place) = path.up() {
            assert!(place.node().child(place.side()) == below);
            below = Some(place.node());
        }
        assert!(number.is_none() || below == root);
    }

    /// Runs each operation at one node, on a fresh tree of this shape each time.
    fn operate_at(&self, shape: &Shape, at: usize, spare: usize) {
        let (len, others) = (shape.len, |len| (0..len).filter(move |&number| number != at));
        let start = || {
            let root = self.build(shape, 0);
            (root, self.path_to(root, at))
        };
        let end =
            [(0, Left), (len - 1, Right)].into_iter().find(|end| end.0 == at).map(|end| end.1);
        for slack in [1, self.1] {
            let (mut root, mut path) = start();
            balance::remove(&mut root, &mut path, end.filter(|_| slack > 1), slack);
            self.check(root, others(len));

            let (mut root, mut path) = start();
            balance::remove_and_step(&mut root, &mut path, slack);
            self.check(root, others(len));
            self.check_path(&mut path, root, Some(at + 1).filter(|&next| next < len));
        }

        for (side, is_marked) in [(Left, false), (Right, false), (Left, true)] {
            let place = at + side as usize;
            let (mut root, mut path) = start();
            // As a panic in `join` may leave it.
            mark_to_root(path.node().filter(|_| is_marked));
            let gap = path.down_to_gap(side);
            balance::insert_and_follow(&mut root, &mut path, gap, self.leaf(spare));
            repair(root.filter(|_| is_marked));
            self.check(root, (0..place).chain([spare]).chain(place..len));
            self.check_path(&mut path, root, Some(spare));
        }

        if L::HAS_SUMMARY {
            let (mut root, mut path) = start();
            mark_to_root(path.node());
            balance::remove(&mut root, &mut path, None, 1);
            self.repair_and_check(root, others(len));
        }

        for highest in 0..3 {
            let (mut root, mut path) = start();
            balance::lift(&mut root, &mut path, highest, self.1);
            self.repair_and_check(root, 0..len);
        }

        let (mut root, mut path) = start();
        let after = balance::split_off(&mut root, &mut path);
        self.repair_and_check(root, 0..at);
        self.repair_and_check(after, at..len);
        self.repair_and_check(balance::concat(Left, after, root, &mut path), 0..len);
    }
}

/// Each limit, with the most nodes in the trees that are tried under it. The first shows that an AVL
/// tree stays one.
const SIZES: [(Height, usize); 4] =
    if cfg!(miri) { [(1, 0), (2, 3), (3, 0), (6, 0)] } else { [(1, 15), (2, 11), (3, 10), (6, 9)] };

fn for_every_tree(smaller_by: usize, test: impl Fn(&Shape, &[Shape], Height)) {
    for (limit, most) in SIZES.into_iter().filter(|&(limit, _)| limit <= MAX_LEAN) {
        let shapes = Shape::all(most.saturating_sub(smaller_by), limit);
        for shape in &shapes {
            let outcome = catch_unwind(AssertUnwindSafe(|| test(shape, &shapes, limit)));
            assert!(outcome.is_ok(), "{}", format!("under the limit {limit}: {shape:?}"));
        }
    }
}

#[test]
fn every_operation_at_every_node_of_every_small_tree_keeps_leans_and_summaries_true() {
    for_every_tree(0, |shape, _, limit| {
        let (plain, counted) =
            (Nodes::<Link>::new(18, limit), Nodes::<SummaryLink<Count>>::new(18, limit));
        for at in 0..shape.len {
            plain.operate_at(shape, at, 17);
            counted.operate_at(shape, at, 17);
        }
    });
}

/// A count whose `join` panics when the fuse has burnt down.
#[derive(Clone, Copy, PartialEq)]
struct Fused(usize);

std::thread_local! {
    static FUSE: Cell<Option<usize>> = const { Cell::new(None) };
}

impl Summary for Fused {
    fn join(left: Self, right: Self) -> Self {
        if FUSE.replace(FUSE.get().and_then(|fuse| fuse.checked_sub(1))) == Some(0) {
            resume_unwind(std::boxed::Box::new(()));
        }
        Fused(left.0 + right.0)
    }
}

impl Checked for SummaryLink<Fused> {
    fn summary_of(len: usize) -> Fused {
        Fused(len)
    }
}

#[test]
fn an_edit_of_any_small_tree_keeps_leans_true_whichever_join_panics() {
    for_every_tree(if cfg!(miri) { 0 } else { 2 }, |shape, _, limit| {
        let (nodes, len) = (Nodes::<SummaryLink<Fused>>::new(18, limit), shape.len);
        for (at, side) in (0..len).flat_map(|at| [(at, None), (at, Some(Left)), (at, Some(Right))])
        {
            for fuse in 0.. {
                let mut root = nodes.build(shape, 0);
                let (mut path, mut order) = (nodes.path_to(root, at), Vec::from_iter(0..len));
                FUSE.set(Some(fuse));
                let outcome = catch_unwind(AssertUnwindSafe(|| match side {
                    None => {
                        order.remove(at);
                        balance::remove(&mut root, &mut path, None, 1);
                    }
                    Some(side) => {
                        order.insert(at + side as usize, 17);
                        let gap = path.down_to_gap(side);
                        balance::insert(&mut root, &mut path, gap, nodes.leaf(17), None);
                    }
                }));
                let has_burnt_down = FUSE.take().is_none();
                assert_eq!(outcome.is_err(), has_burnt_down);
                nodes.repair_and_check(root, order);
                if !has_burnt_down {
                    break;
                }
            }
        }
    });
}

#[test]
fn every_two_small_trees_can_be_joined_and_grow_by_at_most_a_level() {
    for_every_tree(if cfg!(miri) { 1 } else { 3 }, |left, shapes, limit| {
        let nodes = Nodes::<SummaryLink<Count>>::new(32, limit);
        for (right, side) in shapes.iter().flat_map(|right| [(right, Left), (right, Right)]) {
            let trees = [nodes.build(left, 0), nodes.build(right, left.len)];
            let root = balance::concat(
                side,
                trees[!side as usize],
                trees[side as usize],
                &mut Path::new(None),
            );
            let height = nodes.repair_and_check(root, 0..left.len + right.len);
            assert!(height <= 1 + left.height.max(right.height));
        }
    });
}

#[test]
fn every_small_tree_can_be_rebuilt_whole_or_below_any_level() {
    for_every_tree(0, |shape, _, limit| {
        let nodes = Nodes::<SummaryLink<Count>>::new(18, limit);
        let root = balance::rebuild(nodes.build(shape, 0));
        assert_eq!(nodes.repair_and_check(root, 0..shape.len) as usize, levels(shape.len));
        for kept in 1..4 {
            let mut root = nodes.build(shape, 0);
            balance::rebuild_below(&mut root, kept, |node| balance::rejoin(node, limit));
            assert!(
                nodes.repair_and_check(root, 0..shape.len) as usize <= kept + levels(shape.len)
            );
        }
    });
}

#[test]
fn a_rebuilt_tree_of_any_length_has_true_leans() {
    let nodes = Nodes::<Link>::new(600, 1);
    let mut chain = Shape::default();
    for len in 0..if cfg!(miri) { 9 } else { 600 } {
        let root = balance::rebuild(nodes.build(&chain, 0));
        assert_eq!(nodes.check(root, 0..len) as usize, levels(len));
        chain = Shape::of(&chain, &Shape::default());
    }
}

#[test]
fn the_check_notices_each_wrong_lean() {
    for_every_tree(3, |shape, _, limit| {
        let nodes = Nodes::<Link>::new(18, limit);
        for at in 0..shape.len {
            let root = nodes.build(shape, 0);
            let node = nodes.path_to(root, at).node().unwrap();
            let right = [Left, Right].map(|side| node.shortfall(side));
            for shortfalls in (0..=MAX_LEAN).flat_map(|a| (0..=MAX_LEAN).map(move |b| [a, b])) {
                for side in [Left, Right] {
                    node.set_branch(side, Branch::new(node.child(side), shortfalls[side as usize]));
                }
                assert_eq!(has_true_leans(root.map(Handle::view), limit), shortfalls == right);
            }
        }
    });
}

/// Shape does not depend on the leans. Here every node stores one that it has drawn at random.
#[test]
fn an_edit_of_a_tree_with_wrong_leans_keeps_every_node_in_order() {
    fn in_order(nodes: &Nodes<Link>, tree: Subtree<'_, Link>) -> Vec<usize> {
        tree.map_or(vec![], |node| {
            assert!(nodes.0[nodes.number(node)].is_linked());
            let [left, right] = [Left, Right].map(|side| in_order(nodes, node.child(side)));
            [left, vec![nodes.number(node)], right].concat()
        })
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let (nodes, shape) = (Nodes::<Link>::new(64, MAX_LEAN), Shape::sparsest(9, TALL_SIDES[2]));
    for _ in 0..if cfg!(miri) { 6 } else { 20_000 } {
        let (mut root, mut order) = (nodes.build(&shape, 0), Vec::from_iter(0..shape.len));
        for number in 0..shape.len {
            let node = nodes.path_to(root, number).node().unwrap();
            node.set_lean(Right, rng.isize(-MAX_LEAN..=MAX_LEAN));
        }
        let at = rng.usize(..shape.len);
        let mut path = nodes.path_to(root, at);
        match rng.u8(..3) {
            0 => {
                order.remove(at);
                balance::remove_and_step(&mut root, &mut path, 1);
            }
            1 => {
                order.insert(at, 63);
                let gap = path.down_to_gap(Left);
                balance::insert_and_follow(&mut root, &mut path, gap, nodes.leaf(63));
            }
            _ => balance::lift(&mut root, &mut path, 0, MAX_LEAN),
        }
        assert_eq!(in_order(&nodes, root), order);
    }
}

/// The heap takes a word with both low bits set for the header of a live block.
#[test]
fn no_word_of_an_avl_tree_has_both_low_bits_set() {
    let nodes = Nodes::<ParentLink>::new(2, 1);
    for (lean, side) in [(-1, Left), (0, Left), (1, Right)] {
        let node = nodes.leaf(0);
        nodes.leaf(1).set_child(side, Some(node));
        node.set_lean(Right, lean);
        let link = &nodes.0[0];
        // SAFETY: we have Access to our own link.
        let words = unsafe { [link.load_child(Left), link.load_child(Right), link.load_place()] };
        assert!(words.iter().all(|word| word.addr() & 0b11 != 0b11));
    }
}

/// N(H) = 1 + N(H − 1) + N(H − 1 − limit) is the fewest nodes that a tree of height H can have.
#[test]
fn no_tree_that_fits_in_memory_is_taller_than_three_times_a_balanced_one() {
    let mut fewest = vec![0_u128];
    while let Some(&len) = fewest.last().filter(|&&len| len <= u64::MAX.into()) {
        let (height, levels) = (fewest.len() - 1, (u128::BITS - len.leading_zeros()) as usize);
        assert!(height <= 3 * levels, "{len} nodes can be {height} high");
        fewest.push(1 + len + fewest[height.saturating_sub(MAX_LEAN as usize)]);
    }
    assert_eq!(Shape::sparsest(40, |_| Left).len as u128, fewest[40]);
}

/// The numbers of the deepest node, of both ends, and of the last of the root's shorter side.
fn landmarks(shape: &Shape) -> [usize; 4] {
    let (mut at, mut first) = (shape, 0);
    while let Some([left, right]) = at.children.as_deref().filter(|_| at.len > 1) {
        (at, first) = if at.lean() < 0 { (left, first) } else { (right, first + left.len + 1) };
    }
    let root = shape.children.as_ref().unwrap()[0].len;
    [first, 0, shape.len - 1, if shape.lean() < 0 { root + 1 } else { root - 1 }]
}

const TALL_SIDES: [fn(usize) -> Side; 3] =
    [|_| Left, |_| Right, |height| if height % 3 == 1 { Left } else { Right }];

#[test]
fn every_operation_works_on_the_sparsest_trees() {
    for (height, tall) in
        (if cfg!(miri) { 11..12 } else { 8..36 }).zip(TALL_SIDES.into_iter().rev().cycle())
    {
        let shape = Shape::sparsest(height, tall);
        let nodes = Nodes::<Link>::new(shape.len + 1, MAX_LEAN);
        for at in landmarks(&shape).into_iter().take(if cfg!(miri) { 1 } else { 4 }) {
            nodes.operate_at(&shape, at, shape.len);
        }
    }
}

#[test]
#[cfg(all(not(miri), target_pointer_width = "64"))]
fn two_word_links_can_be_edited_more_than_63_steps_down() {
    let shape = Shape::sparsest(66, TALL_SIDES[2]);
    let (len, [deepest, ..]) = (shape.len, landmarks(&shape));
    let nodes = Nodes::<Link>::new(len + 1, MAX_LEAN);
    let mut root = nodes.build(&shape, 0);
    let mut path = nodes.path_to(root, deepest);
    assert_eq!(path.depth(), 65);

    // This removal shortens every subtree on the way to the root, and the insertion undoes that.
    balance::remove_and_step(&mut root, &mut path, 1);
    nodes.check_path(&mut path, root, Some(deepest + 1));
    let mut path = nodes.path_to(root, deepest + 1);
    let gap = path.down_to_gap(Left);
    balance::insert_and_follow(&mut root, &mut path, gap, nodes.leaf(deepest));
    assert!(path.depth() > 63);
    nodes.check_path(&mut path, root, Some(deepest));

    let mut path = nodes.path_to(root, deepest);
    let after = balance::split_off(&mut root, &mut path);
    nodes.check(balance::concat(Right, root, after, &mut path), 0..len);

    let mut root = nodes.build(&shape, 0);
    let mut path = nodes.path_to(root, deepest);
    balance::lift(&mut root, &mut path, 0, MAX_LEAN);
    nodes.check(root, 0..len);
}
