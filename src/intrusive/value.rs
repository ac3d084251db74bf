//! Values: the one field of a linked element that a tree can lend mutably.

use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use super::Adapter;
use super::claim::value_of;
use super::wide::field_size;
use crate::iterator::iterator;
use crate::link::{HasParent, Side};
use crate::walk::Span;

/// An [`Adapter`] that names one field as its element's *value*. Declare one with a `value` line in
/// [`adapter!`](crate::adapter), which needs no `unsafe`.
///
/// A linked element is shared, since a `&mut` to all of it could overwrite its link. But a tree
/// whose pointer is a [`UniquePointer`](crate::UniquePointer) lends the value mutably, through
/// [`find_mut`](crate::SplayTree::find_mut), [`values_mut`](crate::SplayTree::values_mut) and a
/// [cursor](crate::Cursor::value_mut). With a summary there is only
/// [`update_value`](crate::Cursor::update_value), so that a repair cannot be missed.
///
/// To change several fields, make a struct of them the value. If the key is made from the value,
/// a change that passes a neighbour gives wrong answers and nothing worse.
///
/// ```
/// use splaylink::{Link, SplayTree, adapter};
///
/// struct Word { text: &'static str, count: u32, link: Link }
///
/// adapter! {
///     struct ByText for Word { link: Link }
///     key: str = |word| word.text;
///     value: u32 = count;
/// }
///
/// let mut words: SplayTree<ByText, Box<Word>> = SplayTree::new();
/// words.insert(Box::new(Word { text: "the", count: 1, link: Link::new() })).unwrap();
/// *words.find_mut("the").unwrap() += 1;
/// assert_eq!(words.find("the").unwrap().count, 2);
/// ```
///
/// # Safety
///
/// Every `Element` holds a `Value` at `VALUE_OFFSET` bytes from its start, as a field of exactly
/// that type that is properly aligned and shares no byte with the link. It is sound to give that
/// field any value through a `&mut Element`.
#[diagnostic::on_unimplemented(
    message = "the adapter `{Self}` names no value",
    note = "end its `adapter!` with a line such as `value: u32 = count;`, for the field that is to change"
)]
pub unsafe trait HasValue: Adapter {
    /// The type of the field.
    type Value;

    /// Where the field is in the element, in bytes.
    const VALUE_OFFSET: usize;
}

/// `Sized`, with an error that says what to write.
#[diagnostic::on_unimplemented(
    message = "an adapter's value cannot be the `{Self}` that its element ends in",
    note = "name a sized field as the value; to change the tail, remove the element first, or put the tail in a `RefCell` or a lock"
)]
pub trait SizedValue {}

#[diagnostic::do_not_recommend]
impl<T> SizedValue for T {}

/// The type of a place, with no subtyping.
pub fn type_of<T: SizedValue + ?Sized>(_: *mut T) -> PhantomData<*mut T> {
    PhantomData
}

/// Passes on a value's offset, and checks in a constant that the value is clear of the link.
pub const fn beside_the_link<A: HasValue>(offset: usize) -> usize {
    assert!(
        offset + size_of::<A::Value>() <= A::OFFSET || A::OFFSET + field_size::<A>() <= offset,
        "the adapter's value is its link, or holds it: name a field beside the link"
    );
    offset
}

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
