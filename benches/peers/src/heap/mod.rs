//! Allocators, on the traces of real programs.

mod allocators;
mod replay;

use std::alloc::System;

use anyhow::{Context, Result};
use splaylink::heap::Heap;

use self::allocators::{LinkedList, Rlsf, Talc};
use self::replay::{Replay, arena, replay, smallest_region};
use crate::growth::{Growth, Sample, Scale};
use crate::race::Race;
use crate::run::{Heading, Run, print};
use crate::table::{Comparison, markdown, verdict};
use crate::trace::Trace;

type Entrant = (&'static str, Replay);

const OURS: Entrant = ("Heap", replay::<Heap>);
const TALC: Entrant = ("talc", replay::<Talc>);
const RLSF: Entrant = ("rlsf", replay::<Rlsf>);
const SYSTEM: Entrant = ("system", replay::<System>);
const LINKED_LIST: Entrant = ("linked_list_allocator", replay::<LinkedList>);

fn names(field: &[Entrant]) -> Vec<&'static str> {
    field.iter().map(|&(name, _)| name).collect()
}

/// Room to spare for any of the allocators, even if each block is a single byte.
fn roomy_arena(trace: &Trace) -> Result<Vec<u8>> {
    arena(3 * trace.peak_live_bytes() + 64 * trace.slots() + (64 << 10))
}

/// Nanoseconds for an event. Everyone uses the same arena, so the same physical pages.
fn times(field: &[Entrant], trace: &Trace, arena: &mut [u8], rounds: usize) -> Result<Vec<f64>> {
    let mut race = Race::new(names(field));
    for _ in 0..=rounds {
        race.round(|index| {
            let (name, replay) = field[index];
            replay(trace, arena)
                .with_context(|| format!("{name} ran out of memory in {} bytes", arena.len()))
        })?;
    }
    Ok(race.medians(rounds))
}

fn heading(field: &[Entrant]) -> Heading {
    Heading {
        title: "Heap".into(),
        note: "Nanoseconds for an event, at alignment 8. Only the system allocator is thread-safe."
            .into(),
        columns: names(field),
        comparisons: vec![
            Comparison::with(&TALC.0).mean_at_most(1.00).charted(),
            Comparison::with(&RLSF.0).charted(),
            Comparison::with(&SYSTEM.0),
        ],
    }
}

fn arena_use(rows: &[Vec<String>], field: &[Entrant]) -> String {
    let header: Vec<_> = [&["Trace"][..], &names(field), &["Better than talc and rlsf"]]
        .concat()
        .into_iter()
        .map(String::from)
        .collect();
    format!(
        "## Heap: arena use\n\n\
         Peak live bytes divided by the smallest single region that completes the trace; more is better. \
         The allocator's own struct is outside the region: {} bytes for `Heap`, {} for `talc`, {} for `rlsf` \
         and {} for `linked_list_allocator`.\n\n{}",
        size_of::<Heap>(),
        size_of::<Talc>(),
        size_of::<Rlsf>(),
        size_of::<LinkedList>(),
        markdown(&header, rows),
    )
}

pub fn group(run: &mut Run) -> Result<()> {
    const FIELD: [Entrant; 5] = [OURS, TALC, RLSF, SYSTEM, LINKED_LIST];
    const IN_A_REGION: [Entrant; 4] = [OURS, TALC, RLSF, LINKED_LIST];

    let mut uses = Vec::new();
    let table = run.measure(heading(&FIELD), traces(run), |trace| {
        let mut arena = roomy_arena(&trace)?;
        // The linked list can be a hundred times slower than the rest, so it gets few rounds.
        let linked_list = times(&[OURS, LINKED_LIST], &trace, &mut arena, 3)?[1];
        let mut nanos = times(&FIELD[..4], &trace, &mut arena, 101)?;
        nanos.push(linked_list);

        let regions = IN_A_REGION.map(|(_, replay)| smallest_region(replay, &trace, &mut arena));
        let peak = trace.peak_live_bytes() as f64;
        let mut row = vec![trace.name];
        row.extend(regions.map(|len| format!("{:.2}%", 100.0 * peak / len as f64)));
        row.push(verdict(regions[0] < regions[1].min(regions[2])).into());
        uses.push(row);
        Ok(nanos)
    })?;
    run.report(table)?;
    if uses.is_empty() { Ok(()) } else { print(arena_use(&uses, &IN_A_REGION)) }
}

fn traces(run: &Run) -> Vec<(String, Trace)> {
    run.traces.iter().map(|trace| (trace.name.clone(), trace.clone())).collect()
}

pub fn growth(run: &mut Run) -> Result<()> {
    const FIELD: [Entrant; 2] = [OURS, TALC];
    let scale = Scale {
        sizes: [1, 10],
        names: ["one copy", "ten interleaved"],
        memory: "bytes of the smallest region for each live byte at the peak",
    };
    Growth { heading: heading(&FIELD), scale }.race(run, traces(run), |trace, copies| {
        let trace = trace.interleaved(copies as u32);
        let mut arena = roomy_arena(&trace)?;
        let times = times(&FIELD, &trace, &mut arena, 21)?;
        let region = smallest_region(OURS.1, &trace, &mut arena);
        Ok(Sample { times, memory: region as f64 / trace.peak_live_bytes() as f64 })
    })
}
