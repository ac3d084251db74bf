//! Converting between elements and nodes, and claiming and unclaiming their links.

use core::marker::PhantomData;
use core::mem::{ManuallyDrop, transmute_copy};
use core::ptr::NonNull;

use super::adapter::SummaryOf;
use super::wide::{has_metadata, whole};
use super::{Adapter, HasValue, InsertError, Pointer};
use crate::engine::Claimed;
use crate::link::{Node, NodePtr, Scope, Token, Words};
use crate::summary::{Count, Summary};

/// The link of an element, with the provenance of the element's pointer.
///
/// # Safety
///
/// `element` points at a live element.
#[inline]
pub(super) unsafe fn node_of<A: Adapter>(element: NonNull<A::Element>) -> Node<A::Link> {
    let address = link_address::<A>(element.as_ptr());
    debug_assert!(address % align_of::<A::Link>() == 0, "the pointer is not to an element");
    // SAFETY: by Offset, the link is inside the element.
    unsafe { element.byte_add(A::OFFSET) }.cast()
}

/// The address that the link of `element` would have. The pointer need not be valid.
#[inline]
pub(super) fn link_address<A: Adapter>(element: *const A::Element) -> usize {
    element.addr().wrapping_add(A::OFFSET)
}

/// The pointer that `node` was made from.
///
/// # Safety
///
/// `node` came from a [`Claim`] under this adapter, which has not been unclaimed.
#[inline]
pub(super) unsafe fn address_of<A: Adapter>(node: Node<A::Link>) -> NonNull<A::Element> {
    // SAFETY: by Owner the element is live. By Wide its pointer is kept, unless that is only an
    // address, which by Offset is this one. `cast` would do for that, but needs `Sized`.
    unsafe {
        if const { has_metadata::<A>() } {
            whole::<A>(node).read()
        } else {
            transmute_copy(&node.byte_sub(A::OFFSET))
        }
    }
}

/// # Safety
///
/// As for [`address_of`], for all of `'a`.
#[inline]
pub(super) unsafe fn element_of<'a, A: Adapter>(node: Node<A::Link>) -> &'a A::Element {
    // SAFETY: by Owner, the element is live and nothing has a `&mut` to it.
    unsafe { address_of::<A>(node).as_ref() }
}

/// # Safety
///
/// As for [`address_of`], for all of `'a`, and the node's pointer is unique. Meanwhile nothing else
/// refers to the value, or to the whole element, as **Value** needs.
#[inline]
pub(super) unsafe fn value_of<'a, A: HasValue>(node: Node<A::Link>) -> &'a mut A::Value {
    // SAFETY: by Value the field is there, is clear of the link, and is the caller's alone.
    unsafe { address_of::<A>(node).byte_add(A::VALUE_OFFSET).cast().as_mut() }
}

/// Turns a function of elements into one of nodes.
///
/// # Safety
///
/// The result is given only nodes that [`address_of`] accepts.
#[inline]
pub(super) unsafe fn on_nodes<A: Adapter, R>(
    mut f: impl FnMut(&A::Element) -> R,
) -> impl FnMut(Node<A::Link>) -> R {
    // SAFETY: `address_of` accepts the node, so it keeps Owner and Offset during the call.
    move |node| f(unsafe { element_of::<A>(node) })
}

/// The summary of one element. Its `Count` is forced to one, whatever the adapter says (Counted).
#[inline]
pub(super) fn summarise<A: Adapter>(element: &A::Element) -> SummaryOf<A> {
    if let Some(nothing) = A::Link::NO_SUMMARY {
        return nothing;
    }
    let mut summary = A::summary(element);
    if let Some(count) = summary.trusted_count(Token) {
        // INVARIANT: no adapter can choose the count, which sets up Counted.
        *count = Count::ONE;
    }
    summary
}

/// An element on its way into a tree or out of one. Its link is claimed, so that caller code cannot
/// put it in another. Dropping it unclaims the link and then drops the pointer.
pub(super) struct Claim<A: Adapter, P: Pointer<Target = A::Element>> {
    node: Node<A::Link>,
    pointer: PhantomData<P>,
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Claim<A, P> {
    #[inline]
    pub(super) fn new(pointer: P) -> Result<Self, InsertError<P>> {
        let element = P::into_raw(pointer);
        // SAFETY: `into_raw` establishes Owner. If `claim` succeeds, we hold the Claim and may
        // write the link. If it fails, the pointer is rebuilt exactly once.
        unsafe {
            let node = node_of::<A>(element);
            // INVARIANT: only one caller wins this, and that caller holds the Claim.
            if !node.as_ref().claim() {
                return Err(InsertError::AlreadyLinked(P::from_raw(element)));
            }
            if const { has_metadata::<A>() } {
                // INVARIANT: we hold the Claim, and no caller code has run, so this sets up Wide.
                whole::<A>(node).write(element);
            }
            let claim = Claim { node, pointer: PhantomData };
            // INVARIANT: this sets up Summarised and Counted. On a panic, `claim` unlinks itself.
            let summary = summarise::<A>(claim.element());
            node.as_ref().store_summary(Scope::Element, summary);
            node.as_ref().store_summary(Scope::Subtree, summary);
            Ok(claim)
        }
    }

    #[inline]
    pub(super) fn element(&self) -> &A::Element {
        // SAFETY: our Claim keeps Owner and Offset for as long as the borrow lasts.
        unsafe { element_of::<A>(self.node) }
    }

    /// Hands the Claim and the pointer on. They go only to the core of a `SplayTree<A, P, _>`.
    #[inline]
    pub(super) fn into_claimed(self) -> Claimed<A::Link> {
        // SAFETY: we hold the Claim, `new` made the node Summarised, and the pointer that is
        // forgotten here keeps Owner.
        unsafe { Claimed::new(ManuallyDrop::new(self).node) }
    }

    #[inline]
    pub(super) fn into_pointer(self) -> P {
        // SAFETY: we held the Claim until now, and no tree reaches the node.
        unsafe { unclaim::<A, P>(ManuallyDrop::new(self).node) }
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Drop for Claim<A, P> {
    fn drop(&mut self) {
        // SAFETY: we held the Claim until now, and no tree reaches the node.
        drop(unsafe { unclaim::<A, P>(self.node) });
    }
}

/// Returns a closure that wraps a node that is leaving a tree in a [`Claim`].
///
/// # Safety
///
/// The result is given only a node that [`unclaim`] will accept by the time that the claim ends.
#[inline]
pub(super) unsafe fn reclaim<A: Adapter, P: Pointer<Target = A::Element>>()
-> impl FnOnce(Node<A::Link>) -> Claim<A, P> {
    |node| Claim { node, pointer: PhantomData }
}

/// Marks a node as unlinked, and rebuilds its pointer.
///
/// # Safety
///
/// `node` came from a `Claim<A, P>`, the caller holds that **Claim**, and no tree reaches the node.
#[inline]
pub(super) unsafe fn unclaim<A: Adapter, P: Pointer<Target = A::Element>>(
    node: Node<A::Link>,
) -> P {
    // SAFETY: the caller holds the Claim. Owner lasts until `from_raw`, which is called once.
    unsafe {
        let element = address_of::<A>(node);
        // INVARIANT: this is our last use of the link, so the Claim can pass to anyone.
        node.unclaim();
        P::from_raw(element)
    }
}
