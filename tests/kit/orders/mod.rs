//! Orders of use that make chains in a plain splay tree, and the cost of each call in them. The
//! benchmarks share this with the tests.

pub mod subject;

use fastrand::Rng;
use splaylink::raw::Side;

/// One step of an order. Only a multimap or a multiset takes a key twice.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    Insert(u64),
    Remove(u64),
    Pop(Side),
    /// A lookup that may reshape the tree.
    Find(u64),
    Peek(u64),
    /// Takes this many elements from an iterator that starts at a key, and drops it.
    Walk(u64, usize),
    /// The same with a cursor.
    Sweep(u64, usize),
    /// Keeps the keys that are not multiples of this.
    Retain(u64),
    /// Splits at a key, and joins the parts again.
    Recut(u64),
}

pub struct Order {
    pub name: &'static str,
    /// The calls, for a tree that grows to about this many keys.
    pub calls: fn(u64) -> Vec<Call>,
}

fn rng() -> Rng {
    Rng::with_seed(1985)
}

fn inserts(keys: impl Iterator<Item = u64>) -> Vec<Call> {
    keys.map(Call::Insert).collect()
}

fn random_keys(len: u64) -> Vec<Call> {
    let mut calls = inserts(0..len);
    rng().shuffle(&mut calls);
    calls
}

fn after_random_keys(len: u64, calls: impl IntoIterator<Item = Call>) -> Vec<Call> {
    random_keys(len).into_iter().chain(calls).collect()
}

impl Order {
    const fn new(name: &'static str, calls: fn(u64) -> Vec<Call>) -> Self {
        Order { name, calls }
    }

    /// The calls, and then lookups of both ends and of some keys that went in.
    pub fn with_lookups_afterwards(&self, len: u64) -> Vec<Call> {
        let mut calls = (self.calls)(len);
        let keys = calls.iter().filter_map(|call| match call {
            Call::Insert(key) => Some(*key),
            _ => None,
        });
        let keys = keys.step_by(len as usize / 500 + 1);
        let probes: Vec<_> = [0, u64::MAX].into_iter().chain(keys).map(Call::Find).collect();
        calls.extend(probes);
        calls
    }
}

pub const ORDERS: [Order; 19] = [
    Order::new("rising keys", |len| inserts(0..len)),
    Order::new("falling keys", |len| inserts((0..len).rev())),
    Order::new("a window sliding over rising keys", |len| {
        let slide = (0..2 * len).flat_map(|key| [Call::Insert(len + key), Call::Remove(key)]);
        (0..len).map(Call::Insert).chain(slide).collect()
    }),
    Order::new("rising keys, most removed soon after", |len| {
        let mut rng = rng();
        let mut calls = Vec::new();
        for key in 0..5 * len {
            calls.push(Call::Insert(key + 8));
            calls.extend((rng.u8(..5) != 0).then_some(Call::Remove(key)));
        }
        calls
    }),
    Order::new("rising, with a jitter of 40", |len| {
        let mut rng = rng();
        inserts((0..len).map(|nth| (nth + rng.u64(..40)) * len + nth))
    }),
    Order::new("five rising streams", |len| inserts((0..len).map(|nth| nth % 5 * len + nth))),
    Order::new("keys closing in from both ends", |len| {
        inserts((0..len / 2).flat_map(|nth| [nth, len - nth]))
    }),
    Order::new("a peek between rising keys", |len| {
        (0..len).flat_map(|key| [Call::Insert(key), Call::Peek(key / 64 * 63)]).collect()
    }),
    Order::new("timers, popped and set again", |len| {
        let mut rng = rng();
        let again = (len..3 * len).map(|now| (now + rng.u64(..len)) * 4 * len + now);
        let again = again.flat_map(|due| [Call::Pop(Side::Left), Call::Insert(due)]);
        after_random_keys(len, again)
    }),
    Order::new("random keys, then one walk", |len| {
        after_random_keys(len, [Call::Walk(0, usize::MAX)])
    }),
    Order::new("random keys, then half a walk and half a sweep", |len| {
        let half = len as usize / 2;
        after_random_keys(len, [Call::Walk(0, half), Call::Sweep(len / 4, half)])
    }),
    Order::new("random keys, then narrow ranges", |len| {
        after_random_keys(len, (0..len).map(|key| Call::Walk(key, 2)))
    }),
    Order::new("random keys, then retain", |len| after_random_keys(len, [Call::Retain(3)])),
    Order::new("random keys, split and joined in order", |len| {
        after_random_keys(len, (0..200).map(|nth| Call::Recut(nth * len / 200)))
    }),
    Order::new("rising keys, then all removed but one path", |len| {
        let doomed = (0..len).filter(|key| !(len - key).is_power_of_two());
        (0..len).map(Call::Insert).chain(doomed.map(Call::Remove)).collect()
    }),
    Order::new("random keys, then lookups in order", |len| {
        after_random_keys(len, (0..8 * len).map(|nth| Call::Find(nth % len)))
    }),
    Order::new("random keys, then ordered bursts", |len| {
        after_random_keys(len, (0..len / 4).flat_map(|nth| [Call::Find(4 * nth); 40]))
    }),
    Order::new("random keys, then two streams that linger", |len| {
        let stream = |nth: u64| Call::Find(nth % 2 * len / 2 + nth / 600);
        after_random_keys(len, (0..16 * len).map(stream))
    }),
    Order::new("random keys, then a hot set that drifts", |len| {
        let mut rng = rng();
        after_random_keys(len, (0..16 * len).map(|nth| Call::Find(nth / 16 + rng.u64(..16))))
    }),
];
