//! The containers that an order can be run on, with keys that count their comparisons.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::Bound::Included;
use std::ops::Range;

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};
use splaylink::raw::Side;
use splaylink::{Adapter, LinkKind, Policy, SplayQueue, SplayTree, adapter};

use super::Call;

thread_local! {
    static COMPARISONS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counted(pub u64);

impl Ord for Counted {
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How many comparisons `call` makes.
pub fn comparisons(call: impl FnOnce()) -> usize {
    COMPARISONS.set(0);
    call();
    COMPARISONS.get()
}

/// Runs a call that is only there to help the one that counts.
fn uncounted<R>(call: impl FnOnce() -> R) -> R {
    let before = COMPARISONS.get();
    let result = call();
    COMPARISONS.set(before);
    result
}

fn span(start: u64, count: usize) -> Range<Counted> {
    Counted(start)..Counted(start.saturating_add(count as u64))
}

pub trait Subject {
    fn len(&self) -> usize;

    /// Makes the call, or the nearest to it that this container has.
    fn call(&mut self, call: Call);

    fn cost(&mut self, call: Call) -> usize {
        comparisons(|| self.call(call))
    }
}

/// The costliest of some calls.
#[derive(Clone, Copy, Debug, Default)]
pub struct Costliest {
    pub comparisons: usize,
}

impl Costliest {
    pub fn of(subject: &mut dyn Subject, calls: impl IntoIterator<Item = Call>) -> Self {
        Costliest {
            comparisons: calls.into_iter().map(|call| subject.cost(call)).max().unwrap_or(0),
        }
    }
}

pub struct Item<L> {
    pub key: Counted,
    pub link: L,
}

impl<L: Default> Item<L> {
    pub fn boxed(key: u64) -> Box<Self> {
        Box::new(Item { key: Counted(key), link: L::default() })
    }
}

adapter! {
    pub struct ByKey<L: LinkKind> for Item<L> { link: L }
    key: Counted = |item| item.key;
}

pub type Tree<L, S> = SplayTree<ByKey<L>, Box<Item<L>>, S>;
pub type Queue<L> = SplayQueue<ByKey<L>, Box<Item<L>>>;

impl<L: LinkKind, A, S: Policy> Subject for SplayTree<A, Box<Item<L>>, S>
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    fn len(&self) -> usize {
        self.len()
    }

    fn call(&mut self, call: Call) {
        match call {
            Call::Insert(key) => _ = self.insert(Item::boxed(key)),
            Call::Remove(key) => _ = self.remove(&Counted(key)),
            Call::Pop(Side::Left) => _ = self.pop_first(),
            Call::Pop(Side::Right) => _ = self.pop_last(),
            Call::Find(key) => _ = self.find(&Counted(key)),
            Call::Peek(key) => _ = self.peek(&Counted(key)),
            Call::Walk(key, count) => _ = self.walk_range(span(key, count)).take(count).count(),
            Call::Sweep(key, count) => {
                let mut cursor = self.cursor_lower_bound(Included(&Counted(key)));
                (0..count).for_each(|_| cursor.move_next());
            }
            Call::Retain(divisor) => self.retain(|item| !item.key.0.is_multiple_of(divisor)),
            Call::Recut(key) => {
                let mut after = self.split_off(&Counted(key));
                uncounted(|| self.append(&mut after));
            }
        }
    }
}

impl<L: LinkKind, A> Subject for SplayQueue<A, Box<Item<L>>>
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    fn len(&self) -> usize {
        self.len()
    }

    fn call(&mut self, call: Call) {
        let address =
            |key| uncounted(|| self.as_tree().peek(&Counted(key)).map(std::ptr::from_ref));
        match call {
            Call::Insert(key) if address(key).is_none() => _ = self.push(Item::boxed(key)),
            Call::Remove(key) => {
                _ = address(key).map(|item| self.remove_element(&Counted(key), item))
            }
            Call::Pop(Side::Left) => _ = self.pop_first(),
            Call::Pop(Side::Right) => _ = self.pop_last(),
            Call::Find(key) | Call::Peek(key) => _ = self.as_tree().peek(&Counted(key)),
            Call::Walk(_, count) | Call::Sweep(_, count) => _ = self.walk().take(count).count(),
            Call::Insert(_) | Call::Retain(_) | Call::Recut(_) => {}
        }
    }
}

/// The owned containers share their methods' names, but no trait. The last argument is the value
/// of a map's entries.
macro_rules! owned_subject {
    ($container:ty, $contains:ident, $remove:ident $(, $value:tt)?) => {
        impl Subject for $container {
            fn len(&self) -> usize {
                self.len()
            }

            fn call(&mut self, call: Call) {
                match call {
                    Call::Insert(key) => _ = self.insert(Counted(key) $(, $value)?),
                    Call::Remove(key) => _ = self.$remove(&Counted(key)),
                    Call::Pop(Side::Left) => _ = self.pop_first(),
                    Call::Pop(Side::Right) => _ = self.pop_last(),
                    Call::Find(key) | Call::Peek(key) => _ = self.$contains(&Counted(key)),
                    Call::Walk(key, count) | Call::Sweep(key, count) => {
                        _ = self.range(span(key, count)).take(count).count()
                    }
                    Call::Retain(divisor) => self.retain(|key $(, &mut $value)?| !key.0.is_multiple_of(divisor)),
                    Call::Recut(key) => {
                        let mut after = self.split_off(&Counted(key));
                        uncounted(|| self.append(&mut after));
                    }
                }
            }
        }
    };
}

owned_subject!(SplayMap<Counted, ()>, contains_key, remove, ());
owned_subject!(SplayMultiMap<Counted, ()>, contains_key, remove_oldest, ());
owned_subject!(SplaySet<Counted>, contains, remove);
owned_subject!(SplayMultiSet<Counted>, contains, remove_oldest);
owned_subject!(std::collections::BTreeMap<Counted, ()>, contains_key, remove, ());
