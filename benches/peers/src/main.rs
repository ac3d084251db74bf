//! Races splaylink against other libraries, and prints the times and their ratios.

mod calls;
mod chart;
mod comparison;
mod corpus;
mod cursors;
mod edits;
mod environment;
mod growth;
mod heap;
mod memory;
mod policies;
mod pool;
mod queue;
mod race;
mod run;
mod selection;
mod sets;
mod summaries;
mod table;
mod trace;

/// The example `freelist`'s reader of allocation traces, and the example rope.
#[path = "../../../examples"]
mod examples {
    pub mod common {
        pub mod words;
    }
    pub mod freelist {
        pub mod trace;
    }
    pub mod rope {
        #[allow(dead_code, clippy::module_inception, reason = "the example does more than edit")]
        pub mod rope;
    }
}

use std::path::PathBuf;
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use lexopt::{Arg, Parser, ValueExt};

use crate::corpus::Corpus;
use crate::edits::Edits;
use crate::examples::common;
use crate::run::{Run, print};
use crate::selection::Selection;
use crate::trace::Trace;

struct Group {
    name: &'static str,
    about: &'static str,
    run: fn(&mut Run) -> Result<()>,
}

#[rustfmt::skip]
static GROUPS: [Group; 12] = [
    Group { name: "real", run: sets::real::group, about: "each policy and SplayMap on page traces, words and identifiers" },
    Group { name: "always", run: sets::always, about: "SplayTree beside BSD SPLAY_*, Boost and intrusive_splay_tree" },
    Group { name: "shallow", run: sets::shallow, about: "SplayTree under each shallow policy beside RBTree and wavltree" },
    Group { name: "cursors", run: cursors::group, about: "a list of free ranges, on Link and ParentLink, beside RBTree" },
    Group { name: "queue", run: queue::group, about: "a kernel's timers and trees, beside Linux's tree, RBTree and BinaryHeap" },
    Group { name: "map", run: sets::map, about: "SplayMap beside splay_tree and BTreeMap" },
    Group { name: "heap", run: heap::group, about: "Heap and Cache beside talc, rlsf, dlmalloc and others" },
    Group { name: "summaries", run: summaries::group, about: "intervals, first fit, rank and a rope beside Linux's tree and crates" },
    Group { name: "calls", run: calls::group, about: "the costliest single call, in comparisons" },
    Group { name: "extra", run: sets::extra, about: "a million elements, strings, misses, moving hot keys, building, iteration, latency" },
    Group { name: "layers", run: sets::layers, about: "the safe tree beside raw, and AtomicLink beside Link" },
    Group { name: "growth", run: growth, about: "ratios and memory at ten times the size" },
];

fn growth(run: &mut Run) -> Result<()> {
    sets::growth(run)?;
    queue::growth(run)?;
    heap::growth(run)?;
    summaries::growth(run)
}

fn help() -> String {
    let groups: Vec<_> =
        GROUPS.iter().map(|group| format!("  {:<11}{}", group.name, group.about)).collect();
    format!(
        "\
Races splaylink against other libraries. Tables go to standard output, as Markdown,
and progress to standard error.

Usage: cargo run --release --manifest-path benches/peers/Cargo.toml -- [OPTIONS] [GROUP...]

Groups (all by default; extra and growth take minutes, the others about a minute or less):
{}

Options:
  --only SUBSTRING  measure only the cells whose names contain this, such as
                    'zipf', '100k' or 'churn 1k'; may be repeated
  --table SUBSTRING measure only the tables whose titles contain this, such as
                    'shallow' or 'first fit'; may be repeated
  --trace FILE      replay this allocation trace too: one like tests/data/traces, a
                    malloc lab trace or a glibc mtrace log; may be repeated
  --edits FILE      replay this editing trace in place of a generated one; may be
                    repeated. It is uncompressed JSON, counting in characters:
                    {{\"txns\": [{{\"patches\": [[POSITION, DELETED, \"TEXT\"]]}}]}},
                    with \"startContent\" and \"endContent\" if they are known
  --pages FILE      race on these page numbers too, one on each line; may be repeated
  --text PATH       race on the words of this file or folder too; may be repeated
  --chart FILE      draw the ratios of the first eight groups as an SVG bar chart
  -h, --help        print this help

Linux's tree is built from Debian's linux-source-6.1, or from the archive that
LINUX_SOURCE names at build time. Without one it is skipped.

A missed target is reported in its table and is not an error. Contenders that
give different answers are.",
        groups.join("\n")
    )
}

fn race_as_asked() -> Result<()> {
    let mut groups = Vec::new();
    let mut selection = Selection::default();
    let mut traces = Trace::bundled()?;
    let mut edits = Vec::new();
    let mut corpus = Corpus::default();
    let mut chart: Option<PathBuf> = None;

    let mut parser = Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Arg::Short('h') | Arg::Long("help") => return print(help()),
            Arg::Long("only") => selection.cells.push(parser.value()?.string()?),
            Arg::Long("table") => selection.tables.push(parser.value()?.string()?),
            Arg::Long("trace") => traces.push(Trace::read(parser.value()?.as_ref())?),
            Arg::Long("edits") => edits.push(Edits::read(parser.value()?.as_ref())?),
            Arg::Long("pages") => corpus.pages.push(parser.value()?.into()),
            Arg::Long("text") => corpus.texts.push(parser.value()?.into()),
            Arg::Long("chart") => chart = Some(parser.value()?.into()),
            Arg::Value(name) => match GROUPS.iter().find(|group| name == group.name) {
                Some(group) => groups.push(group),
                None => bail!("there is no group {name:?}; --help lists them"),
            },
            _ => bail!("{}; --help lists the options", argument.unexpected()),
        }
    }
    if groups.is_empty() {
        groups.extend(&GROUPS);
    }

    print(environment::describe())?;
    let mut run = Run::new(selection, traces, edits, corpus);
    for group in groups {
        (group.run)(&mut run)?;
    }
    ensure!(
        run.cells_measured > 0,
        "--only and --table leave no cell; cells have names such as 'zipf 1.3 100k' and 'sqlite', \
         and tables such as 'First fit'"
    );
    if let Some(path) = chart {
        let svg = chart::draw(&run.tables)?;
        fs::write(&path, svg).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = race_as_asked() else { return ExitCode::SUCCESS };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}
