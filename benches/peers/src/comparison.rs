//! Which columns of a table make a ratio, and the targets for it.

/// Which column is divided by the peers'.
#[derive(Clone, Copy)]
pub enum Ours {
    First,
    Named(&'static str),
    /// The one with the least geometric mean. A program picks one, so it serves for every cell.
    Better(&'static [&'static str]),
}

/// Our figure divided by the least of some peers' figures.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub ours: Ours,
    pub label: &'static str,
    pub peers: &'static [&'static str],
    /// When not empty, only the cells whose names start with one of these count.
    pub patterns: &'static [&'static str],
    pub mean_limit: Option<f64>,
    pub cell_limit: Option<f64>,
    pub charted: bool,
}

impl Comparison {
    pub const fn with_fastest(label: &'static str, peers: &'static [&'static str]) -> Self {
        Self {
            ours: Ours::First,
            label,
            peers,
            patterns: &[],
            mean_limit: None,
            cell_limit: None,
            charted: false,
        }
    }

    pub const fn with(peer: &'static &'static str) -> Self {
        Self::with_fastest(peer, std::slice::from_ref(peer))
    }

    pub const fn of(self, column: &'static str) -> Self {
        Self { ours: Ours::Named(column), ..self }
    }

    pub const fn of_better(self, columns: &'static [&'static str]) -> Self {
        Self { ours: Ours::Better(columns), ..self }
    }

    pub const fn on(self, label: &'static str, patterns: &'static [&'static str]) -> Self {
        Self { label, patterns, ..self }
    }

    pub const fn mean_at_most(self, limit: f64) -> Self {
        Self { mean_limit: Some(limit), ..self }
    }

    pub const fn cells_at_most(self, limit: f64) -> Self {
        Self { cell_limit: Some(limit), ..self }
    }

    pub const fn charted(self) -> Self {
        Self { charted: true, ..self }
    }

    /// The ratio of the column `ours` in one row, or `None` if none of the peers ran.
    pub fn ratio(&self, ours: usize, columns: &[&str], values: &[f64]) -> Option<f64> {
        let peers = columns.iter().zip(values).filter(|(name, _)| self.peers.contains(name));
        Some(values[ours] / peers.map(|(_, &value)| value).reduce(f64::min)?)
    }
}
