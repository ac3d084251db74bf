//! Allocators, on the traces of real programs and on generated ones.

mod allocators;
mod generated;
mod replay;

use std::alloc::System;

use anyhow::{Context, Result};
use splaylink::heap::Heap;

use self::allocators::{Cached, Dlmalloc, LinkedList, Rlsf, Talc};
use self::replay::{Replay, arena, each_call, replay, smallest_region};
use crate::comparison::Comparison;
use crate::growth::{Growth, Sample, Scale};
use crate::race::Race;
use crate::run::{Heading, Run, print};
use crate::table::{markdown, verdict};
use crate::trace::Trace;

type Entrant = (&'static str, Replay);

const OURS: Entrant = ("Heap", replay::<Heap>);
const CACHED: Entrant = ("Cache", replay::<Cached>);
const DLMALLOC: Entrant = ("dlmalloc", replay::<Dlmalloc>);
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

fn heading(field: &[Entrant], align: u16) -> Heading {
    let cached = Comparison::with(&TALC.0).of(CACHED.0);
    Heading {
        title: if align == 8 { "Heap".into() } else { format!("Heap at alignment {align}") },
        note: format!(
            "Nanoseconds for an event, at alignment {align}. Only the system allocator is thread-safe."
        ),
        columns: names(field),
        comparisons: vec![
            Comparison::with(&TALC.0).mean_at_most(1.00).charted(),
            Comparison::with(&RLSF.0).charted(),
            Comparison::with(&DLMALLOC.0),
            Comparison::with(&SYSTEM.0),
            if align == 16 { cached.mean_at_most(0.85) } else { cached },
        ],
    }
}

fn arena_use(rows: &[Vec<String>], field: &[Entrant], title: &str) -> String {
    let header: Vec<_> = [&["Trace"][..], &names(field), &["Better than talc and rlsf"]]
        .concat()
        .into_iter()
        .map(String::from)
        .collect();
    format!(
        "## {title}: arena use\n\n\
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
    on_traces(run, 8)?;
    on_traces(run, 16)?;
    on_random_actions(run)?;
    slowest_calls(run)
}

fn on_traces(run: &mut Run, align: u16) -> Result<()> {
    const FIELD: [Entrant; 7] = [OURS, CACHED, TALC, RLSF, DLMALLOC, SYSTEM, LINKED_LIST];
    const IN_A_REGION: [Entrant; 6] = [OURS, TALC, RLSF, DLMALLOC, LINKED_LIST, CACHED];

    let mut uses = Vec::new();
    let table = run.measure(heading(&FIELD, align), traces(run), |trace| {
        let trace = trace.aligned(align);
        let mut arena = roomy_arena(&trace)?;
        // The linked list can be a hundred times slower than the rest, so it gets few rounds.
        let linked_list = times(&[OURS, LINKED_LIST], &trace, &mut arena, 3)?[1];
        let mut nanos = times(&FIELD[..6], &trace, &mut arena, 101)?;
        nanos.push(linked_list);

        let regions = IN_A_REGION.map(|(_, replay)| smallest_region(replay, &trace, &mut arena));
        let peak = trace.peak_live_bytes() as f64;
        let mut row = vec![trace.name];
        row.extend(regions.map(|len| format!("{:.2}%", 100.0 * peak / len as f64)));
        row.push(verdict(regions[0] < regions[1].min(regions[2])).into());
        uses.push(row);
        Ok(nanos)
    })?;
    let uses = (!uses.is_empty()).then(|| arena_use(&uses, &IN_A_REGION, &table.title));
    run.report(table)?;
    uses.map_or(Ok(()), print)
}

fn on_random_actions(run: &mut Run) -> Result<()> {
    const FIELD: [Entrant; 6] = [OURS, CACHED, TALC, RLSF, DLMALLOC, SYSTEM];
    let heading = Heading {
        title: "Heap on random actions".into(),
        note: "Nanoseconds to allocate, free or resize, by the largest size and about how many blocks \
               are live. A quarter of the blocks are aligned to 16, 32 or 64."
            .into(),
        columns: names(&FIELD),
        comparisons: vec![
            Comparison::with(&TALC.0).mean_at_most(1.30),
            Comparison::with(&RLSF.0),
            Comparison::with(&DLMALLOC.0),
            Comparison::with(&SYSTEM.0),
        ],
    };
    let cells = [200, 3_000, 30_000].into_iter().flat_map(|largest| {
        [100, 1_000, 10_000]
            .map(|live| (format!("random {largest} B, {live} live"), (largest, live)))
    });
    let table = run.measure(heading, cells, |(largest, live)| {
        let trace = generated::random_actions(String::new(), largest, live)?;
        times(&FIELD, &trace, &mut roomy_arena(&trace)?, 21)
    })?;
    run.report(table)
}

fn slowest_calls(run: &mut Run) -> Result<()> {
    let holes = generated::holes()?;
    let mut rows = Vec::new();
    for (name, trace) in traces(run).into_iter().chain([(holes.name.clone(), holes)]) {
        let row = run.cell("Heap: slowest call", &name, || {
            let mut arena = roomy_arena(&trace)?;
            let mut row = vec![trace.name.clone()];
            for each_call in [each_call::<Heap>, each_call::<Talc>, each_call::<Rlsf>] {
                let times =
                    each_call(&trace, &mut arena).context("an allocator ran out of memory")?;
                let [median, slowest] =
                    [times.len() / 2, times.len() - 1].map(|nth| times.get(nth));
                let (median, slowest) = median.zip(slowest).context("the trace has no calls")?;
                row.push(format!("{median:.0} / {slowest:.0}"));
            }
            Ok(row)
        })?;
        rows.extend(row);
    }
    if rows.is_empty() {
        return Ok(());
    }
    let header = ["Trace", OURS.0, TALC.0, RLSF.0].map(String::from);
    print(format_args!(
        "## Heap: slowest call\n\n\
         Nanoseconds for the median and the slowest call to allocate or free, at alignment 8. Each call's \
         time is its least in 15 replays, less that of reading the clock.\n\n{}",
        markdown(&header, &rows)
    ))
}

fn traces(run: &Run) -> Vec<(String, Trace)> {
    run.traces.iter().map(|trace| (trace.name.clone(), trace.clone())).collect()
}

pub fn growth(run: &mut Run) -> Result<()> {
    const FIELD: [Entrant; 3] = [OURS, CACHED, TALC];
    let scale = Scale {
        sizes: [1, 10],
        names: ["one copy", "ten interleaved"],
        memory: "bytes of the smallest region for each live byte at the peak",
    };
    Growth { heading: heading(&FIELD, 8), scale }.race(run, traces(run), |trace, copies| {
        let trace = trace.interleaved(copies as u32);
        let mut arena = roomy_arena(&trace)?;
        let times = times(&FIELD, &trace, &mut arena, 21)?;
        let region = smallest_region(OURS.1, &trace, &mut arena);
        Ok(Sample { times, memory: region as f64 / trace.peak_live_bytes() as f64 })
    })
}
