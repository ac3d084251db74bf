//! Makes up a trace, for a run that is given none.

use crate::trace::{Patch, Trace, Transaction};

const LINES: [&str; 3] = [
    "A rope keeps its text in chunks, and counts the characters under each node.\n",
    "A character may take one byte or four: e, é, 縄, 🪢.\n",
    "These lines were typed last to first, in the middle of a draft that is now gone.\n",
];

/// Someone types `LINES` inside a long draft, corrects some slips, and deletes the draft.
pub fn trace() -> Trace {
    let draft = "Words to be thrown away. ".repeat(4000);
    let half = draft.chars().count() / 2;
    let mut patches = Vec::new();
    for line in LINES.iter().rev() {
        for (position, key) in (half..).zip(line.chars()) {
            let slips = position % 7 == 0;
            if slips {
                patches.push(Patch(position, 0, "#".to_owned()));
            }
            patches.push(Patch(position, usize::from(slips), key.to_string()));
        }
    }
    patches.push(Patch(0, half, String::new()));
    patches.push(Patch(LINES.concat().chars().count(), half, String::new()));
    Trace { start_content: draft, txns: vec![Transaction { patches }] }
}
