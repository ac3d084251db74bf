//! The policy of a queue.

use core::ptr::NonNull;

use super::core::{Core, Cursor, Editor};
use super::order::past_equal;
use super::policy::{Policy, Strategy};
use crate::balance::{self, waiting};
use crate::link::{Handle, Height, LinkKind, Side, Subtree, Tree};
use crate::walk::{self, Compare};

/// Remembers the last node, and lets pushes at the end [wait](waiting) in a chain.
///
/// While nodes wait, only pushes, pops and removals are allowed. Before an `append`, or a removal
/// through a cursor, call [`stop_waiting`](Core::stop_waiting).
pub(crate) struct Queued;

pub(crate) struct End {
    /// Invariant (Last): the tree's last node.
    last: Option<NonNull<()>>,
    waiting: usize,
}

#[diagnostic::do_not_recommend]
impl Policy for Queued {}

#[expect(private_interfaces, reason = "only the engine can make an `Editor`")]
impl Strategy for Queued {
    type State = End;
    const INITIAL: End = End { last: None, waiting: 0 };
    type CursorState = ();
    const MAX_LEAN: Option<Height> = Some(balance::LIMIT);

    fn waiting(state: &End) -> usize {
        state.waiting
    }

    #[inline(always)]
    fn forget<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        if tree.last() == Some(node) {
            find_last(tree);
        }
    }

    /// A path that is nowhere means the gap after the last node.
    #[inline(always)]
    fn attach<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        let (last, mut count) = (tree.last(), tree.state().waiting);
        if tree.path.parent().is_none()
            || tree.path.parent() == last && tree.path.side() == Side::Right
        {
            tree.path.restart(None);
            tree.state().last = Some(node.raw().cast());
        }
        let (root, path) = tree.parts();
        waiting::insert(root, path, last, node, &mut count);
        tree.state().waiting = count;
    }

    #[inline(always)]
    fn take<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        let (mut count, (root, path)) = (tree.state().waiting, tree.parts());
        let lowest = waiting::remove(root, path, &mut count);
        tree.state().waiting = count;
        tree.repair_from(lowest);
    }

    fn concat<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, side: Side, other: Subtree<'a, L>) {
        *tree.root_slot() = balance::concat(side, tree.root(), other);
        find_last(tree);
    }
}

#[inline(always)]
fn find_last<L: LinkKind>(tree: &mut Editor<'_, L, Queued>) {
    tree.state().last = tree.root().map(|root| walk::end(Side::Right, root).raw().cast());
}

impl<L: LinkKind> Core<L, Queued> {
    #[inline(always)]
    pub(crate) fn last(&self) -> Tree<L> {
        self.state().last.map(NonNull::cast)
    }

    /// Joins the waiting nodes to the tree. O(log n).
    pub(crate) fn stop_waiting(&mut self) {
        self.edit(|tree| {
            waiting::join_all(tree.root_slot());
            tree.state().waiting = 0;
        });
    }
}

impl<L: LinkKind> Cursor<'_, L, Queued> {
    /// Goes from nowhere to the gap after every node that is not `Greater`. If that is after the
    /// last node, it makes one comparison and stays nowhere.
    #[inline(always)]
    pub(crate) fn seek_for_push(&mut self, mut cmp: impl Compare<L>) {
        let Some(last) = self.core().last().filter(|&last| cmp(last).is_gt()) else { return };
        self.without_repair(|tree| {
            let path = tree.restart();
            loop {
                // Always turn left at `last`, whatever `cmp` would now say. That keeps Last.
                path.descend(|node, _| {
                    (node.raw() != last).then(|| Side::of(past_equal(cmp(node.raw()))))
                });
                if path.node().is_none() {
                    return;
                }
                path.down(Side::Left);
            }
        });
    }
}
