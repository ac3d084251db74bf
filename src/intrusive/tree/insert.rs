//! Inserting one element.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::convert::identity;

use super::{SplayTree, against, with_key};
use crate::engine::{Always, Goal, past_equal, return_after_dropping};
use crate::intrusive::claim::Claim;
use crate::intrusive::{Adapter, Cursor, InsertError, Pointer, Policy};
use crate::link::Side;

/// Inserting.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Inserts an element whose key is new. O(log n); `Always` splays.
    ///
    /// # Errors
    ///
    /// `EqualKey` or `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Balanced, InsertError, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let [page, twin] = [7, 7].map(|number| Page { number, link: Link::new() });
    /// let mut pages: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    ///
    /// assert!(pages.insert(&page).is_ok());
    /// assert!(matches!(pages.insert(&page), Err(InsertError::AlreadyLinked(_))));
    /// assert!(matches!(pages.insert(&twin), Err(InsertError::EqualKey(_))));
    /// assert!(pages.insert_multi(&twin).is_ok());
    /// ```
    #[inline]
    pub fn insert(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        Cursor::new(self).add(identity, pointer, Goal::Anywhere)
    }

    /// Inserts an element after any with an equal key. O(log n); `Always` splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let [old, new] = [7, 7].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.insert_multi(&old).unwrap();
    /// tree.insert_multi(&new).unwrap();
    ///
    /// assert_eq!(tree.walk_equal_range(&7).count(), 2);
    /// assert!(core::ptr::eq(tree.remove_oldest(&7).unwrap(), &old));
    /// ```
    #[inline]
    pub fn insert_multi(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        Cursor::new(self).add(past_equal, pointer, Goal::Anywhere)
    }

    /// [Inserts](Self::insert) an element, and gives a cursor at it with no second search.
    /// O(log n); `Always` splays.
    ///
    /// # Errors
    ///
    /// As for `insert`.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let new = Timer { due: 25, link: Link::new() };
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let mut cursor = timers.cursor_insert(&new).unwrap();
    /// assert_eq!(cursor.peek_prev().map(|timer| timer.due), Some(20));
    /// ```
    pub fn cursor_insert(&mut self, pointer: P) -> Result<Cursor<'_, A, P, S>, InsertError<P>> {
        let mut cursor = Cursor::new(self);
        cursor.add(identity, pointer, Goal::New)?;
        Ok(cursor)
    }

    /// As [`cursor_insert`](Self::cursor_insert), but [after any equal keys](Self::insert_multi).
    ///
    /// # Errors
    ///
    /// As for `insert_multi`.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let new = Timer { due: 10, link: Link::new() };
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // The hardware's alarm needs setting only for a timer that goes first.
    /// let is_first = timers.cursor_insert_multi(&new).unwrap().peek_prev().is_none();
    /// assert!(!is_first);
    /// ```
    pub fn cursor_insert_multi(
        &mut self,
        pointer: P,
    ) -> Result<Cursor<'_, A, P, S>, InsertError<P>> {
        let mut cursor = Cursor::new(self);
        cursor.add(past_equal, pointer, Goal::New)?;
        Ok(cursor)
    }

    /// Finds an element with this key, or inserts the one that `make` gives, in one search.
    /// O(log n); `Always` splays.
    ///
    /// On a link with no parent, `Adaptive` and `Balanced` note the way down in case they must add.
    /// So if the key is nearly always there, `find` and then `insert` can be faster.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, or `OutOfOrder` if the new element has another key.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// struct Word { text: String, count: Cell<u32>, link: Link }
    /// adapter! {
    ///     struct ByText for Word { link: Link }
    ///     key: str = |word| word.text.as_str();
    /// }
    /// let mut words: SplayTree<ByText, Box<Word>, Balanced> = SplayTree::new();
    /// for text in ["to", "be", "or", "not", "to", "be"] {
    ///     let new = || Box::new(Word { text: text.into(), count: Cell::new(0), link: Link::new() });
    ///     words.find_or_insert_with(text, new).unwrap().count.update(|count| count + 1);
    /// }
    /// assert_eq!(words.find("be").map(|word| word.count.get()), Some(2));
    /// ```
    pub fn find_or_insert_with<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        make: impl FnOnce() -> P,
    ) -> Result<&A::Element, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        self.find_or_insert_with_by(Self::towards(key), make)
    }

    /// [`find_or_insert_with`](Self::find_or_insert_with), with a closure for the key. O(log n);
    /// `Always` splays.
    ///
    /// # Errors
    ///
    /// As for `find_or_insert_with`.
    pub fn find_or_insert_with_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
        make: impl FnOnce() -> P,
    ) -> Result<&A::Element, InsertError<P>> {
        let element = Cursor::new(self).find_or_attach(&mut cmp, |cmp| {
            let claim = Claim::<A, P>::new(make())?;
            if cmp(claim.element()).is_ne() {
                return Err(InsertError::OutOfOrder(claim.into_pointer()));
            }
            Ok(claim)
        });
        return_after_dropping(element, cmp)
    }
}

/// The textbook's insertion that does not splay, under [`Always`] only.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayTree<A, P, Always> {
    /// Inserts an element whose key is new, and keeps the same element at the root. O(depth); never
    /// splays. It only adds a leaf, so sorted input takes quadratic time.
    ///
    /// # Errors
    ///
    /// `EqualKey` or `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [1, 2, 3].map(|number| Page { number, link: Link::new() });
    /// let ahead = Page { number: 4, link: Link::new() };
    /// let mut cache: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // A page that is only read ahead should not displace the one in use.
    /// cache.find(&2);
    /// cache.insert_fixed(&ahead).unwrap();
    /// assert_eq!((cache.root().unwrap().get().number, cache.len()), (2, 4));
    /// ```
    #[inline]
    pub fn insert_fixed(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        let (claim, mut cursor) = (Claim::<A, P>::new(pointer)?, Cursor::new(self));
        let gap = with_key::<A, A::Key, Option<Side>>(claim.element(), |key| {
            cursor.seek_fixed(against::<A, _>(key))
        });
        let Some(side) = gap else { return Err(InsertError::EqualKey(claim.into_pointer())) };
        cursor.inner.attach_fixed(side, claim.into_claimed());
        Ok(())
    }
}
