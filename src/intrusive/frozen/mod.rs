//! A read-only tree of bounded height.

mod search;
mod summary;
mod walk;

use core::fmt::{self, Debug, Formatter};
use core::ops::Deref;
use core::ptr;

use super::{Adapter, Always, CheckError, IntoIter, Iter, Pointer, Policy, SplayTree};
use crate::engine::Shallow;
use crate::link::HasParent;

/// A tree that no longer changes, and in which every search is short. From [`SplayTree::freeze`].
///
/// It has the tree's lookups and walks under the same names, but through `&self`. It also
/// dereferences to the tree, for its `&self` methods, such as [`iter`](SplayTree::iter). Each
/// search compares at most 2⌈log₂(n + 1)⌉ elements, or if the tree was only lent by
/// [`as_frozen`](SplayTree::as_frozen), as many as its policy allows. Threads can share it if they
/// can share its pointers, which takes an atomic link.
///
/// ```
/// use splaylink::{Always, AtomicLink, SplayTree, adapter};
///
/// struct Route { port: u16, link: AtomicLink }
/// adapter! {
///     struct ByPort for Route { link: AtomicLink }
///     key: u16 = |route| route.port;
/// }
/// let mut routes: SplayTree<ByPort, Box<Route>, Always> = SplayTree::new();
/// routes.try_extend((0..1000).map(|port| Box::new(Route { port, link: AtomicLink::new() }))).unwrap();
/// routes.find(&443); // Training: what is used last stays nearest the root.
///
/// let routes = routes.freeze();
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert!(routes.find(&80).is_some()));
///     assert_eq!(routes.root().unwrap().get().port, 443);
/// });
/// ```
#[repr(transparent)]
pub struct FrozenTree<A: Adapter, P: Pointer<Target = A::Element>, S: Policy = Always> {
    pub(super) tree: SplayTree<A, P, S>,
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> FrozenTree<A, P, S> {
    /// Gives back a tree that can change. O(1).
    #[must_use = "the elements are dropped with the result"]
    pub fn thaw(self) -> SplayTree<A, P, S> {
        self.tree
    }

    /// As [`SplayTree::check`]. O(n); does not splay, and keeps the shape.
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    pub fn check(&mut self) -> Result<(), CheckError> {
        self.tree.check()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Lends the tree as a frozen one, whose lookups, walks and ranks all take `&self`. It is for
    /// a reader under an `RwLock`. O(1). The policy must be named, so code that is generic in it
    /// should take the `&FrozenTree`.
    ///
    /// `Always` has no bound on its height, so there use [`freeze`](Self::freeze).
    ///
    /// ```
    /// # use std::sync::RwLock;
    /// # use splaylink::{AtomicLink, Balanced, SplayTree, adapter};
    /// # struct Route { port: u16, link: AtomicLink }
    /// # adapter! { struct ByPort for Route { link: AtomicLink } key: u16 = |route| route.port; }
    /// static ROUTES: RwLock<SplayTree<ByPort, Box<Route>, Balanced>> = RwLock::new(SplayTree::new());
    /// let new = [443, 22, 80].map(|port| Box::new(Route { port, link: AtomicLink::new() }));
    /// ROUTES.write().unwrap().try_extend(new).unwrap();
    ///
    /// let routes = ROUTES.read().unwrap();
    /// assert!(routes.as_frozen().walk_range(..100).map(|route| route.port).eq([22, 80]));
    /// ```
    #[must_use]
    pub const fn as_frozen(&self) -> &FrozenTree<A, P, S>
    where
        S: Shallow,
    {
        // SAFETY: the type is `repr(transparent)`, and `&self` gives only Access to read. The
        // policy keeps the tree as shallow as a Path needs.
        unsafe { &*ptr::from_ref(self).cast() }
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Deref for FrozenTree<A, P, S> {
    type Target = SplayTree<A, P, S>;

    fn deref(&self) -> &SplayTree<A, P, S> {
        &self.tree
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Clone for FrozenTree<A, P, S>
where
    SplayTree<A, P, S>: Clone,
{
    /// A frozen copy with the same shape. O(n); does not splay.
    fn clone(&self) -> Self {
        FrozenTree { tree: self.tree.clone() }
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Default for FrozenTree<A, P, S> {
    fn default() -> Self {
        SplayTree::new().freeze()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Debug for FrozenTree<A, P, S>
where
    SplayTree<A, P, S>: Debug,
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FrozenTree").field(&self.tree).finish()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> IntoIterator for FrozenTree<A, P, S> {
    type Item = P;
    type IntoIter = IntoIter<A, P, S>;

    fn into_iter(self) -> IntoIter<A, P, S> {
        self.tree.into_iter()
    }
}

impl<'a, A: Adapter<Link: HasParent>, P: Pointer<Target = A::Element>, S: Policy> IntoIterator
    for &'a FrozenTree<A, P, S>
{
    type Item = &'a A::Element;
    type IntoIter = Iter<'a, A>;

    fn into_iter(self) -> Iter<'a, A> {
        self.iter()
    }
}
