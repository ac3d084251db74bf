//! What the set and the multiset have in common.

/// The methods and traits of a set, whether or not its values are unique.
macro_rules! set_front {
    ($name:ident, $frozen:ident, unique: $unique:tt) => {
        front::container!($name<T>, $frozen, unique: $unique);

        impl<T, M: Mode> $name<T, M> {
            /// Whether an equal value is there. Amortised O(log n); adapts.
            #[inline]
            pub fn contains<Q: Ord + ?Sized>(&self, value: &Q) -> bool
            where
                T: Borrow<Q> + Ord,
            {
                self.store.find(front::against(value)).is_some()
            }

            /// The first value. Amortised O(log n); adapts.
            #[must_use]
            pub fn first(&self) -> Option<&T>
            where
                T: Ord,
            {
                self.store.boundary(Side::Right, |_| true).map(key)
            }

            /// The last value. Amortised O(log n); adapts.
            #[must_use]
            pub fn last(&self) -> Option<&T>
            where
                T: Ord,
            {
                self.store.boundary(Side::Left, |_| true).map(key)
            }

            /// The values, in order. Amortised O(log n) to start and O(n) in all; adapts.
            pub fn iter(&self) -> Iter<'_, T, M> {
                Iter(self.store.iter())
            }

            /// The k values in a range. Amortised O(log n + k); adapts.
            ///
            /// # Panics
            ///
            /// If the range is reversed, or excludes the same value at both ends.
            #[track_caller]
            pub fn range<K, R>(&self, range: R) -> Range<'_, T, M>
            where
                K: Ord + ?Sized,
                T: Borrow<K> + Ord,
                R: RangeBounds<K>,
            {
                Range(self.store.within(front::against_range(range, self.store.has_held_entry, stringify!($name))))
            }
        }

        impl<T> $name<T> {
            /// Removes the first value. Amortised O(log n); splays.
            pub fn pop_first(&mut self) -> Option<T>
            where
                T: Ord,
            {
                self.store.pop(Side::Left).map(key)
            }

            /// Removes the last value. Amortised O(log n); splays.
            pub fn pop_last(&mut self) -> Option<T>
            where
                T: Ord,
            {
                self.store.pop(Side::Right).map(key)
            }

            /// Drops each value for which `keep` says `false`, in order. O(n), and amortised
            /// O(log n) for each that goes; adapts.
            pub fn retain<F>(&mut self, mut keep: F)
            where
                T: Ord,
                F: FnMut(&T) -> bool,
            {
                self.extract_if(.., |value| !keep(value)).for_each(drop);
            }

            /// Visits a range in order, as the result is consumed, and takes out each value for
            /// which `pick` says `true`. Amortised O(log n) for each; adapts.
            pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, T, R, F>
            where
                T: Ord,
                R: RangeBounds<T>,
                F: FnMut(&T) -> bool,
            {
                ExtractIf { pass: front::Extract::new(&mut self.store, range), pick }
            }
        }

        impl<T: Debug, M: Mode> Debug for $name<T, M> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_set().entries(self).finish()
            }
        }

        impl<T: Ord> FromIterator<T> for $name<T> {
            fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
                Self::collect(values.into_iter().map(|value| (value, ())))
            }
        }

        impl<T: Ord, const N: usize> From<[T; N]> for $name<T> {
            fn from(values: [T; N]) -> Self {
                Self::from_iter(values)
            }
        }

        impl<T: Ord> Extend<T> for $name<T> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
                for value in values {
                    self.insert(value);
                }
            }
        }

        impl<'a, T: Ord + Copy + 'a> Extend<&'a T> for $name<T> {
            fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
                self.extend(values.into_iter().copied());
            }
        }
    };
}
pub(in crate::collections) use set_front;
