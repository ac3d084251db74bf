//! The iterators of a set.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use crate::collections::extract::Extract;
use crate::collections::items::key;
use crate::collections::store::{Owned, Refs};
use crate::engine::return_after_dropping;
use crate::iterator::iterator;

iterator! {
    /// The values of a set, in order. From `iter`.
    struct Iter['a, T][M](Refs<'a, T, (), M>) -> &'a T = key, Debug[T] as "Iter", Clone, exact, sorted;
}
iterator! {
    /// The values in a range of a set. From `range`.
    struct Range['a, T][M](Refs<'a, T, (), M>) -> &'a T = key, Debug[T] as "Range", Clone, sorted;
}
iterator! {
    /// The values that a set gave up, in order. From `into_iter`.
    struct IntoIter[T](Owned<T, ()>) -> T = key, Debug[T] as "IntoIter", exact, sorted;
}

/// Takes the values that a predicate picks out of a set. From `extract_if`. Those that it has not
/// reached when it is dropped stay in the set.
#[must_use = "iterators do nothing unless consumed; `retain` removes without one"]
pub struct ExtractIf<'a, T, R, F> {
    pub(in crate::collections) pass: Extract<'a, T, (), R>,
    pub(in crate::collections) pick: F,
}

impl<T: PartialOrd, R: RangeBounds<T>, F: FnMut(&T) -> bool> Iterator for ExtractIf<'_, T, R, F> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.pass.next(|value, _| (self.pick)(value)).map(key)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pass.size_hint()
    }

    fn fold<B, G: FnMut(B, Self::Item) -> B>(mut self, first: B, mut f: G) -> B {
        return_after_dropping(self.by_ref().fold(first, &mut f), (self, f))
    }
}

impl<T: PartialOrd, R: RangeBounds<T>, F: FnMut(&T) -> bool> FusedIterator
    for ExtractIf<'_, T, R, F>
{
}

impl<T: Debug, R, F> Debug for ExtractIf<'_, T, R, F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf")
            .field("peek", &self.pass.peek().map(key))
            .finish_non_exhaustive()
    }
}
