//! The search that only reads, and the comparison that every search is made of.

use core::cmp::Ordering;
use core::hint::black_box;
use core::ptr::NonNull;

use crate::link::{LinkKind, Node, NodePtr, Side, Tree};

/// What a search learns from one node.
pub(super) struct Comparison<L> {
    pub(super) order: Ordering,
    /// The side on which the target lies, unless this is it.
    pub(super) side: Side,
    child: Tree<L>,
}

impl<L> Comparison<L> {
    /// The child to go on to, or `None` if the search ends here.
    #[inline]
    pub(super) fn next(&self) -> Tree<L> {
        if self.order.is_eq() { None } else { self.child }
    }
}

/// Compares one node.
///
/// Both children are loaded, and one is picked by a conditional move. A branch there would be
/// mispredicted at every other level. The comparison comes first, since the next step waits on its
/// load.
///
/// # Safety
///
/// `node` is live, and nothing writes its link meanwhile (**Access**).
#[inline(always)]
pub(super) unsafe fn compare<L: LinkKind>(
    node: Node<L>,
    cmp: &mut impl FnMut(Node<L>) -> Ordering,
) -> Comparison<L> {
    let order = cmp(node);
    let side = Side::of(order);
    // SAFETY: the caller has Access.
    Comparison { order, side, child: unsafe { node.pick_child(side) } }
}

/// SearchP: searches without splaying, and writes nothing. O(depth).
///
/// Returns the last node on the path and what `cmp` said of it, or `None` if the tree is empty.
/// `Equal` means that the target was found. Otherwise it would be a child of that node.
///
/// ```text
///      d
///     / \      search b  =>  (b, Equal)
///    b   e     search c  =>  (b, Less)
/// ```
///
/// # Safety
///
/// The tree has [**Shape**](super#the-contract), and nothing writes its links meanwhile.
#[inline]
pub unsafe fn search<L: LinkKind>(
    root: Option<NonNull<L>>,
    mut cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Option<(NonNull<L>, Ordering)> {
    let mut node = root?;
    loop {
        // SAFETY: by Shape, a node reached from the root is live, and the caller has Access.
        let here = unsafe { compare(node, &mut cmp) };
        if here.order.is_eq() {
            // This keeps the test a branch. A conditional move would delay every step.
            black_box(());
            return Some((node, here.order));
        }
        let Some(next) = here.child else { return Some((node, here.order)) };
        node = next;
    }
}
