//! What each policy promises of a tree's shape, measured through `NodeRef` and not by `check`.

use std::any::TypeId;

use splaylink::{Adapter, Adaptive, Always, Balanced, NodeRef, Pointer, Policy, Queued, SplayTree};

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
            id if id == TypeId::of::<Queued>() => Rule::Queue,
            _ => Rule::Always,
        }
    }

    /// The most nodes that a path may have, in a tree of `len`.
    pub fn most_levels(self, len: usize) -> usize {
        match self {
            Rule::Always => len,
            Rule::Adaptive | Rule::Queue => 3 * levels(len),
            Rule::Balanced => avl_levels(len),
        }
    }

    /// The most by which the heights of two siblings may differ.
    fn most_lean(self) -> usize {
        match self {
            Rule::Adaptive => 6,
            Rule::Balanced => 1,
            Rule::Queue => 3,
            Rule::Always => usize::MAX,
        }
    }

    /// Fails if the tree is too tall, or leans too far. It runs no caller code.
    pub fn assert_kept_by<A: Adapter, P: Pointer<Target = A::Element>, S: Policy>(
        self,
        tree: &SplayTree<A, P, S>,
    ) {
        if self != Rule::Always {
            self.measure(tree.root(), self.most_levels(tree.len()));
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

/// The tree, if its policy is `Always`, for the calls that only that has.
pub fn under_always<A: Adapter, P: Pointer<Target = A::Element>, S: Policy>(
    tree: &mut SplayTree<A, P, S>,
) -> Option<&mut SplayTree<A, P, Always>> {
    // SAFETY: `S` is `Always`, so this casts a type to itself.
    (TypeId::of::<S>() == TypeId::of::<Always>()).then(|| unsafe { &mut *(&raw mut *tree).cast() })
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
