//! The policy that splays. Each search leaves its node, and so the path, at the root.

mod sweep;
mod window;

use core::cmp::Ordering;
use core::iter::successors;

pub(super) use window::Window;

use super::core::{Core, Editor};
use super::policy::{Policy, Strategy};
use super::walker::Walker;
use crate::balance::{self, levels};
use crate::link::{Handle, Height, LinkKind, Node, Side, Subtree, Tree};
use crate::walk::{Compare, Ends, RangeCompare, Test, routines};
use sweep::Sweep;

/// Splay on every keyed operation, exactly as the textbook does. The default.
///
/// The element last used is the root, and the cost of a small working set does not depend on the
/// size of the tree. But keys that come in order make a chain, and the next search may walk all of
/// it: a call is O(log n) only when amortised. Choose it for those exact shapes. Most programs want
/// [`Adaptive`](crate::Adaptive).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Always;

impl Policy for Always {}

/// The greatest depth that a walk reaches without splaying. A splay amortises any longer descent.
pub(super) const DEEPEST: usize = 63;

#[expect(private_interfaces, reason = "only the engine can make an `Editor`")]
impl Strategy for Always {
    type State = ();
    const INITIAL: () = ();
    type CursorState = [Sweep; 2];
    const MAX_LEAN: Option<Height> = None;

    #[inline]
    fn walked<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, bottom: Handle<'a, L>) {
        routines::splay_from_below(tree.root_slot(), bottom);
    }

    #[inline(always)]
    fn find<L: LinkKind>(tree: &mut Editor<'_, L, Self>, cmp: impl Compare<L>) -> Tree<L> {
        routines::splay_to_key(tree.root_slot(), cmp).filter(|order| order.is_eq())?;
        tree.root().map(Handle::raw)
    }

    #[inline]
    fn find_bound<L: LinkKind>(
        tree: &mut Editor<'_, L, Self>,
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        routines::splay_to_bound(side, tree.root_slot(), within).map(Handle::raw)
    }

    #[inline(always)]
    fn seek<L: LinkKind>(tree: &mut Editor<'_, L, Self>, cmp: impl Compare<L>) {
        match routines::splay_to_key(tree.root_slot(), cmp).unwrap_or(Ordering::Less) {
            Ordering::Equal => _ = tree.restart(),
            // All that `attach` needs to know is the side of the root.
            order => tree.path.leave_facing(Side::of(order)),
        }
    }

    #[inline]
    fn seek_bound<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side, within: impl Test<L>) {
        let (root, path) = tree.parts();
        path.restart(routines::splay_to_bound(side, root, within));
    }

    #[inline(always)]
    fn seek_end<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side) {
        routines::splay_to_end(side, tree.root_slot());
        tree.restart();
    }

    #[inline]
    fn seek_node<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        routines::splay_from_below(tree.root_slot(), node);
        tree.restart();
    }

    fn seek_among<L: LinkKind>(
        tree: &mut Editor<'_, L, Self>,
        is_beyond: impl FnMut(Node<L>, Side) -> bool,
        address: usize,
    ) -> Option<()> {
        let is_wanted = |node: Handle<'_, L>| node.raw().addr().get() == address;
        let (mut ends, mut side) = (Ends::new(), Side::Left);
        ends.0[0].clone_from(&tree.path);
        let mut window = Window::widen(tree.root_slot(), &mut ends, is_beyond);
        loop {
            if ends.0[side as usize].node().is_some_and(is_wanted) {
                tree.path.clone_from(&ends.0[side as usize]);
            }
            let next = ends.next(side, DEEPEST);
            let node = next.or_else(|| window.next(tree.root_slot(), &mut ends, side))?;
            if is_wanted(node) {
                if next.is_none() {
                    // A window leaves its node at the root, or as the root's right child.
                    tree.restart().descend(|at, _| (at != node).then_some(Side::Right));
                }
                return Some(());
            }
            side = !side;
        }
    }

    #[inline]
    fn step<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side) {
        tree.cursor_state[side as usize].pop(side, tree.path.node());
        let next = routines::splay_to_neighbour(side, tree.root_slot());
        tree.cursor_state[!side as usize].push(!side, next);
        tree.path.restart(next);
    }

    #[inline]
    fn neighbour<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, side: Side) -> Subtree<'a, L> {
        let root = tree.root()?;
        match successors(root.child(side), |node| node.child(!side)).zip(1..=DEEPEST + 1).last()? {
            (neighbour, ..=DEEPEST) => Some(neighbour),
            _ => routines::neighbour_to_child(side, root),
        }
    }

    #[inline(always)]
    fn attach<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        routines::add_root(tree.path.side(), tree.root_slot(), node);
    }

    #[inline]
    fn attach_and_stay<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        Self::attach(tree, node);
        tree.restart();
    }

    #[inline]
    fn attach_fixed<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        let (root, path) = tree.parts();
        node.make_leaf();
        path.replace(root, Some(node));
    }

    #[inline]
    fn attach_beside<'a, L: LinkKind>(
        tree: &mut Editor<'a, L, Self>,
        side: Side,
        node: Handle<'a, L>,
    ) {
        routines::add_root(side, tree.root_slot(), node);
        let root = routines::splay_to_neighbour(!side, tree.root_slot());
        tree.cursor_state[side as usize].push(side, root);
    }

    #[inline(always)]
    fn take<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let (root, path) = tree.parts();
        if path.parent().is_none() {
            return routines::take_root(Side::Right, root);
        }
        // Only `seek_among` ends below the root. Splay a deep successor, to amortise the descent.
        if let Some(node) = path.node().filter(|node| node.child(Side::Left).is_some()) {
            let mut spine = successors(node.child(Side::Right), |node| node.child(Side::Left));
            if spine.nth(DEEPEST).is_some() {
                routines::neighbour_to_child(Side::Right, node);
            }
        }
        balance::unlink(root, path);
        tree.repair_from(tree.path.parent());
    }

    #[inline]
    fn take_and_step<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let before_another = tree.root().filter(|root| root.child(Side::Right).is_some());
        tree.cursor_state[Side::Right as usize].pop(Side::Right, before_another);
        routines::take_root(Side::Right, tree.root_slot());
        let next = before_another.and(tree.root());
        tree.path.restart(next);
    }

    #[inline(always)]
    fn take_end<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side) {
        routines::take_root(!side, tree.root_slot());
    }

    fn raise<L: LinkKind>(_: &mut Editor<'_, L, Self>) {}

    fn split_off<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>) -> Subtree<'a, L> {
        let first = tree.path.node()?;
        *tree.root_slot() = first.child(Side::Left).map(Handle::make_root);
        first.set_child(Side::Left, None);
        Some(first)
    }

    fn concat<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, side: Side, other: Subtree<'a, L>) {
        *tree.root_slot() = routines::join(side, tree.root(), other);
    }

    fn freeze<L: LinkKind>(root: &mut Subtree<'_, L>, levels: usize) {
        balance::rebuild_below(root, levels, Some);
    }

    /// It only reads, unless a path is long. So a walk leaves a shallow tree as it was.
    #[inline]
    fn walk<L: LinkKind>(core: &mut Core<L, Self>, mut cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        let long = DEEPEST.min(3 * levels(core.len()));
        let (mut walker, mut cursor) =
            (Walker { ends: Ends::new(), splaying: None }, core.cursor());
        let window = cursor.edit(|tree| {
            let (path, mut order) = (&mut walker.ends.0[0], Ordering::Less);
            path.restart(tree.root().map(Handle::view));
            path.descend(|node, depth| {
                order = cmp(node.raw(), None);
                let side = Side::of(order);
                (order.is_ne() && depth < DEEPEST && node.child(side).is_some()).then_some(side)
            });
            if path.depth() >= long {
                // Replay the recorded turns to the splay, so that no node is compared twice.
                let mut known = path.climb_to_root().map(Side::ordering).chain([order]);
                let cmp = |node| known.next().unwrap_or_else(|| cmp(node, None));
                order = routines::splay_to_key(tree.root_slot(), cmp).unwrap_or(order);
                path.restart(tree.root().map(Handle::view));
            }
            if order.is_ne() {
                path.restart(None);
            }
            let is_beyond = |node, side: Side| cmp(node, Some(side)) == (!side).ordering();
            Window::widen(tree.root_slot(), &mut walker.ends, is_beyond)
        });
        walker.splaying = Some((cursor.into_core(), window));
        walker
    }
}
