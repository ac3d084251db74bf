//! A summary line and a `SummaryLink` come together, and the ready-made methods need their summaries.

use splaylink::summary::{Max, Sum};
use splaylink::{ParentLink, SplayTree, SummaryLink, adapter};

struct Hole {
    len: u32,
    plain: ParentLink,
    widest: SummaryLink<Max<u32>>,
}

adapter! {
    struct LineWithoutLink for Hole { plain: ParentLink }
    key: u32 = |hole| hole.len;
    summary = |hole| Max(hole.len);
}

adapter! {
    struct LinkWithoutLine for Hole { widest: SummaryLink<Max<u32>> }
    key: u32 = |hole| hole.len;
}

adapter! {
    struct AnotherSummary for Hole { widest: SummaryLink<Max<u32>> }
    key: u32 = |hole| hole.len;
    summary = |hole| Sum(hole.len);
}

adapter! {
    struct Right for Hole { widest: SummaryLink<Max<u32>> }
    key: u32 = |hole: &Hole| -> u32 { hole.len };
    summary = |hole: &Hole| -> Max<u32> { Max(hole.len) }
}

fn a_rank_with_no_count(tree: &mut SplayTree<Right, &Hole>) {
    tree.nth(0);
}

fn main() {}
