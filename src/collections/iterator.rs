//! The public iterators, as views of the store's three.

/// Declares an iterator that wraps one of the store's and projects each entry.
///
/// The list at the end names what else it is: `Clone`, `exact` for an exact size, and `sorted` if
/// its items rise, so that `min` and `max` are its ends.
macro_rules! iterator {
    (
        $(#[$doc:meta])*
        struct $name:ident $generics:tt $([$mode:ident])? ($inner:ty) -> $item:ty = $project:ident,
            Debug $shown:tt $(as $label:literal)? $(, $extra:ident)*;
    ) => {
        $crate::collections::iterator::iterator!(@struct [$(#[$doc])*] $name $generics [$($mode)?] $inner);
        $crate::collections::iterator::iterator!(
            @impls $name $generics [$($mode)?] $item, $project, $shown [$($label)?] [$($extra)*]
        );
    };
    (@struct [$($doc:tt)*] $name:ident [$($g:tt),*] [$($mode:ident)?] $inner:ty) => {
        $($doc)*
        #[must_use = "iterators do nothing unless consumed"]
        pub struct $name<$($g,)* $($mode = $crate::collections::Splaying)?>(pub(in crate::collections) $inner);

        impl<$($g),*> Default for $name<$($g),*> {
            /// An empty iterator.
            fn default() -> Self {
                $name(Default::default())
            }
        }
    };
    (@impls $name:ident [$($g:tt),*] [$($mode:ident)?] $($rest:tt)*) => {
        $crate::collections::iterator::iterator!(@traits $name [$($g,)* $($mode)?] $($rest)*);
    };
    (@traits $name:ident $g:tt $item:ty, $project:ident, $shown:tt $label:tt [$($extra:ident)*]) => {
        $crate::collections::iterator::iterator!(@iterator $name $g $item, $project, [$($extra)*]);
        $crate::collections::iterator::iterator!(@debug $name $g $project $shown $label);
        $($crate::collections::iterator::iterator!(@impl $extra $name $g);)*
    };
    (@iterator $name:ident [$($g:tt)*] $item:ty, $project:ident, [$($extra:ident)*]) => {
        impl<$($g)*> Iterator for $name<$($g)*> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.step($crate::link::Side::Left).map($crate::collections::iterator::$project)
            }

            fn last(self) -> Option<$item> {
                $crate::collections::iterator::only(self, Self::next_back)
            }

            $($crate::collections::iterator::iterator!(@methods $extra $item);)*
        }

        impl<$($g)*> DoubleEndedIterator for $name<$($g)*> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.0.step($crate::link::Side::Right).map($crate::collections::iterator::$project)
            }
        }

        impl<$($g)*> core::iter::FusedIterator for $name<$($g)*> {}
    };
    (@debug $name:ident [$($g:tt)*] $project:ident [$($shown:ident),*] [$($label:literal)?]) => {
        impl<$($g)*> core::fmt::Debug for $name<$($g)*> where $($shown: core::fmt::Debug),* {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let items = self.0.rest().map($crate::collections::iterator::$project);
                $crate::collections::iterator::show(f, None $(.or(Some($label)))?, items)
            }
        }
    };

    (@methods exact $item:ty) => {
        #[inline]
        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.0.len(), Some(self.0.len()))
        }
    };
    (@methods sorted $item:ty) => {
        fn min(self) -> Option<$item> where $item: Ord {
            $crate::collections::iterator::only(self, Self::next)
        }

        fn max(self) -> Option<$item> where $item: Ord {
            $crate::collections::iterator::only(self, Self::next_back)
        }
    };
    (@methods Clone $item:ty) => {};

    (@impl exact $name:ident [$($g:tt)*]) => {
        impl<$($g)*> ExactSizeIterator for $name<$($g)*> {}
    };
    (@impl sorted $name:ident $g:tt) => {};
    (@impl Clone $name:ident [$($g:tt)*]) => {
        impl<$($g)*> Clone for $name<$($g)*> {
            fn clone(&self) -> Self {
                $name(self.0.clone())
            }
        }
    };
}
pub(super) use iterator;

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

/// Takes one item, and drops the iterator.
#[inline]
pub(super) fn only<I, T>(mut iterator: I, take: impl FnOnce(&mut I) -> T) -> T {
    return_after_dropping(take(&mut iterator), iterator)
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
