//! Removing the entries that a predicate picks.

use core::ops::{Bound, RangeBounds};

use super::order::admits;
use super::store::{Occupied, Store};
use crate::link::Side;

/// A pass over a range. It ends for good at the end of the range, or if the predicate panics.
pub(super) struct Extract<'a, K, V, R> {
    next: Option<Occupied<'a, K, V>>,
    range: R,
    /// The length of the whole store.
    len: usize,
}

impl<'a, K, V, R> Extract<'a, K, V, R> {
    pub(super) fn new(store: &'a mut Store<K, V>, range: R) -> Self
    where
        K: Ord,
        R: RangeBounds<K>,
    {
        let len = store.len();
        let next = store.boundary_mut(Side::Right, admits(Side::Right, range.start_bound()));
        Extract { next, range, len }
    }

    pub(super) fn peek(&self) -> Option<(&K, &V)> {
        self.next.as_ref().map(Occupied::pair)
    }

    pub(super) fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.len))
    }

    pub(super) fn next(&mut self, mut pick: impl FnMut(&K, &mut V) -> bool) -> Option<(K, V)>
    where
        K: PartialOrd,
        R: RangeBounds<K>,
    {
        loop {
            let mut entry = self.next.take()?;
            let (key, value) = entry.pair_mut();
            if !(Bound::Unbounded, self.range.end_bound()).contains(&*key) {
                return None;
            }
            if pick(key, value) {
                let taken;
                (taken, self.next) = entry.remove_and_next();
                self.len -= 1;
                return Some(taken);
            }
            self.next = entry.into_next();
        }
    }
}
