//! What the map and the multimap have in common.

/// The methods and traits of a map, whether or not its keys are unique.
macro_rules! map_front {
    ($name:ident, $frozen:ident, unique: $unique:tt) => {
        front::container!($name<K, V>, $frozen, unique: $unique);

        impl<K, V, M: Mode> $name<K, V, M> {
            /// Whether an entry has this key. Amortised O(log n); adapts.
            #[inline]
            pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
            where
                K: Borrow<Q> + Ord,
            {
                self.store.find(front::against(key)).is_some()
            }

            /// The first entry. Amortised O(log n); adapts.
            pub fn first_key_value(&self) -> Option<(&K, &V)>
            where
                K: Ord,
            {
                self.store.boundary(Side::Right, |_| true)
            }

            /// The last entry. Amortised O(log n); adapts.
            pub fn last_key_value(&self) -> Option<(&K, &V)>
            where
                K: Ord,
            {
                self.store.boundary(Side::Left, |_| true)
            }

            /// The entries, in order. Amortised O(log n) to start and O(n) in all; adapts.
            pub fn iter(&self) -> Iter<'_, K, V, M> {
                Iter(self.store.iter())
            }

            /// The key of each entry, in order. Amortised O(log n) to start and O(n) in all;
            /// adapts.
            pub fn keys(&self) -> Keys<'_, K, V, M> {
                Keys(self.store.iter())
            }

            /// The values, in the order of their keys. Amortised O(log n) to start and O(n) in all;
            /// adapts.
            pub fn values(&self) -> Values<'_, K, V, M> {
                Values(self.store.iter())
            }

            /// The k entries in a range of keys. Amortised O(log n + k); adapts.
            ///
            /// # Panics
            ///
            /// If the range is reversed, or excludes the same key at both ends.
            #[track_caller]
            pub fn range<T, R>(&self, range: R) -> Range<'_, K, V, M>
            where
                T: Ord + ?Sized,
                K: Borrow<T> + Ord,
                R: RangeBounds<T>,
            {
                Range(self.store.within(front::against_range(range, self.store.has_held_entry, stringify!($name))))
            }

            /// Gives up the key of each entry, in order. O(n) in all; splays.
            pub fn into_keys(self) -> IntoKeys<K, V> {
                IntoKeys(self.store.into_owned())
            }

            /// Gives up the values, in the order of their keys. O(n) in all; splays.
            pub fn into_values(self) -> IntoValues<K, V> {
                IntoValues(self.store.into_owned())
            }
        }

        impl<K, V> $name<K, V> {
            /// Removes the first entry. Amortised O(log n); splays.
            pub fn pop_first(&mut self) -> Option<(K, V)>
            where
                K: Ord,
            {
                self.store.pop(Side::Left)
            }

            /// Removes the last entry. Amortised O(log n); splays.
            pub fn pop_last(&mut self) -> Option<(K, V)>
            where
                K: Ord,
            {
                self.store.pop(Side::Right)
            }

            /// The entries, in order, with their values mutable. Amortised O(log n) to start and
            /// O(n) in all; adapts.
            pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
                IterMut(self.store.within_mut(|_| core::cmp::Ordering::Equal))
            }

            /// The values, mutable, in the order of their keys. Amortised O(log n) to start and
            /// O(n) in all; adapts.
            pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
                ValuesMut(self.iter_mut().0)
            }

            /// [`range`](Self::range), with the values mutable. Amortised O(log n + k); adapts.
            ///
            /// # Panics
            ///
            /// If the range is reversed, or excludes the same key at both ends.
            #[track_caller]
            pub fn range_mut<T, R>(&mut self, range: R) -> RangeMut<'_, K, V>
            where
                T: Ord + ?Sized,
                K: Borrow<T> + Ord,
                R: RangeBounds<T>,
            {
                RangeMut(self.store.within_mut(front::against_range(range, self.store.has_held_entry, stringify!($name))))
            }

            /// Drops each entry for which `keep` says `false`, in order. O(n), and amortised
            /// O(log n) for each that goes; adapts.
            pub fn retain<F>(&mut self, mut keep: F)
            where
                K: Ord,
                F: FnMut(&K, &mut V) -> bool,
            {
                self.extract_if(.., |key, value| !keep(key, value)).for_each(drop);
            }

            /// Visits a range in order, as the result is consumed, and takes out each entry for
            /// which `pick` says `true`. Amortised O(log n) for each; adapts.
            pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, K, V, R, F>
            where
                K: Ord,
                R: RangeBounds<K>,
                F: FnMut(&K, &mut V) -> bool,
            {
                ExtractIf { pass: front::Extract::new(&mut self.store, range), pick }
            }
        }

        impl<K: Debug, V: Debug, M: Mode> Debug for $name<K, V, M> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_map().entries(self).finish()
            }
        }

        impl<'a, K, V> IntoIterator for &'a mut $name<K, V> {
            type Item = (&'a K, &'a mut V);
            type IntoIter = IterMut<'a, K, V>;

            fn into_iter(self) -> IterMut<'a, K, V> {
                self.iter_mut()
            }
        }

        impl<K: Ord, V> FromIterator<(K, V)> for $name<K, V> {
            fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
                Self::collect(entries.into_iter())
            }
        }

        impl<K: Ord, V, const N: usize> From<[(K, V); N]> for $name<K, V> {
            fn from(entries: [(K, V); N]) -> Self {
                Self::from_iter(entries)
            }
        }

        impl<K: Ord, V> Extend<(K, V)> for $name<K, V> {
            fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
                for (key, value) in entries {
                    self.insert(key, value);
                }
            }
        }

        impl<'a, K: Ord + Copy, V: Copy> Extend<(&'a K, &'a V)> for $name<K, V> {
            fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
                self.extend(entries.into_iter().map(|(key, value)| (*key, *value)));
            }
        }
    };
}
pub(in crate::collections) use map_front;
