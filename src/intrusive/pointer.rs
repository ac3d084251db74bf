//! The pointers through which a tree owns or borrows its elements.

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
use alloc::sync::Arc;
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, rc::Rc};
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::ops::Deref;
use core::pin::Pin;
use core::ptr::NonNull;

/// A pointer that a tree can take apart when an element goes in, and rebuild when it comes out.
///
/// Implemented for `&T`, `&mut T`, `Box`, `Rc`, `Arc`, [`Unmanaged`], and `Pin` of each.
///
/// ```
/// use core::{ops::Deref, ptr::NonNull};
///
/// /// A kernel's own handle.
/// struct Handle<T: 'static>(&'static T);
///
/// impl<T> Deref for Handle<T> {
///     type Target = T;
///     fn deref(&self) -> &T { self.0 }
/// }
///
/// // SAFETY: the element lives for ever, and is only ever shared.
/// unsafe impl<T> splaylink::Pointer for Handle<T> {
///     fn into_raw(handle: Self) -> NonNull<T> { NonNull::from(handle.0) }
///     unsafe fn from_raw(raw: NonNull<T>) -> Self { Handle(unsafe { raw.as_ref() }) }
/// }
/// ```
///
/// # Safety
///
/// From `into_raw` until `from_raw`, and for no longer than the lifetimes in `Self`:
///
/// - the element stays live and at that address, and the raw pointer is valid for all of it;
/// - nothing gets a `&mut` to it, so it changes only through its own interior mutability, or
///   through the tree if this is also a [`UniquePointer`].
///
/// The element is the one that the pointer dereferences to, before `into_raw` and after `from_raw`.
/// Neither method panics, moves the element, or keeps a copy of the pointer. `Self` is `Send` only
/// if the element may be used through it, by shared reference, on another thread.
#[diagnostic::on_unimplemented(
    message = "a tree cannot hold its elements through `{Self}`",
    note = "write `&T`, `&mut T`, `Box<T>`, `Rc<T>`, `Arc<T>`, `Unmanaged<T>`, or `Pin` of one"
)]
pub unsafe trait Pointer: Deref + Sized {
    /// Gives up the pointer for the element's address.
    fn into_raw(pointer: Self) -> NonNull<Self::Target>;

    /// Rebuilds the pointer.
    ///
    /// # Safety
    ///
    /// `raw` came from `into_raw` for this type. It is rebuilt once, except as [`SharedPointer`]
    /// allows.
    unsafe fn from_raw(raw: NonNull<Self::Target>) -> Self;
}

/// A [`Pointer`] that can be cloned while its element is in a tree: `&T`, `Rc`, `Arc`, and `Pin`
/// of each.
///
/// # Safety
///
/// Between `into_raw` and the final `from_raw`, it is sound to call `from_raw` any number of times,
/// with references to the element alive, if each result is only cloned and then forgotten. If
/// `Self` is `Sync`, that holds on several threads at once.
pub unsafe trait SharedPointer: Pointer + Clone {}

/// A [`Pointer`] that is the only way to its element, so that a tree can lend the element's
/// [value](crate::HasValue) mutably: `&mut T`, `Box<T>`, and `Pin` of each if `T` is `Unpin`.
///
/// # Safety
///
/// From `into_raw` until `from_raw`, nothing uses the element but through the raw pointer, which is
/// valid for writes. It is sound to change any field as through a `&mut` to the element, so the
/// element is not pinned, unless it is `Unpin`. If `Self` is `Send`, that holds on another thread.
// The advice is in the message, since the compiler drops a note when it suggests a borrow instead.
#[diagnostic::on_unimplemented(
    message = "a tree cannot lend a value mutably through `{Self}`, since the element may be shared or pinned; \
               hold it by `Box<T>` or `&mut T`, pinned only if `T` is `Unpin`, or put the field in a `Cell` or a lock"
)]
pub unsafe trait UniquePointer: Pointer {}

// SAFETY: the one `&mut` is given up for the raw pointer, as Value requires.
#[diagnostic::do_not_recommend]
unsafe impl<T: ?Sized> UniquePointer for &mut T {}

// SAFETY: the box is given up for the raw pointer, as Value requires.
#[cfg(feature = "alloc")]
#[diagnostic::do_not_recommend]
unsafe impl<T: ?Sized> UniquePointer for Box<T> {}

// SAFETY: `P` keeps Value, and a pin promises nothing of an element that is `Unpin`.
#[diagnostic::do_not_recommend]
unsafe impl<P: UniquePointer<Target: Unpin>> UniquePointer for Pin<P> {}

// SAFETY: the borrow keeps the element live, in place and free of `&mut`, as Owner requires.
unsafe impl<T: ?Sized> Pointer for &T {
    fn into_raw(pointer: Self) -> NonNull<T> {
        NonNull::from(pointer)
    }

    unsafe fn from_raw(raw: NonNull<T>) -> Self {
        // SAFETY: by Owner, `raw` was a reference of this lifetime.
        unsafe { raw.as_ref() }
    }
}

// SAFETY: copies of a shared reference do not disturb Owner.
unsafe impl<T: ?Sized> SharedPointer for &T {}

// SAFETY: the borrow keeps the element live and in place, and the one `&mut` is given up (Owner).
unsafe impl<T: ?Sized> Pointer for &mut T {
    fn into_raw(pointer: Self) -> NonNull<T> {
        NonNull::from(pointer)
    }

    unsafe fn from_raw(mut raw: NonNull<T>) -> Self {
        // SAFETY: by Owner, `raw` was an exclusive reference of this lifetime, rebuilt only here.
        unsafe { raw.as_mut() }
    }
}

// SAFETY: the raw pointer keeps its ownership, so the element is neither freed nor lent mutably, as
// Owner requires.
#[cfg(feature = "alloc")]
unsafe impl<T: ?Sized> Pointer for Box<T> {
    fn into_raw(pointer: Self) -> NonNull<T> {
        // SAFETY: the address of a live element (Owner) is not null.
        unsafe { NonNull::new_unchecked(Box::into_raw(pointer)) }
    }

    unsafe fn from_raw(raw: NonNull<T>) -> Self {
        // SAFETY: by Owner, `raw` came from this type's `into_raw`.
        unsafe { Box::from_raw(raw.as_ptr()) }
    }
}

// SAFETY: the raw pointer keeps its count, so the element is neither freed nor lent mutably, as
// Owner requires.
#[cfg(feature = "alloc")]
unsafe impl<T: ?Sized> Pointer for Rc<T> {
    fn into_raw(pointer: Self) -> NonNull<T> {
        // SAFETY: the address of a live element (Owner) is not null.
        unsafe { NonNull::new_unchecked(Rc::into_raw(pointer).cast_mut()) }
    }

    unsafe fn from_raw(raw: NonNull<T>) -> Self {
        // SAFETY: by Owner, `raw` came from this type's `into_raw`.
        unsafe { Rc::from_raw(raw.as_ptr()) }
    }
}

// SAFETY: the raw pointer keeps its count, so the element is neither freed nor lent mutably, as
// Owner requires.
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
unsafe impl<T: ?Sized> Pointer for Arc<T> {
    fn into_raw(pointer: Self) -> NonNull<T> {
        // SAFETY: the address of a live element (Owner) is not null.
        unsafe { NonNull::new_unchecked(Arc::into_raw(pointer).cast_mut()) }
    }

    unsafe fn from_raw(raw: NonNull<T>) -> Self {
        // SAFETY: by Owner, `raw` came from this type's `into_raw`.
        unsafe { Arc::from_raw(raw.as_ptr()) }
    }
}

// SAFETY: a rebuilt `Rc` that is forgotten leaves the tree's count alone, and so keeps Owner.
#[cfg(feature = "alloc")]
unsafe impl<T: ?Sized> SharedPointer for Rc<T> {}

// SAFETY: a rebuilt `Arc` that is forgotten leaves the tree's count alone, and so keeps Owner.
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
unsafe impl<T: ?Sized> SharedPointer for Arc<T> {}

// SAFETY: `P` keeps Owner.
unsafe impl<P: Pointer> Pointer for Pin<P> {
    fn into_raw(pointer: Self) -> NonNull<P::Target> {
        // SAFETY: by Owner the element does not move, and it is pinned again on its way out.
        P::into_raw(unsafe { Pin::into_inner_unchecked(pointer) })
    }

    unsafe fn from_raw(raw: NonNull<P::Target>) -> Self {
        // SAFETY: by Owner, `raw` came from a `P` that was pinned.
        unsafe { Pin::new_unchecked(P::from_raw(raw)) }
    }
}

// SAFETY: `P` keeps Owner, and pinning it adds no state.
unsafe impl<P: SharedPointer> SharedPointer for Pin<P> {}

/// A pointer that frees nothing: unsafe to make, and safe to use.
///
/// It is for nodes that live in the memory that they describe, such as the header of a free block.
/// The raw pointer comes back with the provenance that it went in with, so it can reach the whole
/// block. To put one element in two trees, make one `Unmanaged` for each.
///
/// ```
/// use core::ptr::NonNull;
/// use splaylink::{Balanced, Link, SplayTree, Unmanaged, adapter};
///
/// struct Free { size: usize, link: Link }
/// adapter! {
///     struct BySize for Free { link: Link }
///     key: usize = |free| free.size;
/// }
///
/// let mut memory = [0_usize; 64];
/// let header: NonNull<Free> = NonNull::from(&mut memory).cast();
/// let mut list: SplayTree<BySize, Unmanaged<Free>, Balanced> = SplayTree::new();
/// // SAFETY: `memory` is large and aligned enough, and is left alone while `list` lives.
/// let block = unsafe {
///     header.write(Free { size: 64, link: Link::new() });
///     Unmanaged::new(header)
/// };
/// assert!(list.insert(block).is_ok());
/// assert_eq!(list.remove(&64).as_ref().map(Unmanaged::as_non_null), Some(header));
/// ```
#[repr(transparent)]
pub struct Unmanaged<T: ?Sized> {
    raw: NonNull<T>,
    /// Invariant in `T`, since the caller of `new` may later write through its own pointer.
    element: PhantomData<*mut T>,
}

impl<T: ?Sized> Unmanaged<T> {
    /// Wraps a raw pointer. O(1).
    ///
    /// # Safety
    ///
    /// Until the result is dropped, which for one in a tree means until it has come out again:
    ///
    /// - `raw` points at a valid `T`, which is not moved, freed or borrowed mutably. A `&mut` to a
    ///   pinned value that holds it and is not `Unpin`, as a future's `poll` and `drop` get, does
    ///   not count if it is used only to make shared references. A tree that lends the element's
    ///   [value](crate::HasValue) does borrow it mutably;
    /// - unless `T` is `Sync`, one thread at a time uses the element. If there are several pointers
    ///   to it, they move between threads together, as they do behind one lock.
    #[must_use]
    pub const unsafe fn new(raw: NonNull<T>) -> Self {
        Unmanaged { raw, element: PhantomData }
    }

    /// The pointer that was given to [`new`](Self::new). O(1).
    #[must_use]
    pub const fn as_non_null(this: &Self) -> NonNull<T> {
        this.raw
    }
}

// SAFETY: it cannot be cloned, so it takes Owner with it. The caller of `new` promised that any
// other pointer to the element moves between threads with this one.
unsafe impl<T: Send + ?Sized> Send for Unmanaged<T> {}

// SAFETY: a shared one gives only `&T` (Owner).
unsafe impl<T: Sync + ?Sized> Sync for Unmanaged<T> {}

impl<T: ?Sized> Deref for Unmanaged<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the caller of `new` promised what Owner requires.
        unsafe { self.raw.as_ref() }
    }
}

impl<T: Debug + ?Sized> Debug for Unmanaged<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

// SAFETY: the caller of `new` promised what Owner requires.
unsafe impl<T: ?Sized> Pointer for Unmanaged<T> {
    fn into_raw(pointer: Self) -> NonNull<T> {
        pointer.raw
    }

    unsafe fn from_raw(raw: NonNull<T>) -> Self {
        Unmanaged { raw, element: PhantomData }
    }
}
