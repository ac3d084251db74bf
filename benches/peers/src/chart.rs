//! The ratios as an SVG bar chart: one panel for each comparison, on one logarithmic scale.

use crate::environment;
use crate::table::{Table, geometric_mean};

const MARGIN: f64 = 20.0;
const HEAD_HEIGHT: f64 = 76.0;
const PANEL_WIDTH: f64 = 470.0;
const PANEL_HEAD_HEIGHT: f64 = 58.0;
const LABEL_WIDTH: f64 = 130.0;
const PLOT_WIDTH: f64 = 320.0;
const ROW_HEIGHT: f64 = 18.0;

// Blue and orange stay apart for colour-blind readers.
const FASTER: &str = "#2b6cb0";
const SLOWER: &str = "#dd6b20";
const INK: &str = "#1a202c";
const FAINT_INK: &str = "#5a6678";
const GRID: &str = "#e2e8f0";

struct Panel<'a> {
    title: String,
    workload: &'a str,
    ratios: Vec<(&'a str, f64)>,
}

impl Panel<'_> {
    fn height(&self) -> f64 {
        PANEL_HEAD_HEIGHT + ROW_HEIGHT * self.ratios.len() as f64 + MARGIN
    }
}

struct Canvas {
    body: String,
    /// The ends of the scale, as powers of two.
    low: f64,
    high: f64,
}

impl Canvas {
    fn text(&mut self, x: f64, y: f64, anchor: &str, style: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        self.body +=
            &format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' {style}>{text}</text>\n");
    }

    fn rectangle(&mut self, x: f64, y: f64, width: f64, height: f64, colour: &str) {
        self.body += &format!(
            "<rect x='{x:.1}' y='{y:.1}' width='{width:.1}' height='{height:.1}' fill='{colour}'/>\n"
        );
    }

    fn panel(&mut self, left: f64, top: f64, panel: &Panel<'_>) {
        let (low, high) = (self.low, self.high);
        let x = |ratio: f64| left + LABEL_WIDTH + PLOT_WIDTH * (ratio.log2() - low) / (high - low);
        let faint = format!("fill='{FAINT_INK}'");

        self.text(left, top + 14.0, "start", "font-size='14' font-weight='bold'", &panel.title);
        let subtitle =
            format!("{}: geometric mean {:.2}", panel.workload, geometric_mean(&panel.ratios));
        self.text(left, top + 31.0, "start", &faint, &subtitle);

        let plot_top = top + PANEL_HEAD_HEIGHT;
        let plot_height = ROW_HEIGHT * panel.ratios.len() as f64;
        for power in low.ceil() as i32..=high.floor() as i32 {
            let ratio = 2f64.powi(power);
            self.rectangle(
                x(ratio) - 0.5,
                plot_top,
                1.0,
                plot_height,
                if power == 0 { INK } else { GRID },
            );
            let tick = if power < 0 { format!("1/{}", 1.0 / ratio) } else { ratio.to_string() };
            self.text(x(ratio), plot_top - 5.0, "middle", &faint, &tick);
        }

        for (index, &(cell, ratio)) in panel.ratios.iter().enumerate() {
            let y = plot_top + ROW_HEIGHT * index as f64;
            let (colour, anchor, gap) =
                if ratio <= 1.0 { (FASTER, "end", -4.0) } else { (SLOWER, "start", 4.0) };
            self.text(left, y + 13.0, "start", "", cell);
            self.rectangle(x(ratio.min(1.0)), y + 3.0, (x(ratio) - x(1.0)).abs(), 12.0, colour);
            self.text(x(ratio) + gap, y + 13.0, anchor, "", &format!("{ratio:.2}"));
        }
    }
}

/// Draws the charted comparisons, or returns `None` if the tables have none.
pub fn draw(tables: &[Table]) -> Option<String> {
    let mut panels = Vec::new();
    for table in tables {
        for comparison in table.comparisons.iter().filter(|comparison| comparison.charted) {
            panels.push(Panel {
                title: table.ratio_name(comparison),
                workload: &table.title,
                ratios: table.ratios(comparison),
            });
        }
    }
    panels.retain(|panel| !panel.ratios.is_empty());
    // Panels of one height sit side by side.
    panels.sort_by_key(|panel| std::cmp::Reverse(panel.ratios.len()));

    let powers = || panels.iter().flat_map(|panel| &panel.ratios).map(|(_, ratio)| ratio.log2());
    let low = powers().reduce(f64::min)?.min(-1.0);
    let high = powers().fold(1.0, f64::max);
    // The longest bars need room for their figures.
    let room = (high - low) * 0.15;
    let mut canvas = Canvas { body: String::new(), low: low - room, high: high + room };

    let title = "splaylink's time divided by each peer's";
    canvas.text(MARGIN, 32.0, "start", "font-size='18' font-weight='bold'", title);
    for (x, colour, meaning) in
        [(MARGIN, FASTER, "splaylink is faster"), (MARGIN + 150.0, SLOWER, "the peer is faster")]
    {
        canvas.rectangle(x, 44.0, 12.0, 12.0, colour);
        canvas.text(x + 18.0, 54.0, "start", "", meaning);
    }
    let caption = format!("Logarithmic scale. {}.", environment::processor());
    canvas.text(MARGIN + 300.0, 54.0, "start", &format!("fill='{FAINT_INK}'"), &caption);

    let mut height = HEAD_HEIGHT;
    for pair in panels.chunks(2) {
        for (column, panel) in pair.iter().enumerate() {
            canvas.panel(MARGIN + PANEL_WIDTH * column as f64, height, panel);
        }
        height += pair[0].height();
    }
    let width = MARGIN + 2.0 * PANEL_WIDTH;
    Some(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='Helvetica, Arial, sans-serif' font-size='12' fill='{INK}' role='img'>\n\
         <title>{title}</title>\n<rect width='{width}' height='{height}' fill='white'/>\n{}</svg>\n",
        canvas.body
    ))
}
