//! One run of the program: which cells to measure, the progress, and the output.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Instant;

use anyhow::{Context, Result};

use crate::comparison::Comparison;
use crate::corpus::Corpus;
use crate::edits::Edits;
use crate::selection::Selection;
use crate::table::{Row, Table};
use crate::trace::Trace;

/// The sizes that make the headline figures.
pub const SIZES: [usize; 2] = [1_000, 100_000];
/// The sizes of the races against Linux's tree. Many of a kernel's trees are small.
pub const KERNEL_SIZES: [usize; 3] = [16, 1_000, 100_000];

/// A cell's name, such as `zipf 1.3 100k`.
pub fn cell_name(pattern: &str, size: usize) -> String {
    match size {
        1_000_000.. => format!("{pattern} {}M", size / 1_000_000),
        1_000.. => format!("{pattern} {}k", size / 1_000),
        _ => format!("{pattern} {size}"),
    }
}

/// Who races in a table, and against what targets.
pub struct Heading {
    pub title: String,
    pub note: String,
    pub columns: Vec<&'static str>,
    pub comparisons: Vec<Comparison>,
}

pub struct Run {
    selection: Selection,
    start: Instant,
    pub traces: Vec<Trace>,
    pub edits: Vec<Edits>,
    pub corpus: Corpus,
    /// The tables so far, for the chart.
    pub tables: Vec<Table>,
    pub cells_measured: usize,
    pub cells_skipped: usize,
}

impl Run {
    pub fn new(
        selection: Selection,
        traces: Vec<Trace>,
        edits: Vec<Edits>,
        corpus: Corpus,
    ) -> Self {
        Self {
            selection,
            start: Instant::now(),
            traces,
            edits,
            corpus,
            tables: Vec::new(),
            cells_measured: 0,
            cells_skipped: 0,
        }
    }

    /// Measures one cell, unless the user left it out.
    pub fn cell<T>(
        &mut self,
        table: &str,
        cell: &str,
        measure: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.selection.includes(table, cell) {
            self.cells_skipped += 1;
            return Ok(None);
        }
        // Progress is not worth failing for.
        let _ = writeln!(
            io::stderr(),
            "[{:5.1} s] {table}: {cell}",
            self.start.elapsed().as_secs_f64()
        );
        self.cells_measured += 1;
        measure().map(Some).with_context(|| format!("{table}: {cell}"))
    }

    /// Measures a table's named cells.
    pub fn measure<C>(
        &mut self,
        heading: Heading,
        cells: impl IntoIterator<Item = (String, C)>,
        mut measure: impl FnMut(C) -> Result<Vec<f64>>,
    ) -> Result<Table> {
        let Heading { title, note, columns, comparisons } = heading;
        let mut table = Table {
            title,
            note,
            columns,
            rows: Vec::new(),
            comparisons,
            summarised: true,
            partial: false,
        };
        for (cell, work) in cells {
            match self.cell(&table.title, &cell, || measure(work))? {
                Some(values) => table.rows.push(Row { cell, values }),
                None => table.partial = true,
            }
        }
        Ok(table)
    }

    /// Prints a table that has rows, and keeps it for the chart.
    pub fn report(&mut self, table: Table) -> Result<()> {
        if !table.rows.is_empty() {
            print(&table)?;
            self.tables.push(table);
        }
        Ok(())
    }
}

/// Prints a block of Markdown. Unlike `println!`, it does not panic on a closed pipe.
pub fn print(block: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{block}")?)
}
