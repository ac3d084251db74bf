//! The costliest single call, in comparisons. Nothing here is timed.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;
use intrusive_collections::rbtree::Entry;
use intrusive_collections::{Bound, KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};
use splaylink::collections::SplayMap;
use splaylink::raw::Side;
use splaylink::{Adaptive, Always, Link};
use splaylink_kit::orders::subject::{Costliest, Counted, Item, Queue, Subject, Tree};
use splaylink_kit::orders::{Call, ORDERS};

use crate::race::seeded;
use crate::run::{Heading, Run, SIZES, cell_name};
use crate::sets::keys::{Pattern, Workload};
use crate::table::Table;

/// About how many keys each order of use leaves.
const KEYS: u64 = 70_000;

intrusive_adapter!(RedBlack = Box<Item<RBTreeLink>>: Item<RBTreeLink> { link => RBTreeLink });

impl KeyAdapter<'_> for RedBlack {
    type Key = Counted;

    fn get_key(&self, item: &Item<RBTreeLink>) -> Counted {
        item.key
    }
}

struct RedBlackTree(RBTree<RedBlack>);

impl Subject for RedBlackTree {
    /// It does not keep its length, which only the tests ask for.
    fn len(&self) -> usize {
        0
    }

    fn call(&mut self, call: Call) {
        match call {
            Call::Insert(key) => {
                if let Entry::Vacant(place) = self.0.entry(&Counted(key)) {
                    place.insert(Item::boxed(key));
                }
            }
            Call::Remove(key) => _ = self.0.find_mut(&Counted(key)).remove(),
            Call::Pop(Side::Left) => _ = self.0.front_mut().remove(),
            Call::Pop(Side::Right) => _ = self.0.back_mut().remove(),
            Call::Find(key) | Call::Peek(key) => _ = self.0.find(&Counted(key)),
            Call::Walk(key, _) | Call::Sweep(key, _) | Call::Recut(key) => {
                _ = self.0.lower_bound(Bound::Included(&Counted(key)))
            }
            Call::Retain(divisor) => {
                let mut cursor = self.0.front_mut();
                while let Some(item) = cursor.get() {
                    if item.key.0.is_multiple_of(divisor) {
                        cursor.remove();
                    } else {
                        cursor.move_next();
                    }
                }
            }
        }
    }
}

const NAMES: [&str; 6] = ["Adaptive", "SplayMap", "SplayQueue", "Always", "RBTree", "BTreeMap"];

fn costliest(calls: &[Call]) -> Vec<f64> {
    let subjects: [&mut dyn Subject; 6] = [
        &mut Tree::<Link, Adaptive>::new(),
        &mut SplayMap::<Counted, ()>::new(),
        &mut Queue::<Link>::new(),
        &mut Tree::<Link, Always>::new(),
        &mut RedBlackTree(RBTree::new(RedBlack::new())),
        &mut BTreeMap::<Counted, ()>::new(),
    ];
    subjects.map(|each| Costliest::of(each, calls.iter().copied()).comparisons as f64).to_vec()
}

/// The calls of a cell of real keys. A key is replaced by its rank, which compares as it does.
fn of_real_keys<K: Ord + Copy>(keys: &[K]) -> Vec<Call> {
    let mut sorted = keys.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let mut seen = HashSet::new();
    let ranks = keys.iter().map(|key| sorted.partition_point(|other| other < key) as u64);
    let calls = |rank| [Some(Call::Find(rank)), seen.insert(rank).then_some(Call::Insert(rank))];
    ranks.flat_map(calls).flatten().collect()
}

fn of_generated_keys(pattern: Pattern, size: usize) -> Vec<Call> {
    let mut workload = Workload::<u64>::new(pattern, size, seeded());
    let mut calls: Vec<_> = workload.present.iter().copied().map(Call::Insert).collect();
    for key in (0..25).flat_map(|_| workload.next_batch()) {
        match pattern {
            Pattern::Churn => calls.extend([Call::Remove(key), Call::Insert(key)]),
            _ => calls.push(Call::Find(key)),
        }
    }
    calls
}

pub fn group(run: &mut Run) -> Result<()> {
    type Cell<'a> = (String, Box<dyn FnOnce() -> Vec<Call> + 'a>);
    let real = run.corpus.load()?;
    let mut cells: Vec<Cell> = Vec::new();
    for order in &ORDERS {
        cells.push((order.name.into(), Box::new(|| order.with_lookups_afterwards(KEYS))));
    }
    for (name, keys) in &real.pages {
        cells.push((name.clone(), Box::new(|| of_real_keys(keys))));
    }
    for (name, keys) in &real.texts {
        cells.push((name.clone(), Box::new(|| of_real_keys(keys))));
    }
    for pattern in Pattern::STANDARD {
        let name = cell_name(&pattern.name(), SIZES[1]);
        cells.push((name, Box::new(move || of_generated_keys(pattern, SIZES[1]))));
    }
    let heading = Heading {
        title: "The costliest call".into(),
        note: format!(
            "Comparisons. An order of use has about {KEYS} keys, and some lookups afterwards. \
             The queue looks up with `peek`."
        ),
        columns: NAMES.to_vec(),
        comparisons: Vec::new(),
    };
    let table = run.measure(heading, cells, |calls| Ok(costliest(&calls())))?;
    run.report(Table { summarised: false, ..table })
}
