//! The link of an element that ends in a `dyn` or a slice.

use core::cell::UnsafeCell;
use core::fmt::{self, Debug, Formatter};
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::Adapter;
use crate::link::{LinkKind, Node};

/// A link of any kind, for an element that ends in a `dyn` or a slice.
///
/// A pointer to such an element also has a vtable or a length, which a tree's links have no room
/// for. So this keeps the whole pointer beside the link, in two more words. All zero bytes are an
/// unlinked one, and its clone is unlinked.
///
/// ```
/// use splaylink::{Link, SplayQueue, Wide, adapter};
///
/// struct Timer<F: ?Sized> { due: u64, link: Wide<Link>, run: F }
///
/// adapter! {
///     struct ByDue<'a> for Timer<dyn FnMut() + 'a> { link: Wide<Link> }
///     key: u64 = |timer| timer.due;
/// }
///
/// let (mut beeps, mut blinks) = (0, 0);
/// let mut timers: SplayQueue<ByDue, Box<Timer<dyn FnMut()>>> = SplayQueue::new();
/// timers.push(Box::new(Timer { due: 9, link: Wide::default(), run: || beeps += 1 })).unwrap();
/// timers.push(Box::new(Timer { due: 5, link: Wide::default(), run: || blinks += 1 })).unwrap();
///
/// for mut timer in timers.take_through(&7) {
///     (timer.run)();
/// }
/// drop(timers);
/// assert_eq!((beeps, blinks), (0, 1));
/// ```
#[repr(C)]
pub struct Wide<L> {
    link: L,
    /// Invariant (Wide): while the link is claimed, this is the pointer that its holder was given.
    whole: UnsafeCell<MaybeUninit<[*const (); 2]>>,
}

// SAFETY: by Wide, the pointer goes with the Claim on the link, and has no owner of its own.
unsafe impl<L: Send> Send for Wide<L> {}

// SAFETY: by Wide, the pointer is written only by a new holder of the Claim, which it has acquired.
unsafe impl<L: Sync> Sync for Wide<L> {}

impl<L: core::panic::RefUnwindSafe> core::panic::RefUnwindSafe for Wide<L> {}

impl<L: LinkKind> Wide<L> {
    /// Wraps a link, in a constant too. O(1).
    ///
    /// ```
    /// # use splaylink::{AtomicLink, Wide};
    /// struct Packet<B: ?Sized> { link: Wide<AtomicLink>, bytes: B }
    ///
    /// static PING: &Packet<[u8]> = &PACKET;
    /// static PACKET: Packet<[u8; 4]> = Packet { link: Wide::new(AtomicLink::new()), bytes: *b"ping" };
    /// assert_eq!(PING.bytes.len(), 4);
    /// ```
    #[must_use]
    pub const fn new(link: L) -> Self {
        Wide { link, whole: UnsafeCell::new(MaybeUninit::zeroed()) }
    }

    /// Whether the link is in a tree, or on its way into one. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, Wide};
    /// assert!(!Wide::new(Link::new()).is_linked());
    /// ```
    #[must_use]
    pub fn is_linked(&self) -> bool {
        self.link.is_linked()
    }
}

impl<L: LinkKind + Default> Default for Wide<L> {
    fn default() -> Self {
        Wide::new(L::default())
    }
}

impl<L: LinkKind + Clone> Clone for Wide<L> {
    fn clone(&self) -> Self {
        Wide::new(self.link.clone())
    }
}

impl<L: Debug> Debug for Wide<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Wide").field(&self.link).finish()
    }
}

/// The type of an adapter's field: a link, or a [`Wide`] one. Other crates cannot name this trait.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link",
    note = "the adapter's field must be a `Link`, a `ParentLink`, a `SummaryLink<M>` or an atomic \
            form of one, in a `Wide<..>` if the element ends in a `dyn` or a slice",
    note = "for one link of an array, give its index, as in `{{ links[0]: Link }}`"
)]
pub trait LinkField {
    type Link: LinkKind;
    const IS_WIDE: bool;
}

#[diagnostic::do_not_recommend]
impl<L: LinkKind> LinkField for L {
    type Link = L;
    const IS_WIDE: bool = false;
}

impl<L: LinkKind> LinkField for Wide<L> {
    type Link = L;
    const IS_WIDE: bool = true;
}

/// The kind of link in a field of type `F`.
pub type LinkIn<F> = <F as LinkField>::Link;

/// Checks that a place is a link of kind `L`, and says whether it is a wide one. A raw pointer is
/// not dereferenced to fit, so the type is exact.
pub const fn is_wide<T: ?Sized, L, F: LinkField<Link = L>>(_place: fn(&T) -> *const F) -> bool {
    F::IS_WIDE
}

/// Whether a pointer to an adapter's element is more than an address. It checks in a constant that
/// there is then room for it.
pub const fn has_metadata<A: Adapter>() -> bool {
    let size = size_of::<NonNull<A::Element>>();
    assert!(
        size == size_of::<NonNull<u8>>() || A::IS_WIDE && size == size_of::<[*const (); 2]>(),
        "the element ends in a `dyn` or a slice, so write its link's type as `Wide<..>`, such as \
         `Wide<Link>`"
    );
    size > size_of::<NonNull<u8>>()
}

/// The size of an adapter's field.
pub(super) const fn field_size<A: Adapter>() -> usize {
    if A::IS_WIDE { size_of::<Wide<A::Link>>() } else { size_of::<A::Link>() }
}

/// Where the pointer to a node's element is kept.
///
/// # Safety
///
/// The element is live and [has metadata](has_metadata), so by **Offset** its link is in a
/// [`Wide`].
#[inline]
pub(super) unsafe fn whole<A: Adapter>(node: Node<A::Link>) -> *mut NonNull<A::Element> {
    // SAFETY: by Offset, the node starts a `Wide`, and has the provenance of the whole element.
    UnsafeCell::raw_get(unsafe { &raw const (*node.cast::<Wide<A::Link>>().as_ptr()).whole }).cast()
}
