//! The iterators of a map.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use crate::collections::extract::Extract;
use crate::collections::store::{Muts, Owned, Refs};
use crate::engine::return_after_dropping;
use crate::iterator::iterator;

iterator! {
    /// The entries of a map, in order. From `iter`.
    struct Iter['a, K, V][M](Refs<'a, K, V, M>) -> (&'a K, &'a V) = pair, Debug[K, V], Clone, exact, sorted;
}
iterator! {
    /// The entries in a range of a map's keys. From `range`.
    struct Range['a, K, V][M](Refs<'a, K, V, M>) -> (&'a K, &'a V) = pair, Debug[K, V], Clone, sorted;
}
iterator! {
    /// The keys of a map, in order. From `keys`.
    struct Keys['a, K, V][M](Refs<'a, K, V, M>) -> &'a K = key, Debug[K], Clone, exact, sorted;
}
iterator! {
    /// The values of a map, in the order of their keys. From `values`.
    struct Values['a, K, V][M](Refs<'a, K, V, M>) -> &'a V = value, Debug[V], Clone, exact;
}
iterator! {
    /// The entries of a map, with their values mutable. From `iter_mut`.
    struct IterMut['a, K, V](Muts<'a, K, V>) -> (&'a K, &'a mut V) = pair, Debug[K, V], exact, sorted;
}
iterator! {
    /// The entries in a range of a map's keys, with their values mutable. From `range_mut`.
    struct RangeMut['a, K, V](Muts<'a, K, V>) -> (&'a K, &'a mut V) = pair, Debug[K, V], sorted;
}
iterator! {
    /// The values of a map, mutable. From `values_mut`.
    struct ValuesMut['a, K, V](Muts<'a, K, V>) -> &'a mut V = value, Debug[V], exact;
}
iterator! {
    /// The entries that a map gave up, in order. From `into_iter`.
    struct IntoIter[K, V](Owned<K, V>) -> (K, V) = pair, Debug[K, V], exact;
}
iterator! {
    /// The keys that a map gave up, in order. From `into_keys`.
    struct IntoKeys[K, V](Owned<K, V>) -> K = key, Debug[K], exact, sorted;
}
iterator! {
    /// The values that a map gave up, in the order of their keys. From `into_values`.
    struct IntoValues[K, V](Owned<K, V>) -> V = value, Debug[V], exact;
}

/// Takes the entries that a predicate picks out of a map. From `extract_if`. Those that it has not
/// reached when it is dropped stay in the map.
#[must_use = "iterators do nothing unless consumed; `retain` removes without one"]
pub struct ExtractIf<'a, K, V, R, F> {
    pub(in crate::collections) pass: Extract<'a, K, V, R>,
    pub(in crate::collections) pick: F,
}

impl<K: PartialOrd, V, R: RangeBounds<K>, F: FnMut(&K, &mut V) -> bool> Iterator
    for ExtractIf<'_, K, V, R, F>
{
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.pass.next(&mut self.pick)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pass.size_hint()
    }

    fn fold<B, G: FnMut(B, Self::Item) -> B>(mut self, first: B, mut f: G) -> B {
        return_after_dropping(self.by_ref().fold(first, &mut f), (self, f))
    }
}

impl<K: PartialOrd, V, R: RangeBounds<K>, F: FnMut(&K, &mut V) -> bool> FusedIterator
    for ExtractIf<'_, K, V, R, F>
{
}

impl<K: Debug, V: Debug, R, F> Debug for ExtractIf<'_, K, V, R, F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").field("peek", &self.pass.peek()).finish_non_exhaustive()
    }
}
