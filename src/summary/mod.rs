//! Values that a tree keeps for each of its subtrees, and some that are ready-made.
//!
//! [`SummaryLink`](crate::SummaryLink) shows how to declare one.

pub(crate) mod repair;
pub(crate) mod search;

use core::ops::Add;

use crate::link::Token;
pub use crate::link::summary::{Count, Summary};

/// The sum of a value. It overflows as `+` does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sum<T>(pub T);

impl<T: Add<Output = T> + Copy + PartialEq + 'static> Summary for Sum<T> {
    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Sum(left.0 + right.0)
    }
}

/// The least of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Min<T>(pub T);

impl<T: Ord + Copy + 'static> Summary for Min<T> {
    #[inline]
    fn join(left: Self, right: Self) -> Self {
        left.min(right)
    }
}

/// The greatest of a value. A tree of intervals keeps the greatest end, for
/// [`overlapping`](crate::SplayTree::overlapping).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Max<T>(pub T);

impl<T: Ord + Copy + 'static> Summary for Max<T> {
    #[inline]
    fn join(left: Self, right: Self) -> Self {
        left.max(right)
    }
}

/// A summary that is a `Part`, or is a tuple with one at `INDEX`. The compiler infers the index,
/// unless there are two.
///
/// Implement it to use the methods for ranks or intervals with a summary of your own.
#[diagnostic::on_unimplemented(
    message = "the summary `{Self}` has no `{Part}` in it",
    note = "write `SummaryLink<({Part}, {Self})>`, and give both in the adapter's `summary =` line",
    note = "for intervals whose key is more than their start, use `iter_where` instead"
)]
pub trait Has<Part, const INDEX: usize>: Summary {
    /// That part.
    fn part(self) -> Part;
}

#[diagnostic::do_not_recommend]
impl<M: Summary> Has<M, 0> for M {
    #[inline]
    fn part(self) -> M {
        self
    }
}

/// The number of elements in a run. `None` is the empty run.
#[inline]
pub(crate) fn count_in<M: Has<Count, I>, const I: usize>(run: Option<M>) -> usize {
    run.map_or(0, |run| run.part().get())
}

/// The test of a running summary that first passes at the element with this rank.
#[inline]
pub(crate) fn reaches<M: Has<Count, I>, const I: usize>(rank: usize) -> impl Fn(M) -> bool {
    move |run| run.part().get() > rank
}

macro_rules! tuple {
    ($all:tt: $($part:ident $index:tt),+) => {
        #[diagnostic::do_not_recommend]
        impl<$($part: Summary),+> Summary for ($($part,)+) {
            #[inline]
            fn join(left: Self, right: Self) -> Self {
                ($($part::join(left.$index, right.$index),)+)
            }

            #[inline]
            fn trusted_count(&mut self, token: Token) -> Option<&mut Count> {
                None$(.or(self.$index.trusted_count(token)))+
            }
        }

        $(tuple!(@has $all $part $index);)+
    };
    (@has ($($all:ident),+) $part:ident $index:tt) => {
        #[diagnostic::do_not_recommend]
        impl<$($all: Summary),+> Has<$part, $index> for ($($all,)+) {
            #[inline]
            fn part(self) -> $part {
                self.$index
            }
        }
    };
}

tuple!((A, B): A 0, B 1);
tuple!((A, B, C): A 0, B 1, C 2);
tuple!((A, B, C, D): A 0, B 1, C 2, D 3);
