//! Operations on whole trees: split, append, build, copy and take apart.

use core::cmp::Ordering;

use super::core::{Claimed, Core, Editor};
use super::policy::Strategy;
use crate::balance::{self, levels};
use crate::link::summary::Summary;
use crate::link::{Handle, LinkKind, Node, Scope, Side, Subtree, Token, Tree, Write, hang};
use crate::summary::repair::repair;
use crate::walk::{self, Compare, Copier, Path, Stop, Tour, routines};

impl<'a, L: LinkKind, S: Strategy> Editor<'a, L, S> {
    /// Moves out the path's node and all that are after it.
    pub(super) fn split_off(&mut self) -> Core<L, S> {
        /// Rejoins the two halves of a split if `join` panics while their summaries are repaired.
        struct Parts<'e, 'a, L: LinkKind, S: Strategy>(&'e mut Editor<'a, L, S>, Subtree<'a, L>);

        impl<L: LinkKind, S: Strategy> Drop for Parts<'_, '_, L, S> {
            fn drop(&mut self) {
                if L::HAS_SUMMARY && self.1.is_some() {
                    S::concat(self.0, Side::Right, self.1);
                }
            }
        }

        let after = S::split_off(self);
        // The lengths may come from a `Count` in the summaries, so repair those first.
        let mut parts = Parts(self, after);
        repair(parts.0.root());
        repair(after);
        parts.1 = None;
        drop(parts);
        let counted =
            after.and_then(|top| top.summary(Scope::Subtree).trusted_count(Token).copied());
        let len = match counted {
            Some(count) => count.get(),
            None => walk::count_first([after, self.root()], self.core().len()),
        };
        self.count_split_off(after, len)
    }

    /// Adds every node of `other` at the end on `side`.
    fn concat(&mut self, side: Side, other: &mut Self) {
        let (nodes, count) = other.take_all();
        S::concat(self, side, nodes);
        self.count_added(count);
    }

    /// [`Core::append`]. Both trees are whole whenever caller code runs, so a panic loses nothing.
    fn append(
        &mut self,
        other: &mut Self,
        mut cmp: impl FnMut(Node<L>, Node<L>) -> Ordering,
        mut merge: impl FnMut(Node<L>, Node<L>),
    ) {
        for side in [Side::Right, Side::Left] {
            S::seek_end(self, side);
            S::seek_end(other, !side);
            let facing = self.path.node().zip(other.path.node());
            if facing.is_none_or(|(ours, theirs)| cmp(ours.raw(), theirs.raw()) == side.ordering())
            {
                return self.concat(side, other);
            }
        }
        // A linear merge costs about `len` comparisons, and searching costs `levels` for each node.
        let len = self.core().len();
        let is_stepping = S::MAX_LEAN.is_some() && other.core().len() > len / levels(len).max(1);
        loop {
            S::seek_end(other, Side::Left);
            let Some(node) = other.path.node() else { return };
            let against = |ours| cmp(ours, node.raw());
            let is_equal = if is_stepping {
                let Some(order) = step_past_less(&mut self.path, against) else {
                    return self.concat(Side::Right, other);
                };
                order.is_eq()
            } else {
                S::seek(self, against);
                self.path.node().is_some()
            };
            S::take(other);
            other.count_removed(node);
            other.defer_repair();
            if let Some(equal) = self.path.node().filter(|_| is_equal) {
                merge(equal.raw(), node.raw());
                if is_stepping {
                    self.path.step(Side::Right);
                }
                continue;
            }
            if is_stepping {
                S::attach_beside(self, Side::Left, node)
            } else {
                S::attach(self, node)
            }
            self.count_added(1);
            self.repair_from(Some(node));
            self.defer_repair();
        }
    }
}

/// Steps on to the first node that is not `Less`, if there is one, and gives its order.
fn step_past_less<L: LinkKind>(
    path: &mut Path<'_, L>,
    mut cmp: impl Compare<L>,
) -> Option<Ordering> {
    loop {
        match cmp(path.node()?.raw()) {
            Ordering::Less => path.step(Side::Right),
            order => return Some(order),
        }
    }
}

/// Adds nodes at the end of a tree, as a chain. Dropping it balances the tree.
pub(crate) struct Appender<'e, 'a, L: LinkKind, S: Strategy> {
    tree: &'e mut Editor<'a, L, S>,
    last: Subtree<'a, L>,
}

impl<L: LinkKind, S: Strategy> Appender<'_, '_, L, S> {
    #[inline]
    pub(crate) fn last(&self) -> Tree<L> {
        self.last.map(Handle::raw)
    }

    #[inline]
    pub(crate) fn push(&mut self, node: Claimed<L>) {
        let node = node.into_handle();
        node.make_leaf();
        hang(self.tree.root_slot(), self.last.replace(node), Side::Right, Some(node));
        self.tree.count_added(1);
    }
}

impl<L: LinkKind, S: Strategy> Drop for Appender<'_, '_, L, S> {
    fn drop(&mut self) {
        *self.tree.root_slot() = balance::rebuild(self.tree.root());
    }
}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// Moves in every node of `other`. `cmp` orders one of ours against one of theirs. When it says
    /// `Equal`, `merge` gets both, and the Claim on theirs.
    pub(crate) fn append(
        &mut self,
        other: &mut Self,
        cmp: impl FnMut(Node<L>, Node<L>) -> Ordering,
        merge: impl FnMut(Node<L>, Node<L>),
    ) {
        self.edit(move |ours| other.edit(|theirs| ours.append(theirs, cmp, merge)));
    }

    /// Lets `fill` add nodes at the end, and then balances the tree, on unwinding too. O(n).
    pub(crate) fn extend_sorted<R>(
        &mut self,
        fill: impl FnOnce(&mut Appender<'_, '_, L, S>) -> R,
    ) -> R {
        self.edit(|tree| {
            let last = tree.root().map(|root| walk::end(Side::Right, root));
            fill(&mut Appender { tree, last })
        })
    }

    #[inline(never)]
    pub(crate) fn rebalance(&mut self) {
        self.edit(|tree| *tree.root_slot() = balance::rebuild(tree.root()));
    }

    /// Brings the height down to 2⌈log₂(len + 1)⌉, and moves as little of the top as it can.
    pub(crate) fn freeze(&mut self) {
        let levels = levels(self.len());
        self.edit(|tree| S::freeze(tree.root_slot(), levels));
    }

    /// A tour that may thread the tree.
    pub(crate) fn tour(&mut self) -> Tour<'_, L, Write> {
        Tour::new(self.cursor().without_repair(Editor::root))
    }

    /// Gives this empty tree the shape that `tour` reports. If `twin` fails or panics, the tree has
    /// the nodes made so far, and is fit only to be [taken apart](Self::dismantle).
    pub(crate) fn copy_from<A, E>(
        &mut self,
        tour: Tour<'_, L, A>,
        mut twin: impl FnMut(Node<L>) -> Result<Claimed<L>, E>,
    ) -> Result<(), E> {
        self.edit(|tree| {
            let (mut copier, mut len) = (Copier::new(tree.root_slot()), 0);
            for (stop, node) in tour {
                match stop {
                    Stop::Enter => copier.enter(node, twin(node.raw())?.into_handle()),
                    Stop::Visit => {
                        copier.visit();
                        len += 1;
                    }
                }
            }
            drop(copier);
            tree.count_added(len);
            Ok(())
        })
    }

    /// Takes out the outermost node on `side`, and hands over its Claim. It splays under any
    /// policy, so a whole drain is O(n). That breaks Lean: the tree may then only be emptied.
    #[inline]
    pub(crate) fn drain_end(&mut self, side: Side) -> Tree<L> {
        self.cursor().without_repair(|tree| {
            let node = routines::splay_to_end(side, tree.root_slot())?;
            routines::take_root(!side, tree.root_slot());
            Some(tree.count_removed(node))
        })
    }

    /// Hands every node to `free`, in order, with its Claim. Goes on after one panic. O(n).
    pub(crate) fn dismantle(&mut self, free: impl FnMut(Node<L>)) {
        struct Teardown<'a, L: LinkKind, F: FnMut(Node<L>)>(Subtree<'a, L>, F);

        impl<L: LinkKind, F: FnMut(Node<L>)> Teardown<'_, L, F> {
            fn free(&mut self) {
                while let Some(node) = self.0 {
                    if let Some(left) = node.child(Side::Left) {
                        self.0 = Some(node.rotate(Side::Left, left));
                    } else {
                        self.0 = node.child(Side::Right).map(Handle::make_root);
                        self.1(node.raw());
                    }
                }
            }
        }

        impl<L: LinkKind, F: FnMut(Node<L>)> Drop for Teardown<'_, L, F> {
            fn drop(&mut self) {
                self.free();
            }
        }

        Teardown(self.edit(Editor::take_all).0, free).free();
    }
}
