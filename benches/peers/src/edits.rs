//! Editing traces: read from JSON, or generated.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use serde::Deserialize;

use crate::race::seeded;

/// A position, how many characters to delete there, and the text to put in their place.
#[derive(Clone, Deserialize)]
pub struct Patch(pub usize, pub usize, pub String);

/// Invariant: there is a patch, and each lies within the text that the earlier ones leave.
#[derive(Clone)]
pub struct Edits {
    pub name: String,
    pub start: String,
    pub patches: Vec<Patch>,
    /// What the patches must leave, if that is known.
    pub end: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Recording {
    #[serde(default)]
    start_content: String,
    end_content: Option<String>,
    txns: Vec<Transaction>,
}

#[derive(Deserialize)]
struct Transaction {
    patches: Vec<Patch>,
}

impl Edits {
    pub fn read(path: &Path) -> Result<Self> {
        let file = path.display();
        let json = fs::read(path).with_context(|| format!("cannot read {file}"))?;
        ensure!(!json.starts_with(b"\x1f\x8b"), "{file} is compressed; gunzip it first");
        let Recording { start_content: start, end_content: end, txns } =
            serde_json::from_slice(&json)
                .with_context(|| format!("{file} is not an editing trace"))?;
        let patches: Vec<_> = txns.into_iter().flat_map(|txn| txn.patches).collect();
        ensure!(!patches.is_empty(), "{file} has no patches");

        let mut len = start.chars().count();
        for (number, Patch(position, deleted, text)) in (1..).zip(&patches) {
            ensure!(
                *position <= len && *deleted <= len - position,
                "{file}: patch {number} reaches past the end of the text, whose length is {len}"
            );
            len = len - deleted + text.chars().count();
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, start, patches, end })
    }

    /// Someone who mostly types and rubs out, and sometimes moves, cuts or pastes.
    pub fn generated() -> Self {
        let letters: Vec<_> = ('a'..='z').cycle().take(200).chain("      \né".chars()).collect();
        let mut rng = seeded();
        let (mut caret, mut len) = (0_usize, 0);
        let patch = |_| {
            if rng.random_ratio(1, 30) {
                caret = rng.random_range(..=len);
            }
            let (deleted, typed) = match rng.random_range(0..200) {
                0 => (0, rng.random_range(2..200)),
                1 if caret > 0 => (caret.min(rng.random_range(2..200)), 0),
                2..30 if caret > 0 => (1, 0),
                _ => (0, 1),
            };
            let position = caret - deleted;
            (caret, len) = (position + typed, len - deleted + typed);
            let text = (0..typed).map(|_| letters[rng.random_range(..letters.len())]);
            Patch(position, deleted, text.collect())
        };
        let patches = (0..100_000).map(patch).collect();
        Self { name: "generated edits".into(), start: String::new(), patches, end: None }
    }
}
