//! Walking a frozen tree, on any kind of link.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::RangeBounds;

use super::FrozenTree;
#[cfg(doc)]
use crate::SplayTree;
use crate::intrusive::tree::{against, against_range};
use crate::intrusive::{Adapter, Pointer, Policy, Walk, WalkRange};

/// Iteration on any kind of link. A frozen tree is shallow, so these only read.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> FrozenTree<A, P, S> {
    /// As [`SplayTree::walk`]. O(n) for a pass.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert!(routes.walk().map(|route| route.port).eq([22, 80, 80, 443]));
    /// ```
    pub fn walk(&self) -> Walk<'_, A> {
        Walk::new(self.walk_range_by(|_| Ordering::Equal), self.len())
    }

    /// As [`SplayTree::walk_range`]. O(log n + k).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert!(routes.walk_range(..100).rev().map(|route| route.port).eq([80, 80, 22]));
    /// ```
    pub fn walk_range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.tree.peek_walk_within(against_range::<A, Q>(range))
    }

    /// As [`SplayTree::walk_equal_range`]. O(log n + k).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert_eq!(routes.walk_equal_range(&80).count(), 2);
    /// ```
    pub fn walk_equal_range<Q: Ord + ?Sized>(&self, key: &Q) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.walk_range_by(against::<A, Q>(key))
    }

    /// [`walk_range`](Self::walk_range), with a closure for the key. O(log n + k).
    pub fn walk_range_by(&self, mut cmp: impl FnMut(&A::Element) -> Ordering) -> WalkRange<'_, A> {
        self.tree.peek_walk_within(move |element, _| cmp(element))
    }
}
