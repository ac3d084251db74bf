//! Real keys: from an empty tree, find each key, and add it if it is new.

mod turns;

use std::collections::BTreeSet;

use anyhow::Result;
use splaylink::Always;

use self::turns::{Side, btree_map, splay_map};
use super::contender::Tree;
use super::keys::{Key, Text};
use super::ours::Plain;
use super::peers::{IntrusiveSplay, RedBlack};
use super::wavl::Wavl;
use super::{BTREE_MAP, INTRUSIVE_SPLAY, RB_TREE, WAVL};
use crate::comparison::Comparison;
use crate::corpus::RealKeys;
use crate::policies::{self, Shallow, each_policy};
use crate::race::Race;
use crate::run::{Heading, Run, print};
use crate::table::markdown;

const ROUNDS: usize = 11;

/// One side's nanoseconds for a key.
struct Times {
    one_call: Option<f64>,
    two_calls: f64,
}

impl Times {
    fn faster(&self) -> f64 {
        self.one_call.map_or(self.two_calls, |one_call| one_call.min(self.two_calls))
    }

    fn ratio(&self) -> String {
        self.one_call.map(|one| format!("{:.2}", one / self.two_calls)).unwrap_or_default()
    }
}

/// Each way of each side is a contender of its own, so the faster is chosen between medians.
fn race<K: Key>(field: &[Side<K>], keys: &[K]) -> Result<Vec<Times>> {
    let mut seen = BTreeSet::new();
    let distinct: Vec<_> = keys.iter().copied().filter(|&key| seen.insert(key)).collect();
    let (names, turns): (Vec<_>, Vec<_>) = field
        .iter()
        .flat_map(|side| {
            side.one_call.into_iter().chain([side.two_calls]).map(|turn| (side.name, turn))
        })
        .unzip();
    let mut race = Race::new(names);
    for _ in 0..=ROUNDS {
        race.round(|index| Ok(turns[index](keys, &distinct)))?;
    }
    let mut medians = race.medians(ROUNDS).into_iter();
    let mut next = || medians.next().expect("each turn has a median");
    let times =
        |side: &Side<K>| Times { one_call: side.one_call.map(|_| next()), two_calls: next() };
    Ok(field.iter().map(times).collect())
}

enum Cell<'a> {
    Pages(&'a [u64]),
    Text(&'a [&'static str]),
}

/// Some of our structures and their peers.
struct Lineup {
    title: &'static str,
    pages: Vec<Side<u64>>,
    texts: Vec<Side<Text>>,
    comparisons: Vec<Comparison>,
}

impl Lineup {
    fn shallow() -> Self {
        fn field<K: Key>() -> Vec<Side<K>> {
            let ours = each_policy!(S => Side::tree::<Plain<K, S>>(S::NAME));
            let peers = [Side::tree::<RedBlack<K>>(RB_TREE), Side::tree::<Wavl<K>>(WAVL)];
            ours.into_iter().chain(peers).collect()
        }
        let red_black = Comparison::with(&RB_TREE).charted();
        let targets = each_policy!(S => red_black.of(S::NAME).mean_at_most(S::REAL_LIMIT));
        Self {
            title: "Shallow policies, real keys",
            pages: field(),
            texts: field(),
            comparisons: [targets.to_vec(), policies::each(Comparison::with(&WAVL))].concat(),
        }
    }

    fn map() -> Self {
        fn field<K: Key>() -> Vec<Side<K>> {
            vec![splay_map("SplayMap"), btree_map(BTREE_MAP)]
        }
        Self {
            title: "SplayMap, real keys",
            pages: field(),
            texts: field(),
            comparisons: vec![Comparison::with(&BTREE_MAP).mean_at_most(0.95).charted()],
        }
    }

    fn always() -> Self {
        fn field<K: Key, Peer: Tree<K>>() -> Vec<Side<K>> {
            vec![
                Side::tree::<Plain<K, Always>>("Always"),
                Side::tree_without_entry::<Peer>(INTRUSIVE_SPLAY),
            ]
        }
        Self {
            title: "Always, real keys",
            pages: field::<_, IntrusiveSplay<_>>(),
            texts: field::<_, IntrusiveSplay<_>>(),
            comparisons: vec![Comparison::with(&INTRUSIVE_SPLAY).mean_at_most(0.80).charted()],
        }
    }

    fn race(&self, run: &mut Run, real: &RealKeys) -> Result<()> {
        let names: Vec<_> = self.pages.iter().map(|side| side.name).collect();
        let heading = Heading {
            title: self.title.into(),
            note:
                "Nanoseconds to find a key and add it if it is new, starting from empty. In each \
                   cell, each side has the faster of one call, such as `entry`, and two."
                    .into(),
            columns: names.clone(),
            comparisons: self.comparisons.clone(),
        };
        let pages = real.pages.iter().map(|(name, keys)| (name, Cell::Pages(keys)));
        let texts = real.texts.iter().map(|(name, keys)| (name, Cell::Text(keys)));
        let cells = pages.chain(texts).map(|(name, cell)| (name.clone(), (name, cell)));

        let mut ways = Vec::new();
        let table = run.measure(heading, cells, |(name, cell)| {
            let times = match cell {
                Cell::Pages(keys) => race(&self.pages, keys)?,
                Cell::Text(keys) => {
                    race(&self.texts, &Vec::from_iter(keys.iter().map(|key| Text::new(key))))?
                }
            };
            ways.push([name.clone()].into_iter().chain(times.iter().map(Times::ratio)).collect());
            Ok(times.iter().map(Times::faster).collect())
        })?;
        run.report(table)?;
        if ways.is_empty() {
            return Ok(());
        }
        let header: Vec<_> =
            ["One call ÷ two"].into_iter().chain(names).map(String::from).collect();
        print(markdown(&header, &ways))
    }
}

pub fn group(run: &mut Run) -> Result<()> {
    let real = run.corpus.load()?;
    [Lineup::shallow(), Lineup::map(), Lineup::always()]
        .iter()
        .try_for_each(|lineup| lineup.race(run, &real))
}
