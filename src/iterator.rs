//! The traits of every double-ended iterator in the crate.

/// `impl` gives the traits to a type that can `step` from either end. `struct` first declares one
/// for an owned container: it wraps an iterator of the store, and projects each entry.
///
/// The list at the end says what else it is: `exact` if it can count what is `remaining`, `sorted`
/// if its items rise, so that `min` and `max` are its ends, and for a `struct` also `Clone`.
macro_rules! iterator {
    (impl [$($g:tt)*] $iterator:ty => $item:ty $(, $extra:ident)*) => {
        impl<$($g)*> Iterator for $iterator {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.step($crate::link::Side::Left)
            }

            fn last(mut self) -> Option<$item> {
                $crate::engine::return_after_dropping(self.next_back(), self)
            }

            $(iterator!(@methods $extra $item);)*
        }

        impl<$($g)*> DoubleEndedIterator for $iterator {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.step($crate::link::Side::Right)
            }
        }

        impl<$($g)*> core::iter::FusedIterator for $iterator {}

        iterator!(@impls [$($g)*] $iterator, $($extra)*);
    };
    (
        $(#[$doc:meta])*
        struct $name:ident [$($g:tt),*] $([$mode:ident])? ($inner:ty) -> $item:ty = $project:ident,
            Debug [$($shown:ident),*] $(as $label:literal)? $(, $extra:ident)*;
    ) => {
        $(#[$doc])*
        #[must_use = "iterators do nothing unless consumed"]
        pub struct $name<$($g,)* $($mode = $crate::collections::Splaying)?>(pub(in crate::collections) $inner);

        impl<$($g,)* $($mode)?> $name<$($g,)* $($mode)?> {
            #[inline]
            fn step(&mut self, side: $crate::link::Side) -> Option<$item> {
                self.0.step(side).map($crate::collections::items::$project)
            }

            #[allow(dead_code, reason = "only an exact iterator asks")]
            fn remaining(&self) -> usize {
                self.0.len()
            }
        }

        impl<$($g),*> Default for $name<$($g),*> {
            /// An empty iterator.
            fn default() -> Self {
                $name(Default::default())
            }
        }

        impl<$($g,)* $($mode)?> core::fmt::Debug for $name<$($g,)* $($mode)?> where $($shown: core::fmt::Debug),* {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let items = self.0.rest().map($crate::collections::items::$project);
                $crate::collections::items::show(f, None $(.or(Some($label)))?, items)
            }
        }

        iterator!(impl [$($g,)* $($mode)?] $name<$($g,)* $($mode)?> => $item $(, $extra)*);
    };

    (@methods exact $item:ty) => {
        #[inline]
        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.remaining(), Some(self.remaining()))
        }
    };
    (@methods sorted $item:ty) => {
        fn min(mut self) -> Option<$item> where $item: Ord {
            $crate::engine::return_after_dropping(self.next(), self)
        }

        fn max(self) -> Option<$item> where $item: Ord {
            self.last()
        }
    };
    (@methods Clone $item:ty) => {};

    (@impls [$($g:tt)*] $iterator:ty, Clone $($rest:ident)*) => {
        impl<$($g)*> Clone for $iterator {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        iterator!(@impls [$($g)*] $iterator, $($rest)*);
    };
    (@impls [$($g:tt)*] $iterator:ty, exact $(sorted)?) => {
        impl<$($g)*> ExactSizeIterator for $iterator {}
    };
    (@impls $g:tt $iterator:ty, $(sorted)?) => {};
}
pub(crate) use iterator;
