//! The ratios as an SVG bar chart: one panel for each comparison, on one logarithmic scale.

use anyhow::{Context, Result};
use plotters::prelude::*;

use crate::environment;
use crate::table::{Table, geometric_mean};

const WIDTH: u32 = 960;
const HEAD_HEIGHT: u32 = 44;
const PANEL_HEAD_HEIGHT: u32 = 70;
const ROW_HEIGHT: u32 = 18;

// Blue and orange stay apart for colour-blind readers.
const FASTER: RGBColor = RGBColor(0x2b, 0x6c, 0xb0);
const SLOWER: RGBColor = RGBColor(0xdd, 0x6b, 0x20);

struct Panel<'a> {
    title: String,
    ratios: Vec<(&'a str, f64)>,
}

fn height(pair: &[Panel<'_>]) -> u32 {
    PANEL_HEAD_HEIGHT + ROW_HEIGHT * pair[0].ratios.len() as u32
}

/// Draws the charted comparisons.
pub fn draw(tables: &[Table]) -> Result<String> {
    let mut panels = Vec::new();
    for table in tables {
        for comparison in table.comparisons.iter().filter(|comparison| comparison.charted) {
            let ratios = table.ratios(comparison);
            let (name, mean) = (table.ratio_name(comparison), geometric_mean(&ratios));
            panels
                .push(Panel { title: format!("{}: {name}, mean {mean:.2}", table.title), ratios });
        }
    }
    panels.retain(|panel| !panel.ratios.is_empty());
    // Panels of one height sit side by side.
    panels.sort_by_key(|panel| std::cmp::Reverse(panel.ratios.len()));
    let ratios = || panels.iter().flat_map(|panel| &panel.ratios).map(|&(_, ratio)| ratio);
    let low = ratios().reduce(f64::min).context("no group that ran has a chart")?.min(0.5);
    let high = ratios().fold(2.0, f64::max);

    let mut svg = String::new();
    let size = (WIDTH, HEAD_HEIGHT + panels.chunks(2).map(height).sum::<u32>());
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let title = format!("Our time ÷ each peer's; blue is faster. {}", environment::processor());
        let mut rest = page.titled(&title, ("sans-serif", 20))?;
        for pair in panels.chunks(2) {
            let row;
            (row, rest) = rest.split_vertically(height(pair));
            for (area, panel) in row.split_evenly((1, 2)).iter().zip(pair) {
                panel.draw(area, low / 1.1..high * 1.1)?;
            }
        }
        page.present()?;
    }
    Ok(svg)
}

impl Panel<'_> {
    fn draw(
        &self,
        area: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>,
        scale: std::ops::Range<f64>,
    ) -> Result<()> {
        let cells: Vec<_> = self.ratios.iter().rev().collect();
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, ("sans-serif", 14))
            .margin(8)
            .x_label_area_size(20)
            .y_label_area_size(190)
            .build_cartesian_2d(
                scale.log_scale().base(2.0),
                (0..cells.len() - 1).into_segmented(),
            )?;
        let label = |row: &SegmentValue<usize>| {
            match row {
                SegmentValue::CenterOf(row) => cells.get(*row),
                _ => None,
            }
            .map(|(cell, ratio)| format!("{cell}: {ratio:.2}"))
            .unwrap_or_default()
        };
        chart
            .configure_mesh()
            .disable_y_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 13))
            .x_label_formatter(&f64::to_string)
            .y_labels(cells.len())
            .y_label_formatter(&label)
            .draw()?;
        chart.draw_series(cells.iter().enumerate().map(|(row, &&(_, ratio))| {
            let corners = [(1.0, SegmentValue::Exact(row)), (ratio, SegmentValue::Exact(row + 1))];
            let mut bar =
                Rectangle::new(corners, if ratio <= 1.0 { FASTER } else { SLOWER }.filled());
            bar.set_margin(3, 3, 0, 0);
            bar
        }))?;
        Ok(())
    }
}
