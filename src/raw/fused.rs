//! A splay's choice between rotating and linking, which is unpredictable, made with no branch.

use crate::hint::select;
use crate::link::{LinkKind, Node, NodePtr, Side};

/// [`rotate`](super::steps::rotate) if `rotating`, and otherwise [`link`](super::steps::link).
///
/// Both move `p` down to `side`, and put its child `t` on top. They make the same two writes to
/// different places, so conditional moves can choose between them:
///
/// |          | in place of `t`, `p` gets | `p` hangs from                           |
/// | -------- | ------------------------- | ---------------------------------------- |
/// | `rotate` | `t`'s inner subtree       | `t`                                      |
/// | `link`   | nothing                   | the innermost node of the tree on `side` |
///
/// The parent of `t` is left alone: the middle root gets its parent when it is linked or assembled.
///
/// # Safety
///
/// As for `link`, and `t` is the child that it names.
#[inline]
pub(crate) unsafe fn rotate_or_link<L: LinkKind>(
    rotating: bool,
    side: Side,
    [p, t]: [Node<L>; 2],
    header: Node<L>,
) -> Node<L> {
    // SAFETY: the caller has Access. By Header, a header points at a live node on `side`: the
    // innermost of its tree, or itself.
    unsafe {
        debug_assert!(p.child(!side) == Some(t));
        let innermost = header.innermost(side);
        p.set_child(!side, select(rotating, t.child(side), None));
        // `side` for a rotation, and the other for a link.
        let place = if rotating == (side == Side::Left) { Side::Left } else { Side::Right };
        select(rotating, t, innermost).set_child(place, Some(p));
        header.store_child(side, Some(select(rotating, innermost, p)));
    }
    t
}
