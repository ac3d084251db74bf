//! The kinds of link.

use core::fmt::{self, Debug, Formatter};
use core::panic::RefUnwindSafe;
use core::ptr;

use super::tags::{MARK, TAG, child_word};
#[cfg(target_has_atomic = "ptr")]
use super::word::AtomicWord;
use super::word::{PlainWord, Slot};
use super::{HasParent, HasSummary, LinkKind, Scope, Side, Words, summary::Summary};

/// How a tree on this kind of link shows an element of type `T`, if it can reach one through
/// `&self`. It lets `Debug` ask for `T: Debug` only where elements are printed.
#[diagnostic::on_unimplemented(
    message = "a tree of `{T}` on `{Self}` is not known to be `Debug`",
    note = "a link with a parent needs `Debug` elements; in code that is generic in the link, \
            write the bound `SplayTree<A, P, S>: Debug`"
)]
pub trait DebugElement<T: ?Sized> {
    const AS_DEBUG: Option<for<'a> fn(&'a &T) -> &'a dyn Debug>;
}

#[diagnostic::do_not_recommend]
impl<L: HasParent, T: Debug + ?Sized> DebugElement<T> for L {
    const AS_DEBUG: Option<for<'a> fn(&'a &T) -> &'a dyn Debug> = Some(|element| element);
}

/// Aligns a link where pointers are too loosely aligned for the tags, as on AVR and m68k. A
/// `repr(align)` on the link itself would keep it out of packed structs on every target.
#[repr(C, align(4))]
struct RoomForTags(u8);

/// Defines a kind of link from its kind of word, with or without fields for a parent and for
/// summaries.
macro_rules! link {
    ($(#[$doc:meta])* $name:ident $(<$summary:ident>)? of $word:ident $(with $parent:ident)?) => {
        $(#[$doc])*
        // The children come last, next to a key that follows the link.
        #[repr(C)]
        pub struct $name $(<$summary>)? {
            $(summaries: [Slot<$summary>; 2],)?
            $($parent: $word,)?
            children: [$word; 2],
            aligned: [RoomForTags; 0],
        }

        impl $(<$summary: Summary>)? $name $(<$summary>)? {
            /// A link that is in no tree. A link of all zero bytes is the same. O(1).
            #[cfg(not(all(loom, feature = "loom")))]
            #[inline]
            #[must_use]
            pub const fn new() -> Self {
                link!(@unlinked $word [$($parent)?] $($summary)?)
            }

            /// A link that is in no tree. Loom's atomics are made at run time.
            #[cfg(all(loom, feature = "loom"))]
            #[must_use]
            pub fn new() -> Self {
                link!(@unlinked $word [$($parent)?] $($summary)?)
            }

            /// Whether the link is in a tree, or on its way into one. O(1).
            #[inline]
            #[must_use]
            pub fn is_linked(&self) -> bool {
                self.children[Side::Left as usize].is_linked()
            }

            #[inline]
            fn parent_word(&self) -> Option<&$word> {
                None $(.or(Some(&self.$parent)))?
            }
        }

        impl $(<$summary: Summary>)? Words for $name $(<$summary>)? {
            const HAS_PARENT: bool = !stringify!($($parent)?).is_empty();

            link!(@unless $($parent)?);

            #[inline]
            unsafe fn load_child(&self, side: Side) -> *mut Self {
                const { assert!(align_of::<Self>() > TAG, "a link's address has no bits to spare") };
                self.children[side as usize].get().cast()
            }

            #[inline]
            unsafe fn store_child(&self, side: Side, child: *mut Self) {
                self.children[side as usize].set(child.cast());
            }

            #[inline]
            unsafe fn load_place(&self) -> *mut Self {
                let word = self.parent_word().map_or(ptr::null_mut(), $word::get);
                if Self::HAS_SUMMARY { word.map_addr(|address| address & !MARK) } else { word }.cast()
            }

            #[inline]
            unsafe fn store_place(&self, place: *mut Self) {
                if let Some(word) = self.parent_word() {
                    let keep_mark = |address| address | word.get().addr() & MARK;
                    word.set(if Self::HAS_SUMMARY { place.map_addr(keep_mark) } else { place }.cast());
                }
            }

            #[inline]
            unsafe fn claim(&self) -> bool {
                let empty = child_word(None, 0);
                let is_ours = self.children[Side::Left as usize].claim(empty);
                if is_ours {
                    self.children[Side::Right as usize].set(empty);
                }
                is_ours
            }

            #[inline]
            unsafe fn unclaim(&self) {
                $(self.$parent.set(ptr::null_mut());)?
                self.children[Side::Right as usize].set(ptr::null_mut());
                // Last, because the next owner may write the other words at once.
                self.children[Side::Left as usize].unclaim();
            }

            link!(@summaries $($summary)?);
        }

        #[diagnostic::do_not_recommend]
        impl $(<$summary: Summary>)? LinkKind for $name $(<$summary>)? {
            #[inline]
            fn is_linked(&self) -> bool {
                self.is_linked()
            }
        }

        impl $(<$summary: Summary>)? Default for $name $(<$summary>)? {
            #[inline]
            fn default() -> Self {
                Self::new()
            }
        }

        impl $(<$summary: Summary>)? Clone for $name $(<$summary>)? {
            /// A fresh link that is in no tree, so that elements can derive `Clone`.
            #[inline]
            fn clone(&self) -> Self {
                Self::new()
            }
        }

        impl $(<$summary: Summary>)? Debug for $name $(<$summary>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str(if self.is_linked() { "linked" } else { "unlinked" })
            }
        }

        impl $(<$summary>)? RefUnwindSafe for $name $(<$summary>)? {}

        link!(@kind $name $($parent)? $(<$summary>)?);
    };
    (@unlinked $word:ident [$($parent:ident)?] $($summary:ident)?) => {
        Self {
            $(summaries: [Slot::<$summary>::new(), Slot::new()],)?
            $($parent: $word::new(),)?
            children: [$word::new(), $word::new()],
            aligned: [],
        }
    };
    (@unless) => {
        type UnlessParent<T> = [T; 1];
    };
    (@unless $parent:ident) => {
        type UnlessParent<T> = [T; 0];
    };
    (@summaries) => {
        type Summary = ();
        const NO_SUMMARY: Option<()> = Some(());

        #[inline]
        unsafe fn load_mark(&self) -> bool {
            false
        }

        #[inline]
        unsafe fn store_mark(&self, _: bool) {}

        #[inline]
        unsafe fn load_summary(&self, _: Scope) {}

        #[inline]
        unsafe fn store_summary(&self, _: Scope, (): ()) {}
    };
    (@summaries $summary:ident) => {
        type Summary = $summary;
        const NO_SUMMARY: Option<$summary> = None;

        #[inline]
        unsafe fn load_mark(&self) -> bool {
            self.parent.get().addr() & MARK != 0
        }

        #[inline]
        unsafe fn store_mark(&self, is_marked: bool) {
            let mark = |address| address & !MARK | (usize::from(is_marked) * MARK);
            self.parent.set(self.parent.get().map_addr(mark));
        }

        #[inline]
        unsafe fn load_summary(&self, of: Scope) -> $summary {
            // SAFETY: the caller has Access, and the link is Summarised.
            unsafe { self.summaries[of as usize].get() }
        }

        #[inline]
        unsafe fn store_summary(&self, of: Scope, summary: $summary) {
            // SAFETY: the caller has Access.
            unsafe { self.summaries[of as usize].set(summary) }
        }
    };
    (@kind $name:ident) => {
        #[diagnostic::do_not_recommend]
        impl<T: ?Sized> DebugElement<T> for $name {
            const AS_DEBUG: Option<for<'a> fn(&'a &T) -> &'a dyn Debug> = None;
        }
    };
    (@kind $name:ident $parent:ident $(<$summary:ident>)?) => {
        #[diagnostic::do_not_recommend]
        impl $(<$summary: Summary>)? HasParent for $name $(<$summary>)? {}

        $(#[diagnostic::do_not_recommend]
        impl<$summary: Summary> HasSummary for $name<$summary> {})?
    };
}

link! {
    /// The smallest link: two words, for the two children.
    ///
    /// Embed one for each tree that an element can be in at a time. With no parent to climb to, a
    /// walk remembers its way back. Under `Always` it splays a path that is too long for that, so
    /// iteration takes `&mut self`.
    ///
    /// It is `Send` but not `Sync`. Elements that threads share, or that are `static`, need an
    /// `AtomicLink`.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let page = Page { number: 7, link: Link::new() };
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    ///
    /// tree.insert(&page).unwrap();
    /// assert!(page.link.is_linked());
    /// drop(tree);
    /// assert!(!page.link.is_linked());
    /// ```
    Link of PlainWord
}

link! {
    /// A link of three words: the two children and the parent.
    ///
    /// Beyond what a [`Link`] offers, it gives iteration through `&self`, and cursors and removal
    /// by address, with no comparison.
    ParentLink of PlainWord with parent
}

link! {
    /// A [`ParentLink`] that also keeps a [`Summary`] of its subtree: three words and two
    /// summaries.
    ///
    /// The adapter's `summary =` line gives the summary of one element. The tree reads that when
    /// the element goes in and after each [`update`](crate::SplayTree::update), and keeps all the
    /// others right by itself. [`first_where`](crate::SplayTree::first_where) and its siblings
    /// search by them.
    ///
    /// ```
    /// use splaylink::summary::Max;
    /// use splaylink::{Balanced, SplayTree, SummaryLink, adapter};
    ///
    /// struct Hole { start: usize, len: usize, link: SummaryLink<Max<usize>> }
    ///
    /// adapter! {
    ///     struct ByStart for Hole { link: SummaryLink<Max<usize>> }
    ///     key: usize = |hole| hole.start;
    ///     summary = |hole| Max(hole.len);
    /// }
    ///
    /// let holes = [(0, 16), (100, 64), (200, 512)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// let mut tree: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// tree.try_extend(&holes).unwrap();
    ///
    /// assert_eq!(tree.summary(), Some(Max(512)));
    /// assert_eq!(tree.first_where(.., |Max(len)| len >= 50).map(|hole| hole.start), Some(100));
    /// ```
    SummaryLink<M> of PlainWord with parent
}

#[cfg(target_has_atomic = "ptr")]
link! {
    /// A [`Link`] that is `Sync`, on targets that have compare-and-swap.
    ///
    /// When threads race to insert one element into different trees, one succeeds and the others
    /// get [`InsertError::AlreadyLinked`](crate::InsertError). A tree itself still needs `&mut`.
    AtomicLink of AtomicWord
}

#[cfg(target_has_atomic = "ptr")]
link! {
    /// A [`ParentLink`] that is `Sync`, as an [`AtomicLink`] is.
    AtomicParentLink of AtomicWord with parent
}

#[cfg(target_has_atomic = "ptr")]
link! {
    /// A [`SummaryLink`] that is `Sync`, as an [`AtomicLink`] is, if its summary is `Send` and
    /// `Sync`.
    AtomicSummaryLink<M> of AtomicWord with parent
}

impl super::NoSummary for Link {}
impl super::NoSummary for ParentLink {}
#[cfg(target_has_atomic = "ptr")]
impl super::NoSummary for AtomicLink {}
#[cfg(target_has_atomic = "ptr")]
impl super::NoSummary for AtomicParentLink {}
