//! Lending a linked element's value mutably.

use core::borrow::Borrow;
use core::cmp::Ordering;

use super::SplayTree;
use crate::intrusive::claim::{on_nodes, value_of};
use crate::intrusive::{Adapter, HasValue, Pointer, Policy, UniquePointer, ValuesMut};
use crate::link::{HasParent, NoSummary};
use crate::walk::Span;

/// Changing the [values](HasValue) of linked elements.
// The bounds are on the methods, and a result names the value as `V`. Otherwise the compiler would
// say only that there is no such method, and not what to write.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// The value of the element that [`find`](Self::find) gives. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Frame { offset: u64, bytes: Vec<u8>, link: ParentLink }
    /// # adapter! { struct ByOffset for Frame { link: ParentLink } key: u64 = |frame| frame.offset; value: Vec<u8> = bytes; }
    /// # let mut frames: SplayTree<ByOffset, Box<Frame>, Balanced> = SplayTree::new();
    /// # frames.try_extend([0, 4096].map(|offset| Box::new(Frame { offset, bytes: vec![1], link: ParentLink::new() }))).unwrap();
    /// // Each frame has an offset, and its bytes are its value.
    /// frames.find_mut(&4096).unwrap().push(2);
    /// assert_eq!(frames.find(&4096).unwrap().bytes, [1, 2]);
    /// ```
    #[inline]
    pub fn find_mut<Q: Ord + ?Sized, V>(&mut self, key: &Q) -> Option<&mut V>
    where
        A: HasValue<Value = V>,
        A::Key: Borrow<Q>,
        A::Link: NoSummary,
        P: UniquePointer,
    {
        self.find_mut_by(Self::towards(key))
    }

    /// [`find_mut`](Self::find_mut), with a closure for the key. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Frame { offset: u64, bytes: Vec<u8>, link: ParentLink }
    /// # adapter! { struct ByOffset for Frame { link: ParentLink } key: u64 = |frame| frame.offset; value: Vec<u8> = bytes; }
    /// # let mut frames: SplayTree<ByOffset, Box<Frame>, Balanced> = SplayTree::new();
    /// # frames.try_extend([0, 4096].map(|offset| Box::new(Frame { offset, bytes: vec![1], link: ParentLink::new() }))).unwrap();
    /// // Drop the bytes of the frame that holds offset 5000.
    /// frames.find_mut_by(|frame| (frame.offset / 4096).cmp(&(5000 / 4096))).unwrap().clear();
    /// assert!(frames.find(&4096).unwrap().bytes.is_empty());
    /// ```
    #[inline]
    pub fn find_mut_by<V>(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&mut V>
    where
        A: HasValue<Value = V>,
        A::Link: NoSummary,
        P: UniquePointer,
    {
        // SAFETY: the core deals only in our nodes. The search is over, and the result keeps the
        // tree borrowed mutably, as Value needs.
        unsafe { Some(value_of::<A>(self.core.find(on_nodes::<A, Ordering>(cmp))?)) }
    }

    /// Iterates over every element's value, in key order and from either end. O(n) for the whole
    /// pass; does not splay. On a link with no parent, use a [cursor](crate::Cursor::value_mut).
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Frame { offset: u64, bytes: Vec<u8>, link: ParentLink }
    /// # adapter! { struct ByOffset for Frame { link: ParentLink } key: u64 = |frame| frame.offset; value: Vec<u8> = bytes; }
    /// # let mut frames: SplayTree<ByOffset, Box<Frame>, Balanced> = SplayTree::new();
    /// # frames.try_extend([0, 4096].map(|offset| Box::new(Frame { offset, bytes: vec![1], link: ParentLink::new() }))).unwrap();
    /// for bytes in frames.values_mut() {
    ///     bytes.clear();
    /// }
    /// assert!(frames.iter().all(|frame| frame.bytes.is_empty()));
    /// ```
    pub fn values_mut(&mut self) -> ValuesMut<'_, A>
    where
        A: HasValue,
        A::Link: HasParent + NoSummary,
        P: UniquePointer,
    {
        let all = Span::new(self.core.root(), |_, _| Ordering::Equal);
        // SAFETY: these are our nodes, and the result keeps the tree borrowed mutably, as Value
        // needs.
        unsafe { ValuesMut::new(all, self.len()) }
    }
}
