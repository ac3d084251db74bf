//! Ropes, replaying editing traces.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use anyhow::{Result, ensure};
use jumprope::{JumpRope, JumpRopeBuf};

use crate::comparison::Comparison;
use crate::edits::{Edits, Patch};
use crate::examples::rope::rope as example;
use crate::race::{Lap, Race, lap};
use crate::run::{Heading, Run};

trait Text: ToString {
    fn empty() -> Self;
    fn edit(&mut self, position: usize, deleted: usize, text: &str);

    /// Applies any edit that was put off.
    fn flush(&mut self) {}
}

impl Text for example::Rope {
    fn empty() -> Self {
        Self::new()
    }

    fn edit(&mut self, position: usize, deleted: usize, text: &str) {
        self.replace(position, deleted, text).expect("each patch lies within the text");
    }
}

impl Text for ropey::Rope {
    fn empty() -> Self {
        Self::new()
    }

    fn edit(&mut self, position: usize, deleted: usize, text: &str) {
        if deleted > 0 {
            self.remove(position..position + deleted);
        }
        if !text.is_empty() {
            self.insert(position, text);
        }
    }
}

impl Text for JumpRope {
    fn empty() -> Self {
        Self::new()
    }

    fn edit(&mut self, position: usize, deleted: usize, text: &str) {
        self.replace(position..position + deleted, text);
    }
}

impl Text for JumpRopeBuf {
    fn empty() -> Self {
        Self::new()
    }

    fn edit(&mut self, position: usize, deleted: usize, text: &str) {
        if deleted > 0 {
            self.remove(position..position + deleted);
        }
        if !text.is_empty() {
            self.insert(position, text);
        }
    }

    fn flush(&mut self) {
        self.as_mut();
    }
}

/// Only the patches are timed. The checksum is that of the text that they leave.
fn replay<T: Text>(edits: &Edits) -> Result<Lap> {
    let mut rope = T::empty();
    rope.edit(0, 0, &edits.start);
    rope.flush();
    let lap = lap(edits.patches.len(), || {
        for Patch(position, deleted, text) in &edits.patches {
            rope.edit(*position, *deleted, text);
        }
        rope.flush();
        0
    });
    let text = rope.to_string();
    ensure!(
        edits.end.as_ref().is_none_or(|end| *end == text),
        "the patches do not leave the trace's endContent"
    );
    Ok(Lap { checksum: BuildHasherDefault::<DefaultHasher>::new().hash_one(text), ..lap })
}

const NAMES: [&str; 4] = ["Rope", "ropey", "jumprope", "JumpRopeBuf"];

fn measure(edits: Edits) -> Result<Vec<f64>> {
    const WARM_UP: usize = 2;
    const ROUNDS: usize = 21;
    let replays =
        [replay::<example::Rope>, replay::<ropey::Rope>, replay::<JumpRope>, replay::<JumpRopeBuf>];
    let mut race = Race::new(NAMES.to_vec());
    for _ in 0..WARM_UP + ROUNDS {
        race.round(|index| replays[index](&edits))?;
    }
    Ok(race.medians(ROUNDS))
}

pub fn group(run: &mut Run) -> Result<()> {
    let heading = Heading {
        title: "Rope".into(),
        note: "Nanoseconds for an edit. Ours is `examples/rope`. `ropey` also counts lines and UTF-16 \
               units; it is built to know only LF and CRLF. `jumprope` has its faster generator of \
               random numbers. Its `JumpRopeBuf` merges adjacent edits until the text is read, which \
               here is only at the end. One generated character in 200 or so is not ASCII."
            .into(),
        columns: NAMES.to_vec(),
        comparisons: NAMES[1..].iter().map(|peer| Comparison::with(peer).charted()).collect(),
    };
    let traces = if run.edits.is_empty() { vec![Edits::generated()] } else { run.edits.clone() };
    let cells = traces.into_iter().map(|edits| (edits.name.clone(), edits));
    let table = run.measure(heading, cells, measure)?;
    run.report(table)
}
