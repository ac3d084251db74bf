//! Finding the sizes of two trees at the cost of walking the smaller.

use crate::link::{LinkKind, Side, Subtree};

/// Lindstrom's walk, which needs neither a stack nor parents. At each visit, a node's two children
/// and the place that the walk came from shift round by one, so the third visit restores the node.
/// An empty child sends the walk straight back. A tree of n nodes takes 4n + 1 steps.
///
/// Every step is O(1) and can be undone by its mirror image, so a walk can be abandoned at the cost
/// of the steps taken. A threaded walk has neither property.
///
/// Invariant (Thread): the tree has Shape, except at nodes visited only once or twice.
struct Lindstrom<'a, L> {
    from: Subtree<'a, L>,
    at: Subtree<'a, L>,
}

impl<L: LinkKind> Lindstrom<'_, L> {
    #[inline]
    fn step(&mut self, side: Side) {
        let mut next = self.from;
        if let Some(node) = self.at {
            next = node.child(side);
            node.point_to(side, node.child(!side));
            node.point_to(!side, self.from);
        }
        (self.from, self.at) = (self.at, next);
    }
}

/// The number of nodes in the first of two trees that have `total` between them.
pub(crate) fn count_first<L: LinkKind>(trees: [Subtree<'_, L>; 2], total: usize) -> usize {
    let [first @ Some(_), second @ Some(_)] = trees else { return trees[0].map_or(0, |_| total) };
    // Each walk pretends to come from the other tree's root, and is over when it gets back there.
    let mut walks = [Lindstrom { from: second, at: first }, Lindstrom { from: first, at: second }];
    // A link is at least four bytes, so this cannot overflow.
    let mut steps = 0;
    while walks[0].at != second && walks[1].at != first {
        walks.iter_mut().for_each(|walk| walk.step(Side::Left));
        steps += 1;
    }
    let first_is_smaller = walks[0].at == second;
    let larger = &walks[usize::from(first_is_smaller)];
    let mut back = Lindstrom { from: larger.at, at: larger.from };
    (0..steps).for_each(|_| back.step(Side::Right));
    if first_is_smaller { steps / 4 } else { total - steps / 4 }
}
