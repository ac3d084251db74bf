//! What each policy promises of a tree's shape, measured through `NodeRef` and not by `check`.

use std::any::TypeId;

use splaylink::{Adapter, Adaptive, Balanced, NodeRef, Pointer, Policy, SplayTree};

/// h = ⌈log₂(len + 1)⌉, the least height of a tree of `len` nodes.
pub fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}

/// The greatest height of an AVL tree of `len` nodes.
fn avl_levels(len: usize) -> usize {
    let fewest = std::iter::successors(Some((0, 1)), |&(a, b)| Some((b, 1 + a + b)));
    fewest.take_while(|&(_, nodes)| nodes <= len).count()
}

/// What decides a container's shape. The owned containers are `Adaptive`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Always,
    Adaptive,
    Balanced,
    Queue,
}

impl Rule {
    pub fn of<S: Policy>() -> Rule {
        match TypeId::of::<S>() {
            id if id == TypeId::of::<Adaptive>() => Rule::Adaptive,
            id if id == TypeId::of::<Balanced>() => Rule::Balanced,
            _ => Rule::Always,
        }
    }

    /// The most nodes that a path may have, in a tree of `len`.
    pub fn most_levels(self, len: usize) -> usize {
        match self {
            Rule::Always => len,
            Rule::Adaptive => 3 * levels(len) + 1,
            Rule::Balanced => 1 + avl_levels(len.saturating_sub(1)),
            Rule::Queue => 3 * levels(len) + 17,
        }
    }

    /// The most by which the heights of two siblings may differ, unless their parent is the root.
    fn most_lean(self) -> usize {
        match self {
            Rule::Adaptive => 6,
            Rule::Balanced => 1,
            Rule::Always | Rule::Queue => usize::MAX,
        }
    }

    /// Fails if the tree is too tall, or leans too far. It runs no caller code.
    pub fn assert_kept_by<A: Adapter, P: Pointer<Target = A::Element>, S: Policy>(
        self,
        tree: &SplayTree<A, P, S>,
    ) {
        if let Some(root) = tree.root().filter(|_| self != Rule::Always) {
            let room = self.most_levels(tree.len()) - 1;
            _ = [root.left(), root.right()].map(|child| self.measure(child, room));
        }
    }

    fn measure<A: Adapter, P: Pointer<Target = A::Element>>(
        self,
        top: Option<NodeRef<'_, A, P>>,
        room: usize,
    ) -> usize {
        let Some(top) = top else { return 0 };
        assert!(room > 0, "the tree is too tall for {self:?}");
        let (left, right) =
            (self.measure(top.left(), room - 1), self.measure(top.right(), room - 1));
        assert!(left.abs_diff(right) <= self.most_lean(), "{left} beside {right} under {self:?}");
        1 + left.max(right)
    }
}

/// A tree, or a record of one.
pub trait Shape {
    /// The depth of each node, in any order. The root's is 0.
    fn depths(self) -> impl Iterator<Item = usize>;
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Shape for Option<NodeRef<'_, A, P>> {
    fn depths(self) -> impl Iterator<Item = usize> {
        let mut pending = Vec::from_iter(self.map(|root| (root, 0)));
        std::iter::from_fn(move || {
            let (node, depth) = pending.pop()?;
            pending.extend(
                [node.left(), node.right()].into_iter().flatten().map(|child| (child, depth + 1)),
            );
            Some(depth)
        })
    }
}

/// The number of nodes on the longest path, in a tree of any shape.
pub fn height(shape: impl Shape) -> usize {
    shape.depths().max().map_or(0, |depth| depth + 1)
}
