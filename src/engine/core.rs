//! The root, the length and the policy's state, and the cursor through which they change.

use core::cell::Cell;
use core::mem;
use core::panic::RefUnwindSafe;
use core::ptr::NonNull;

use super::policy::{Editor, Strategy};
use crate::link::{Handle, HasParent, LinkKind, Node, Side, Subtree, Tree, View};
use crate::summary::repair::repair;
use crate::walk::{self, Compare, Path, Test};

/// The root of a tree that has Shape, and whose nodes are live and Summarised. `&mut self` gives
/// Access to write it, and `&self` to read.
pub(super) struct Root<L>(Cell<Tree<L>>);

// Caller code never sees the cell half-written.
impl<L> RefUnwindSafe for Root<L> {}

impl<L: LinkKind> Root<L> {
    #[inline]
    pub(super) fn get_mut(&mut self) -> &mut Subtree<'_, L> {
        // SAFETY: the nodes are live and Summarised, and `&mut self` gives Access.
        unsafe { Handle::from_root(self.0.get_mut()) }
    }

    /// The root, for lifting a hot node through `&self`.
    ///
    /// # Safety
    ///
    /// The caller writes through the result only while it has **Access** to write this tree.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) unsafe fn shared(&self) -> &Cell<Subtree<'_, L>> {
        // SAFETY: a handle is a transparent node, so the cells have one layout. The nodes are live
        // and Summarised, and `&self` gives Access to read them.
        unsafe { &*(&raw const self.0).cast() }
    }
}

/// A counted tree of claimed links.
///
/// Invariant: the tree has `len` nodes, and the core holds the Claim on each.
///
/// Dropping a core leaks its nodes: only the container around it knows how to free them.
pub(crate) struct Core<L, S: Strategy> {
    pub(super) root: Root<L>,
    pub(super) len: usize,
    pub(super) state: S::State,
}

// Caller code never sees the state half-written.
impl<L, S: Strategy> RefUnwindSafe for Core<L, S> {}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    pub(crate) const fn new() -> Self {
        Core { root: Root(Cell::new(None)), len: 0, state: S::INITIAL }
    }

    /// A core that takes over the Claims on a tree of `len` nodes.
    pub(super) fn holding(root: Subtree<'_, L>, len: usize) -> Self {
        Core { root: Root(Cell::new(root.map(Handle::raw))), len, state: S::state_for(root) }
    }

    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn root(&self) -> Option<View<'_, L>> {
        // SAFETY: the core's nodes are live and Summarised, and `&self` gives Access to read them.
        self.root.0.get().map(|root| unsafe { View::new(root) })
    }

    /// The outermost node on `side`. Writes nothing.
    #[inline]
    pub(crate) fn end(&self, side: Side) -> Tree<L> {
        match S::end(&self.state, side) {
            Some(end) => end.map(NonNull::cast),
            None => Some(walk::end(side, self.root()?).raw()),
        }
    }

    /// As [`walk::find`], and adapts the tree as the policy says.
    #[inline]
    pub(crate) fn find(&mut self, cmp: impl Compare<L>) -> Tree<L> {
        let found = S::find(self.root.get_mut(), &self.state, cmp);
        repair(*self.root.get_mut());
        found
    }

    /// As [`walk::bound`], and adapts the tree as the policy says.
    #[inline]
    pub(crate) fn find_bound(&mut self, side: Side, within: impl Test<L>) -> Tree<L> {
        let bound = S::find_bound(self.root.get_mut(), &self.state, side, within);
        repair(*self.root.get_mut());
        bound
    }

    /// A cursor that is nowhere.
    #[inline]
    pub(crate) fn cursor(&mut self) -> CoreCursor<'_, L, S> {
        CoreCursor { core: self, engine: Default::default(), path: Path::new(None) }
    }

    /// The tree's own pointer to a node, whatever the provenance of `node`.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline(always)]
    pub(crate) unsafe fn stored(&self, node: Node<L>) -> Node<L>
    where
        L: HasParent,
    {
        // SAFETY: the caller promises that the node is in this tree, so Handle holds for reading.
        // By Shape it is its parent's child, or else the root, so `stored` is `Some`.
        unsafe {
            debug_assert!(node.as_ref().is_linked(), "the element is in no tree");
            let place = View::new(node).place();
            let stored = place.map_or(self.root(), |place| place.node().child(place.side()));
            debug_assert!(stored.map(Handle::raw) == Some(node), "the element is not in this tree");
            // The addresses are equal. Saying so lets the compiler leave out the loads above.
            stored.unwrap_unchecked().raw().with_addr(node.addr())
        }
    }
}

/// A node that is in no tree, on its way into one.
///
/// Invariant (Claim): it holds the Claim on the node, which is a Summarised leaf, and stays live
/// and in place until a tree hands the Claim back.
pub(crate) struct Claimed<L>(Node<L>);

impl<L> Claimed<L> {
    /// # Safety
    ///
    /// The caller hands over such a **Claim**.
    #[inline]
    pub(crate) unsafe fn new(node: Node<L>) -> Self {
        Claimed(node)
    }

    #[inline]
    pub(crate) fn raw(&self) -> Node<L> {
        self.0
    }
}

impl<L: LinkKind> Claimed<L> {
    /// The node, for a tree that is about to link it.
    #[inline]
    pub(super) fn into_handle<'a>(self) -> Handle<'a, L> {
        // SAFETY: the Claim keeps the node live, Summarised and ours alone. A link that has just
        // been claimed has no children and no parent.
        unsafe { Handle::new(self.0) }
    }
}

/// A tree that is borrowed mutably, and a position in it, which that borrow keeps true.
///
/// It is at a node, or nowhere, which lies after the last node and before the first. The tree is
/// whole between its calls, so it may be leaked. With no parents it is large, so callers create it
/// first and then seek in place.
pub(crate) struct CoreCursor<'a, L: LinkKind, S: Strategy> {
    pub(super) core: &'a mut Core<L, S>,
    engine: S::Engine,
    pub(super) path: Path<'a, L>,
}

impl<'a, L: LinkKind, S: Strategy> CoreCursor<'a, L, S> {
    #[inline]
    pub(crate) fn core(&self) -> &Core<L, S> {
        self.core
    }

    #[inline]
    pub(crate) fn into_core(self) -> &'a mut Core<L, S> {
        self.core
    }

    #[inline]
    pub(crate) fn node(&self) -> Option<View<'_, L>> {
        self.path.node().map(Handle::view)
    }

    /// The tree, with the cursor's part of the engine, and the policy's state.
    #[inline]
    pub(super) fn parts(&mut self) -> (Editor<'_, 'a, L>, &mut S::Engine, &mut S::State) {
        // SAFETY: the core's nodes are live and Summarised, and its borrow gives Access for `'a`.
        let root = unsafe { Handle::from_root(self.core.root.0.get_mut()) };
        (Editor { root, path: &mut self.path }, &mut self.engine, &mut self.core.state)
    }

    #[inline]
    pub(super) fn editor(&mut self) -> Editor<'_, 'a, L> {
        self.parts().0
    }

    #[inline]
    pub(super) fn root(&mut self) -> Subtree<'a, L> {
        *self.editor().root
    }

    /// Repairs the summaries of the marked nodes. That calls `Summary::join`, which may panic, so
    /// it comes after every other invariant has been restored.
    #[inline]
    pub(super) fn repair(&mut self) {
        repair(self.root());
    }

    /// The end on `side`, if the policy remembers that.
    #[inline]
    pub(super) fn remembered_end(&self, side: Side) -> Option<Subtree<'a, L>> {
        // SAFETY: by Remembered the node is in the tree, whose borrow gives its Handle.
        Some(S::end(&self.core.state, side)?.map(|end| unsafe { Handle::new(end.cast()) }))
    }

    /// Empties the tree, and gives its nodes and their number.
    #[inline]
    pub(super) fn take_all(&mut self) -> (Subtree<'a, L>, usize) {
        self.core.state = S::INITIAL;
        (self.editor().root.take(), mem::take(&mut self.core.len))
    }
}
