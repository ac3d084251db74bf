//! The search that only reads.

use core::cmp::Ordering;
use core::hint::black_box;
use core::ptr::NonNull;

use crate::link::{LinkKind, NodePtr, Side};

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
        let children = unsafe { node.children() };
        // With the children read, only the choice follows the comparison. So if `cmp` ends in a
        // branch, the optimiser makes the choice part of that branch.
        let order = cmp(node);
        if order.is_eq() {
            // This keeps the test a branch. A conditional move would delay every step.
            black_box(());
            return Some((node, order));
        }
        let side = Side::of(order);
        // SAFETY: Access still holds. A small processor has nothing to gain from reading both
        // children.
        let next = if usize::BITS < 64 { unsafe { node.child(side) } } else { side.pick(children) };
        let Some(next) = next else { return Some((node, order)) };
        node = next;
    }
}
