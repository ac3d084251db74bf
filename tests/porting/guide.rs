//! Matches the guide's rows to tests. A row's test has that row, word for word, as its doc comment.

use std::fs;
use std::path::Path;

/// The first heading of each table that has tests.
const TABLES: [&str; 4] = ["`RBTree`", "`sys/tree.h`", "`RB_*`", "Linux"];

pub struct Guide {
    /// The rows of each of `TABLES`.
    tables: Vec<Vec<String>>,
}

impl Guide {
    /// Reads the guide, at a path from the package's folder. Panics if it has other tables.
    pub fn read(path: &str) -> Self {
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        let (headings, tables): (Vec<_>, _) = lines
            .split(|line| !line.starts_with('|'))
            .filter_map(|table| {
                let heading = table.first()?.split('|').nth(1)?.trim();
                Some((heading, table.iter().skip(2).map(|&row| row.to_owned()).collect()))
            })
            .unzip();
        assert_eq!(headings, TABLES, "each table of the guide needs a file of tests");
        Guide { tables }
    }

    /// Asserts that the rows of a table are just those that head the tests in `source`.
    pub fn assert_tested(&self, heading: &str, source: &str) {
        let rows = &self.tables[TABLES.iter().position(|&table| table == heading).unwrap()];
        let tested: Vec<_> = (source.lines().zip(source.lines().skip(1)))
            .filter(|&(_, next)| next == "#[test]")
            .filter_map(|(line, _)| line.strip_prefix("/// ").filter(|row| row.starts_with('|')))
            .collect();
        for row in rows {
            assert!(tested.contains(&row.as_str()), "no test has this as its doc comment: {row}");
        }
        for row in tested {
            assert!(rows.iter().any(|other| other == row), "the guide lacks a tested row: {row}");
        }
    }
}
