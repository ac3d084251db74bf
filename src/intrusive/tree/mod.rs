//! The typed tree: a core whose nodes all have one adapter and one kind of pointer.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::mem;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::{Adapter, Always, NodeRef, Pointer, Policy};
use crate::engine::{Core, order_by};
use crate::link::Side;
use crate::link::kinds::DebugElement;

/// An intrusive splay tree. It allocates nothing: its elements carry the links.
///
/// - `A` is an [adapter](crate::adapter), which names the element's link and key.
/// - `P` is the [`Pointer`] through which the tree holds each element, such as `&T` or `Box<T>`.
/// - `S` is the [`Policy`] that shapes it.
///
/// ```
/// use splaylink::{Balanced, Link, SplayTree, adapter};
///
/// struct Timer { due: u64, link: Link }
///
/// adapter! {
///     struct ByDue for Timer { link: Link }
///     key: u64 = |timer| timer.due;
/// }
///
/// let mut timers: SplayTree<ByDue, Box<Timer>, Balanced> = SplayTree::new();
/// for due in [30, 10, 20] {
///     timers.insert(Box::new(Timer { due, link: Link::new() })).unwrap();
/// }
/// assert!(timers.find(&20).is_some());
/// assert_eq!(timers.pop_first().map(|timer| timer.due), Some(10));
/// ```
///
/// # The methods that most programs need
///
/// | To | Call |
/// | --- | --- |
/// | add | [`insert`](Self::insert), or [`insert_multi`](Self::insert_multi) to allow equal keys |
/// | look up | [`find`](Self::find), [`lower_bound`](Self::lower_bound), [`upper_bound`](Self::upper_bound), [`first`](Self::first) |
/// | take out | [`remove`](Self::remove), [`pop_first`](Self::pop_first), or [`remove_element`](Self::remove_element) for one of equal keys |
/// | go through in order | [`walk`](Self::walk), or with parent links [`iter`](Self::iter) |
/// | edit around one place | [`cursor_lower_bound`](Self::cursor_lower_bound) |
///
/// # The pattern of the rest
///
/// | A name with | Is the same operation, but it |
/// | --- | --- |
/// | `peek`, `peek_` | takes `&self`, and writes nothing. |
/// | `_by` | takes a closure that orders an element against the target, as in `binary_search_by`: `Less` means that the element sorts before it. |
/// | `_node` | gives a [`NodeRef`], which leads to neighbours and to the pointer that the tree holds. |
/// | `cursor_` | gives a [`Cursor`](crate::Cursor) there, which can step and edit. |
/// | `_at` | takes an element's address, and compares no key. It is `unsafe`, and needs parent links. |
///
/// # What holds for all of them
///
/// - Under every policy but `Always`, each cost is the worst case, and the depth is O(log n). An
///   `Adaptive` lookup through `&mut self` may lift a hot key.
/// - Where [`Always`] splays, its cost is amortised, and one call can take O(n).
/// - A method that takes `&self` writes nothing, and costs the depth of its path every time. Under
///   `Always` that can be n, until [`rebalance`](Self::rebalance) or [`freeze`](Self::freeze).
/// - If caller code panics, every element stays in the tree, in order. One that was on its way in
///   or out, or that `rekey` had taken out, is unlinked and its pointer dropped. But a summary's
///   `join` also runs [after an element has gone in](#panics-in-join).
/// - A tree of `&T` or `&mut T` unlinks its elements when it is dropped, so declare them before it.
/// - A key that changes while its element is linked, and passes a neighbour, gives wrong answers
///   and nothing worse. Use [`rekey`](Self::rekey).
/// - A linked element is shared. To change a field of it, make that the adapter's
///   [value](crate::HasValue), or put it in a `Cell`, an atomic or a lock.
///
/// # Equal keys
///
/// A tree may hold equal keys, and `check` accepts them. They stay in the order in which they were
/// put, and the "oldest" is the first in that order.
///
/// `find`, `find_mut`, `peek` and `remove` take whichever equal key the search meets first.
/// `cursor_find`, `update` and the `_oldest` forms take the oldest.
///
/// | Refuse an equal key | Accept one |
/// | --- | --- |
/// | `insert`, `insert_fixed`, `cursor_insert` | `insert_multi`, `cursor_insert_multi`, a cursor's insertions |
/// | `try_extend` | `try_extend_sorted`, `append` |
/// | `rekey` | `rekey_element` |
///
/// # One element in two trees
///
/// ```
/// use std::rc::Rc;
/// use splaylink::{Balanced, Link, SplayTree, adapter};
///
/// struct Page { number: u32, used: u64, by_number: Link, by_use: Link }
/// adapter! { struct ByNumber for Page { by_number: Link } key: u32 = |page| page.number; }
/// adapter! { struct ByUse for Page { by_use: Link } key: u64 = |page| page.used; }
///
/// let mut by_number: SplayTree<ByNumber, Rc<Page>, Balanced> = SplayTree::new();
/// let mut by_use: SplayTree<ByUse, Rc<Page>, Balanced> = SplayTree::new();
/// for (number, used) in [(1, 20), (2, 10)] {
///     let page = Rc::new(Page { number, used, by_number: Link::new(), by_use: Link::new() });
///     by_number.insert(page.clone()).unwrap();
///     by_use.insert(page).unwrap();
/// }
///
/// let stalest = by_use.pop_first().unwrap();
/// assert_eq!(by_number.remove(&stalest.number).unwrap().number, 2);
/// ```
pub struct SplayTree<A: Adapter, P: Pointer<Target = A::Element>, S: Policy = Always> {
    /// Invariant (Owner, Offset): each node came from a `Claim<A, P>`.
    pub(super) core: Core<A::Link, S>,
    /// Owns pointers, and is invariant in them: other trees may share the elements.
    pointers: PhantomData<(P, *mut P)>,
}

// SAFETY: the tree is its pointers (Owner) and the Claims on their links, which go with it.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element> + Send, S: Policy> Send
    for SplayTree<A, P, S>
{
}

// SAFETY: `&self` gives only Access to read links, `&Element` and `&P`. It never writes the core.
unsafe impl<A: Adapter<Element: Sync>, P: Pointer<Target = A::Element> + Sync, S: Policy> Sync
    for SplayTree<A, P, S>
{
}

impl<A: Adapter, P: Pointer<Target = A::Element> + UnwindSafe, S: Policy> UnwindSafe
    for SplayTree<A, P, S>
{
}

impl<A: Adapter, P: Pointer<Target = A::Element> + RefUnwindSafe, S: Policy> RefUnwindSafe
    for SplayTree<A, P, S>
{
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Unpin for SplayTree<A, P, S> {}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// An empty tree. O(1).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// // A constant function, so a table of trees needs no loop to set it up.
    /// let mut by_zone: [SplayTree<ByNumber, Box<Page>, Balanced>; 4] = [const { SplayTree::new() }; 4];
    /// by_zone[2].insert(Box::new(Page { number: 7, link: Link::new() })).unwrap();
    /// assert_eq!(by_zone.map(|zone| zone.len()), [0, 0, 1, 0]);
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        SplayTree { core: Core::new(), pointers: PhantomData }
    }

    /// The number of elements. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [3, 8, 9].map(|number| Page { number, link: Link::new() });
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// let bytes_to_write = dirty.len() * 4096;
    /// assert_eq!(bytes_to_write, 12_288);
    /// ```
    #[inline]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.core.len()
    }

    /// Whether the tree has no elements. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// assert!(!timers.is_empty());
    /// timers.remove(&10);
    /// assert!(timers.is_empty()); // The clock's interrupt can be switched off.
    /// ```
    #[inline]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A read-only view of the root. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [1, 2, 3].map(|number| Page { number, link: Link::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // Under `Always`, the root tells which page was found last.
    /// cache.find(&2);
    /// assert_eq!(cache.root().map(|node| node.get().number), Some(2));
    /// ```
    #[inline]
    #[must_use]
    pub fn root(&self) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: by Shape the root is in the tree, and `&self` keeps Access to read it.
        Some(unsafe { NodeRef::new(self.core.root()?.raw()) })
    }

    /// Unlinks and drops every element, in order. O(n). If a destructor panics, the rest still run.
    ///
    /// ```
    /// # use splaylink::{Adaptive, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [1, 2, 3].map(|number| Page { number, link: Link::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Adaptive> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // The disk was swapped, so nothing cached is good. The pages are free to be linked again.
    /// cache.clear();
    /// assert!(all.iter().all(|page| !page.link.is_linked()));
    /// ```
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }

    /// [`against`], in the form that is fastest for this policy's searches.
    #[inline]
    pub(super) fn towards<Q: Ord + ?Sized>(key: &Q) -> impl Fn(&A::Element) -> Ordering + Copy
    where
        A::Key: Borrow<Q>,
    {
        move |element| {
            with_key::<A, Q, Ordering>(element, |own| {
                if S::SPLAYS { own.cmp(key) } else { order_by(own, key) }
            })
        }
    }
}

// Declared here, and in this order, because the documentation lists methods as they come.
mod insert;

mod search;

mod bound_nodes;

mod value;

mod remove;

mod walk;

mod address;

mod bulk;

mod summary;

mod rank;

mod interval;

mod nodes;

pub(super) use walk::against_range;

/// Orders an element against `key`.
#[inline]
pub(super) fn against<A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    key: &Q,
) -> impl Fn(&A::Element) -> Ordering + Copy {
    move |element| with_key::<A, Q, Ordering>(element, |own| own.cmp(key))
}

/// Orders two elements by their keys.
#[inline]
pub(super) fn compare<A: Adapter>(a: &A::Element, b: &A::Element) -> Ordering {
    with_key::<A, A::Key, Ordering>(b, |key| against::<A, A::Key>(key)(a))
}

/// Lends `f` an element's key, in a borrowed form.
#[inline]
pub(super) fn with_key<A: Adapter<Key: Borrow<Q>>, Q: ?Sized, R>(
    element: &A::Element,
    f: impl FnOnce(&Q) -> R,
) -> R {
    f(Borrow::<A::Key>::borrow(&A::key(element)).borrow())
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Default for SplayTree<A, P, S> {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints the elements if links have parents, and then they must be `Debug`. Otherwise it prints
/// only the length. Code that is generic in the link writes the bound as
/// `SplayTree<A, P, S>: Debug`.
impl<A: Adapter<Link: DebugElement<A::Element>>, P: Pointer<Target = A::Element>, S: Policy> Debug
    for SplayTree<A, P, S>
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(as_debug) = A::Link::AS_DEBUG else {
            return f.debug_struct("SplayTree").field("len", &self.len()).finish_non_exhaustive();
        };
        let mut all = self.range_within(|_, _| Ordering::Equal);
        let mut set = f.debug_set();
        while let Some(element) = all.step(Side::Left) {
            set.entry(as_debug(&element));
        }
        set.finish()
    }
}
