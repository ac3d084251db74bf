//! What a kernel does with its timers: pop the earliest and push it back later, or cancel one and
//! set it again. Our trees race here too, as queues.

mod binary;
mod cancelling;
mod contender;
mod delays;
mod field;
#[cfg(linux_tree)]
mod linux;
mod ours;
mod overall;
mod popping;
mod red_black;
mod resets;

use anyhow::Result;

pub use self::popping::growth;
use crate::run::Run;

pub fn group(run: &mut Run) -> Result<()> {
    for contest in &cancelling::TIMEOUTS {
        contest.race(run)?;
    }
    overall::summarise(run, |run| {
        popping::race(run)?;
        cancelling::OVERALL.iter().try_for_each(|contest| contest.race(run))
    })
}
