//! Each of our contenders beside Linux's tree and `RBTree`, over all the workloads that it runs.

use anyhow::Result;

use super::field::{
    ADAPTIVE_ON_LINK, BALANCED_ON_LINK, BALANCED_ON_PARENT, LINUX, QUEUE_ON_LINK, QUEUE_ON_PARENT,
    RB_TREE,
};
use crate::comparison::Comparison;
use crate::run::{Run, print};
use crate::table::{Row, Table, summaries};

const TITLE: &str = "Kernel workloads";
const NOTE: &str =
    "Each of ours over its cells in the tables for popping, rearming and random keys.";

/// The target for each contender's mean ratio to Linux's tree.
const LIMITS: [(&str, f64); 5] = [
    (QUEUE_ON_PARENT, 0.87),
    (QUEUE_ON_LINK, 0.96),
    (BALANCED_ON_PARENT, 1.00),
    (BALANCED_ON_LINK, 0.92),
    (ADAPTIVE_ON_LINK, 0.92),
];

const PEERS: &[&str] = &[
    #[cfg(linux_tree)]
    LINUX,
    RB_TREE,
];

/// The rows of a table, cut down to these columns. There are none if it lacks a column.
fn rows_of(table: &Table, columns: &[&str]) -> Vec<Row> {
    let index = |name| table.columns.iter().position(|column| column == name);
    let Some(indices) = columns.iter().map(index).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let cut = |row: &Row| Row {
        cell: row.cell.clone(),
        values: indices.iter().map(|&index| row.values[index]).collect(),
    };
    table.rows.iter().map(cut).collect()
}

/// Regroups the cells of the workloads' tables into one table for each contender.
fn by_contender(workloads: &[Table], partial: bool) -> Vec<Table> {
    let table = |(ours, limit)| {
        let columns = [&[ours], PEERS].concat();
        Table {
            title: TITLE.into(),
            note: NOTE.into(),
            rows: workloads.iter().flat_map(|table| rows_of(table, &columns)).collect(),
            columns,
            comparisons: vec![
                Comparison::with(&LINUX).mean_at_most(limit).charted(),
                Comparison::with(&RB_TREE).charted(),
            ],
            summarised: true,
            partial,
        }
    };
    LIMITS.map(table).into()
}

/// Runs `race`, prints the means over the tables that it reports, and keeps them for the chart.
pub fn summarise(run: &mut Run, race: impl FnOnce(&mut Run) -> Result<()>) -> Result<()> {
    let (first, skipped) = (run.tables.len(), run.cells_skipped);
    race(run)?;
    let tables = by_contender(&run.tables[first..], run.cells_skipped > skipped);
    if let Some(summaries) = summaries(&tables) {
        print(format_args!("## {TITLE}\n\n{NOTE}\n\n{summaries}"))?;
        run.tables.extend(tables);
    }
    Ok(())
}
