//! Moving a cursor, and editing at it.

use super::core::{Claimed, Core, Cursor, Editor};
use super::policy::Strategy;
use crate::balance;
use crate::link::{Handle, HasParent, LinkKind, Node, Scope, Side, Tree, View};
use crate::summary::repair::repair_upwards;
use crate::summary::search::{self, Walked};
use crate::walk::{Compare, Test};

/// Moving.
impl<L: LinkKind, S: Strategy> Cursor<'_, L, S> {
    /// Goes nowhere.
    #[inline(always)]
    pub(crate) fn leave(&mut self) {
        self.without_repair(|tree| tree.path.restart(None));
    }

    /// Goes to a node for which `cmp` says `Equal`, if there is one.
    #[inline(always)]
    pub(crate) fn seek(&mut self, cmp: impl Compare<L>) {
        self.edit(
            #[inline(always)]
            |tree| S::seek(tree, cmp),
        );
    }

    /// As [`seek`](Self::seek), and writes nothing. A miss is ready for
    /// [`attach_fixed`](Self::attach_fixed).
    #[inline]
    pub(crate) fn seek_fixed(&mut self, cmp: impl Compare<L>) {
        self.without_repair(|tree| tree.restart().search(cmp));
    }

    /// Records the node that `seek` found as a lookup, which may lift it. Then goes nowhere.
    #[inline(always)]
    pub(crate) fn count_lookup(&mut self) {
        self.edit(S::count_lookup);
        self.leave();
    }

    /// Goes to what [`Core::peek_bound`] gives.
    #[inline(always)]
    pub(crate) fn seek_bound(&mut self, side: Side, within: impl Test<L>) {
        self.edit(
            #[inline(always)]
            |tree| S::seek_bound(tree, side, within),
        );
    }

    /// As [`seek_bound`](Self::seek_bound), but leaves the repair to the [`update`](Self::update)
    /// that follows, since that may replace a summary on which `join` panics.
    #[inline(always)]
    pub(crate) fn seek_for_update(&mut self, within: impl Test<L>) {
        self.without_repair(|tree| S::seek_bound(tree, Side::Right, within));
    }

    /// Goes to the outermost node on `side`.
    #[inline]
    pub(crate) fn seek_end(&mut self, side: Side) {
        self.edit(|tree| {
            tree.cursor_state = Default::default();
            S::seek_end(tree, side);
        });
    }

    /// Goes to the neighbour on `side`.
    #[inline(always)]
    pub(crate) fn step(&mut self, side: Side) {
        if self.node().is_none() {
            return self.seek_end(!side);
        }
        self.edit(
            #[inline(always)]
            |tree| S::step(tree, side),
        );
    }

    /// The node that [`step`](Self::step) would reach.
    #[inline(always)]
    pub(crate) fn neighbour(&mut self, side: Side) -> Tree<L> {
        if self.node().is_some() {
            return self
                .edit(
                    #[inline(always)]
                    |tree| S::neighbour(tree, side),
                )
                .map(Handle::raw);
        }
        self.edit(|tree| {
            S::seek_end(tree, !side);
            let end = tree.path.node();
            tree.path.restart(None);
            end.map(Handle::raw)
        })
    }
}

/// Moving, where links have parents.
impl<L: HasParent, S: Strategy> Cursor<'_, L, S> {
    /// Goes to a node, with no comparison.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(crate) unsafe fn seek_node(&mut self, node: Node<L>) {
        self.edit(|tree| {
            // SAFETY: our caller promises a readable node of this tree, which has Shape.
            let node = unsafe { tree.stored(node) };
            S::seek_node(tree, node);
        });
    }

    /// Runs a search by summary, and tells the policy of the paths that it walked. If it gives a
    /// node, the cursor goes there, and otherwise nowhere.
    #[inline(always)]
    pub(crate) fn seek_by_summary(
        &mut self,
        search: impl for<'v> FnOnce(Option<View<'v, L>>, &mut Walked<'v, L>) -> Option<View<'v, L>>,
    ) {
        // The empty edit repairs any marks that a panic left, which would slow every step.
        let (root, mut walked) = (self.edit(Editor::root), [None; 2]);
        let found = search(root.map(Handle::view), &mut walked);
        // SAFETY: `search` is generic in `'v`, so its views can only come from this tree's root.
        // The cursor's borrow makes Handle hold for those nodes.
        let handle = |node: View<'_, L>| unsafe { Handle::new(node.raw()) };
        self.edit(
            #[inline(always)]
            |tree| {
                walked.into_iter().flatten().for_each(|bottom| S::walked(tree, handle(bottom)));
                tree.cursor_state = Default::default();
                match found {
                    Some(node) => S::seek_node(tree, handle(node)),
                    None => tree.path.restart(None),
                }
            },
        );
    }

    /// Goes on towards `side`, to the first node at which `test` is true of the running summary.
    /// Gives the summary of the nodes that it passed.
    #[inline]
    pub(crate) fn step_until(
        &mut self,
        side: Side,
        mut test: impl FnMut(L::Summary) -> bool,
    ) -> Option<L::Summary> {
        let (root, start) =
            (self.edit(Editor::root)?, self.without_repair(|tree| tree.path.node()));
        let reached = match start {
            Some(node) => search::reach_from(side, node, &mut test),
            None => search::reach_below(side, root, None, &mut test),
        };
        self.edit(|tree| {
            tree.cursor_state = Default::default();
            tree.path.restart(None);
            S::seek_node(tree, reached?.0);
            reached?.1
        })
    }

    /// Makes the node the root.
    pub(crate) fn raise(mut self) {
        self.edit(S::raise);
    }
}

/// Editing. A method that takes a node out passes it, with its Claim, to the closure `own`.
impl<'a, L: LinkKind, S: Strategy> Cursor<'a, L, S> {
    #[inline(always)]
    fn add(&mut self, node: Claimed<L>, how: impl FnOnce(&mut Editor<'a, L, S>, Handle<'a, L>)) {
        let node = node.into_handle();
        self.edit(|tree| {
            how(tree, node);
            tree.count_added(1);
            tree.repair_from(Some(node));
        });
    }

    /// Adds `node` where [`seek`](Self::seek) has just missed. The cursor is not used again.
    #[inline(always)]
    pub(crate) fn attach(&mut self, node: Claimed<L>) {
        self.add(node, S::attach);
    }

    /// As [`attach`](Self::attach), and goes to the node.
    #[inline]
    pub(crate) fn attach_and_stay(&mut self, node: Claimed<L>) {
        self.add(node, S::attach_and_stay);
    }

    /// As [`attach`](Self::attach), after [`seek_fixed`](Self::seek_fixed). The root stays.
    #[inline]
    pub(crate) fn attach_fixed(&mut self, node: Claimed<L>) {
        self.add(node, S::attach_fixed);
    }

    /// Adds `node` as the neighbour on `side`. The cursor stays where it is.
    #[inline]
    pub(crate) fn attach_beside(&mut self, side: Side, node: Claimed<L>) {
        self.add(node, |tree, node| {
            if tree.path.node().is_some() {
                return S::attach_beside(tree, side, node);
            }
            S::seek(tree, |_| (!side).ordering());
            S::attach(tree, node);
            tree.path.restart(None);
        });
    }

    /// Puts `node` in the place of the cursor's. If that is nowhere, the node is leaked.
    #[inline]
    pub(crate) fn replace<R>(
        &mut self,
        node: Claimed<L>,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        self.edit(|tree| {
            let (node, old, (root, path)) = (node.into_handle(), tree.path.node()?, tree.parts());
            balance::substitute(root, path, node);
            tree.count_added(1);
            tree.repair_from(Some(node));
            Some(own(tree.count_removed(old)))
        })
    }

    /// Takes out the node, and goes to its successor.
    #[inline]
    pub(crate) fn take<R>(&mut self, own: impl FnOnce(Node<L>) -> R) -> Option<R> {
        self.edit(|tree| {
            let node = tree.path.node()?;
            S::take_and_step(tree);
            Some(own(tree.count_removed(node)))
        })
    }

    /// Calls `change` on the node, if any, and stores the summary it gives, which must keep
    /// Counted.
    #[inline]
    pub(crate) fn update<R>(
        &mut self,
        change: impl FnOnce(Node<L>) -> (R, L::Summary),
    ) -> Option<R> {
        self.edit(|tree| {
            let node = tree.path.node()?;
            let (result, summary) = change(node.raw());
            node.set_summary(Scope::Element, summary);
            repair_upwards(node);
            Some(result)
        })
    }

    /// Moves out the node and all that are after it. If a repair panics, it moves nothing.
    pub(crate) fn split_off(mut self) -> Core<L, S> {
        self.edit(Editor::split_off)
    }
}

impl<L: HasParent, S: Strategy> Core<L, S> {
    /// Takes out a node with no search. `own` gets the pointer that the tree stored for it.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(crate) unsafe fn remove_at<R>(
        &mut self,
        node: Node<L>,
        own: impl FnOnce(Node<L>) -> R,
    ) -> R {
        self.edit(|tree| {
            // SAFETY: our caller promises a readable node of this tree, which has Shape.
            let node = unsafe { tree.stored(node) };
            S::seek_node(tree, node);
            S::take(tree);
            own(tree.count_removed(node))
        })
    }
}
