//! Iterating over a tree's values.

use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use super::HasValue;
use super::claim::value_of;
use crate::iterator::iterator;
use crate::link::{HasParent, Side};
use crate::walk::Span;

/// An iterator that lends each element's value mutably, and does not splay. From
/// [`SplayTree::values_mut`](crate::SplayTree::values_mut).
#[must_use = "iterators do nothing unless consumed"]
pub struct ValuesMut<'a, A: HasValue> {
    span: Span<'a, A::Link>,
    len: usize,
    /// Invariant in the value, as a `&mut` is.
    values: PhantomData<&'a mut A::Value>,
}

// SAFETY: by Value, nothing else reaches the links that it reads. It gives only `&mut Value`.
unsafe impl<A: HasValue<Value: Send>> Send for ValuesMut<'_, A> {}

// SAFETY: `&ValuesMut` gives no Access at all.
unsafe impl<A: HasValue> Sync for ValuesMut<'_, A> {}

impl<'a, A: HasValue<Link: HasParent>> ValuesMut<'a, A> {
    /// # Safety
    ///
    /// The span is in a tree of unique pointers under `A`, which is borrowed mutably for `'a`, as
    /// **Value** needs.
    pub(super) unsafe fn new(span: Span<'a, A::Link>, len: usize) -> Self {
        ValuesMut { span, len, values: PhantomData }
    }

    fn remaining(&self) -> usize {
        self.len
    }

    #[inline]
    fn step(&mut self, side: Side) -> Option<&'a mut A::Value> {
        let node = self.span.next(side)?;
        self.len -= 1;
        // SAFETY: the tree keeps Value for `'a`, and by Span this node is given only now.
        Some(unsafe { value_of::<A>(node.raw()) })
    }
}

iterator!(impl ['a, A: HasValue<Link: HasParent>] ValuesMut<'a, A> => &'a mut A::Value, exact);

impl<A: HasValue> Debug for ValuesMut<'_, A> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValuesMut").field("len", &self.len).finish_non_exhaustive()
    }
}
