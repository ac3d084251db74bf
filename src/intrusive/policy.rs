//! The two policies.

use super::history::LookupHistory;

/// When a tree's keyed operations splay: [`Always`] or [`Adaptive`]. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a policy",
    note = "write `Always` or `Adaptive`"
)]
pub trait Policy: PolicyState + 'static {}

/// Splay on every keyed operation, exactly as the textbook does. The default.
///
/// The element last used is the root, and the cost of a small working set does not depend on the
/// size of the tree. But keys that come in order make a chain, and the next search may walk all of
/// it. Choose it for those exact shapes, or for the least code. Most programs want [`Adaptive`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Always;

/// Keep the tree shallow, and let hot keys rise. Most lookups write no node.
///
/// With h = ⌈log₂(n + 1)⌉:
///
/// - An insertion adds a leaf. If its path has more than h + 1 nodes, one or two rotations mend it.
/// - A removal puts a neighbour in the element's place. Cursors and walks only read, unless they
///   meet a path of 63 steps.
/// - About one lookup in a thousand is sampled. If its key keeps coming back much more often than
///   its depth suggests, it is lifted half way to the root. With no hot key, nothing moves.
/// - While lookups keep repeating, `find` tries the last element found before it searches.
/// - A *long* path splays, so the amortised O(log n) bound holds for every order. That is one of 3h
///   steps, but `find` and the bounds mostly wait until 63.
///
/// So keys that rise, fall or come in streams make no chain, and a search makes at most 3h
/// comparisons. Hot keys that rise push cold ones down, and then the limit is 12h, until
/// [`rebalance`](crate::SplayTree::rebalance). Both limits are tested, and not proved. A range
/// compares each node with up to two bounds, and `rekey` searches twice. `insert_fixed` and
/// `splay_at` do as they are told under any policy, and can make a chain.
///
/// The choices are deterministic. They are tuned for speed, so do not rely on the shapes that
/// result.
///
/// ```
/// # use splaylink::{Adaptive, Link, SplayTree, adapter};
/// # struct Page { number: u32, link: Link }
/// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
/// let pages = [1, 2, 3].map(|number| Page { number, link: Link::new() });
/// let mut tree: SplayTree<ByNumber, &Page, Adaptive> = SplayTree::new();
/// tree.try_extend(&pages).unwrap();
/// assert!(tree.find(&2).is_some());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Adaptive;

impl Policy for Always {}
impl Policy for Adaptive {}

/// What a policy keeps in each tree. Other crates cannot name this trait, which seals [`Policy`].
pub trait PolicyState {
    type State;
    const INITIAL: Self::State;
    const ADAPTS: bool;

    fn history(state: &Self::State) -> Option<&LookupHistory>;
}

impl PolicyState for Always {
    type State = ();
    const INITIAL: () = ();
    const ADAPTS: bool = false;

    #[inline]
    fn history((): &()) -> Option<&LookupHistory> {
        None
    }
}

impl PolicyState for Adaptive {
    type State = LookupHistory;
    const INITIAL: LookupHistory = LookupHistory::new();
    const ADAPTS: bool = true;

    #[inline]
    fn history(state: &LookupHistory) -> Option<&LookupHistory> {
        Some(state)
    }
}
