//! The policy of a queue: the balanced engine, and both ends remembered.

use core::ptr::NonNull;

use super::balanced::Balancer;
use super::core::CoreCursor;
use super::order::past_equal;
use super::policy::{Editor, Policy, Remembered, Shallow, Strategy};
use crate::link::{LinkKind, Side, Subtree, Tree};
use crate::walk::{self, Compare};

/// The policy of the tree inside a [`SplayQueue`](crate::SplayQueue), which
/// [`as_tree`](crate::SplayQueue::as_tree) lends. A tree of your own may have it too.
///
/// It is [`Balanced`](crate::Balanced), but for two things. It remembers its first and its last
/// element, so that those are O(1). And a removal may leave one subtree three levels shorter than
/// its sibling, since pops keep shortening the side that pushes refill. Its height is at most
/// 3⌈log₂(n + 1)⌉.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Queued;

#[diagnostic::do_not_recommend]
impl Policy for Queued {}
impl Shallow for Queued {}

impl Strategy for Queued {
    type Engine = Balancer<3, 3>;
    /// Invariant (Remembered): these are the tree's first node and its last.
    type State = [Remembered; 2];
    const INITIAL: [Remembered; 2] = [None; 2];

    #[inline]
    fn end(ends: &[Remembered; 2], side: Side) -> Option<Remembered> {
        Some(ends[side as usize])
    }

    #[inline]
    fn adding<L>(ends: &mut [Remembered; 2], neighbour: Tree<L>, side: Side, new: NonNull<L>) {
        // INVARIANT: only where a node goes decides this, and no key, so Remembered holds if keys
        // lie.
        if neighbour.is_none() {
            *ends = [Some(new.cast()); 2];
        } else if ends[side as usize] == neighbour.map(NonNull::cast) {
            ends[side as usize] = Some(new.cast());
        }
    }

    #[inline]
    fn removing<L>(
        ends: &mut [Remembered; 2],
        old: NonNull<L>,
        mut heir: impl FnMut(Side) -> Tree<L>,
    ) {
        let [first, last] = ends;
        if *first == Some(old.cast()) {
            *first = heir(Side::Left).map(NonNull::cast);
        }
        if *last == Some(old.cast()) {
            *last = heir(Side::Right).map(NonNull::cast);
        }
    }

    fn state_for<L: LinkKind>(root: Subtree<'_, L>) -> [Remembered; 2] {
        [Side::Left, Side::Right].map(|side| Some(walk::end(side, root?).raw().cast()))
    }
}

impl<L: LinkKind> CoreCursor<'_, L, Queued> {
    /// As [`seek`](Self::seek), for the gap after every node that is not `Greater`. If that is
    /// after the last node, it makes one comparison.
    #[inline]
    pub(crate) fn seek_for_push(&mut self, mut cmp: impl Compare<L>) -> Side {
        let Some(last) = self.core().end(Side::Right).filter(|&last| cmp(last).is_gt()) else {
            self.seek_end(Side::Right);
            return Side::Right;
        };
        let Editor { root, path } = self.editor();
        path.restart(*root);
        loop {
            // It stops at the last node, which has been compared, and goes on to its left.
            let gap = path.descend(|node, _| {
                (node.raw() != last).then(|| Side::of(past_equal(cmp(node.raw()))))
            });
            if gap.is_some() || !path.down(Side::Left) {
                return gap.unwrap_or(Side::Left);
            }
        }
    }
}
