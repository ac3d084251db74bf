//! A tree's lookups, under the same names once it is frozen.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::Bound;

use super::FrozenTree;
#[cfg(doc)]
use crate::SplayTree;
use crate::engine::not_before;
use crate::intrusive::tree::against;
use crate::intrusive::{Adapter, NodeRef, Pointer, Policy};
use crate::link::Side;

/// Lookups. None splays.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> FrozenTree<A, P, S> {
    /// As [`SplayTree::find`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert!(routes.find(&443).is_some() && routes.find(&8080).is_none());
    /// ```
    #[must_use]
    pub fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek(key)
    }

    /// [`find`](Self::find), with a closure for the key. O(log n).
    pub fn find_by(&self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        self.peek_by(cmp)
    }

    /// As [`SplayTree::find_node`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// let kept: &Route = routes.find_node(&443).unwrap().clone_pointer();
    /// drop(routes);
    /// assert_eq!(kept.port, 443);
    /// ```
    #[must_use]
    pub fn find_node<Q: Ord + ?Sized>(&self, key: &Q) -> Option<NodeRef<'_, A, P>>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_node(key)
    }

    /// [`find_node`](Self::find_node), with a closure for the key. O(log n).
    pub fn find_node_by(
        &self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        self.peek_node_by(cmp)
    }

    /// As [`SplayTree::find_oldest`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert!(core::ptr::eq(routes.find_oldest(&80).unwrap(), &all[1]));
    /// ```
    #[must_use]
    pub fn find_oldest<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.find_oldest_by(against::<A, Q>(key))
    }

    /// [`find_oldest`](Self::find_oldest), with a closure for the key. O(log n).
    pub fn find_oldest_by(&self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        let mut met = false;
        self.tree.peek_boundary(Side::Right, not_before(cmp, &mut met)).filter(|_| met)
    }

    /// As [`SplayTree::lower_bound`]. O(log n).
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert_eq!(routes.lower_bound(Included(&100)).unwrap().port, 443);
    /// ```
    #[must_use]
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_lower_bound(bound)
    }

    /// [`lower_bound`](Self::lower_bound), with a closure for the key. O(log n).
    pub fn lower_bound_by(&self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        self.peek_lower_bound_by(cmp)
    }

    /// As [`SplayTree::upper_bound`]. O(log n).
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert_eq!(routes.upper_bound(Included(&100)).unwrap().port, 80);
    /// ```
    #[must_use]
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_upper_bound(bound)
    }

    /// [`upper_bound`](Self::upper_bound), with a closure for the key. O(log n).
    pub fn upper_bound_by(&self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        self.peek_upper_bound_by(cmp)
    }

    /// As [`SplayTree::first`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert_eq!(routes.first().unwrap().port, 22);
    /// ```
    #[must_use]
    pub fn first(&self) -> Option<&A::Element> {
        self.peek_first()
    }

    /// As [`SplayTree::last`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Route { port: u16, link: Link }
    /// # adapter! { struct ByPort for Route { link: Link } key: u16 = |route| route.port; }
    /// # let all = [22, 80, 80, 443].map(|port| Route { port, link: Link::new() });
    /// # let mut routes: SplayTree<ByPort, &Route, Balanced> = SplayTree::new();
    /// # routes.try_extend_sorted(&all).unwrap();
    /// let routes = routes.freeze(); // Ports 22, 80, 80 and 443.
    /// assert_eq!(routes.last().unwrap().port, 443);
    /// ```
    #[must_use]
    pub fn last(&self) -> Option<&A::Element> {
        self.peek_last()
    }
}
