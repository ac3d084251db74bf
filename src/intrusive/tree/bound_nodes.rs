//! The two bounds as nodes, from which a caller can scan.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::Bound;

use super::SplayTree;
use super::search::admits;
use crate::intrusive::{Adapter, NodeRef, Pointer, Policy};
use crate::link::Side;

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// [`peek_lower_bound`](Self::peek_lower_bound), giving a view from which to go on. O(depth);
    /// does not splay.
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// # let all = [1, 7, 8, 20].map(|number| Page { number, link: ParentLink::new() });
    /// # let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// # dirty.try_extend(&all).unwrap();
    /// // Pages 1, 7, 8 and 20 are dirty. One search finds the next from 5, and its neighbour.
    /// let node = dirty.peek_lower_bound_node(Included(&5)).unwrap();
    /// assert_eq!((node.get().number, node.next().unwrap().get().number), (7, 8));
    /// ```
    #[must_use]
    pub fn peek_lower_bound_node<Q: Ord + ?Sized>(
        &self,
        bound: Bound<&Q>,
    ) -> Option<NodeRef<'_, A, P>>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_boundary_node(Side::Right, admits::<A, Q>(Side::Right, bound))
    }

    /// [`peek_lower_bound_by`](Self::peek_lower_bound_by), giving a view from which to go on.
    /// O(depth); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// # let all = [1, 7, 8, 20].map(|number| Page { number, link: ParentLink::new() });
    /// # let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// # dirty.try_extend(&all).unwrap();
    /// // Pages 1, 7, 8 and 20 are dirty. Which is the first in the second group of 8, or later?
    /// let node = dirty.peek_lower_bound_node_by(|page| (page.number / 8).cmp(&1)).unwrap();
    /// assert_eq!((node.prev().unwrap().get().number, node.get().number), (7, 8));
    /// ```
    pub fn peek_lower_bound_node_by(
        &self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        self.peek_boundary_node(Side::Right, |element| cmp(element).is_ge())
    }

    /// [`peek_upper_bound`](Self::peek_upper_bound), giving a view from which to go on. O(depth);
    /// does not splay.
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// # let all = [1, 7, 8, 20].map(|number| Page { number, link: ParentLink::new() });
    /// # let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// # dirty.try_extend(&all).unwrap();
    /// // Pages 1, 7, 8 and 20 are dirty. One search finds both ends of the clean run around 12.
    /// let node = dirty.peek_upper_bound_node(Included(&12)).unwrap();
    /// assert_eq!((node.get().number, node.next().unwrap().get().number), (8, 20));
    /// ```
    #[must_use]
    pub fn peek_upper_bound_node<Q: Ord + ?Sized>(
        &self,
        bound: Bound<&Q>,
    ) -> Option<NodeRef<'_, A, P>>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_boundary_node(Side::Left, admits::<A, Q>(Side::Left, bound))
    }

    /// [`peek_upper_bound_by`](Self::peek_upper_bound_by), giving a view from which to go on.
    /// O(depth); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// # let all = [1, 7, 8, 20].map(|number| Page { number, link: ParentLink::new() });
    /// # let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// # dirty.try_extend(&all).unwrap();
    /// // Pages 1, 7, 8 and 20 are dirty. Which is the last in the first group of 8?
    /// let node = dirty.peek_upper_bound_node_by(|page| (page.number / 8).cmp(&0)).unwrap();
    /// assert_eq!((node.prev().unwrap().get().number, node.get().number), (1, 7));
    /// ```
    pub fn peek_upper_bound_node_by(
        &self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        self.peek_boundary_node(Side::Left, |element| cmp(element).is_le())
    }
}
