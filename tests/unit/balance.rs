//! Every small tree through every operation on leans, and the sparsest large ones.

extern crate std;

use core::cell::Cell;
use core::ptr::NonNull;
use std::rc::Rc;
use std::vec::Vec;
use std::{format, vec};

use crate::balance::{self, Slack, has_true_leans, levels, waiting};
use crate::link::{Handle, Height, LinkKind, Scope, Side, Subtree, Words};
use crate::summary::repair::repair;
use crate::summary::{Count, Summary};
use crate::walk::{Path, Turns};
use crate::{Link, SummaryLink};

use Side::{Left, Right};

std::thread_local! {
    pub(crate) static LIMIT: Cell<Height> = const { Cell::new(balance::LIMIT) };
}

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

    /// Every shape of up to `most` nodes in which no lean is over `limit`, but perhaps the root's.
    fn all(most: usize, limit: Height) -> Vec<Shape> {
        let mut by_len = vec![vec![Shape::default()]];
        for len in 1..=most {
            let valid = |len: usize| by_len[len].iter().filter(|shape| shape.lean().abs() <= limit);
            let pairs = |len_left| {
                valid(len_left).flat_map(move |left| {
                    valid(len - 1 - len_left).map(|right| Shape::of(left, right))
                })
            };
            let shapes = (0..len).flat_map(pairs).collect();
            by_len.push(shapes);
        }
        by_len.concat()
    }

    /// The shape of this height with the fewest nodes. `tall` gives the taller side at each height.
    fn sparsest(height: usize, tall: fn(usize) -> Side) -> Shape {
        let mut shapes = vec![Shape::default()];
        for height in 1..=height {
            let pair = [&shapes[height - 1], &shapes[height.saturating_sub(7)]];
            shapes.push(Shape::of(pair[tall(height) as usize], pair[!tall(height) as usize]));
        }
        shapes.pop().unwrap()
    }
}

/// Nodes that are numbered by their place in an array.
struct Nodes<L>(Vec<L>);

/// A link, and what a repair must leave in it.
trait Checked: LinkKind {
    fn summary_of(len: usize) -> Self::Summary;
}

impl Checked for Link {
    fn summary_of(_: usize) {}
}

impl Checked for SummaryLink<Count> {
    fn summary_of(len: usize) -> Count {
        (1..len).fold(Count::ONE, |count, _| Count::join(count, Count::ONE))
    }
}

impl<L: Checked> Nodes<L> {
    fn new(len: usize) -> Self {
        Nodes((0..len).map(|_| L::default()).collect())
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

    /// A tree of the nodes from `first` on. A root that leans too far is exempt.
    fn build(&self, shape: &Shape, first: usize) -> Subtree<'_, L> {
        let [left, right] = &**shape.children.as_ref()?;
        let node = self.leaf(first + left.len);
        node.set_child(Left, self.build(left, first));
        node.set_child(Right, self.build(right, first + left.len + 1));
        node.set_lean(Right, Some(shape.lean()).filter(|lean| lean.abs() <= LIMIT.get()));
        repair(Some(node));
        Some(node)
    }

    /// A path to a node, or if it is absent to the gap where it would be.
    fn path_to<'a>(&self, root: Subtree<'a, L>, number: usize) -> Path<'a, L> {
        let mut path = Path::new(root);
        path.search(|node| node.addr().cmp(&NonNull::from(&self.0[number]).addr()));
        path
    }

    /// Repairs a tree as the engine would, checks all of it by recursion, and gives its height.
    fn check<'a>(
        &self,
        [root, lowest]: [Subtree<'a, L>; 2],
        numbers: impl IntoIterator<Item = usize>,
        waiting: usize,
    ) -> Height {
        repair(lowest);
        repair(root);
        let mut numbers = numbers.into_iter();
        let (height, _) = self.check_below(root, None, &mut numbers, waiting > 0);
        assert_eq!(numbers.next(), None, "a node is missing");
        assert!(has_true_leans(root.map(Handle::view), LIMIT.get(), waiting));
        height
    }

    /// Gives the height, without waiting nodes, and the length.
    fn check_below<'a>(
        &self,
        tree: Subtree<'a, L>,
        parent: Subtree<'a, L>,
        numbers: &mut impl Iterator<Item = usize>,
        may_wait: bool,
    ) -> (Height, usize) {
        let Some(node) = tree else { return (0, 0) };
        assert!(!L::HAS_PARENT || node.parent() == parent);
        let left = self.check_below(node.child(Left), tree, numbers, false);
        assert_eq!(Some(self.number(node)), numbers.next());
        let right = self.check_below(node.child(Right), tree, numbers, may_wait);
        let len = left.1 + 1 + right.1;
        assert!(
            !L::HAS_SUMMARY
                || !node.is_marked() && node.summary(Scope::Subtree) == L::summary_of(len)
        );
        match node.lean(Right) {
            Some(lean) => assert!(lean == right.0 - left.0 && lean.abs() <= LIMIT.get()),
            None if may_wait => return (0, len),
            None => assert!(parent.is_none()),
        }
        (1 + left.0.max(right.0), len)
    }

    /// Checks that a path is at this node, and leads back to the root.
    fn check_path<'a>(&self, path: &mut Path<'a, L>, root: Subtree<'a, L>, number: Option<usize>) {
        assert_eq!(path.node().map(|node| self.number(node)), number);
        let mut below = path.node();
        while let Some((node, side)) = path.up() {
            assert!(node.child(side) == below);
            below = Some(node);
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
        for slack in [Slack::Tight, Slack::Loose] {
            let (mut root, mut path) = start();
            let lowest = balance::remove(&mut root, &mut path, slack);
            self.check([root, lowest], others(len), 0);
        }

        let (mut root, mut path) = start();
        let lowest = balance::remove_and_step(&mut root, &mut path);
        self.check([root, lowest], others(len), 0);
        self.check_path(&mut path, root, Some(at + 1).filter(|&next| next < len));

        for side in [Left, Right] {
            let place = at + side as usize;
            let order = || (0..place).chain([spare]).chain(place..len);
            let (mut root, mut path) = start();
            path.down_to_gap(side);
            balance::insert_and_stay(&mut root, &mut path, self.leaf(spare));
            self.check([root, path.node()], order(), 0);
            self.check_path(&mut path, root, Some(spare));

            let ((mut root, mut path), leaf) = (start(), self.leaf(spare));
            let old_root = root;
            path.down_to_gap(side);
            root.unwrap().set_lean(Left, None);
            balance::insert(&mut root, &mut path, leaf);
            self.check([root, Some(leaf)], order(), 0);
            assert!(root == old_root);
        }

        for highest in 0..3 {
            let (mut root, mut path) = start();
            balance::lift(&mut root, &mut path, highest);
            self.check([root, None], 0..len, 0);
        }

        let (mut root, mut path) = start();
        balance::raise(&mut root, &mut path);
        self.check([root, None], 0..len, 0);
        assert_eq!(root.map(|root| self.number(root)), Some(at));

        let (mut root, mut path) = start();
        let after = balance::split_off(&mut root, &mut path);
        self.check([root, None], 0..at, 0);
        self.check([after, None], at..len, 0);
        self.check([balance::concat(Left, after, root), None], 0..len, 0);
    }
}

/// Each limit, with the most nodes in the trees that are tried under it. The first shows that an AVL
/// tree stays one.
const SIZES: [(Height, usize); 4] =
    if cfg!(miri) { [(1, 0), (2, 3), (3, 0), (6, 0)] } else { [(1, 13), (2, 11), (3, 10), (6, 9)] };

fn for_every_tree(smaller_by: usize, test: impl Fn(&Shape, &[Shape])) {
    for (limit, most) in SIZES {
        LIMIT.set(limit);
        let shapes = Shape::all(most.saturating_sub(smaller_by), limit);
        for shape in &shapes {
            let outcome =
                std::panic::catch_unwind(core::panic::AssertUnwindSafe(|| test(shape, &shapes)));
            assert!(outcome.is_ok(), "{}", format!("under the limit {limit}: {shape:?}"));
        }
    }
}

#[test]
fn every_operation_at_every_node_of_every_small_tree_keeps_leans_and_summaries_true() {
    let (plain, counted) = (Nodes::<Link>::new(16), Nodes::<SummaryLink<Count>>::new(16));
    for_every_tree(0, |shape, _| {
        for at in 0..shape.len {
            plain.operate_at(shape, at, 15);
            counted.operate_at(shape, at, 15);
        }
    });
}

#[test]
fn every_two_small_trees_can_be_joined_and_grow_by_at_most_a_level() {
    let nodes = Nodes::<SummaryLink<Count>>::new(32);
    for_every_tree(if cfg!(miri) { 1 } else { 3 }, |left, shapes| {
        for (right, side) in shapes.iter().flat_map(|right| [(right, Left), (right, Right)]) {
            let trees = [nodes.build(left, 0), nodes.build(right, left.len)];
            let root = balance::concat(side, trees[!side as usize], trees[side as usize]);
            let height = nodes.check([root, None], 0..left.len + right.len, 0);
            assert!(height <= 1 + left.height.max(right.height));
        }
    });
}

#[test]
fn every_small_tree_can_be_rebuilt_whole_or_below_any_level() {
    let nodes = Nodes::<SummaryLink<Count>>::new(16);
    for_every_tree(0, |shape, _| {
        let root = balance::rebuild(nodes.build(shape, 0));
        assert_eq!(nodes.check([root, None], 0..shape.len, 0) as usize, levels(shape.len));
        for kept in 0..4 {
            let mut root = nodes.build(shape, 0);
            balance::rebuild_below(&mut root, kept, balance::rejoin);
            assert!(
                nodes.check([root, None], 0..shape.len, 0) as usize <= kept + levels(shape.len)
            );
        }
    });
}

#[test]
fn a_rebuilt_tree_of_any_length_has_true_leans() {
    let nodes = Nodes::<Link>::new(600);
    let mut chain = Shape::default();
    for len in 0..if cfg!(miri) { 9 } else { 600 } {
        let root = balance::rebuild(nodes.build(&chain, 0));
        assert_eq!(nodes.check([root, None], 0..len, 0) as usize, levels(len));
        chain = Shape::of(&chain, &Shape::default());
    }
}

#[test]
fn every_small_queue_can_gain_or_lose_any_node_while_others_wait() {
    let nodes = Nodes::<SummaryLink<Count>>::new(32);
    for_every_tree(3, |shape, _| {
        for count in [0, 1, 2, 15].into_iter().filter(|_| shape.lean().abs() <= LIMIT.get()) {
            let len = shape.len + count;
            let last = |root| len.checked_sub(1).and_then(|last| nodes.path_to(root, last).node());
            let start = |at| {
                let (mut root, mut waiting) = (nodes.build(shape, 0), 0);
                for number in shape.len..len {
                    let last =
                        number.checked_sub(1).and_then(|last| nodes.path_to(root, last).node());
                    let node = nodes.leaf(number);
                    waiting::insert(&mut root, &mut Path::new(None), last, node, &mut waiting);
                    repair(Some(node));
                }
                (root, nodes.path_to(root, at), waiting)
            };
            for at in (0..=len).step_by(if cfg!(miri) { 8 } else { 1 }) {
                let ((mut root, mut path, mut waiting), node) = (start(at), nodes.leaf(31));
                if at < len {
                    path.down_to_gap(Left)
                } else {
                    path.restart(None)
                }
                let last = last(root);
                waiting::insert(&mut root, &mut path, last, node, &mut waiting);
                nodes.check([root, Some(node)], (0..at).chain([31]).chain(at..len), waiting);
                assert!(waiting < 16);

                if at == len {
                    continue;
                }
                let (mut root, mut path, mut waiting) = start(at);
                let lowest = waiting::remove(&mut root, &mut path, &mut waiting);
                nodes.check([root, lowest], (0..len).filter(|&number| number != at), waiting);
            }
        }
    });
}

#[test]
fn the_check_notices_each_wrong_lean() {
    let nodes = Nodes::<Link>::new(16);
    for_every_tree(3, |shape, _| {
        for at in 0..shape.len {
            let root = nodes.build(shape, 0);
            let node = nodes.path_to(root, at).node().unwrap();
            let right = node.lean(Right);
            for lean in (-6..=6).map(Some).chain([None]) {
                node.set_lean(Right, lean);
                let is_allowed = lean == right || lean.is_none() && Some(node) == root;
                assert_eq!(has_true_leans(root.map(Handle::view), LIMIT.get(), 0), is_allowed);
            }
        }
    });
}

#[test]
fn the_leans_of_an_avl_tree_leave_both_words_even() {
    let nodes = Nodes::<Link>::new(1);
    for lean in -1..=1 {
        nodes.leaf(0).set_lean(Right, Some(lean));
        // SAFETY: we have Access to our own link.
        let words = [Left, Right].map(|side| unsafe { nodes.0[0].load_child(side) });
        assert_eq!(words.map(|word| word.addr() & 1), [0, 0]);
    }
}

/// N(H) = 1 + N(H − 1) + N(H − 1 − limit) is the fewest nodes that a tree of height H can have.
#[test]
fn no_tree_that_fits_in_memory_is_taller_than_three_times_a_balanced_one() {
    let mut fewest = vec![0_u128];
    while let Some(&len) = fewest.last().filter(|&&len| len <= u64::MAX.into()) {
        let (height, levels) = (fewest.len() - 1, (u128::BITS - len.leading_zeros()) as usize);
        assert!(height <= 3 * levels, "{len} nodes can be {height} high");
        // A link has at least two words. The root may be exempt, and a path may end in a gap.
        if len <= (usize::MAX / size_of::<Link>()) as u128 {
            assert!(height + 2 <= Turns::CAPACITY);
        }
        fewest.push(1 + len + fewest[height.saturating_sub(balance::LIMIT as usize)]);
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
        let nodes = Nodes::<Link>::new(shape.len + 1);
        for at in landmarks(&shape).into_iter().take(if cfg!(miri) { 1 } else { 4 }) {
            nodes.operate_at(&shape, at, shape.len);
        }
    }
}

#[test]
#[cfg(not(miri))]
fn two_word_links_can_be_edited_more_than_63_steps_down() {
    let shape = Shape::sparsest(66, TALL_SIDES[2]);
    let (len, [deepest, ..]) = (shape.len, landmarks(&shape));
    let nodes = Nodes::<Link>::new(len + 1);
    let mut root = nodes.build(&shape, 0);
    let mut path = nodes.path_to(root, deepest);
    assert_eq!(path.depth(), 65);

    // This removal shortens every subtree on the way to the root, and the insertion undoes that.
    balance::remove_and_step(&mut root, &mut path);
    nodes.check_path(&mut path, root, Some(deepest + 1));
    let mut path = nodes.path_to(root, deepest);
    balance::insert_and_stay(&mut root, &mut path, nodes.leaf(deepest));
    assert!(path.depth() > 63);
    nodes.check_path(&mut path, root, Some(deepest));

    let mut path = nodes.path_to(root, deepest);
    let after = balance::split_off(&mut root, &mut path);
    nodes.check([balance::concat(Right, root, after), None], 0..len, 0);

    let mut root = nodes.build(&shape, 0);
    let mut path = nodes.path_to(root, deepest);
    balance::lift(&mut root, &mut path, 0);
    nodes.check([root, None], 0..len, 0);
}
