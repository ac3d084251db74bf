//! The root, the length and the policy's state, and the one way to change them.

use core::cell::Cell;
use core::mem;
use core::panic::RefUnwindSafe;

use super::policy::Strategy;
use super::{Always, Queued};
use crate::link::{Handle, HasParent, LinkKind, Node, Subtree, Tree, View};
use crate::summary::repair::{mark_to_root, repair};
use crate::walk::Path;

/// A counted tree of claimed links.
///
/// Invariant: the tree has Shape and `len` nodes, each is Summarised, and the core holds the Claim
/// on each. `&mut self` gives Access to write, and `&self` to read.
///
/// Dropping a core leaks its nodes: only the container around it knows how to free them.
// The state comes last, so that `as_always` can read a queue's core as one under `Always`.
#[repr(C)]
pub(crate) struct Core<L, S: Strategy> {
    root: Cell<Tree<L>>,
    len: usize,
    state: S::State,
}

// Caller code never sees its cells half-written.
impl<L, S: Strategy> RefUnwindSafe for Core<L, S> {}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    pub(crate) const fn new() -> Self {
        Core { root: Cell::new(None), len: 0, state: S::INITIAL }
    }

    #[inline(always)]
    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn state(&self) -> &S::State {
        &self.state
    }

    #[inline(always)]
    pub(crate) fn root(&self) -> Option<View<'_, L>> {
        // SAFETY: the core's nodes are live and Summarised, and `&self` gives Access to read them.
        self.root.get().map(|root| unsafe { View::new(root) })
    }

    /// The root, for lifting a hot node through `&self`. The caller repairs any summaries.
    ///
    /// # Safety
    ///
    /// The caller has **Access** to write this tree while it uses the result.
    #[expect(clippy::mut_from_ref)]
    #[inline(always)]
    pub(super) unsafe fn root_mut(&self) -> &mut Subtree<'_, L> {
        // SAFETY: with Access to write, nothing else uses the cell or the links.
        unsafe { Handle::from_root(&mut *self.root.as_ptr()) }
    }

    /// A cursor that is nowhere.
    #[inline(always)]
    pub(crate) fn cursor(&mut self) -> Cursor<'_, L, S> {
        Cursor(Editor {
            core: self,
            repair_start: None,
            path: Path::new(None),
            cursor_state: Default::default(),
        })
    }

    #[inline(always)]
    pub(super) fn edit<'a, R>(&'a mut self, change: impl FnOnce(&mut Editor<'a, L, S>) -> R) -> R {
        self.cursor().edit(change)
    }
}

impl<L: LinkKind> Core<L, Queued> {
    /// The same nodes, under the policy that assumes nothing of their shape.
    pub(crate) fn into_always(self) -> Core<L, Always> {
        Core { root: self.root, len: self.len, state: () }
    }
}

/// A node that is in no tree, on its way into one.
///
/// Invariant (Claim): it holds the Claim on the node, which is Summarised, and stays live and in
/// place until a tree hands the Claim back.
pub(crate) struct Claimed<L>(Node<L>);

impl<L> Claimed<L> {
    /// # Safety
    ///
    /// The caller hands over such a **Claim**.
    #[inline(always)]
    pub(crate) unsafe fn new(node: Node<L>) -> Self {
        Claimed(node)
    }

    #[inline(always)]
    pub(crate) fn raw(&self) -> Node<L> {
        self.0
    }
}

impl<L: LinkKind> Claimed<L> {
    /// The node, for a tree that is about to link it.
    #[inline(always)]
    pub(super) fn into_handle<'a>(self) -> Handle<'a, L> {
        // SAFETY: the Claim keeps the node live, Summarised and ours alone. A link that has just
        // been claimed has no children and no parent.
        unsafe { Handle::new(self.0) }
    }
}

/// A tree that is borrowed mutably, and a position in it, which that borrow keeps true.
///
/// It is at a node, or nowhere, which lies after the last node and before the first. After a `seek`
/// that missed, it is ready to `attach` instead. The tree is whole between its calls, so it may be
/// leaked. With no parents it is large, so callers create it first and then seek in place.
pub(crate) struct Cursor<'a, L: LinkKind, S: Strategy>(Editor<'a, L, S>);

impl<'a, L: LinkKind, S: Strategy> Cursor<'a, L, S> {
    /// Changes the tree, and then repairs its summaries. An [`Editor`] comes only from a cursor, so
    /// no change can forget the repair.
    ///
    /// The repair calls `join`, which may panic. So `change` must restore every other invariant,
    /// and return any node that it takes out inside an owner that will drop it.
    #[inline(always)]
    pub(super) fn edit<R>(&mut self, change: impl FnOnce(&mut Editor<'a, L, S>) -> R) -> R {
        let result = change(&mut self.0);
        if L::HAS_SUMMARY {
            repair(self.0.repair_start.take());
            repair(self.0.root());
        }
        result
    }

    /// As [`edit`](Self::edit), for a change that leaves no mark, that an edit follows at once, or
    /// whose tree will never again be asked for a summary.
    #[inline(always)]
    pub(super) fn without_repair<R>(
        &mut self,
        change: impl FnOnce(&mut Editor<'a, L, S>) -> R,
    ) -> R {
        change(&mut self.0)
    }

    #[inline(always)]
    pub(crate) fn core(&self) -> &Core<L, S> {
        self.0.core
    }

    #[inline(always)]
    pub(crate) fn into_core(self) -> &'a mut Core<L, S> {
        self.0.core
    }

    #[inline(always)]
    pub(crate) fn node(&self) -> Option<View<'_, L>> {
        self.0.path.node().map(Handle::view)
    }
}

/// A cursor in the middle of an edit.
pub(super) struct Editor<'a, L: LinkKind, S: Strategy> {
    core: &'a mut Core<L, S>,
    /// Where summary repair starts, if the marked nodes may not include the root.
    repair_start: Subtree<'a, L>,
    pub(super) path: Path<'a, L>,
    pub(super) cursor_state: S::CursorState,
}

impl<'a, L: LinkKind, S: Strategy> Editor<'a, L, S> {
    #[inline(always)]
    pub(super) fn core(&self) -> &Core<L, S> {
        self.core
    }

    #[inline(always)]
    pub(super) fn state(&mut self) -> &mut S::State {
        &mut self.core.state
    }

    /// Borrows the root's slot and the path together.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&mut Subtree<'a, L>, &mut Path<'a, L>) {
        // SAFETY: the core's nodes are live and Summarised, and its borrow gives Access for `'a`.
        (unsafe { Handle::from_root(self.core.root.get_mut()) }, &mut self.path)
    }

    #[inline(always)]
    pub(super) fn root_slot(&mut self) -> &mut Subtree<'a, L> {
        self.parts().0
    }

    /// Moves the path to the root, and returns it.
    #[inline(always)]
    pub(super) fn restart(&mut self) -> &mut Path<'a, L> {
        let (root, path) = self.parts();
        path.restart(*root);
        path
    }

    /// The root node, where `root` gives its slot.
    #[inline(always)]
    pub(super) fn root(&mut self) -> Subtree<'a, L> {
        *self.root_slot()
    }

    /// The tree's own pointer to a node, whatever the provenance of `node`.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(super) unsafe fn stored(&mut self, node: Node<L>) -> Handle<'a, L>
    where
        L: HasParent,
    {
        // SAFETY: the caller promises that the node is in this tree, so Handle holds for reading.
        // By Shape it is its parent's child, or else the root, so `stored` is `Some`.
        unsafe {
            debug_assert!(node.as_ref().is_linked(), "the element is in no tree");
            let node = Handle::new(node);
            let stored = node.parent().map_or(self.root(), |up| up.child(up.side_of(node)));
            debug_assert!(stored == Some(node), "the element is not in this tree");
            stored.unwrap_unchecked()
        }
    }

    /// Says where the repair starts, after a change that has not reached the root.
    #[inline(always)]
    pub(super) fn repair_from(&mut self, node: Subtree<'a, L>) {
        if L::HAS_SUMMARY {
            debug_assert!(self.repair_start.is_none(), "an earlier change would go unrepaired");
            self.repair_start = node;
        }
    }

    /// Marks from the last change up to the root, so that the final repair finds it after others.
    #[inline]
    pub(super) fn defer_repair(&mut self) {
        mark_to_root(self.repair_start.take());
    }

    /// Adds `count` to the length.
    #[inline(always)]
    pub(super) fn count_added(&mut self, count: usize) {
        self.core.len += count;
    }

    /// Takes a removed node off the length, and tells the policy.
    #[inline(always)]
    pub(super) fn count_removed(&mut self, node: Handle<'a, L>) -> Node<L> {
        self.core.len -= 1;
        // INVARIANT: nodes leave only through here and the two methods below, which start the
        // policy's state anew. That keeps Finger, and Last too since a queue is never split.
        S::forget(self, node);
        node.raw()
    }

    /// Makes a core of `len` nodes that have been cut off this one.
    pub(super) fn count_split_off(&mut self, part: Subtree<'a, L>, len: usize) -> Core<L, S> {
        (self.core.len, self.core.state) = (self.core.len - len, S::INITIAL);
        Core { root: Cell::new(part.map(Handle::raw)), len, state: S::INITIAL }
    }

    /// Empties the tree, and gives its nodes and their number.
    #[inline]
    pub(super) fn take_all(&mut self) -> (Subtree<'a, L>, usize) {
        self.core.state = S::INITIAL;
        (self.root_slot().take(), mem::take(&mut self.core.len))
    }
}

impl<'a, L: LinkKind> Editor<'a, L, Queued> {
    #[inline(always)]
    pub(super) fn last(&self) -> Subtree<'a, L> {
        // SAFETY: by Last, the node is in the tree, whose borrow gives its Handle.
        self.core.last().map(|last| unsafe { Handle::new(last) })
    }
}
