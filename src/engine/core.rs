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
// The state comes last, so that a queue's core starts with a core that has none.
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
            lowest: None,
            path: Path::new(None),
            memory: Default::default(),
        })
    }

    /// Makes one [edit](Cursor::edit).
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
        // SAFETY: the Claim gives its Handle. A link that has just been claimed leads nowhere.
        unsafe { Handle::new(self.0) }
    }
}

/// A tree that is borrowed mutably, and a position in it, which that borrow keeps true.
///
/// It is at a node, or nowhere, which lies after the last node and before the first. Just after a
/// `seek` that missed, it is ready to `attach` instead. The tree is whole between its calls, so it
/// may be forgotten. It is large if links have no parent, so it is made first and then moved.
pub(crate) struct Cursor<'a, L: LinkKind, S: Strategy>(Editor<'a, L, S>);

impl<'a, L: LinkKind, S: Strategy> Cursor<'a, L, S> {
    /// Changes the tree, and then repairs its summaries. An [`Editor`] comes only from a cursor, so
    /// no change can forget the repair.
    ///
    /// The repair is caller code. So `change` leaves every other invariant holding, and wraps a
    /// node that it has taken out in something that will drop it.
    #[inline(always)]
    pub(super) fn edit<R>(&mut self, change: impl FnOnce(&mut Editor<'a, L, S>) -> R) -> R {
        let result = change(&mut self.0);
        if L::HAS_SUMMARY {
            repair(self.0.lowest.take());
            repair(self.0.top());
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
    /// A marked node that a repair from the root may not reach.
    lowest: Subtree<'a, L>,
    pub(super) path: Path<'a, L>,
    pub(super) memory: S::CursorState,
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

    /// The place where the root is stored, and the path.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&mut Subtree<'a, L>, &mut Path<'a, L>) {
        // SAFETY: the core's nodes are live and Summarised, and its borrow gives Access for `'a`.
        (unsafe { Handle::from_root(self.core.root.get_mut()) }, &mut self.path)
    }

    /// The place where the root is stored.
    #[inline(always)]
    pub(super) fn root(&mut self) -> &mut Subtree<'a, L> {
        self.parts().0
    }

    /// Takes the path to the root, and lends it.
    #[inline(always)]
    pub(super) fn restart(&mut self) -> &mut Path<'a, L> {
        let (root, path) = self.parts();
        path.restart(*root);
        path
    }

    /// The root.
    #[inline(always)]
    pub(super) fn top(&mut self) -> Subtree<'a, L> {
        *self.root()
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
        // SAFETY: the node is in this tree, so its Handle holds for reading. By Shape, it is its
        // parent's child, or else the root.
        unsafe {
            debug_assert!(node.as_ref().is_linked(), "the element is in no tree");
            let node = Handle::new(node);
            let stored = node.parent().map_or(self.top(), |up| up.child(up.side_of(node)));
            debug_assert!(stored == Some(node), "the element is not in this tree");
            stored.unwrap_unchecked()
        }
    }

    /// Says where the repair starts, after a change that has not reached the root.
    #[inline(always)]
    pub(super) fn repair_from(&mut self, node: Subtree<'a, L>) {
        if L::HAS_SUMMARY {
            debug_assert!(self.lowest.is_none(), "an earlier change would go unrepaired");
            self.lowest = node;
        }
    }

    /// Connects the last change to the root, so that another change or caller code may follow it.
    #[inline]
    pub(super) fn defer_repair(&mut self) {
        mark_to_root(self.lowest.take());
    }

    /// Counts nodes that have been added.
    #[inline(always)]
    pub(super) fn gained(&mut self, count: usize) {
        self.core.len += count;
    }

    /// Counts a node that has left.
    #[inline(always)]
    pub(super) fn lost(&mut self, node: Handle<'a, L>) -> Node<L> {
        self.core.len -= 1;
        // INVARIANT: nodes leave only through here and the two methods below, which start the
        // policy's state anew. That keeps Finger, and Last too since a queue is never split.
        S::forget(self, node);
        node.raw()
    }

    /// Makes a core of `len` nodes that have been cut off this one.
    pub(super) fn lost_part(&mut self, part: Subtree<'a, L>, len: usize) -> Core<L, S> {
        (self.core.len, self.core.state) = (self.core.len - len, S::INITIAL);
        Core { root: Cell::new(part.map(Handle::raw)), len, state: S::INITIAL }
    }

    /// Empties the tree, and gives its nodes and their number.
    #[inline]
    pub(super) fn take_all(&mut self) -> (Subtree<'a, L>, usize) {
        self.core.state = S::INITIAL;
        (self.root().take(), mem::take(&mut self.core.len))
    }
}

impl<'a, L: LinkKind> Editor<'a, L, Queued> {
    /// The last node.
    #[inline(always)]
    pub(super) fn last(&self) -> Subtree<'a, L> {
        // SAFETY: by Last, the node is in the tree, whose borrow gives its Handle.
        self.core.last().map(|last| unsafe { Handle::new(last) })
    }
}
