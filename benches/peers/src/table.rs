//! Results, their ratios and targets, and their Markdown form.

use std::fmt::{self, Display, Formatter};
use std::slice;

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use crate::comparison::{Comparison, Ours};

/// A sequential pass over 1,000 keys fits in the branch predictor, so this cell counts in a mean
/// and has no limit of its own.
const MEMORISED: &str = "sequential 1k";

/// One cell of a benchmark, with a figure for each of its table's columns.
pub struct Row {
    pub cell: String,
    pub values: Vec<f64>,
}

/// Figures for which less is better. Our columns come first.
pub struct Table {
    pub title: String,
    pub note: String,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Row>,
    pub comparisons: Vec<Comparison>,
    /// Whether a mean of the rows says anything. Unlike cells have none.
    pub summarised: bool,
    /// Whether some of the cells were left out.
    pub partial: bool,
}

pub fn geometric_mean(ratios: &[(&str, f64)]) -> f64 {
    (ratios.iter().map(|(_, ratio)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

/// A Markdown table of figures, with a label on each row.
pub fn markdown(header: &[String], rows: &[Vec<String>]) -> String {
    let mut table =
        Builder::from_iter([header].into_iter().chain(rows.iter().map(Vec::as_slice))).build();
    table.with(Style::markdown()).modify(Columns::new(1..), Alignment::right());
    format!("{table}\n")
}

impl Table {
    /// The index of the column that a comparison divides.
    fn our_column(&self, comparison: &Comparison) -> usize {
        let index = |name: &str| {
            self.columns.iter().position(|&column| column == name).expect("ours always run")
        };
        let log_sum =
            |column: usize| self.rows.iter().map(|row| row.values[column].ln()).sum::<f64>();
        match comparison.ours {
            Ours::First => 0,
            Ours::Named(name) => index(name),
            Ours::Better(names) => names
                .iter()
                .map(|name| index(name))
                .min_by(|&a, &b| log_sum(a).total_cmp(&log_sum(b)))
                .expect("there is a column to choose"),
        }
    }

    /// Such as `Adaptive ÷ RBTree`.
    pub fn ratio_name(&self, comparison: &Comparison) -> String {
        let ours = self.columns[self.our_column(comparison)];
        match comparison.ours {
            Ours::Better(_) => format!("The better, {ours} ÷ {}", comparison.label),
            Ours::First | Ours::Named(_) => format!("{ours} ÷ {}", comparison.label),
        }
    }

    /// Each cell's ratio. Empty if none of the peers ran.
    pub fn ratios(&self, comparison: &Comparison) -> Vec<(&str, f64)> {
        let counts = |row: &&Row| {
            let patterns = comparison.patterns;
            patterns.is_empty() || patterns.iter().any(|pattern| row.cell.starts_with(pattern))
        };
        let ours = self.our_column(comparison);
        let ratio = |row: &Row| comparison.ratio(ours, &self.columns, &row.values);
        self.rows
            .iter()
            .filter(counts)
            .filter_map(|row| Some((row.cell.as_str(), ratio(row)?)))
            .collect()
    }

    fn figures(&self) -> String {
        let mut header = vec!["Cell".to_owned()];
        header.extend(self.columns.iter().map(|name| name.to_string()));
        let mut rows: Vec<Vec<String>> = Vec::new();
        let is_whole = |row: &Row| row.values.iter().all(|value| value.fract() == 0.0);
        let decimals = usize::from(!self.rows.iter().all(is_whole));
        for row in &self.rows {
            let values = row.values.iter().map(|value| format!("{value:.decimals$}"));
            rows.push([row.cell.clone()].into_iter().chain(values).collect());
        }
        for comparison in &self.comparisons {
            let name = match comparison.ours {
                Ours::First => format!("÷ {}", comparison.label),
                Ours::Named(_) => self.ratio_name(comparison),
                // It would repeat another column.
                Ours::Better(_) => continue,
            };
            let ratios = self.ratios(comparison);
            if comparison.patterns.is_empty() && !ratios.is_empty() {
                header.push(name);
                for (row, (_, ratio)) in rows.iter_mut().zip(ratios) {
                    row.push(format!("{ratio:.2}"));
                }
            }
        }
        markdown(&header, &rows)
    }

    fn summary(&self, comparison: &Comparison) -> Option<Vec<String>> {
        let ratios = self.ratios(comparison);
        let worst = |exempt| {
            let cells = ratios.iter().copied().filter(|&(cell, _)| Some(cell) != exempt);
            cells.max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (worst_cell, worst_ratio) = worst(None)?;
        let mean = geometric_mean(&ratios);
        let judge = |figure, limit| {
            let all_ran = comparison.peers.iter().all(|peer| self.columns.contains(peer));
            let caveat = if all_ran && !self.partial { "" } else { " (partial run)" };
            format!("≤ {limit:.2}: {}{caveat}", verdict(figure <= limit))
        };
        let cell_target =
            comparison.cell_limit.zip(worst(Some(MEMORISED))).map(|(limit, (cell, ratio))| {
                if cell == worst_cell {
                    judge(ratio, limit)
                } else {
                    format!("{}, on the next worst ({ratio:.2}, {cell})", judge(ratio, limit))
                }
            });
        Some(vec![
            self.ratio_name(comparison),
            format!("{mean:.3}"),
            comparison.mean_limit.map(|limit| judge(mean, limit)).unwrap_or_default(),
            format!("{worst_ratio:.2}, {worst_cell}"),
            cell_target.unwrap_or_default(),
        ])
    }
}

/// The mean and the worst cell of each comparison in these tables, or `None` if there are none.
pub fn summaries(tables: &[Table]) -> Option<String> {
    let mut rows = Vec::new();
    for table in tables.iter().filter(|table| table.summarised) {
        rows.extend(table.comparisons.iter().filter_map(|each| table.summary(each)));
    }
    let header = ["Ratio", "Geometric mean", "Target", "Worst cell", "Target for a cell"];
    (!rows.is_empty()).then(|| markdown(&header.map(String::from), &rows))
}

impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "## {}\n\n{}\n\n{}", self.title, self.note, self.figures())?;
        if let Some(summaries) = summaries(slice::from_ref(self)) {
            write!(f, "\n{summaries}")?;
        }
        Ok(())
    }
}
