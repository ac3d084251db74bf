//! The engine that splays, and its policy. Each search leaves its node, and so the path, at the
//! root.

mod sweep;
mod window;

use core::iter::successors;

pub(super) use window::{DEEPEST, Window};

use super::policy::{Editor, Engine, Goal, Policy, Strategy};
use crate::balance;
use crate::link::{Handle, Height, LinkKind, Side, Subtree, Tree};
use crate::summary::repair::mark_to_root;
use crate::walk::{Compare, Path, Test, routines};
use sweep::Sweep;

/// Splay on every keyed operation, exactly as the textbook does. The default.
///
/// The element last used is the root, and the cost of a small working set does not depend on the
/// size of the tree. But keys that come in order make a chain, and the next search may walk all of
/// it: a call is O(log n) only when amortised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Always;

impl Policy for Always {}

impl Strategy for Always {
    type Engine = Splayer;
    type State = ();
    const INITIAL: () = ();

    #[inline]
    fn find<L: LinkKind>(root: &mut Subtree<'_, L>, (): &(), cmp: impl Compare<L>) -> Tree<L> {
        routines::splay_to_key(root, cmp).filter(|order| order.is_eq())?;
        root.map(Handle::raw)
    }

    #[inline]
    fn find_bound<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        (): &(),
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        routines::splay_to_bound(side, root, within).map(Handle::raw)
    }
}

/// The textbook's routines. A cursor keeps a count of the nodes that it has left on each side.
#[derive(Default)]
pub(crate) struct Splayer([Sweep; 2]);

impl Engine for Splayer {
    const LIMIT: Option<Height> = None;

    #[inline]
    fn seek<L: LinkKind>(tree: Editor<'_, '_, L>, cmp: impl Compare<L>) -> Option<Side> {
        let order = routines::splay_to_key(tree.root, cmp);
        tree.path.restart(*tree.root);
        order.map_or(Some(Side::Right), |order| order.is_ne().then_some(Side::of(order)))
    }

    #[inline(always)]
    fn seek_end<L: LinkKind>(tree: Editor<'_, '_, L>, side: Side) {
        tree.path.restart(routines::splay_to_end(side, tree.root));
    }

    #[inline]
    fn seek_node<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, node: Handle<'a, L>) {
        routines::splay_from_below(tree.root, node);
        tree.path.restart(Some(node));
    }

    #[inline]
    fn step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>, side: Side) {
        self.0[side as usize].pop(side, *tree.root);
        tree.path.restart(routines::splay_to_neighbour(side, tree.root));
        self.0[!side as usize].push(!side, tree.path.node());
    }

    #[inline]
    fn attach<'a, L: LinkKind>(
        &mut self,
        tree: Editor<'_, 'a, L>,
        side: Side,
        leaf: Handle<'a, L>,
        goal: Goal,
    ) {
        routines::add_root(side, tree.root, leaf);
        if goal == Goal::Old {
            self.0[side as usize].push(side, routines::splay_to_neighbour(!side, tree.root));
        }
        tree.path.restart(*tree.root);
    }

    #[inline(always)]
    fn take<L: LinkKind>(tree: Editor<'_, '_, L>, end: Option<Side>) {
        if tree.path.depth() == 0 {
            routines::take_root(!end.unwrap_or(Side::Left), tree.root)
        } else {
            take_below_root(tree.root, tree.path)
        }
    }

    #[inline]
    fn take_and_step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>) {
        let before_another = tree.root.filter(|top| top.child(Side::Right).is_some());
        self.0[Side::Right as usize].pop(Side::Right, before_another);
        routines::take_root(Side::Right, tree.root);
        tree.path.restart(before_another.and(*tree.root));
    }

    fn split_off<'a, L: LinkKind>(tree: Editor<'_, 'a, L>) -> Subtree<'a, L> {
        let first = tree.path.node()?;
        *tree.root = first.child(Side::Left).map(Handle::make_root);
        first.set_child(Side::Left, None);
        Some(first)
    }

    fn concat<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, side: Side, other: Subtree<'a, L>) {
        *tree.root = routines::join(side, *tree.root, other);
    }
}

/// Takes out the node that a search among equal keys has found, which is the only one that does not
/// end at the root.
fn take_below_root<'a, L: LinkKind>(root: &mut Subtree<'a, L>, path: &mut Path<'a, L>) {
    // Splay a deep successor, to amortise the descent.
    if let Some(node) = path.node().filter(|node| node.child(Side::Left).is_some()) {
        let mut spine = successors(node.child(Side::Right), |node| node.child(Side::Left));
        if spine.nth(DEEPEST).is_some() {
            routines::neighbour_to_child(Side::Right, node);
        }
    }
    balance::unlink(root, path, None);
    mark_to_root(path.node());
}
