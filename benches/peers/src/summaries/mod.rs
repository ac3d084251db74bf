//! Trees that keep a summary of each subtree.

mod contender;
mod first_fit;
mod intervals;
#[cfg(linux_tree)]
mod linux;
mod rank;
mod rope;
mod script;

use anyhow::Result;

use crate::run::Run;

const LINUX: &str = "Linux";

pub fn group(run: &mut Run) -> Result<()> {
    intervals::group(run)?;
    first_fit::group(run)?;
    rank::group(run)?;
    rope::group(run)
}

pub fn growth(run: &mut Run) -> Result<()> {
    intervals::growth(run)?;
    rank::growth(run)
}
