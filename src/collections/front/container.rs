//! What the maps and the sets have in common.

/// The methods and traits of any container. It has a `store` field, and a `FrozenX` alias.
macro_rules! container {
    ($name:ident<$key:ident $(, $value:ident)?>, $frozen:ident, unique: $unique:tt) => {
        impl<$key, $($value,)? M: Mode> $name<$key, $($value,)? M> {
            /// The number of entries. O(1); does not splay.
            #[inline]
            #[must_use]
            pub const fn len(&self) -> usize {
                self.store.len()
            }

            /// Whether there are no entries. O(1); does not splay.
            #[inline]
            #[must_use]
            pub const fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Checks the order of the keys, and the tree's links and length. O(n); does not splay.
            ///
            /// # Errors
            ///
            /// `Order`, if a key has changed or its `Ord` is inconsistent.
            pub fn check(&self) -> Result<(), $crate::CheckError>
            where
                $key: Ord,
            {
                self.store.check(|a, b| Self::order(a, b).is_lt())
            }

            /// Orders a key against one that comes later in time. `Equal` means that they cannot
            /// both stay.
            #[inline(always)]
            pub(in crate::collections) fn order(older: &$key, newer: &$key) -> core::cmp::Ordering
            where
                $key: Ord,
            {
                let order = older.cmp(newer);
                if $unique { order } else { order.then(core::cmp::Ordering::Less) }
            }
        }

        impl<$key $(, $value)?> $name<$key $(, $value)?> {
            /// An empty container. Does not allocate. O(1).
            #[must_use]
            pub const fn new() -> Self {
                $name { store: Store::new() }
            }

            /// Drops every entry. O(n); splays each to the root on its way out.
            pub fn clear(&mut self) {
                drop(core::mem::take(self));
            }

            /// Moves in all m entries of `other`.
            #[doc = $crate::collections::front::container!(@append $unique)]
            /// Amortised O(log n) if the keys do not interleave, and otherwise O(m log n); splays.
            pub fn append(&mut self, other: &mut Self)
            where
                $key: Ord,
            {
                self.store.append(&mut other.store, Self::order);
            }

            /// Moves out the entries from `key` on, equal ones included. The cut is amortised
            /// O(log n), and counting walks the smaller part; splays.
            pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
            where
                $key: core::borrow::Borrow<Q> + Ord,
            {
                let bound = core::ops::Bound::Included(key);
                $name { store: self.store.split_off(front::admits(Side::Right, bound)) }
            }

            /// Makes the container read-only, so that threads can share it. O(n); does not splay.
            ///
            /// What has been hot lately stays near the root, and no search takes more than
            /// 2⌈log₂(n + 1)⌉ comparisons.
            #[must_use = "the entries are dropped with the result"]
            pub fn freeze(self) -> $frozen<$key $(, $value)?> {
                $name { store: self.store.freeze() }
            }
        }

        #[doc = concat!("A [`", stringify!($name), "`] that is read-only, and that threads can share.")]
        pub type $frozen<$key $(, $value)?> = $name<$key, $($value,)? $crate::collections::Frozen>;

        impl<$key $(, $value)?> $frozen<$key $(, $value)?> {
            /// Gives back a container that can change. O(1); does not splay.
            #[must_use = "the entries are dropped with the result"]
            pub fn thaw(self) -> $name<$key $(, $value)?> {
                $name { store: self.store.into_mode() }
            }
        }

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

        impl<$key: Ord $(, $value)?> $name<$key $(, $value)?> {
            /// Of entries that cannot both stay, the later one does, key and all.
            fn collect(entries: impl Iterator<Item = ($key, $crate::collections::front::container!(@value $($value)?))>) -> Self {
                let mut all = Self::new();
                for (key, value) in entries {
                    match all.store.search(|older| Self::order(older, &key)) {
                        Ok(mut old) => {
                            let (old_key, old_value) = old.pair_mut();
                            (*old_key, *old_value) = (key, value);
                        }
                        Err(place) => drop(place.insert(key, value)),
                    }
                }
                all.store.rebalance();
                all
            }
        }
    };
    (@append true) => { "Of two equal keys, this container's stays, with any value from `other`." };
    (@append false) => { "Equal keys are kept, with this container's first." };
    (@value) => { () };
    (@value $value:ident) => { $value };
}
pub(in crate::collections) use container;
