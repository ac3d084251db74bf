//! Which tables and cells the user has asked for.

/// Parts of names. An empty list leaves nothing out.
#[derive(Default)]
pub struct Selection {
    pub tables: Vec<String>,
    pub cells: Vec<String>,
}

impl Selection {
    pub fn includes(&self, table: &str, cell: &str) -> bool {
        matches(&self.tables, table) && matches(&self.cells, cell)
    }
}

fn matches(parts: &[String], name: &str) -> bool {
    let name = name.to_lowercase();
    parts.is_empty() || parts.iter().any(|part| name.contains(&part.to_lowercase()))
}
