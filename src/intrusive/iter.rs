//! Iterators over a tree's elements.

use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use super::adapter::SummaryOf;
use super::claim::element_of;
use super::{Adapter, Always, Pointer, Policy, SplayTree};
use crate::engine::Walker;
use crate::iterator::iterator;
use crate::link::{HasParent, Side, View};
use crate::summary::search::next_passing;
use crate::walk::{Span, lies_on};

/// An iterator over some of a tree's elements, on any kind of link. From
/// [`SplayTree::walk_range`].
///
/// It only reads, unless it meets a long path under [`Always`]. The tree is whole between steps, so
/// a walk may be abandoned.
#[must_use = "iterators do nothing unless consumed"]
pub struct WalkRange<'a, A: Adapter> {
    walker: Walker<'a, A::Link>,
    elements: PhantomData<&'a A::Element>,
}

// SAFETY: it has Access to links that are inside `Sync` elements, and gives only `&Element`. A walk
// that splays has the root by `&mut`, and may join summaries, which are `Send` in a `Sync` link.
unsafe impl<A: Adapter<Element: Sync>> Send for WalkRange<'_, A> {}

// SAFETY: `&WalkRange` gives no Access at all.
unsafe impl<A: Adapter> Sync for WalkRange<'_, A> {}

impl<'a, A: Adapter> WalkRange<'a, A> {
    /// # Safety
    ///
    /// The walker is over a tree under `A`.
    pub(super) unsafe fn new(walker: Walker<'a, A::Link>) -> Self {
        WalkRange { walker, elements: PhantomData }
    }

    #[inline]
    fn step(&mut self, side: Side) -> Option<&'a A::Element> {
        // SAFETY: the tree keeps Owner and Offset, and is borrowed for `'a`.
        Some(unsafe { element_of::<A>(self.walker.next(side)?) })
    }
}

iterator!(impl ['a, A: Adapter] WalkRange<'a, A> => &'a A::Element);

impl<A: Adapter> Debug for WalkRange<'_, A> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("WalkRange").finish_non_exhaustive()
    }
}

/// An iterator over all of a tree's elements, on any kind of link. From [`SplayTree::walk`].
#[must_use = "iterators do nothing unless consumed"]
pub struct Walk<'a, A: Adapter> {
    range: WalkRange<'a, A>,
    len: usize,
}

impl<'a, A: Adapter> Walk<'a, A> {
    pub(super) fn new(range: WalkRange<'a, A>, len: usize) -> Self {
        Walk { range, len }
    }

    fn remaining(&self) -> usize {
        self.len
    }

    #[inline]
    fn step(&mut self, side: Side) -> Option<&'a A::Element> {
        // Decrement first: a step that panics in `join` has still consumed its element.
        self.len = self.len.checked_sub(1)?;
        self.range.step(side)
    }
}

iterator!(impl ['a, A: Adapter] Walk<'a, A> => &'a A::Element, exact);

impl<A: Adapter> Debug for Walk<'_, A> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").field("len", &self.len).finish_non_exhaustive()
    }
}

/// An iterator over some of a tree's elements, which does not splay. From [`SplayTree::range`].
#[must_use = "iterators do nothing unless consumed"]
pub struct Range<'a, A: Adapter> {
    span: Span<'a, A::Link>,
    elements: PhantomData<&'a A::Element>,
}

// SAFETY: it has Access only to read, and gives only `&Element`.
unsafe impl<A: Adapter<Element: Sync>> Send for Range<'_, A> {}

// SAFETY: it has Access only to read, and gives only `&Element`.
unsafe impl<A: Adapter<Element: Sync>> Sync for Range<'_, A> {}

impl<'a, A: Adapter> Range<'a, A> {
    /// # Safety
    ///
    /// The span is in a tree under `A`, whose links nothing writes during `'a`.
    pub(super) unsafe fn new(span: Span<'a, A::Link>) -> Self {
        Range { span, elements: PhantomData }
    }

    #[inline]
    pub(super) fn step(&mut self, side: Side) -> Option<&'a A::Element> {
        // SAFETY: by Span the node is in the tree, which keeps Owner and Offset for `'a`.
        unsafe { Some(element_of::<A>(self.span.next(side)?.raw())) }
    }
}

iterator!(impl ['a, A: Adapter<Link: HasParent>] Range<'a, A> => &'a A::Element);

impl<A: Adapter> Clone for Range<'_, A> {
    fn clone(&self) -> Self {
        Range { ..*self }
    }
}

impl<A: Adapter<Element: Debug, Link: HasParent>> Debug for Range<'_, A> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// An iterator over all of a tree's elements, which does not splay. From [`SplayTree::iter`].
#[must_use = "iterators do nothing unless consumed"]
pub struct Iter<'a, A: Adapter> {
    range: Range<'a, A>,
    len: usize,
}

impl<'a, A: Adapter<Link: HasParent>> Iter<'a, A> {
    pub(super) fn new(range: Range<'a, A>, len: usize) -> Self {
        Iter { range, len }
    }

    fn remaining(&self) -> usize {
        self.len
    }

    #[inline]
    fn step(&mut self, side: Side) -> Option<&'a A::Element> {
        self.range.step(side).inspect(|_| self.len -= 1)
    }
}

iterator!(impl ['a, A: Adapter<Link: HasParent>] Iter<'a, A> => &'a A::Element, exact);

impl<A: Adapter> Clone for Iter<'_, A> {
    fn clone(&self) -> Self {
        Iter { range: self.range.clone(), len: self.len }
    }
}

impl<A: Adapter<Element: Debug, Link: HasParent>> Debug for Iter<'_, A> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.range.fmt(f)
    }
}

/// What [`SplayTree::iter_where`] gives. Each end searches on its own, until it meets the other.
pub(super) struct Passing<'a, A: Adapter, O, F> {
    /// `None` once it has ended.
    root: Option<View<'a, A::Link>>,
    /// The node last taken from each end.
    taken: [Option<View<'a, A::Link>>; 2],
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
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset for `'a`.
        unsafe {
            let is_outside = |node, side| (self.is_outside)(element_of::<A>(node), side);
            let next = next_passing(!end, root, last, is_outside, &mut self.test);
            // Positions decide, and not the test, whose answers may have changed since.
            let other = self.taken[!end as usize];
            let next = next.filter(|&next| other.is_none_or(|other| lies_on(end, next, other)));
            (self.root, self.taken[end as usize]) = (next.and(self.root), next);
            Some(element_of::<A>(next?.raw()))
        }
    }
}

iterator!(
    impl ['a, A: Adapter<Link: HasParent>, O: Fn(&A::Element, Side) -> bool, F: FnMut(SummaryOf<A>) -> bool]
    Passing<'a, A, O, F> => &'a A::Element
);

/// An iterator that unlinks each element and gives its pointer. From `into_iter` and
/// [`SplayTree::drain`]. Dropping it unlinks and drops the rest.
pub struct IntoIter<A: Adapter, P: Pointer<Target = A::Element>, S: Policy = Always> {
    tree: SplayTree<A, P, S>,
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> IntoIter<A, P, S> {
    #[inline]
    fn step(&mut self, side: Side) -> Option<P> {
        self.tree.drain_end(side)
    }

    fn remaining(&self) -> usize {
        self.tree.len()
    }
}

iterator!(impl [A: Adapter, P: Pointer<Target = A::Element>, S: Policy] IntoIter<A, P, S> => P, exact);

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Debug for IntoIter<A, P, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntoIter").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> IntoIterator for SplayTree<A, P, S> {
    type Item = P;
    type IntoIter = IntoIter<A, P, S>;

    fn into_iter(self) -> IntoIter<A, P, S> {
        IntoIter { tree: self }
    }
}

impl<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy> IntoIterator
    for &'a mut SplayTree<A, P, S>
{
    type Item = &'a A::Element;
    type IntoIter = Walk<'a, A>;

    fn into_iter(self) -> Walk<'a, A> {
        self.walk()
    }
}

impl<'a, A: Adapter<Link: HasParent>, P: Pointer<Target = A::Element>, S: Policy> IntoIterator
    for &'a SplayTree<A, P, S>
{
    type Item = &'a A::Element;
    type IntoIter = Iter<'a, A>;

    fn into_iter(self) -> Iter<'a, A> {
        self.iter()
    }
}
