//! The iterator over elements whose summaries pass a test.

use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::adapter::SummaryOf;
use super::claim::element_of;
use super::{Adapter, Pointer, Policy, SplayTree};
use crate::raw::{HasParent, Side, Tree, measure};

/// What [`SplayTree::iter_where`] gives. Each end searches on its own, until it meets the other.
pub(super) struct Passing<'a, A: Adapter, O, F> {
    /// `None` once it has ended. Otherwise the tree is borrowed for `'a`.
    root: Tree<A::Link>,
    /// The node last taken from each end.
    taken: [Tree<A::Link>; 2],
    /// Whether an element is past the range, on a given side.
    is_outside: O,
    test: F,
    elements: PhantomData<&'a A::Element>,
}

// SAFETY: it has Access only to read, and gives only `&Element`.
unsafe impl<A: Adapter<Element: Sync>, O: Send, F: Send> Send for Passing<'_, A, O, F> {}

// SAFETY: `&Passing` gives no Access at all.
unsafe impl<A: Adapter, O, F> Sync for Passing<'_, A, O, F> {}

impl<'a, A, O, F> Passing<'a, A, O, F>
where
    A: Adapter<Link: HasParent>,
    O: Fn(&A::Element, Side) -> bool,
    F: FnMut(SummaryOf<A>) -> bool,
{
    #[inline]
    pub(super) fn new<P: Pointer<Target = A::Element>, S: Policy>(
        tree: &'a SplayTree<A, P, S>,
        is_outside: O,
        test: F,
    ) -> Self {
        Passing {
            root: tree.core.root(),
            taken: [None; 2],
            is_outside,
            test,
            elements: PhantomData,
        }
    }

    #[inline]
    fn step(&mut self, end: Side) -> Option<&'a A::Element> {
        let (root, last) = (self.root?, self.taken[end as usize]);
        // SAFETY: the borrow keeps Shape, Summarised, Owner and Access to read, for all of `'a`.
        unsafe {
            let is_outside = |node, side| (self.is_outside)(element_of::<A>(node), side);
            let next = measure::next_passing(!end, root, last, is_outside, &mut self.test);
            let next = next.filter(|_| next != self.taken[!end as usize]);
            (self.root, self.taken[end as usize]) = (next.and(self.root), next);
            Some(element_of::<A>(next?))
        }
    }
}

impl<'a, A, O, F> Iterator for Passing<'a, A, O, F>
where
    A: Adapter<Link: HasParent>,
    O: Fn(&A::Element, Side) -> bool,
    F: FnMut(SummaryOf<A>) -> bool,
{
    type Item = &'a A::Element;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.step(Side::Left)
    }
}

impl<A, O, F> DoubleEndedIterator for Passing<'_, A, O, F>
where
    A: Adapter<Link: HasParent>,
    O: Fn(&A::Element, Side) -> bool,
    F: FnMut(SummaryOf<A>) -> bool,
{
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.step(Side::Right)
    }
}

impl<A: Adapter, O, F> FusedIterator for Passing<'_, A, O, F> where Self: Iterator {}
