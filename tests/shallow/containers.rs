//! Every container that keeps itself shallow, on every link kind, behind one interface.

use std::cell::Cell;

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};
use splaylink::{
    Adapter, Adaptive, AtomicLink, AtomicParentLink, AtomicSummaryLink, Balanced, Link, LinkKind,
    NodeRef, ParentLink, Policy, SplayQueue, SplayTree, Summary, SummaryLink, adapter,
};

use crate::heights::Rule;
use crate::orders::Call;
use crate::orders::subject::{Counted, Item, Queue, Subject, Tree, comparisons};

thread_local! {
    pub static JOINS: Cell<usize> = const { Cell::new(0) };
}

/// A number of elements, whose joins are counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally(usize);

impl Summary for Tally {
    fn join(left: Self, right: Self) -> Self {
        JOINS.set(JOINS.get() + 1);
        Tally(left.0 + right.0)
    }
}

adapter! {
    pub struct Tallied for Item<SummaryLink<Tally>> { link: SummaryLink<Tally> }
    key: Counted = |item| item.key;
    summary = |_| Tally(1);
}

adapter! {
    struct AtomicTallied for Item<AtomicSummaryLink<Tally>> { link: AtomicSummaryLink<Tally> }
    key: Counted = |item| item.key;
    summary = |_| Tally(1);
}

pub type TalliedTree<S> = SplayTree<Tallied, Box<Item<SummaryLink<Tally>>>, S>;
pub type TalliedQueue = SplayQueue<Tallied, Box<Item<SummaryLink<Tally>>>>;

pub trait Shallow: Subject {
    fn rule(&self) -> Rule;

    /// Runs `check`, and measures the shape if it can be seen. O(n).
    fn verify(&mut self);

    /// Appends another container that has these keys, and says how many comparisons that took.
    fn append_keys(&mut self, keys: &[u64]) -> usize;

    /// The key above each of the keys below `len`, if the shape can be seen.
    fn parents(&self, _len: usize) -> Option<Vec<Option<u64>>> {
        None
    }
}

pub fn filled<T: Subject + Default>(keys: &[u64]) -> T {
    let mut container = T::default();
    keys.iter().for_each(|&key| container.call(Call::Insert(key)));
    container
}

fn parents<L, A: Adapter<Element = Item<L>>>(
    root: Option<NodeRef<'_, A, Box<Item<L>>>>,
    len: usize,
) -> Vec<Option<u64>> {
    let (mut parents, mut pending) = (vec![None; len], Vec::from_iter(root));
    while let Some(node) = pending.pop() {
        for child in [node.left(), node.right()].into_iter().flatten() {
            parents[child.get().key.0 as usize] = Some(node.get().key.0);
            pending.push(child);
        }
    }
    parents
}

macro_rules! append_keys {
    () => {
        fn append_keys(&mut self, keys: &[u64]) -> usize {
            let mut other = filled::<Self>(keys);
            comparisons(|| self.append(&mut other))
        }
    };
}

impl<L: LinkKind, A, S: Policy> Shallow for SplayTree<A, Box<Item<L>>, S>
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    append_keys!();

    fn rule(&self) -> Rule {
        Rule::of::<S>()
    }

    fn verify(&mut self) {
        self.rule().assert_kept_by(self);
        assert_eq!(self.check(), Ok(()));
    }

    fn parents(&self, len: usize) -> Option<Vec<Option<u64>>> {
        Some(parents(self.root(), len))
    }
}

impl<L: LinkKind, A> Shallow for SplayQueue<A, Box<Item<L>>>
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    append_keys!();

    fn rule(&self) -> Rule {
        Rule::Queue
    }

    fn verify(&mut self) {
        Rule::Queue.assert_kept_by(self.as_tree());
        assert_eq!(self.check(), Ok(()));
    }

    fn parents(&self, len: usize) -> Option<Vec<Option<u64>>> {
        Some(parents(self.as_tree().root(), len))
    }
}

macro_rules! owned {
    ($($container:ty),*) => {$(
        impl Shallow for $container {
            append_keys!();

            fn rule(&self) -> Rule {
                Rule::Adaptive
            }

            fn verify(&mut self) {
                assert_eq!(self.check(), Ok(()));
            }
        }
    )*};
}

owned!(SplayMap<Counted, ()>, SplayMultiMap<Counted, ()>, SplaySet<Counted>, SplayMultiSet<Counted>);

/// A container under test. It says which it is if the test fails.
pub struct Rig {
    pub name: &'static str,
    pub container: Box<dyn Shallow>,
    /// Whether it is the one of its type that is tested at full size.
    pub is_full_size: bool,
}

/// One of each, empty.
pub fn all() -> Vec<Rig> {
    macro_rules! rigs {
        ($($full:ty $(, $small:ty)*;)*) => {
            vec![$(rig::<$full>(stringify!($full), true), $(rig::<$small>(stringify!($small), false),)*)*]
        };
    }
    fn rig<T: Shallow + Default + 'static>(name: &'static str, is_full_size: bool) -> Rig {
        Rig { name, container: Box::new(T::default()), is_full_size }
    }
    rigs! {
        Tree<Link, Adaptive>, Tree<ParentLink, Adaptive>, Tree<AtomicLink, Adaptive>,
            Tree<AtomicParentLink, Adaptive>, TalliedTree<Adaptive>,
            SplayTree<AtomicTallied, Box<Item<AtomicSummaryLink<Tally>>>, Adaptive>;
        Tree<Link, Balanced>, Tree<ParentLink, Balanced>, Tree<AtomicLink, Balanced>,
            Tree<AtomicParentLink, Balanced>, TalliedTree<Balanced>;
        Queue<Link>, Queue<ParentLink>, Queue<AtomicLink>, Queue<AtomicParentLink>, TalliedQueue;
        SplayMap<Counted, ()>, SplayMultiMap<Counted, ()>, SplaySet<Counted>, SplayMultiSet<Counted>;
    }
}

impl Rig {
    /// `full`, or a fiftieth of it.
    pub fn size(&self, full: u64) -> u64 {
        if self.is_full_size { full } else { full / 50 }
    }

    /// Makes the calls, and holds each to the comparisons that the bound on the height allows.
    /// Verifies the whole container after each `period` of them, and at the end.
    pub fn run(&mut self, what: &str, period: usize, calls: impl IntoIterator<Item = Call>) {
        let (rule, container) = (self.rule(), &mut self.container);
        for (nth, call) in calls.into_iter().enumerate() {
            // A range has two ends, and a queue removes from a range of equal keys.
            let paths = match call {
                Call::Walk(..) => 2,
                Call::Remove(_) if rule == Rule::Queue => 2,
                _ => 1,
            };
            // A path, and one guess: the last element of a queue, or the last that was found.
            let limit = paths * (rule.most_levels(container.len()) + 1);
            let cost = container.cost(call);
            assert!(cost <= limit, "{what}: call {nth}, {call:?}, took {cost} comparisons");
            if nth % period == 0 {
                container.verify();
            }
        }
        container.verify();
    }

    pub fn rule(&self) -> Rule {
        self.container.rule()
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        if std::thread::panicking() && self.container.len() > 0 {
            eprintln!("in {}", self.name);
        }
    }
}

/// The keys below `len`, in a random order.
pub fn shuffled(len: u64, seed: u64) -> Vec<u64> {
    let mut keys = Vec::from_iter(0..len);
    fastrand::Rng::with_seed(seed).shuffle(&mut keys);
    keys
}
