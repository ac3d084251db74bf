//! Union, intersection and the two differences.

use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::SplaySet;
use crate::collections::iterator::{key, show};
use crate::collections::store::Refs;
use crate::collections::{Mode, Splaying};

/// One operand, part of the way through.
struct Operand<'a, T, M> {
    set: &'a SplaySet<T, M>,
    head: Option<&'a T>,
    tail: Refs<'a, T, (), M>,
    /// At most this many values are left. It falls at each move, so that even a wrong order ends.
    left: usize,
}

impl<'a, T, M: Mode> Operand<'a, T, M> {
    /// How many values are passed one at a time before a search takes over.
    const PATIENCE: usize = 8;

    fn new(set: &'a SplaySet<T, M>) -> Self {
        let mut tail = set.store.iter();
        Operand { set, head: tail.next().map(key), tail, left: set.len() }
    }

    fn pop(&mut self) -> Option<&'a T> {
        let head = self.head?;
        self.left -= 1;
        self.head = self.tail.next().map(key).filter(|_| self.left > 0);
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
                self.tail = self.set.store.within(|value| value.cmp(target).min(Ordering::Equal));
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

/// Declares a lazy operation on two sets, with its method and its operator.
macro_rules! operation {
    (
        $(#[$doc:meta])*
        $name:ident, $method:ident, $operator:ident::$apply:ident,
        next($a:ident, $b:ident) $next:block
        size_hint($m:ident, $n:ident) $hint:block
    ) => {
        #[doc = concat!("The lazy result of [`SplaySet::", stringify!($method), "`], in order.")]
        #[must_use = "iterators do nothing unless consumed"]
        pub struct $name<'a, T, M = Splaying>(Operand<'a, T, M>, Operand<'a, T, M>);

        impl<T: Ord, M: Mode> SplaySet<T, M> {
            $(#[$doc])*
            pub fn $method<'a>(&'a self, other: &'a Self) -> $name<'a, T, M> {
                $name(Operand::new(self), Operand::new(other))
            }
        }

        impl<'a, T: Ord, M: Mode> Iterator for $name<'a, T, M> {
            type Item = &'a T;

            fn next(&mut self) -> Option<&'a T> {
                let $name($a, $b) = self;
                $next
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let ($m, $n) = (self.0.left, self.1.left);
                $hint
            }

            fn min(mut self) -> Option<&'a T> {
                self.next()
            }
        }

        impl<T: Ord, M: Mode> FusedIterator for $name<'_, T, M> {}

        impl<T, M> Clone for $name<'_, T, M> {
            fn clone(&self) -> Self {
                $name(self.0.clone(), self.1.clone())
            }
        }

        impl<T: Debug, M> Debug for $name<'_, T, M> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).field(&self.1).finish()
            }
        }

        impl<T: Ord + Clone, M: Mode> $operator<&SplaySet<T, M>> for &SplaySet<T, M> {
            type Output = SplaySet<T>;

            #[doc = concat!("Clones the [`", stringify!($method), "`](SplaySet::", stringify!($method), ") into a new set.")]
            fn $apply(self, other: &SplaySet<T, M>) -> SplaySet<T> {
                let mut result = SplaySet::from_sorted(self.$method(other).cloned());
                result.store.has_held_entry = true;
                result
            }
        }
    };
}

operation! {
    /// The values in either set, each once. O(m + n) in all; adapts.
    Union, union, BitOr::bitor,
    next(ours, theirs) {
        let [ours, theirs] = ours.merge(theirs);
        ours.or(theirs)
    }
    size_hint(m, n) { (m.max(n), Some(m + n)) }
}

operation! {
    /// The values in exactly one of the sets. O(m + n) in all; adapts.
    SymmetricDifference, symmetric_difference, BitXor::bitxor,
    next(ours, theirs) {
        loop {
            match ours.merge(theirs) {
                [Some(_), Some(_)] => {}
                [ours, theirs] => return ours.or(theirs),
            }
        }
    }
    size_hint(m, n) { (0, Some(m + n)) }
}

operation! {
    /// The values in both sets. At most amortised O(log n) for each value of the smaller; adapts.
    Intersection, intersection, BitAnd::bitand,
    next(ours, theirs) {
        loop {
            if theirs.reaches(ours.head?) {
                theirs.pop();
                return ours.pop();
            }
            ours.pop();
            ours.reaches(theirs.head?);
        }
    }
    size_hint(m, n) { (0, Some(m.min(n))) }
}

operation! {
    /// The values that are not in `other`. At most amortised O(log n) for each of this set's; adapts.
    Difference, difference, Sub::sub,
    next(ours, theirs) {
        loop {
            let value = ours.pop()?;
            if !theirs.reaches(value) {
                return Some(value);
            }
            theirs.pop();
        }
    }
    size_hint(m, n) { (m.saturating_sub(n), Some(m)) }
}

impl<T: Ord, M: Mode> SplaySet<T, M> {
    /// Whether no value is in both sets. At most amortised O(log n) for each value of the smaller;
    /// adapts.
    #[must_use]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether every value is also in `other`. At most amortised O(log n) for each value of the
    /// smaller set; adapts.
    #[must_use]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len()
            && self.last() <= other.last()
            && self.difference(other).next().is_none()
    }

    /// Whether every value of `other` is also here. At most amortised O(log n) for each value of
    /// the smaller set; adapts.
    #[must_use]
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}
