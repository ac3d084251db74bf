//! Operations on whole trees: split, append, build, copy and take apart.

use core::cmp::Ordering;
use core::marker::PhantomData;
use core::mem;

use super::always::Always;
use super::core::{Claimed, Core, CoreCursor};
use super::policy::{Editor, Engine, Goal, Strategy};
use crate::balance::{self, levels};
use crate::link::summary::{Count, Summary};
use crate::link::{Handle, LinkKind, Node, Scope, Side, Subtree, Token, Tree, Write, hang};
use crate::summary::repair::{mark_to_root, repair};
use crate::walk::{self, Compare, Copier, Path, Stop, Tour, routines};

impl<'a, L: LinkKind, S: Strategy> CoreCursor<'a, L, S> {
    /// Moves out the node and all that are after it. If a repair panics, it moves nothing. The
    /// cursor goes nowhere.
    pub(crate) fn split_off(&mut self) -> Core<L, S> {
        /// Rejoins the two halves of a split if `Summary::join` panics while they are repaired.
        struct Parts<'r, 'a, L: LinkKind, E: Engine>(
            &'r mut Subtree<'a, L>,
            Subtree<'a, L>,
            PhantomData<E>,
        );

        impl<L: LinkKind, E: Engine> Drop for Parts<'_, '_, L, E> {
            fn drop(&mut self) {
                if L::HAS_SUMMARY {
                    E::concat(
                        Editor { root: self.0, path: &mut Path::new(None) },
                        Side::Right,
                        self.1,
                    );
                }
            }
        }

        let total = self.core.len;
        let after = S::Engine::split_off(self.editor());
        self.leave();
        let (Editor { root, .. }, _, state) = self.parts();
        // The lengths may come from a `Count` in the summaries, so repair those first.
        let parts = Parts(root, after, PhantomData::<S::Engine>);
        repair(*parts.0);
        repair(after);
        mem::forget(parts);
        let counted =
            after.and_then(|top| top.summary(Scope::Subtree).trusted_count(Token).copied());
        let len = counted.map_or_else(|| walk::count_first([after, *root], total), Count::get);
        *state = S::state_for(*root);
        self.core.len -= len;
        Core::holding(after, len)
    }

    /// Adds every node of `other` at the end on `side`, and leaves the repair to the caller.
    fn concat(&mut self, side: Side, other: &mut Self) {
        let (nodes, count) = other.take_all();
        self.core.len += count;
        S::Engine::concat(self.editor(), side, nodes);
        self.core.state = S::state_for(self.root());
    }

    /// [`Core::append`], but for the repair. Both trees are whole whenever caller code runs, so a
    /// panic loses nothing.
    fn append(
        &mut self,
        other: &mut Self,
        mut cmp: impl FnMut(Node<L>, Node<L>) -> Ordering,
        mut merge: impl FnMut(Node<L>, Node<L>),
    ) {
        for side in [Side::Right, Side::Left] {
            self.go_to_end(side);
            other.go_to_end(!side);
            let facing = self.path.node().zip(other.path.node());
            if facing.is_none_or(|(ours, theirs)| cmp(ours.raw(), theirs.raw()) == side.ordering())
            {
                return self.concat(side, other);
            }
        }
        // A linear merge costs about `len` comparisons, and searching costs `levels` for each node.
        let len = self.core.len;
        let is_stepping = !S::SPLAYS && other.core.len > len / levels(len).max(1);
        loop {
            other.go_to_end(Side::Left);
            let Some(node) = other.path.node() else { return };
            let against = |ours| cmp(ours, node.raw());
            let gap = if is_stepping {
                let Some(order) = step_past_less(&mut self.path, against) else {
                    return self.concat(Side::Right, other);
                };
                order.is_ne().then_some(Side::Left)
            } else {
                S::Engine::seek(self.editor(), against)
            };
            // The marks keep `Summary::join` from running while the node is in neither tree.
            mark_to_root(Some(node));
            other.uncount();
            S::Engine::take(other.editor(), Some(Side::Left));
            if let Some(side) = gap {
                node.make_leaf();
                self.add(side, node, if is_stepping { Goal::Old } else { Goal::Anywhere });
            } else if let Some(equal) = self.path.node() {
                merge(equal.raw(), node.raw());
                if is_stepping {
                    self.path.step(Side::Right);
                }
            }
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
pub(crate) struct Appender<'c, 'a, L: LinkKind, S: Strategy> {
    cursor: &'c mut CoreCursor<'a, L, S>,
    last: Subtree<'a, L>,
}

impl<L: LinkKind, S: Strategy> Appender<'_, '_, L, S> {
    #[inline]
    pub(crate) fn last(&self) -> Tree<L> {
        self.last.map(Handle::raw)
    }

    #[inline]
    pub(crate) fn push(&mut self, node: Claimed<L>) {
        let place = self.last.map(|last| last.below(Side::Right));
        self.last = Some(node.into_handle());
        hang(self.cursor.editor().root, place, self.last);
        self.cursor.core.len += 1;
    }
}

impl<L: LinkKind, S: Strategy> Drop for Appender<'_, '_, L, S> {
    fn drop(&mut self) {
        let (Editor { root, .. }, _, state) = self.cursor.parts();
        *root = balance::rebuild(*root);
        *state = S::state_for(*root);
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
        self.cursor().append(&mut other.cursor(), cmp, merge);
        repair(*self.root.get_mut());
    }

    /// Lets `fill` add nodes at the end, and then balances the tree, on unwinding too. O(n).
    pub(crate) fn extend_sorted<R>(
        &mut self,
        fill: impl FnOnce(&mut Appender<'_, '_, L, S>) -> R,
    ) -> R {
        let mut cursor = self.cursor();
        let last = cursor.root().map(|root| walk::end(Side::Right, root));
        let result = fill(&mut Appender { cursor: &mut cursor, last });
        cursor.repair();
        result
    }

    #[inline(never)]
    pub(crate) fn rebalance(&mut self) {
        let root = self.root.get_mut();
        *root = balance::rebuild(*root);
        repair(*root);
    }

    /// Brings the height down to 2⌈log₂(len + 1)⌉, and moves as little of the top as it can.
    pub(crate) fn freeze(&mut self) {
        let (levels, root) = (levels(self.len), self.root.get_mut());
        match S::Engine::LIMIT {
            // An AVL tree is low enough already.
            Some(1) => {}
            // `rejoin` gives at most one level more than the taller subtree, so no node gets
            // taller.
            Some(limit) => {
                balance::rebuild_below(root, levels, |node| balance::rejoin(node, limit))
            }
            None => balance::rebuild_below(root, levels, |node| node),
        }
        repair(*root);
    }

    /// The same nodes, under the policy that assumes nothing of their shape. This is left empty.
    pub(crate) fn take_as_always(&mut self) -> Core<L, Always> {
        let (root, len) = self.cursor().take_all();
        Core::holding(root, len)
    }

    /// A tour that may thread the tree.
    pub(crate) fn tour(&mut self) -> Tour<'_, L, Write> {
        Tour::new(*self.root.get_mut())
    }

    /// Gives this empty tree the shape that `tour` reports. If `twin` fails or panics, the tree has
    /// the nodes made so far, and is fit only to be [taken apart](Self::dismantle).
    pub(crate) fn copy_from<A, E>(
        &mut self,
        tour: Tour<'_, L, A>,
        mut twin: impl FnMut(Node<L>) -> Result<Claimed<L>, E>,
    ) -> Result<(), E> {
        let mut cursor = self.cursor();
        let (Editor { root, .. }, _, state) = cursor.parts();
        let (mut copier, mut len) = (Copier::new(root), 0);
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
        *state = S::state_for(*root);
        cursor.core.len = len;
        cursor.repair();
        Ok(())
    }

    /// Takes out the outermost node on `side`, and hands over its Claim. It splays under any
    /// policy, so a whole drain is O(n). That breaks Lean, forgets a queue's ends and repairs no
    /// summary: the tree may then only be emptied.
    #[inline]
    pub(crate) fn drain_end(&mut self, side: Side) -> Tree<L> {
        let root = self.root.get_mut();
        let node = routines::splay_to_end(side, root)?.raw();
        routines::take_root(!side, root);
        (self.len, self.state) = (self.len - 1, S::INITIAL);
        Some(node)
    }

    /// Hands every node to `free`, in order, with its Claim. Goes on after one panic. O(n).
    pub(crate) fn dismantle(&mut self, free: impl FnMut(Node<L>)) {
        struct Teardown<'a, L: LinkKind, F: FnMut(Node<L>)>(Subtree<'a, L>, F);

        impl<L: LinkKind, F: FnMut(Node<L>)> Teardown<'_, L, F> {
            fn free(&mut self) {
                while let Some(node) = self.0 {
                    if let Some(left) = node.child(Side::Left) {
                        self.0 = Some(node.rotate_up(Side::Left, left));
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

        Teardown(self.cursor().take_all().0, free).free();
    }
}
