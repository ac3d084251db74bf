//! A policy is one of the two engines, and what it remembers beside the root.

use core::panic::RefUnwindSafe;
use core::ptr::NonNull;

use crate::link::{Handle, Height, LinkKind, Side, Subtree, Tree};
use crate::walk::{self, Compare, Path, Test};

/// How a tree chooses its shape: [`Adaptive`](crate::Adaptive), [`Balanced`](crate::Balanced) or
/// [`Always`](crate::Always). The tree inside a queue has [`Queued`](crate::Queued). Sealed.
///
/// The README starts with which to choose, and each one's page has its rules.
/// Under all but `Always`, a keyed call is O(log n) at worst.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a policy",
    note = "write `Adaptive`, `Balanced` or `Always`"
)]
#[expect(private_bounds, reason = "the private supertrait seals it")]
pub trait Policy: Strategy + 'static {}

/// A policy that bounds the height. Other crates cannot name this trait.
#[diagnostic::on_unimplemented(
    message = "a tree under `{Self}` may be too deep to read as a frozen one",
    note = "write `Balanced` or `Adaptive` as its policy, or call `freeze`"
)]
pub trait Shallow: Policy {}

/// Where an insertion leaves the path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// It will not be used again.
    Anywhere,
    /// At the new node.
    New,
    /// Where it was.
    Old,
}

/// What an engine works on: a tree, and a path in it.
pub(crate) struct Editor<'r, 'a, L: LinkKind> {
    pub(super) root: &'r mut Subtree<'a, L>,
    pub(super) path: &'r mut Path<'a, L>,
}

/// The operations that a splay tree and a balanced tree do differently. Each works at the path's
/// node. A value of the type is what a cursor keeps between its steps.
pub(crate) trait Engine: Default + Unpin + RefUnwindSafe {
    /// The greatest lean in its trees, or `None` if they have any shape and keep no leans.
    const LIMIT: Option<Height>;

    /// Goes to a node for which `cmp` says `Equal`. Failing that, it goes to the last node that it
    /// compared, and returns the side of that on which the target belongs.
    fn seek<L: LinkKind>(tree: Editor<'_, '_, L>, cmp: impl Compare<L>) -> Option<Side>;

    /// Goes to the outermost node on `side`.
    fn seek_end<L: LinkKind>(tree: Editor<'_, '_, L>, side: Side);

    /// Goes to a node of the tree. Links have parents.
    fn seek_node<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, node: Handle<'a, L>);

    /// Goes to the neighbour on `side`, or else nowhere.
    fn step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>, side: Side);

    /// Adds `leaf` as the neighbour on `side`, or as the root of an empty tree. Unless the goal is
    /// `Old`, `side` is what `seek` has just returned.
    fn attach<'a, L: LinkKind>(
        &mut self,
        tree: Editor<'_, 'a, L>,
        side: Side,
        leaf: Handle<'a, L>,
        goal: Goal,
    );

    /// Takes out the node. `end` may name a side on which it is known to be the outermost. The path
    /// will not be used again.
    fn take<L: LinkKind>(tree: Editor<'_, '_, L>, end: Option<Side>);

    /// Takes out the node, and goes to its successor.
    fn take_and_step<L: LinkKind>(&mut self, tree: Editor<'_, '_, L>);

    /// Cuts off the node and all that are after it, and gives them as a tree.
    fn split_off<'a, L: LinkKind>(tree: Editor<'_, 'a, L>) -> Subtree<'a, L>;

    /// Joins another tree to the end on `side`. The path will not be used again.
    fn concat<'a, L: LinkKind>(tree: Editor<'_, 'a, L>, side: Side, other: Subtree<'a, L>);
}

/// A node that a policy remembers. A policy's state is the same type for every kind of link.
pub(crate) type Remembered = Option<NonNull<()>>;

/// What a policy adds to its engine. `Balanced` overrides no method. A method that changes the tree
/// leaves the repair of summaries to its caller.
pub(crate) trait Strategy: Sized {
    type Engine: Engine;
    const SPLAYS: bool = Self::Engine::LIMIT.is_none();

    /// What it keeps in each tree.
    type State;
    const INITIAL: Self::State;

    /// Looks up a node for which `cmp` says `Equal`.
    #[inline]
    fn find<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        _: &Self::State,
        cmp: impl Compare<L>,
    ) -> Tree<L> {
        walk::find(*root, cmp)
    }

    /// Looks up the lower bound if `side` is `Right`, and the upper bound if it is `Left`.
    #[inline]
    fn find_bound<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        _: &Self::State,
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        walk::bound(*root, side, within)
    }

    /// Counts the node that `seek` found as a lookup. The path will not be used again.
    fn found<L: LinkKind>(_: Editor<'_, '_, L>, _: &Self::State) {}

    /// The outermost node on `side`, if it remembers that.
    fn end(_: &Self::State, _side: Side) -> Option<Remembered> {
        None
    }

    /// Hears that `new` is being added on `side` of `neighbour`, or to an empty tree.
    fn adding<L>(_: &mut Self::State, _neighbour: Tree<L>, _side: Side, _new: NonNull<L>) {}

    /// Hears that `old` is about to leave. If that is the end on a side, `heir` gives the node that
    /// will be the end there.
    fn removing<L>(_: &mut Self::State, _old: NonNull<L>, _heir: impl FnMut(Side) -> Tree<L>) {}

    /// The state for a tree that has gained or lost many nodes at once.
    fn state_for<L: LinkKind>(_root: Subtree<'_, L>) -> Self::State {
        Self::INITIAL
    }
}
