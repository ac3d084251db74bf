//! The groups that race trees and maps.

mod by_hand;
mod cells;
mod contender;
pub mod keys;
mod maps;
mod native;
mod ours;
mod peers;
pub mod real;
mod wavl;

use std::collections::BTreeMap;

use anyhow::Result;
use splaylink::collections::SplayMap;
use splaylink::{Adaptive, Always, Balanced, Policy};

use self::by_hand::ByHand;
use self::cells::{Order, names};
use self::contender::{Entrant, Tree};
use self::keys::{HOT_PERIOD, Key, Pattern, Text};
use self::native::{BOOST, BSD, NativeKey};
use self::ours::{Atomic, Plain};
use self::peers::{IntrusiveSplay, RedBlack};
use self::wavl::Wavl;
use crate::comparison::Comparison;
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::policies::{self, Shallow, each_policy};
use crate::race::seeded;
use crate::run::{Heading, Run, SIZES, cell_name};
use crate::table::Table;

const INTRUSIVE_SPLAY: &str = "intrusive_splay_tree";
const RB_TREE: &str = "RBTree";
const WAVL: &str = "wavltree";
const SPLAY_TREE: &str = "splay_tree";
const BTREE_MAP: &str = "BTreeMap";

/// Some of our structures and their peers.
struct Lineup {
    title: &'static str,
    numbers: Vec<Entrant<u64>>,
    texts: Vec<Entrant<Text>>,
    comparisons: Vec<Comparison>,
}

impl Lineup {
    fn always() -> Self {
        fn field<K: NativeKey>(intrusive_splay: fn(&'static str) -> Entrant<K>) -> Vec<Entrant<K>> {
            let mut field = vec![Plain::<K, Always>::entrant("Always")];
            field.extend(K::native_peers());
            field.push(intrusive_splay(INTRUSIVE_SPLAY));
            field
        }
        Self {
            title: "Always, generated keys",
            numbers: field(IntrusiveSplay::<u64>::entrant),
            texts: field(IntrusiveSplay::<Text>::entrant),
            comparisons: vec![
                Comparison::with_fastest("the fastest splay tree", &[BSD, BOOST, INTRUSIVE_SPLAY])
                    .mean_at_most(0.80)
                    .charted(),
                Comparison::with_fastest("the fastest but Boost", &[BSD, INTRUSIVE_SPLAY]),
            ],
        }
    }

    fn shallow() -> Self {
        fn field<K: Key>() -> Vec<Entrant<K>> {
            let ours = each_policy!(S => Plain::<K, S>::entrant(S::NAME));
            ours.into_iter().chain([RedBlack::entrant(RB_TREE), Wavl::entrant(WAVL)]).collect()
        }
        let red_black = Comparison::with(&RB_TREE).charted();
        let red_black = vec![
            red_black.of(Adaptive::NAME).mean_at_most(0.58).cells_at_most(1.10),
            red_black.of(Balanced::NAME),
        ];
        Self {
            title: "Shallow policies, generated keys",
            numbers: field(),
            texts: field(),
            comparisons: [red_black, policies::each(Comparison::with(&WAVL))].concat(),
        }
    }

    fn map() -> Self {
        fn field<K: Key>() -> Vec<Entrant<K>> {
            vec![
                Entrant { name: "SplayMap", make: |_| Box::new(SplayMap::<K, u64>::new()) },
                Entrant {
                    name: SPLAY_TREE,
                    make: |_| Box::new(splay_tree::SplayMap::<K, u64>::new()),
                },
                Entrant { name: BTREE_MAP, make: |_| Box::new(BTreeMap::<K, u64>::new()) },
            ]
        }
        Self {
            title: "SplayMap, generated keys",
            numbers: field(),
            texts: field(),
            comparisons: vec![
                Comparison::with(&SPLAY_TREE).charted(),
                Comparison::with(&BTREE_MAP).charted(),
                Comparison::with(&BTREE_MAP)
                    .on("BTreeMap on zipf 1.3, hot 16 and burst", &["zipf 1.3", "hot 16", "burst"])
                    .mean_at_most(0.75),
            ],
        }
    }

    fn all() -> [Self; 3] {
        [Self::always(), Self::shallow(), Self::map()]
    }

    fn heading(&self) -> Heading {
        heading(self.title, &self.numbers, self.comparisons.clone())
    }

    fn race(&self, run: &mut Run) -> Result<()> {
        standard(run, self.heading(), &self.numbers, &Pattern::STANDARD)
    }
}

fn heading(title: &str, field: &[Entrant<u64>], comparisons: Vec<Comparison>) -> Heading {
    let note: String =
        "Nanoseconds for an operation, on random `u64` keys inserted in random order.".into();
    Heading { title: title.into(), note, columns: names(field), comparisons }
}

/// Races a field on some patterns, at both of the standard sizes.
fn standard(
    run: &mut Run,
    heading: Heading,
    field: &[Entrant<u64>],
    patterns: &[Pattern],
) -> Result<()> {
    let cells = SIZES.into_iter().flat_map(|size| {
        patterns.iter().map(move |&pattern| (cell_name(&pattern.name(), size), (pattern, size)))
    });
    let table =
        run.measure(heading, cells, |(pattern, size)| cells::steady(field, pattern, size))?;
    run.report(table)
}

pub fn always(run: &mut Run) -> Result<()> {
    Lineup::always().race(run)
}

pub fn shallow(run: &mut Run) -> Result<()> {
    Lineup::shallow().race(run)
}

pub fn map(run: &mut Run) -> Result<()> {
    Lineup::map().race(run)
}

/// A cell outside the means.
enum Extra {
    Numbers(Pattern),
    Texts(Pattern),
    Build(Order),
    Iterate,
    Slowest(Order),
}

fn extra_cells() -> Vec<(String, (Extra, usize))> {
    let mut cells = Vec::new();
    let mut add = |name: &str, extra, size| cells.push((cell_name(name, size), (extra, size)));
    for pattern in Pattern::STANDARD {
        add(&pattern.name(), Extra::Numbers(pattern), 1_000_000);
    }
    for size in SIZES {
        for pattern in [Pattern::Uniform, Pattern::Zipf(1.3)] {
            add(&format!("strings, {}", pattern.name()), Extra::Texts(pattern), size);
        }
    }
    for size in SIZES {
        add(&Pattern::Miss.name(), Extra::Numbers(Pattern::Miss), size);
    }
    for size in SIZES {
        add(&Pattern::MovingHot16.name(), Extra::Numbers(Pattern::MovingHot16), size);
    }
    add("build, random", Extra::Build(Order::Random), 100_000);
    add("build, sorted", Extra::Build(Order::Sorted), 100_000);
    add("iterate", Extra::Iterate, 100_000);
    add("slowest find, built random", Extra::Slowest(Order::Random), 100_000);
    add("slowest find, built sorted", Extra::Slowest(Order::Sorted), 100_000);
    cells
}

pub fn extra(run: &mut Run) -> Result<()> {
    for lineup in Lineup::all() {
        let heading = Heading {
            title: format!("{}: outside the mean", lineup.title),
            note: format!(
                "Nanoseconds for an operation, or for each element when building and iterating. \
                 Strings have about 28 bytes and share the first 8. Moving hot keys are replaced \
                 every {HOT_PERIOD} lookups. The slowest find is the worst of the first 40,000 \
                 uniform lookups after building, and includes reading the clock."
            ),
            columns: names(&lineup.numbers),
            comparisons: lineup
                .comparisons
                .iter()
                .map(|&each| Comparison { charted: false, ..each })
                .collect(),
        };
        let table = run.measure(heading, extra_cells(), |(extra, size)| match extra {
            Extra::Numbers(pattern) => cells::steady(&lineup.numbers, pattern, size),
            Extra::Texts(pattern) => cells::steady(&lineup.texts, pattern, size),
            Extra::Build(order) => cells::build(&lineup.numbers, order, size),
            Extra::Iterate => cells::iterate(&lineup.numbers, size),
            Extra::Slowest(order) => cells::slowest(&lineup.numbers, order, size),
        })?;
        run.report(Table { summarised: false, ..table })?;
    }
    Ok(())
}

pub fn layers(run: &mut Run) -> Result<()> {
    const RAW: &str = "raw";
    const LINK: &str = "Link";

    let field = [Plain::<u64, Always>::entrant("SplayTree"), ByHand::entrant(RAW)];
    let comparison = Comparison::with(&RAW);
    standard(
        run,
        heading("The safe tree beside raw", &field, vec![comparison]),
        &field,
        &Pattern::STANDARD,
    )?;

    let lookups: Vec<_> =
        Pattern::STANDARD.into_iter().filter(|&pattern| pattern != Pattern::Churn).collect();
    let comparison = Comparison::with(&LINK);
    fn links<S: Policy>(policy: &'static str) -> (&'static str, [Entrant<u64>; 2]) {
        (policy, [Atomic::<S>::entrant("AtomicLink"), Plain::<u64, S>::entrant(LINK)])
    }
    let shallow = each_policy!(S => links::<S>(S::NAME));
    for (policy, field) in [links::<Always>("Always")].into_iter().chain(shallow) {
        let title = format!("AtomicLink beside Link, {policy}");
        standard(run, heading(&title, &field, vec![comparison]), &field, &lookups)?;
    }
    Ok(())
}

pub fn growth(run: &mut Run) -> Result<()> {
    for lineup in Lineup::all() {
        let field = &lineup.numbers;
        let cells = Pattern::STANDARD.map(|pattern| (pattern.name(), pattern));
        let growth = Growth { heading: lineup.heading(), scale: growth::ELEMENTS };
        growth.race(run, cells, |&pattern, size| {
            let keys = keys::distinct(size, &mut seeded());
            let memory = memory::held_by(|| field[0].built(&keys)) as f64 / size as f64;
            Ok(Sample { times: cells::steady(field, pattern, size)?, memory })
        })?;
    }
    Ok(())
}
