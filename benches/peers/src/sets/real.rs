//! Real keys: from an empty tree, find each key, and add it if it is new.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use splaylink::collections::SplayMap;
use splaylink::{Adaptive, Always};

use super::contender::Tree;
use super::keys::{Key, Text};
use super::ours::Plain;
use super::peers::{IntrusiveSplay, RedBlack};
use super::{BTREE_MAP, INTRUSIVE_SPLAY, RB_TREE};
use crate::pool::{Element, Pooled};
use crate::race::{Lap, Race, checksum, lap};
use crate::run::{Heading, Run};
use crate::table::Comparison;

const ROUNDS: usize = 11;

/// A turn, given the keys and the first appearance of each.
type Turn<K> = fn(keys: &[K], distinct: &[K]) -> Lap;

fn tree_turn<K: Key, T: Tree<K>>(keys: &[K], distinct: &[K]) -> Lap {
    let mut pool = Pooled::new(T::empty(), distinct.iter().copied().map(Element::new));
    // SAFETY: the references go only into the pool's own tree.
    let mut unused = unsafe { pool.nodes() }.iter();
    let tree = &mut pool.structure;
    lap(keys.len(), || {
        checksum(keys, |key| match tree.find(key) {
            Some(_) => 2,
            None => unused.next().is_some_and(|element| tree.insert(element)).into(),
        })
    })
}

// The maps share their methods' names but no trait.
macro_rules! map_turn {
    ($map:ident) => {
        |keys, _| {
            let mut map = $map::new();
            lap(keys.len(), || {
                checksum(keys, |&key| {
                    let count: &mut u64 = map.entry(key).or_default();
                    *count += 1;
                    *count
                })
            })
        }
    };
}

fn race<K: Key>(names: [&'static str; 2], turns: [Turn<K>; 2], keys: &[K]) -> Result<Vec<f64>> {
    let mut seen = BTreeSet::new();
    let distinct: Vec<_> = keys.iter().copied().filter(|&key| seen.insert(key)).collect();
    let mut race = Race::new(names.to_vec());
    for _ in 0..=ROUNDS {
        race.round(|index| Ok(turns[index](keys, &distinct)))?;
    }
    Ok(race.medians(ROUNDS))
}

/// One of our structures and its peer.
struct Pair {
    names: &'static [&'static str; 2],
    limit: f64,
    pages: [Turn<u64>; 2],
    texts: [Turn<Text>; 2],
}

const PAIRS: [Pair; 3] = [
    Pair {
        names: &["Adaptive SplayTree", RB_TREE],
        limit: 1.05,
        pages: [tree_turn::<_, Plain<_, Adaptive>>, tree_turn::<_, RedBlack<_>>],
        texts: [tree_turn::<_, Plain<_, Adaptive>>, tree_turn::<_, RedBlack<_>>],
    },
    Pair {
        names: &["SplayMap", BTREE_MAP],
        limit: 1.00,
        pages: [map_turn!(SplayMap), map_turn!(BTreeMap)],
        texts: [map_turn!(SplayMap), map_turn!(BTreeMap)],
    },
    Pair {
        names: &["SplayTree", INTRUSIVE_SPLAY],
        limit: 0.80,
        pages: [tree_turn::<_, Plain<_, Always>>, tree_turn::<_, IntrusiveSplay<_>>],
        texts: [tree_turn::<_, Plain<_, Always>>, tree_turn::<_, IntrusiveSplay<_>>],
    },
];

enum Cell<'a> {
    Pages(&'a [u64]),
    Text(&'a [&'static str]),
}

pub fn group(run: &mut Run) -> Result<()> {
    let real = run.corpus.load()?;
    for Pair { names, limit, pages, texts } in PAIRS {
        let heading = Heading {
            title: format!("{}, real keys", names[0]),
            note: "Nanoseconds to find a key and add it if it is new, starting from empty.".into(),
            columns: names.to_vec(),
            comparisons: vec![Comparison::with(&names[1]).mean_at_most(limit).charted()],
        };
        let cells = (real.pages.iter().map(|(name, keys)| (name.clone(), Cell::Pages(keys))))
            .chain(real.texts.iter().map(|(name, keys)| (name.clone(), Cell::Text(keys))));
        let table = run.measure(heading, cells, |cell| match cell {
            Cell::Pages(keys) => race(*names, pages, keys),
            Cell::Text(keys) => {
                race(*names, texts, &Vec::from_iter(keys.iter().map(|key| Text::new(key))))
            }
        })?;
        run.report(table)?;
    }
    Ok(())
}
