//! The record that a body keeps, and the tools that it shares with its twin.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt::{self, Debug, Formatter};
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::panic::{self, AssertUnwindSafe, Location};

thread_local!(static RECORD: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

/// Records the value of each expression in turn.
macro_rules! see {
    ($($value:expr),+ $(,)?) => {{ $(crate::same_as_std::record::note(&$value);)+ }};
}

#[track_caller]
pub fn note(value: &dyn Debug) {
    let line = format!("{}: {value:?} or {value:#?}", Location::caller());
    RECORD.with_borrow_mut(|record| record.push(line));
}

pub fn assert_same(ours: fn(), theirs: fn()) {
    let [ours, theirs] = [ours, theirs].map(|body| {
        body();
        RECORD.take()
    });
    assert!(!theirs.is_empty(), "the body recorded nothing");
    for (index, (ours, theirs)) in ours.iter().zip(&theirs).enumerate() {
        assert!(ours == theirs, "fact {index} differs\nours: {ours}\nstd: {theirs}");
    }
    assert_eq!(ours.len(), theirs.len());
}

/// Ordered and hashed by its number alone. The letter tells equal ones apart.
#[derive(Clone, Copy, Default)]
pub struct Tagged(pub u8, pub char);

pub fn key(number: u8) -> Tagged {
    Tagged(number, '?')
}

impl Debug for Tagged {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0, self.1)
    }
}

impl Ord for Tagged {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Tagged {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Tagged {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Tagged {}

impl Hash for Tagged {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// Everything that hashing `value` writes.
pub fn hashed(value: &impl Hash) -> Vec<Vec<u8>> {
    struct Writes(Vec<Vec<u8>>);
    impl Hasher for Writes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.push(bytes.to_vec());
        }

        fn finish(&self) -> u64 {
            self.0.len() as u64
        }
    }
    let mut writes = Writes(Vec::new());
    value.hash(&mut writes);
    writes.0
}

/// The result of `body`, or the message of its panic without the name of the container.
pub fn outcome(body: &mut dyn FnMut() -> usize) -> Result<usize, String> {
    panic::catch_unwind(AssertUnwindSafe(body)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        text.replace("BTree", "").replace("Splay", "")
    })
}

/// Every pairing of a few bounds, reversed ones included.
pub fn ranges() -> impl Iterator<Item = (Bound<Tagged>, Bound<Tagged>)> {
    let [low, high] = [key(2), key(5)];
    let bounds = [Unbounded, Included(low), Excluded(low), Included(high), Excluded(high)];
    bounds.into_iter().flat_map(move |start| bounds.map(|end| (start, end)))
}

/// Takes `steps` items from alternate ends, and records them.
pub fn advance<I>(mut items: I, steps: usize) -> I
where
    I: DoubleEndedIterator<Item: Debug> + FusedIterator,
{
    for step in 0..steps {
        see!(if step % 2 == 0 { items.next() } else { items.next_back() }, items.size_hint());
    }
    items
}
