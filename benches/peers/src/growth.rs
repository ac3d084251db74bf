//! How the ratios to the peers, and our memory, change at ten times the size.

use anyhow::Result;

use crate::run::{Heading, Run, print};
use crate::table::markdown;

/// The two sizes, their names, and what memory is counted in.
pub struct Scale {
    pub sizes: [usize; 2],
    pub names: [&'static str; 2],
    pub memory: &'static str,
}

pub const ELEMENTS: Scale = Scale {
    sizes: [100_000, 1_000_000],
    names: ["100k", "1M"],
    memory: "bytes allocated for each element",
};

/// One cell at one size.
pub struct Sample {
    /// For each of the heading's columns.
    pub times: Vec<f64>,
    /// Ours, divided by the size, so it is constant when memory grows linearly.
    pub memory: f64,
}

pub struct Growth {
    /// Its first column is followed, beside the peers of its first comparison.
    pub heading: Heading,
    pub scale: Scale,
}

fn figures([small, large]: [f64; 2]) -> [String; 3] {
    [format!("{small:.2}"), format!("{large:.2}"), format!("{:.2}", large / small)]
}

impl Growth {
    /// Measures each cell at both sizes, and prints the table.
    pub fn race<C>(
        &self,
        run: &mut Run,
        cells: impl IntoIterator<Item = (String, C)>,
        measure: impl Fn(&C, usize) -> Result<Sample>,
    ) -> Result<()> {
        let Scale { sizes, names: [small, large], memory: unit } = self.scale;
        let title = format!("{}: from {small} to {large}", self.heading.title);
        let comparison = &self.heading.comparisons[0];

        let mut rows = Vec::new();
        let mut log_ratios = [0.0; 2];
        let mut memory_growth = 0.0_f64;
        for (cell, work) in cells {
            let both = || Ok([measure(&work, sizes[0])?, measure(&work, sizes[1])?]);
            let Some(samples) = run.cell(&title, &cell, both)? else { continue };
            let ratios = samples.each_ref().map(|sample| {
                comparison
                    .ratio(0, &self.heading.columns, &sample.times)
                    .expect("the peers in Rust always run")
            });
            let memory = samples.map(|sample| sample.memory);
            log_ratios = [0, 1].map(|size| log_ratios[size] + ratios[size].ln());
            memory_growth = memory_growth.max(memory[1] / memory[0]);
            rows.push([&[cell][..], &figures(ratios), &figures(memory)].concat());
        }
        if rows.is_empty() {
            return Ok(());
        }

        let means = log_ratios.map(|sum| (sum / rows.len() as f64).exp());
        let header = [
            "Cell".into(),
            format!("Ratio, {small}"),
            format!("Ratio, {large}"),
            "Change".into(),
            format!("Memory, {small}"),
            format!("Memory, {large}"),
            "Change".into(),
        ];
        let [before, after, change] = figures(means);
        print(format_args!(
            "## {title}\n\nRatios are of {} to {}. Memory is ours, in {unit}.\n\n{}\n\
             - The ratios' geometric mean goes from {before} to {after}, a change of {change}.\n\
             - The largest change in memory is {memory_growth:.2}; linear growth gives 1.\n",
            self.heading.columns[0],
            comparison.label,
            markdown(&header, &rows),
        ))
    }
}
