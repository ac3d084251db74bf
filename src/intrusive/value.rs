//! Values: the one field of a linked element that a tree can lend mutably.

use core::marker::PhantomData;

use super::Adapter;
use super::wide::field_size;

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
/// use splaylink::{Balanced, Link, SplayTree, adapter};
///
/// struct Word { text: &'static str, count: u32, link: Link }
///
/// adapter! {
///     struct ByText for Word { link: Link }
///     key: str = |word| word.text;
///     value: u32 = count;
/// }
///
/// let mut words: SplayTree<ByText, Box<Word>, Balanced> = SplayTree::new();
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
