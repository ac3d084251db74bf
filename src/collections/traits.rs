//! The standard traits, which read the same for all four containers, and for the set operations.

/// Implements them for a map, a set or an operation. `$order` says whether equal keys both stay.
macro_rules! standard_traits {
    (map $name:ident, $order:path) => {
        standard_traits!($name<K, V>);

        impl<K: core::fmt::Debug, V: core::fmt::Debug, M: Mode> core::fmt::Debug for $name<K, V, M> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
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
                $name { store: Store::collect(entries.into_iter(), $order) }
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
    (set $name:ident, $order:path) => {
        standard_traits!($name<T>);

        impl<T: core::fmt::Debug, M: Mode> core::fmt::Debug for $name<T, M> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_set().entries(self).finish()
            }
        }

        impl<T: Ord> FromIterator<T> for $name<T> {
            fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
                $name { store: Store::collect(values.into_iter().map(|value| (value, ())), $order) }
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
    (operation $name:ident, $method:ident, $operator:ident::$apply:ident) => {
        impl<T: Ord, M: Mode> FusedIterator for $name<'_, T, M> {}

        impl<T, M> Clone for $name<'_, T, M> {
            fn clone(&self) -> Self {
                $name(self.0.clone(), self.1.clone())
            }
        }

        impl<T: Debug, M> Debug for $name<'_, T, M> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).field(&self.1).finish()
            }
        }

        impl<T: Ord + Clone, M: Mode> $operator<&SplaySet<T, M>> for &SplaySet<T, M> {
            type Output = SplaySet<T>;

            #[doc = concat!("Clones the [`", stringify!($method), "`](SplaySet::", stringify!($method), ") into a new set.")]
            fn $apply(self, other: &SplaySet<T, M>) -> SplaySet<T> {
                let mut result = SplaySet::from_sorted(self.$method(other).cloned());
                result.store.has_held_entry = true;
                result
            }
        }
    };
    ($name:ident<$key:ident $(, $value:ident)?>) => {
        impl<$key $(, $value)?> Default for $name<$key $(, $value)?> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$key: Clone, $($value: Clone,)? M: Mode> Clone for $name<$key, $($value,)? M> {
            /// A balanced copy. O(n).
            fn clone(&self) -> Self {
                $name { store: self.store.clone() }
            }
        }

        impl<$key: PartialEq, $($value: PartialEq,)? M: Mode> PartialEq for $name<$key, $($value,)? M> {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len() && self.iter().eq(other)
            }
        }

        impl<$key: Eq, $($value: Eq,)? M: Mode> Eq for $name<$key, $($value,)? M> {}

        impl<$key: PartialOrd, $($value: PartialOrd,)? M: Mode> PartialOrd for $name<$key, $($value,)? M> {
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                self.iter().partial_cmp(other)
            }
        }

        impl<$key: Ord, $($value: Ord,)? M: Mode> Ord for $name<$key, $($value,)? M> {
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                self.iter().cmp(other)
            }
        }

        impl<$key: core::hash::Hash, $($value: core::hash::Hash,)? M: Mode> core::hash::Hash
            for $name<$key, $($value,)? M>
        {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                state.write_usize(self.len());
                for entry in self {
                    entry.hash(state);
                }
            }
        }

        impl<'a, $key, $($value,)? M: Mode> IntoIterator for &'a $name<$key, $($value,)? M> {
            type Item = <Self::IntoIter as Iterator>::Item;
            type IntoIter = Iter<'a, $key, $($value,)? M>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<$key, $($value,)? M: Mode> IntoIterator for $name<$key, $($value,)? M> {
            type Item = <Self::IntoIter as Iterator>::Item;
            type IntoIter = IntoIter<$key $(, $value)?>;

            fn into_iter(self) -> Self::IntoIter {
                IntoIter(self.store.into_owned())
            }
        }
    };
}
pub(super) use standard_traits;
