//! Cursors, on a kernel's list of free ranges.

mod list;
mod ours;
mod red_black;
mod space;

use anyhow::{Result, ensure};

use self::list::{FreeList, empty};
use self::ours::{Plain, WithParent};
use self::red_black::RedBlack;
use self::space::Space;
use crate::comparison::Comparison;
use crate::policies::{self, Shallow, each_policy};
use crate::race::on_batches;
use crate::run::{Heading, Run};

const RB_TREE: &str = "RBTree";
const CELLS: [(&str, usize); 2] = [("30 ranges", 30), ("3k ranges", 3_000)];

type Entrant = (&'static str, fn(most_ranges: usize) -> Box<dyn FreeList>);

/// Each of our links, the policies on it, and the target for their mean ratios.
const LINKS: [(&str, &[Entrant], f64); 2] = [
    ("Link", &each_policy!(S => (S::NAME, empty::<Plain<S>>)), 1.25),
    ("ParentLink", &each_policy!(S => (S::NAME, empty::<WithParent<S>>)), 1.00),
];
const PEER: Entrant = (RB_TREE, empty::<RedBlack>);

fn names(field: &[Entrant]) -> Vec<&'static str> {
    field.iter().map(|&(name, _)| name).collect()
}

fn measure(field: &[Entrant], ranges: usize) -> Result<Vec<f64>> {
    let (mut space, releases) = Space::new(ranges);
    let mut lists: Vec<_> = field.iter().map(|(_, make)| make(space.most_ranges())).collect();
    for list in &mut lists {
        list.serve(&releases);
    }
    let times = on_batches(
        names(field),
        ranges,
        || space.next_batch(),
        |index, batch| lists[index].serve(batch),
    )?;
    // All sides run one algorithm, so they would agree on its mistakes.
    for ((name, _), list) in field.iter().zip(&mut lists) {
        ensure!(list.ranges() == space.free_ranges(), "{name} is left with the wrong ranges");
    }
    Ok(times)
}

pub fn group(run: &mut Run) -> Result<()> {
    for (link, ours, limit) in LINKS {
        let field = [ours, &[PEER]].concat();
        let heading = Heading {
            title: format!("Cursors on {link}"),
            note: "Nanoseconds to reserve or release a uniformly chosen block, in a list of about this \
                   many free ranges. Reserving seeks the range that holds the block, removes or \
                   replaces it, and inserts what is left over. Releasing seeks the range above, steps \
                   to the one below, and merges. Our cursor checks the order of what it links, and \
                   `RBTree`'s does not."
                .into(),
            columns: names(&field),
            comparisons: policies::each(Comparison::with(&RB_TREE).mean_at_most(limit).charted()),
        };
        let cells = CELLS.map(|(name, ranges)| (name.to_owned(), ranges));
        let table = run.measure(heading, cells, |ranges| measure(&field, ranges))?;
        run.report(table)?;
    }
    Ok(())
}
