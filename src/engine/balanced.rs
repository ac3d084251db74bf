//! The policy that only balances.

use super::policy::{Policy, Strategy};
use crate::link::Height;

/// Keep the tree balanced, and never splay. A lookup writes nothing.
///
/// It is an AVL tree, so its height is under 1.45 log₂(n + 2), and each keyed call is O(log n) in
/// the worst case. `insert_fixed` and `splay_at` choose the root, which can cost one more level.
///
/// Choose it for deadlines, for the least code of the two shallow policies, or for a tree that is
/// read under an `RwLock`, through its `peek` methods. Its header is two words.
///
/// ```
/// # use std::sync::RwLock;
/// # use splaylink::{AtomicLink, Balanced, SplayTree, adapter};
/// # struct Page { number: u32, link: AtomicLink }
/// # adapter! { struct ByNumber for Page { link: AtomicLink } key: u32 = |page| page.number; }
/// static PAGES: RwLock<SplayTree<ByNumber, Box<Page>, Balanced>> = RwLock::new(SplayTree::new());
///
/// PAGES.write().unwrap().insert(Box::new(Page { number: 7, link: AtomicLink::new() })).unwrap();
/// assert!(PAGES.read().unwrap().peek(&7).is_some());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Balanced;

impl Policy for Balanced {}

impl Strategy for Balanced {
    type State = ();
    const INITIAL: () = ();
    type CursorState = ();
    const MAX_LEAN: Option<Height> = Some(1);
}
