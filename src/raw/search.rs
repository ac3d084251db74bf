//! Walks that only read.

use core::cmp::Ordering;
use core::hint::black_box;
use core::ptr::NonNull;

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::route::Route;

/// Where a search ended. It holds until the tree next changes.
pub(crate) struct Position<L> {
    pub(crate) node: Node<L>,
    /// `None` if `node` is the root.
    pub(crate) parent: Tree<L>,
    pub(crate) route: Route,
    /// How `node` compares with the target.
    pub(crate) order: Ordering,
}

impl<L> Position<L> {
    #[inline]
    pub(crate) fn at_root(node: Node<L>, order: Ordering) -> Self {
        Position { node, parent: None, route: Route::ROOT, order }
    }

    /// The node, if it is the target.
    #[inline]
    pub(crate) fn found(self) -> Tree<L> {
        self.order.is_eq().then_some(self.node)
    }
}

impl<L> Clone for Position<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Position<L> {}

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

    /// `next`, for a search that only reads. There a test for `Equal` by conditional move would
    /// delay every step, so this keeps it a branch.
    #[inline]
    pub(super) fn next_to_read(&self) -> Tree<L> {
        if self.order.is_eq() {
            black_box(());
            return None;
        }
        self.child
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
    // SAFETY: the caller has Access.
    let children = unsafe { node.children() };
    let side = Side::of(order);
    Comparison { order, side, child: side.pick(children) }
}

/// Searches down from `root`. If the position's route is full, the search may have been cut short.
///
/// # Safety
///
/// The tree has **Shape**, and nothing writes its links meanwhile (**Access**).
#[inline(always)]
pub(crate) unsafe fn descend<L: LinkKind>(
    root: Node<L>,
    mut cmp: impl FnMut(Node<L>) -> Ordering,
) -> Position<L> {
    let (mut node, mut parent, mut route) = (root, None, Route::ROOT);
    loop {
        // SAFETY: by Shape, a node reached from the root is live, and the caller has Access.
        let here = unsafe { compare(node, &mut cmp) };
        let position = Position { node, parent, route, order: here.order };
        let Some(next) = here.next_to_read() else { return position };
        if route.is_full() {
            // This too is best as a branch of its own.
            black_box(());
            return position;
        }
        (node, parent, route) = (next, Some(node), route.then(here.side));
    }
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
        let Some(next) = here.next_to_read() else { return Some((node, here.order)) };
        node = next;
    }
}

/// The outermost node on `side` of the subtree below `node`, its parent if that is in the subtree,
/// and the number of steps to it.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn end<L: LinkKind>(side: Side, mut node: Node<L>) -> (Node<L>, Tree<L>, usize) {
    let (mut parent, mut steps) = (None, 0);
    // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
    while let Some(child) = unsafe { node.step(side) } {
        (node, parent, steps) = (child, Some(node), steps + 1);
    }
    (node, parent, steps)
}

/// The first ancestor of `node` that lies on its `side`, and the number of steps climbed.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(super) unsafe fn climb<L: LinkKind>(side: Side, mut node: Node<L>) -> (Tree<L>, usize) {
    let mut steps = 0;
    // SAFETY: by Shape, the parent of a live node is live, and the caller has Access.
    unsafe {
        while let Some(parent) = node.parent() {
            if parent.child(side) != Some(node) {
                return (Some(parent), steps);
            }
            (node, steps) = (parent, steps + 1);
        }
    }
    (None, steps)
}

/// The node next to `node` in order, on `side`. Tells `walked` the lower of the two, and about how
/// many steps apart they are.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn neighbour<L: LinkKind>(
    side: Side,
    node: Node<L>,
    walked: impl FnOnce(Node<L>, usize),
) -> Tree<L> {
    // SAFETY: the caller vouches for Shape and Access.
    let (next, lower, steps) = unsafe {
        if let Some(child) = node.child(side) {
            let (next, _, steps) = end(!side, child);
            (Some(next), next, steps)
        } else {
            let (next, steps) = climb(side, node);
            (next, node, steps)
        }
    };
    walked(lower, steps);
    next
}

/// The first and last nodes for which `cmp` says `Equal`. Once one is found, `cmp` is also told the
/// only side on which a node can be outside. Reports the bottom and the depth of each path that it
/// walks to `walked`.
///
/// Both searches start from one node of the run, on either side of it. So the first result is never
/// after the last, whatever `cmp` says, and an iterator between them meets no node twice.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn span<L: LinkKind>(
    root: Node<L>,
    mut cmp: impl FnMut(Node<L>, Option<Side>) -> Ordering,
    mut walked: impl FnMut(Side, Node<L>, usize),
) -> Option<[Node<L>; 2]> {
    let mut compared = 0;
    // SAFETY: the caller vouches for Shape and Access.
    let (top, order) = unsafe {
        search(Some(root), |node| {
            compared += 1;
            cmp(node, None)
        })
    }?;
    if order.is_ne() {
        walked(Side::Left, top, compared - 1);
        return None;
    }
    Some([Side::Left, Side::Right].map(|side| {
        let (mut outermost, mut bottom, mut depth) = (top, top, compared - 1);
        let mut towards = side;
        // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
        while let Some(node) = unsafe { bottom.child(towards) } {
            (bottom, depth) = (node, depth + 1);
            let within = cmp(node, Some(side)).is_eq();
            (outermost, towards) = if within { (node, side) } else { (outermost, !side) };
        }
        walked(side, bottom, depth);
        outermost
    }))
}
