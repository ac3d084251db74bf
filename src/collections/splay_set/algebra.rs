//! Union, intersection and the two differences.

use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::SplaySet;
use crate::collections::items::{key, show};
use crate::collections::store::Refs;
use crate::collections::traits::standard_traits;
use crate::collections::{Mode, Splaying};

/// One of the two sets, and how far the operation has got through it.
struct Operand<'a, T, M> {
    set: &'a SplaySet<T, M>,
    head: Option<&'a T>,
    tail: Refs<'a, T, (), M>,
    /// An upper bound on the values left. Each `pop` lowers it, so a wrong `Ord` cannot loop.
    remaining: usize,
}

impl<'a, T, M: Mode> Operand<'a, T, M> {
    /// How many values are passed one at a time before a search takes over.
    const PATIENCE: usize = 8;

    fn new(set: &'a SplaySet<T, M>) -> Self {
        let mut tail = set.store.iter();
        Operand { set, head: tail.next().map(key), tail, remaining: set.len() }
    }

    fn pop(&mut self) -> Option<&'a T> {
        let head = self.head?;
        self.remaining -= 1;
        self.head = self.tail.next().map(key).filter(|_| self.remaining > 0);
        Some(head)
    }

    /// Passes the values before `target`, and says whether the next is equal to it.
    fn reaches(&mut self, target: &T) -> bool
    where
        T: Ord,
    {
        let mut passed = 0;
        while let Some(head) = self.head {
            match head.cmp(target) {
                Ordering::Less => passed += 1,
                order => return order.is_eq(),
            }
            if passed == Self::PATIENCE {
                self.tail =
                    self.set.store.within(|value, _| value.cmp(target).min(Ordering::Equal));
            }
            self.pop();
        }
        false
    }

    /// Takes the smaller of two heads, or both if they are equal.
    fn merge(&mut self, other: &mut Self) -> [Option<&'a T>; 2]
    where
        T: Ord,
    {
        match self.head.zip(other.head).map(|(ours, theirs)| ours.cmp(theirs)) {
            Some(Ordering::Less) => [self.pop(), None],
            Some(Ordering::Greater) => [None, other.pop()],
            Some(Ordering::Equal) | None => [self.pop(), other.pop()],
        }
    }
}

impl<T, M> Clone for Operand<'_, T, M> {
    fn clone(&self) -> Self {
        Operand { tail: self.tail.clone(), ..*self }
    }
}

impl<T: Debug, M> Debug for Operand<'_, T, M> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        show(f, None, self.head.into_iter().chain(self.tail.rest().map(key)))
    }
}

/// The lazy result of [`SplaySet::union`], in order.
#[must_use = "iterators do nothing unless consumed"]
pub struct Union<'a, T, M = Splaying>(Operand<'a, T, M>, Operand<'a, T, M>);

/// The lazy result of [`SplaySet::symmetric_difference`], in order.
#[must_use = "iterators do nothing unless consumed"]
pub struct SymmetricDifference<'a, T, M = Splaying>(Operand<'a, T, M>, Operand<'a, T, M>);

/// The lazy result of [`SplaySet::intersection`], in order.
#[must_use = "iterators do nothing unless consumed"]
pub struct Intersection<'a, T, M = Splaying>(Operand<'a, T, M>, Operand<'a, T, M>);

/// The lazy result of [`SplaySet::difference`], in order.
#[must_use = "iterators do nothing unless consumed"]
pub struct Difference<'a, T, M = Splaying>(Operand<'a, T, M>, Operand<'a, T, M>);

standard_traits!(operation Union, union, BitOr::bitor);
standard_traits!(operation SymmetricDifference, symmetric_difference, BitXor::bitxor);
standard_traits!(operation Intersection, intersection, BitAnd::bitand);
standard_traits!(operation Difference, difference, Sub::sub);

impl<'a, T: Ord, M: Mode> Iterator for Union<'a, T, M> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let Self(ours, theirs) = self;
        let [ours, theirs] = ours.merge(theirs);
        ours.or(theirs)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.remaining.max(self.1.remaining), Some(self.0.remaining + self.1.remaining))
    }

    fn min(mut self) -> Option<&'a T> {
        self.next()
    }
}

impl<'a, T: Ord, M: Mode> Iterator for SymmetricDifference<'a, T, M> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let Self(ours, theirs) = self;
        loop {
            match ours.merge(theirs) {
                [Some(_), Some(_)] => {}
                [ours, theirs] => return ours.or(theirs),
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.0.remaining + self.1.remaining))
    }

    fn min(mut self) -> Option<&'a T> {
        self.next()
    }
}

impl<'a, T: Ord, M: Mode> Iterator for Intersection<'a, T, M> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let Self(ours, theirs) = self;
        loop {
            if theirs.reaches(ours.head?) {
                theirs.pop();
                return ours.pop();
            }
            ours.pop();
            ours.reaches(theirs.head?);
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.0.remaining.min(self.1.remaining)))
    }

    fn min(mut self) -> Option<&'a T> {
        self.next()
    }
}

impl<'a, T: Ord, M: Mode> Iterator for Difference<'a, T, M> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let Self(ours, theirs) = self;
        loop {
            let value = ours.pop()?;
            if !theirs.reaches(value) {
                return Some(value);
            }
            theirs.pop();
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.remaining.saturating_sub(self.1.remaining), Some(self.0.remaining))
    }

    fn min(mut self) -> Option<&'a T> {
        self.next()
    }
}

impl<T: Ord, M: Mode> SplaySet<T, M> {
    /// The values in either set, each once. O(m + n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let (read, written) = (SplaySet::from([2, 7]), SplaySet::from([4, 7]));
    /// // Lock every row that a transaction touches, once each and in a fixed order.
    /// assert!(read.union(&written).eq(&[2, 4, 7]));
    /// ```
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, T, M> {
        Union(Operand::new(self), Operand::new(other))
    }

    /// The values in exactly one of the sets. O(m + n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let (lit, wanted) = (SplaySet::from([1, 2, 5]), SplaySet::from([2, 3, 5]));
    /// // The lamps to toggle.
    /// assert!(lit.symmetric_difference(&wanted).eq(&[1, 3]));
    /// ```
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, T, M> {
        SymmetricDifference(Operand::new(self), Operand::new(other))
    }

    /// The values in both sets. At most O(log n) for each value of the smaller.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let (with_splay, with_heap) = (SplaySet::from([3, 8, 21]), SplaySet::from([8, 13, 21]));
    /// // The pages that mention both words.
    /// assert!(with_splay.intersection(&with_heap).eq(&[8, 21]));
    /// ```
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, T, M> {
        Intersection(Operand::new(self), Operand::new(other))
    }

    /// The values that are not in `other`. At most O(log n) for each of this set's.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let (sent, acknowledged) = (SplaySet::from([1, 2, 3, 4]), SplaySet::from([1, 3]));
    /// // The packets to send again.
    /// assert!(sent.difference(&acknowledged).eq(&[2, 4]));
    /// ```
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, T, M> {
        Difference(Operand::new(self), Operand::new(other))
    }

    /// Whether no value is in both sets. At most O(log n) for each value of the smaller.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let rows_written = SplaySet::from([4, 7]);
    /// // A transaction conflicts only with one that read what it wrote.
    /// assert!(rows_written.is_disjoint(&SplaySet::from([1, 5])));
    /// assert!(!rows_written.is_disjoint(&SplaySet::from([5, 7])));
    /// ```
    #[must_use]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether every value is also in `other`. At most O(log n) for each value of the smaller set;
    /// adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let built = SplaySet::from(["core", "alloc"]);
    /// // A job can start once all that it needs is built.
    /// assert!(SplaySet::from(["core"]).is_subset(&built));
    /// assert!(!SplaySet::from(["core", "net"]).is_subset(&built));
    /// ```
    #[must_use]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len()
            && self.last() <= other.last()
            && self.difference(other).next().is_none()
    }

    /// Whether every value of `other` is also here. At most O(log n) for each value of the smaller
    /// set; adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let granted = SplaySet::from(["list", "read"]);
    /// assert!(granted.is_superset(&SplaySet::from(["read"])));
    /// assert!(!granted.is_superset(&SplaySet::from(["read", "write"]))); // Access is denied.
    /// ```
    #[must_use]
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}
