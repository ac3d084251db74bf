//! The four kinds of link.

use core::fmt::{self, Debug, Formatter};
use core::panic::RefUnwindSafe;
use core::ptr;

#[cfg(target_has_atomic = "ptr")]
use super::word::AtomicWord;
use super::word::{PlainWord, UNLINKED};
use crate::raw::{HasParent, LinkKind, Side, Words};

/// How a tree on this kind of link shows an element of type `T`, if it can reach one through
/// `&self`. It lets `Debug` ask for `T: Debug` only where elements are printed.
#[diagnostic::on_unimplemented(
    message = "a tree of `{T}` on `{Self}` is not known to be `Debug`",
    note = "a link with a parent needs `Debug` elements; in code that is generic in the link, \
            write the bound `SplayTree<A, P, S>: Debug`"
)]
pub trait DebugElement<T> {
    const AS_DEBUG: Option<fn(&T) -> &dyn Debug>;
}

#[diagnostic::do_not_recommend]
impl<L: HasParent, T: Debug> DebugElement<T> for L {
    const AS_DEBUG: Option<fn(&T) -> &dyn Debug> = Some(|element| element);
}

/// Defines a kind of link from its kind of word, with or without a field for the parent.
macro_rules! link {
    ($(#[$doc:meta])* $name:ident of $word:ident $(with $parent:ident)?) => {
        $(#[$doc])*
        // The children come last, next to a key that follows the link.
        #[repr(C)]
        pub struct $name {
            $($parent: $word,)?
            children: [$word; 2],
        }

        impl $name {
            /// A link that is in no tree. O(1).
            #[cfg(not(loom))]
            #[inline]
            #[must_use]
            pub const fn new() -> Self {
                link!(@unlinked $word $($parent)?)
            }

            /// A link that is in no tree. Loom's atomics are made at run time.
            #[cfg(loom)]
            #[must_use]
            pub fn new() -> Self {
                link!(@unlinked $word $($parent)?)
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

        impl Words for $name {
            const HAS_PARENT: bool = size_of::<Self>() > size_of::<[$word; 2]>();

            #[inline]
            unsafe fn load_child(&self, side: Side) -> *mut Self {
                self.children[side as usize].get().cast()
            }

            #[inline]
            unsafe fn store_child(&self, side: Side, child: *mut Self) {
                self.children[side as usize].set(child.cast());
            }

            #[inline]
            unsafe fn load_parent(&self) -> *mut Self {
                self.parent_word().map_or(ptr::null_mut(), $word::get).cast()
            }

            #[inline]
            unsafe fn store_parent(&self, parent: *mut Self) {
                if let Some(word) = self.parent_word() {
                    word.set(parent.cast());
                }
            }

            #[inline]
            unsafe fn claim(&self) -> bool {
                self.children[Side::Left as usize].claim()
            }

            #[inline]
            unsafe fn release(&self) {
                $(self.$parent.set(ptr::null_mut());)?
                self.children[Side::Right as usize].set(ptr::null_mut());
                // Last, because the next owner may write the other words at once.
                self.children[Side::Left as usize].release();
            }
        }

        #[diagnostic::do_not_recommend]
        impl LinkKind for $name {
            #[inline]
            fn is_linked(&self) -> bool {
                self.is_linked()
            }
        }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self::new()
            }
        }

        impl Clone for $name {
            /// A fresh link that is in no tree, so that elements can derive `Clone`.
            #[inline]
            fn clone(&self) -> Self {
                Self::new()
            }
        }

        impl Debug for $name {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str(if self.is_linked() { "linked" } else { "unlinked" })
            }
        }

        impl RefUnwindSafe for $name {}

        link!(@kind $name $($parent)?);
    };
    (@unlinked $word:ident $($parent:ident)?) => {
        Self {
            $($parent: $word::new(ptr::null_mut()),)?
            children: [$word::new(UNLINKED), $word::new(ptr::null_mut())],
        }
    };
    (@kind $name:ident) => {
        #[diagnostic::do_not_recommend]
        impl<T> DebugElement<T> for $name {
            const AS_DEBUG: Option<fn(&T) -> &dyn Debug> = None;
        }
    };
    (@kind $name:ident $parent:ident) => {
        #[diagnostic::do_not_recommend]
        impl HasParent for $name {}
    };
}

link! {
    /// The smallest link: two words, for the two children.
    ///
    /// Embed one for each tree that an element can be in at a time. With no parent to climb to,
    /// walking the tree writes links, so iteration takes `&mut self`.
    ///
    /// It is `Send` but not `Sync`. Elements that threads share, or that are `static`, need an
    /// `AtomicLink`.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let page = Page { number: 7, link: Link::new() };
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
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
    /// Beyond what a [`Link`] offers, it gives iteration through `&self`, and splaying and removal
    /// by address with no comparison.
    ParentLink of PlainWord with parent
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
