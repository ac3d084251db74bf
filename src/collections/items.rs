//! What the public iterators make of an entry, and how they print.

use core::fmt::{self, Debug, Formatter};

use crate::engine::return_after_dropping;

#[inline]
pub(super) fn pair<K, V>(pair: (K, V)) -> (K, V) {
    pair
}

#[inline]
pub(super) fn key<K, V>((key, value): (K, V)) -> K {
    return_after_dropping(key, value)
}

#[inline]
pub(super) fn value<K, V>((key, value): (K, V)) -> V {
    return_after_dropping(value, key)
}

/// Prints `[a, b]`, or `Label([a, b])`.
pub(super) fn show(
    f: &mut Formatter<'_>,
    label: Option<&str>,
    items: impl Iterator<Item: Debug> + Clone,
) -> fmt::Result {
    struct List<I>(I);

    impl<I: Iterator<Item: Debug> + Clone> Debug for List<I> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.debug_list().entries(self.0.clone()).finish()
        }
    }

    let list = List(items);
    match label {
        Some(label) => f.debug_tuple(label).field(&list).finish(),
        None => list.fmt(f),
    }
}
