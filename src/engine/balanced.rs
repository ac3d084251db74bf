//! The policy that only balances.

use super::policy::{Policy, Strategy};
use crate::link::Height;

/// Keep the tree balanced. A lookup writes nothing, and only `drain` and `into_iter` splay.
///
/// It is an AVL tree, so its height is under 1.45 log₂(n + 2), and each keyed call is O(log n) in
/// the worst case. `insert_fixed` and `splay_at` pin the root, which can cost one more level.
///
/// Choose it for real-time deadlines, for less code than `Adaptive`, or to share a tree under an
/// `RwLock`. Readers then use its `peek` methods, and the link must be an atomic one, such as
/// `AtomicLink`. The tree itself is two words.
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
