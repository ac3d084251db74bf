//! Changing the value of the element at a cursor.

use super::Cursor;
use crate::intrusive::claim::{element_of, summarise, value_of};
use crate::intrusive::{Adapter, HasValue, Pointer, Policy, UniquePointer};
use crate::link::NoSummary;

// The bounds are on the methods, and a result names the value as `V`. Otherwise the compiler would
// say only that there is no such method, and not what to write.
impl<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Cursor<'a, A, P, S> {
    /// The [value](HasValue) of the current element. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Frame { offset: u64, bytes: Vec<u8>, link: ParentLink }
    /// # adapter! { struct ByOffset for Frame { link: ParentLink } key: u64 = |frame| frame.offset; value: Vec<u8> = bytes; }
    /// # let mut frames: SplayTree<ByOffset, Box<Frame>, Balanced> = SplayTree::new();
    /// # frames.try_extend([0, 4096].map(|offset| Box::new(Frame { offset, bytes: vec![1], link: ParentLink::new() }))).unwrap();
    /// // Mark each frame with the number of its page.
    /// let mut cursor = frames.cursor_first();
    /// while let Some(page) = cursor.get().map(|frame| frame.offset / 4096) {
    ///     cursor.value_mut().unwrap()[0] = page as u8;
    ///     cursor.move_next();
    /// }
    /// assert!(frames.iter().map(|frame| frame.bytes[0]).eq([0, 1]));
    /// ```
    #[inline]
    pub fn value_mut<V>(&mut self) -> Option<&mut V>
    where
        A: HasValue<Value = V>,
        A::Link: NoSummary,
        P: UniquePointer,
    {
        // SAFETY: by Path the node is in the tree, and the result keeps that borrowed mutably, as
        // Value needs.
        Some(unsafe { value_of::<A>(self.inner.node()?.raw()) })
    }

    /// As [`value_mut`](Self::value_mut), for as long as the tree is borrowed. O(1); does not
    /// splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Frame { offset: u64, bytes: Vec<u8>, link: Link }
    /// # adapter! { struct ByOffset for Frame { link: Link } key: u64 = |frame| frame.offset; value: Vec<u8> = bytes; }
    /// fn add(frames: &mut SplayTree<ByOffset, Box<Frame>, Balanced>, offset: u64) -> Option<&mut Vec<u8>> {
    ///     let frame = Box::new(Frame { offset, bytes: Vec::new(), link: Link::new() });
    ///     frames.cursor_insert(frame).ok()?.into_value_mut()
    /// }
    ///
    /// let mut frames = SplayTree::new();
    /// add(&mut frames, 4096).unwrap().push(7);
    /// assert_eq!(frames.find(&4096).unwrap().bytes, [7]);
    /// ```
    #[inline]
    #[must_use]
    pub fn into_value_mut<V>(self) -> Option<&'a mut V>
    where
        A: HasValue<Value = V>,
        A::Link: NoSummary,
        P: UniquePointer,
    {
        // SAFETY: by Path the node is in the tree, whose mutable borrow passes to the result, as
        // Value needs.
        Some(unsafe { value_of::<A>(self.inner.node()?.raw()) })
    }

    /// Lends the [value](HasValue) of the current element to `change`, and then repairs any
    /// summaries. Gives the closure's result, or `None` at no element. O(depth); does not splay.
    ///
    /// If `change` panics, answers use the element's old summary, and `check` says so, until it is
    /// next updated.
    ///
    /// ```
    /// use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    ///
    /// struct Hole { start: u32, len: u32, link: SummaryLink<Max<u32>> }
    /// adapter! {
    ///     struct ByStart for Hole { link: SummaryLink<Max<u32>> }
    ///     key: u32 = |hole| hole.start;
    ///     summary = |hole| Max(hole.len);
    ///     value: u32 = len;
    /// }
    ///
    /// let mut holes: SplayTree<ByStart, Box<Hole>, Balanced> = SplayTree::new();
    /// holes.insert(Box::new(Hole { start: 100, len: 64, link: SummaryLink::new() })).unwrap();
    /// holes.cursor_first_where(.., |Max(len)| len >= 14).update_value(|len| *len -= 14);
    /// assert_eq!(holes.summary(), Some(Max(50)));
    /// ```
    #[inline]
    pub fn update_value<R>(&mut self, change: impl FnOnce(&mut A::Value) -> R) -> Option<R>
    where
        A: HasValue,
        P: UniquePointer,
    {
        // SAFETY: the cursor has the tree borrowed mutably, as Value needs. The reference to the
        // value ends with the call, before the one to the element is made.
        self.inner.update(|node| unsafe {
            (change(value_of::<A>(node)), summarise::<A>(element_of::<A>(node)))
        })
    }
}
