//! Top-down splaying: to a target, or to either end.

use core::cmp::Ordering;
use core::ptr::NonNull;

use super::fused::rotate_or_link;
use super::steps::{assemble, init_headers, link, rotate};
use crate::link::{LinkKind, Node, NodePtr, Side, Tree};

/// What a search learns from one node.
struct Comparison<L> {
    order: Ordering,
    /// The side on which the target lies, unless this is it.
    side: Side,
    child: Tree<L>,
}

impl<L> Comparison<L> {
    /// The child to go on to, or `None` if the search ends here.
    #[inline]
    fn next(&self) -> Tree<L> {
        if self.order.is_eq() { None } else { self.child }
    }
}

/// Compares one node.
///
/// On 64 bits both children are loaded, and one is picked by a conditional move. A branch there
/// would be mispredicted at every other level. The comparison comes first, since the next step
/// waits on its load.
///
/// # Safety
///
/// `node` is live, and nothing writes its link meanwhile (**Access**).
#[inline]
unsafe fn compare<L: LinkKind>(
    node: Node<L>,
    cmp: &mut impl FnMut(Node<L>) -> Ordering,
) -> Comparison<L> {
    let order = cmp(node);
    let side = Side::of(order);
    // SAFETY: the caller has Access.
    let child =
        unsafe { if usize::BITS < 64 { node.child(side) } else { side.pick(node.children()) } };
    Comparison { order, side, child }
}

/// A tree in three parts. Dropping it assembles them, so a comparator's panic loses nothing.
///
/// Invariant (Header): `l` and `r` are live headers, and with `middle` they hold every node of a
/// tree to which the creator has Access.
struct SplitTree<'a, L: LinkKind> {
    root: &'a mut Tree<L>,
    middle: Node<L>,
    l: Node<L>,
    r: Node<L>,
}

impl<'a, L: LinkKind> SplitTree<'a, L> {
    /// # Safety
    ///
    /// The tree has **Shape**, the caller has **Access**, and the value is dropped, not forgotten.
    #[inline]
    unsafe fn new(root: &'a mut Tree<L>, [l, r]: &'a [L; 2]) -> Option<Self> {
        let middle = (*root)?;
        let (l, r) = (NonNull::from(l), NonNull::from(r));
        // SAFETY: the headers are fresh, and the borrow keeps them in place, as Header requires.
        unsafe { init_headers(l, r) };
        Some(SplitTree { root, middle, l, r })
    }

    /// The header of the tree on `side`.
    #[inline]
    fn header(&self, side: Side) -> Node<L> {
        side.pick([self.l, self.r])
    }
}

impl<L: LinkKind> Drop for SplitTree<'_, L> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: Header holds between steps, and a comparator runs only between steps.
        unsafe { assemble(self.middle, self.l, self.r) };
        *self.root = Some(self.middle);
    }
}

/// SearchAndSplay: searches for a target and splays the last node on its path to the root.
/// Amortised O(log n).
///
/// Returns what `cmp` said of the new root, or `None` if the tree is empty. `Equal` means that the
/// target was found. Otherwise the root is its neighbour.
///
/// ```text
///          d                      a
///         /                        \
///        c        search a          c
///       /            =>            / \
///      b                          b   d
///     /
///    a
/// ```
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract).
#[inline(always)]
pub unsafe fn search_and_splay<L: LinkKind>(
    root: &mut Option<NonNull<L>>,
    mut cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Option<Ordering> {
    // SAFETY: Shape and Access hold on entry, and `tree` is dropped on every path. Each step lifts
    // the child that `compare` has just found, and keeps Header.
    unsafe {
        let mut here = compare((*root)?, &mut cmp);
        if here.next().is_none() {
            // Assembling would change nothing.
            return Some(here.order);
        }
        let headers = [L::default(), L::default()];
        let mut tree = SplitTree::new(root, &headers)?;
        while let Some(child) = here.next() {
            // The nodes that the search leaves behind go to the side away from the target.
            let away = !here.side;
            here = compare(child, &mut cmp);
            if here.order.is_eq() {
                // Zig: link.
                link(away, tree.middle, tree.header(away));
                tree.middle = child;
                break;
            }
            // Zig-zig: rotate, then link. Zig-zag: link, then link to the other side.
            let is_zig_zig = here.side != away;
            tree.middle = rotate_or_link(is_zig_zig, away, [tree.middle, child], tree.header(away));
            let Some(grandchild) = here.next() else { break };
            link(!here.side, tree.middle, tree.header(!here.side));
            tree.middle = grandchild;
            here = compare(grandchild, &mut cmp);
        }
        Some(here.order)
    }
}

/// SplayMin: splays the smallest node to the root, and returns it. Amortised O(log n).
///
/// ```text
///        c            a
///       /              \
///      b       =>       b
///     /                  \
///    a                    c
/// ```
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract).
#[inline]
pub unsafe fn splay_min<L: LinkKind>(root: &mut Option<NonNull<L>>) -> Option<NonNull<L>> {
    // SAFETY: this only names the side. Shape and Access are in both contracts.
    unsafe { splay_end(Side::Left, root) }
}

/// SplayMax: splays the largest node to the root, and returns it. Amortised O(log n).
///
/// ```text
///    a                    c
///     \                  /
///      b       =>       b
///       \              /
///        c            a
/// ```
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract).
#[inline]
pub unsafe fn splay_max<L: LinkKind>(root: &mut Option<NonNull<L>>) -> Option<NonNull<L>> {
    // SAFETY: this only names the side. Shape and Access are in both contracts.
    unsafe { splay_end(Side::Right, root) }
}

/// Splays the outermost node on `side` to the root.
///
/// # Safety
///
/// As for [`splay_min`]. It may be a subtree, which the caller then hangs back with `set_child`.
#[inline(always)]
pub(crate) unsafe fn splay_end<L: LinkKind>(side: Side, root: &mut Tree<L>) -> Tree<L> {
    let top = (*root)?;
    // SAFETY: Shape and Access hold on entry, and `tree` is dropped on return. Each step lifts a
    // child that has just been seen, and keeps Header.
    unsafe {
        if top.child(side).is_none() {
            // This is all that assembling would do.
            top.make_root();
            return Some(top);
        }
        let headers = [L::default(), L::default()];
        let mut tree = SplitTree::new(root, &headers)?;
        while let Some(child) = side.pick(tree.middle.children()) {
            if side.pick(child.children()).is_some() {
                // Zig-zig. Without the rotation, it is a zig.
                tree.middle = rotate(!side, tree.middle);
            }
            tree.middle = link(!side, tree.middle, tree.header(!side));
        }
        Some(tree.middle)
    }
}
