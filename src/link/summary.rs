//! What a link needs to know of a summary.

pub(crate) use sealed::Token;

mod sealed {
    /// Other crates cannot name this, so they can neither call nor override a method that takes it.
    #[derive(Clone, Copy, Debug)]
    pub struct Token;
}

/// A value that describes a run of elements, and that can be made from those of two shorter runs.
///
/// If `join` panics or is not associative, answers may be wrong, but the tree keeps its elements.
///
/// ```
/// use splaylink::Summary;
///
/// /// The ends of some ranges that do not overlap, and the widest gap between two of them.
/// #[derive(Clone, Copy, Debug, PartialEq)]
/// struct Gaps { start: u32, end: u32, widest: u32 }
///
/// impl Summary for Gaps {
///     fn join(left: Self, right: Self) -> Self {
///         let widest = (right.start - left.end).max(left.widest).max(right.widest);
///         Gaps { start: left.start, end: right.end, widest }
///     }
/// }
///
/// let [low, high] = [(0, 10), (25, 30)].map(|(start, end)| Gaps { start, end, widest: 0 });
/// assert_eq!(Gaps::join(low, high).widest, 15);
/// ```
///
/// With that summary, [`first_where`](crate::SplayTree::first_where) finds the range after the
/// first gap that is wide enough. The space before the first range and after the last is in no
/// summary.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a summary",
    note = "write `Count`, `Sum<T>`, `Min<T>` or `Max<T>` from `splaylink::summary`, or a tuple of them; \
            or implement `Summary` for a type of your own"
)]
pub trait Summary: Copy + PartialEq + 'static {
    /// The summary of the run `left` followed by the run `right`. It need not commute.
    ///
    /// A repair stops at the first summary that is equal to what it was.
    #[must_use]
    fn join(left: Self, right: Self) -> Self;

    /// The [`Count`] in it, which a split may trust. Only `Count` and tuples give one (Counted).
    #[doc(hidden)]
    #[inline]
    fn trusted_count(&mut self, _: Token) -> Option<&mut Count> {
        None
    }
}

/// The number of elements. It gives a tree [`nth`](crate::SplayTree::nth) and its siblings, and
/// makes every split O(log n).
///
/// Each element counts as one, so the number is private, and [`get`](Self::get) reads it. To count
/// only some of them, use a [`Sum`](crate::summary::Sum).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(usize);

impl Count {
    /// The summary of one element.
    pub const ONE: Count = Count(1);

    /// The number.
    #[inline]
    #[must_use]
    pub const fn get(self) -> usize {
        self.0
    }
}

impl Summary for Count {
    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Count(left.0 + right.0)
    }

    #[inline]
    fn trusted_count(&mut self, _: Token) -> Option<&mut Count> {
        Some(self)
    }
}

/// What a link with no summary has.
#[diagnostic::do_not_recommend]
impl Summary for () {
    #[inline]
    fn join((): (), (): ()) {}
}
