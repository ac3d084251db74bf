//! What the trees and the queue report.

use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};

/// A refused insertion. It says why, and holds the pointer that was offered.
///
/// A boxed error cannot hold a borrowed pointer, or an `Rc` if it must be `Send`. Pass on the
/// message instead:
///
/// ```
/// # use splaylink::{Balanced, Link, SplayTree, adapter};
/// # struct Page { number: u32, link: Link }
/// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
/// let page = Page { number: 7, link: Link::new() };
/// let mut pages: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
/// pages.insert(&page).map_err(|error| error.to_string())?;
///
/// let refusal = pages.insert(&page).unwrap_err();
/// assert_eq!(refusal.into_inner().number, 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InsertError<P> {
    /// The tree already holds an element with an equal key.
    EqualKey(P),
    /// The element's link is already in a tree: this one or another.
    AlreadyLinked(P),
    /// The element's key does not belong at the place that the caller chose.
    OutOfOrder(P),
}

impl<P> InsertError<P> {
    /// Takes back the pointer. O(1).
    pub fn into_inner(self) -> P {
        let (Self::EqualKey(pointer) | Self::AlreadyLinked(pointer) | Self::OutOfOrder(pointer)) =
            self;
        pointer
    }
}

impl<P> Debug for InsertError<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EqualKey(_) => "EqualKey(..)",
            Self::AlreadyLinked(_) => "AlreadyLinked(..)",
            Self::OutOfOrder(_) => "OutOfOrder(..)",
        })
    }
}

impl<P> Display for InsertError<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EqualKey(_) => "the tree already holds an equal key",
            Self::AlreadyLinked(_) => "the element's link is already in a tree",
            Self::OutOfOrder(_) => "the element's key does not belong at that place",
        })
    }
}

impl<P> Error for InsertError<P> {}

/// A `try_extend` that stopped at a refused element. The elements before it were inserted.
#[non_exhaustive]
pub struct ExtendError<P, I> {
    /// The refusal, with its pointer.
    pub refused: InsertError<P>,
    /// The elements that were not tried.
    pub rest: I,
}

impl<P, I: Iterator<Item = P>> ExtendError<P, I> {
    /// Feeds `insert` until it refuses an element.
    pub(super) fn feed(
        mut rest: I,
        insert: impl FnMut(P) -> Result<(), InsertError<P>>,
    ) -> Result<(), Self> {
        rest.try_for_each(insert).map_err(|refused| ExtendError { refused, rest })
    }
}

impl<P, I> Debug for ExtendError<P, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtendError").field("refused", &self.refused).finish_non_exhaustive()
    }
}

impl<P, I> Display for ExtendError<P, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.refused, f)
    }
}

impl<P, I> Error for ExtendError<P, I> {}
