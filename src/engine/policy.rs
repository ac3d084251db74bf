//! The decisions that a policy makes.

use core::panic::RefUnwindSafe;

use super::core::{Core, Editor};
use super::walker::Walker;
use crate::balance::{self, Slack};
use crate::link::{Handle, Height, LinkKind, Node, Side, Subtree, Tree};
use crate::walk::{Compare, Path, RangeCompare, Test};

/// How a tree chooses its shape: [`Adaptive`](crate::Adaptive), [`Balanced`](crate::Balanced) or
/// [`Always`](crate::Always). Sealed.
///
/// Each one's page has its rules. Under the first two a keyed call is O(log n) in the worst case.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a policy",
    note = "write `Adaptive`, `Balanced` or `Always`"
)]
#[expect(private_bounds, reason = "the private supertrait seals it")]
pub trait Policy: Strategy + 'static {}

/// What a policy decides. The default methods keep Lean, and `Balanced` overrides none of them.
///
/// They work at the editor's path. Their callers update the length.
#[expect(private_interfaces, reason = "only the engine can make an `Editor`")]
pub(crate) trait Strategy: Sized {
    /// What it keeps in each tree.
    type State;
    const INITIAL: Self::State;

    /// What it keeps in each cursor.
    type CursorState: Default + Unpin + RefUnwindSafe;

    /// The greatest lean in its trees, or `None` if they have any shape and keep no leans.
    const MAX_LEAN: Option<Height>;

    /// The number of a queue's [waiting](balance::waiting) nodes.
    fn waiting(_: &Self::State) -> usize {
        0
    }

    /// Called for each node that is removed singly, so that the state drops any pointer to it.
    fn forget<'a, L: LinkKind>(_: &mut Editor<'a, L, Self>, _: Handle<'a, L>) {}

    /// Records the node that `seek` found as a lookup. It may leave the path invalid.
    fn count_lookup<L: LinkKind>(_: &mut Editor<'_, L, Self>) {}

    /// Called with the deepest node of each path that a search by summary took. `Always` splays it.
    fn walked<'a, L: LinkKind>(_: &mut Editor<'a, L, Self>, _: Handle<'a, L>) {}

    /// Looks up a node for which `cmp` says `Equal`.
    #[inline(always)]
    fn find<L: LinkKind>(tree: &mut Editor<'_, L, Self>, cmp: impl Compare<L>) -> Tree<L> {
        tree.core().peek(cmp)
    }

    /// Looks up the lower bound if `side` is `Right`, and the upper bound if it is `Left`.
    #[inline(always)]
    fn find_bound<L: LinkKind>(
        tree: &mut Editor<'_, L, Self>,
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        tree.core().peek_bound(side, within)
    }

    /// Goes to a node for which `cmp` says `Equal`. Otherwise the path is at no node, and is ready
    /// for `attach`.
    #[inline(always)]
    fn seek<L: LinkKind>(tree: &mut Editor<'_, L, Self>, cmp: impl Compare<L>) {
        tree.restart().search(cmp);
    }

    /// Goes to what `find_bound` gives, or else nowhere.
    #[inline(always)]
    fn seek_bound<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side, within: impl Test<L>) {
        tree.restart().descend_to_bound(side, within);
    }

    /// Goes to the outermost node on `side`.
    #[inline(always)]
    fn seek_end<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side) {
        tree.restart().down_to_end(side);
    }

    /// Goes to a node of the tree. Links have parents.
    #[inline(always)]
    fn seek_node<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        tree.path.jump_to(Some(node));
    }

    /// Goes from a node to the one at `address`, if that has an equal key. It scans inwards from
    /// both ends of the run of equal keys, in turn.
    #[inline]
    fn seek_among<L: LinkKind>(
        tree: &mut Editor<'_, L, Self>,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
        address: usize,
    ) -> Option<()> {
        let (mut last, mut side) = (Path::new(None), Side::Left);
        last.clone_from(&tree.path);
        let (mut near, mut far) = (&mut tree.path, &mut last);
        for _ in 0..2 {
            near.down_to_edge(side, usize::MAX, &mut is_beyond);
            (near, far, side) = (far, near, !side);
        }
        while near.node()?.raw().addr().get() != address {
            if near.node() == far.node() {
                return None;
            }
            near.step(!side);
            (near, far, side) = (far, near, !side);
        }
        if side == Side::Right {
            tree.path.clone_from(&last);
        }
        Some(())
    }

    /// Goes from a node to its neighbour on `side`, or else nowhere.
    #[inline(always)]
    fn step<L: LinkKind>(tree: &mut Editor<'_, L, Self>, side: Side) {
        tree.path.step(side);
    }

    /// The node that `step` would reach.
    #[inline(always)]
    fn neighbour<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, side: Side) -> Subtree<'a, L> {
        tree.path.neighbour(side)
    }

    /// Adds a node where `seek` missed. It may leave the path invalid.
    #[inline(always)]
    fn attach<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        let (root, path) = tree.parts();
        balance::insert(root, path, node);
    }

    /// As `attach`, and goes to the node.
    #[inline(always)]
    fn attach_and_stay<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        let (root, path) = tree.parts();
        balance::insert_and_stay(root, path, node);
    }

    /// Adds a node in the gap at the path. It makes the root exempt, so that no rotation moves it.
    #[inline]
    fn attach_fixed<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        tree.root().inspect(|root| root.set_lean(Side::Left, None));
        Self::attach(tree, node);
    }

    /// Adds a node on `side` of the path's, and stays where it is.
    #[inline(always)]
    fn attach_beside<'a, L: LinkKind>(
        tree: &mut Editor<'a, L, Self>,
        side: Side,
        node: Handle<'a, L>,
    ) {
        let (root, path) = tree.parts();
        balance::insert_beside(root, path, side, node);
    }

    /// Takes out the path's node. It may leave the path invalid.
    #[inline(always)]
    fn take<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let (root, path) = tree.parts();
        let lowest = balance::remove(root, path, Slack::Tight);
        tree.repair_from(lowest);
    }

    /// Takes out the path's node, and goes to its successor.
    #[inline(always)]
    fn take_and_step<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let (root, path) = tree.parts();
        let lowest = balance::remove_and_step(root, path);
        tree.repair_from(lowest);
    }

    /// Takes out the outermost node on `side`, to which `seek_end` has gone.
    #[inline(always)]
    fn take_end<L: LinkKind>(tree: &mut Editor<'_, L, Self>, _side: Side) {
        Self::take(tree);
    }

    /// Makes the path's node the root.
    fn raise<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let (root, path) = tree.parts();
        balance::raise(root, path);
    }

    /// Cuts off the path's node and all that are after it, and gives them as a tree.
    fn split_off<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>) -> Subtree<'a, L> {
        let (root, path) = tree.parts();
        balance::split_off(root, path)
    }

    /// Joins another tree to the end on `side`.
    fn concat<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, side: Side, other: Subtree<'a, L>) {
        *tree.root_slot() = balance::concat(side, tree.root(), other);
    }

    /// Brings the height down to at most `2 * levels`, where `levels` is the least possible height.
    fn freeze<L: LinkKind>(_: &mut Subtree<'_, L>, _levels: usize) {}

    /// The nodes for which `cmp` says `Equal`.
    #[inline]
    fn walk<L: LinkKind>(core: &mut Core<L, Self>, cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        core.peek_walk(cmp)
    }
}
