//! The engine that keeps leans, and the policy that adds nothing to it.

use core::mem;

use super::policy::{Editor, Engine, Goal, Policy, Shallow, Strategy};
use crate::balance;
use crate::link::{Handle, Height, LinkKind, Side, Subtree};
use crate::walk::{Compare, Path};

/// Keep the tree balanced. A lookup writes nothing, and only `drain` and `into_iter` splay.
///
/// It is an AVL tree, so its height is under 1.45 log₂(n + 2), and each keyed call is O(log n) in
/// the worst case.
///
/// Under an `RwLock`, readers use [`as_frozen`](crate::SplayTree::as_frozen), and the link must be
/// an atomic one, such as `AtomicLink`. The tree itself is two words.
///
/// ```
/// # use std::sync::RwLock;
/// # use splaylink::{AtomicLink, Balanced, SplayTree, adapter};
/// # struct Page { number: u32, link: AtomicLink }
/// # adapter! { struct ByNumber for Page { link: AtomicLink } key: u32 = |page| page.number; }
/// static PAGES: RwLock<SplayTree<ByNumber, Box<Page>, Balanced>> = RwLock::new(SplayTree::new());
///
/// PAGES.write().unwrap().insert(Box::new(Page { number: 7, link: AtomicLink::new() })).unwrap();
/// assert!(PAGES.read().unwrap().as_frozen().find(&7).is_some());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Balanced;

impl Policy for Balanced {}
impl Shallow for Balanced {}

impl Strategy for Balanced {
    type Engine = Balancer<1, 1>;
    type State = ();
    const INITIAL: () = ();
}

/// The engine whose trees have no lean over `LIMIT`. A removal lets a lean grow to `SLACK`, and an
/// insertion to 1.
#[derive(Default)]
pub(crate) struct Balancer<const LIMIT: Height, const SLACK: Height>;

impl<const LIMIT: Height, const SLACK: Height> Engine for Balancer<LIMIT, SLACK> {
    const LIMIT: Option<Height> = Some(LIMIT);

    #[inline]
    fn seek<L: LinkKind>(tree: Editor<'_, '_, L>, cmp: impl Compare<L>) -> Option<Side> {
        tree.path.restart(*tree.root);
        tree.path.search(cmp)
    }

    #[inline]
    fn seek_end<L: LinkKind>(tree: Editor<'_, '_, L>, side: Side) {
        tree.path.restart(*tree.root);
        tree.path.down_to_end(side);
    }

    #[inline]
    fn seek_node<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, node: Handle<'a, L>) {
        tree.path.restart(Some(node));
    }

    #[inline(always)]
    fn step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>, side: Side) {
        tree.path.step(side);
    }

    #[inline(always)]
    fn attach<'a, L: LinkKind>(
        &mut self,
        tree: Editor<'_, 'a, L>,
        side: Side,
        leaf: Handle<'a, L>,
        goal: Goal,
    ) {
        let old = tree.path.node();
        let gap = if goal == Goal::Old { tree.path.down_to_gap(side) } else { side };
        if goal == Goal::Anywhere {
            balance::insert(tree.root, tree.path, gap, leaf, None);
        } else if L::HAS_PARENT {
            // The path goes to its goal first, in case `Summary::join` panics.
            let goal = Path::new(if goal == Goal::Old { old } else { Some(leaf) });
            balance::insert(tree.root, &mut mem::replace(tree.path, goal), gap, leaf, None);
        } else {
            balance::insert_and_follow(tree.root, tree.path, gap, leaf);
            if goal == Goal::Old {
                tree.path.step(!side);
            }
        }
    }

    #[inline(always)]
    fn take<L: LinkKind>(tree: Editor<'_, '_, L>, end: Option<Side>) {
        balance::remove(tree.root, tree.path, end, SLACK);
    }

    #[inline(always)]
    fn take_and_step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>) {
        balance::remove_and_step(tree.root, tree.path, SLACK);
    }

    fn split_off<'a, L: LinkKind>(tree: Editor<'_, 'a, L>) -> Subtree<'a, L> {
        balance::split_off(tree.root, tree.path)
    }

    fn concat<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, side: Side, other: Subtree<'a, L>) {
        *tree.root = balance::concat(side, *tree.root, other, tree.path);
    }
}
