//! Reads bytes as operations on a heap, and checks each against a shadow map of the arena.

pub mod arena;
pub mod interrupts;
pub mod model;
pub mod pages;
pub mod shadow;
pub mod stray;
pub mod supplied;

use std::alloc::Layout;

use arbitrary::{Result, Unstructured};

use model::{LARGE, SMALLEST, WORD};
use shadow::Shadow;

const ARENA: usize = if cfg!(miri) { 1 << 13 } else { 1 << 17 };

/// Panics if the heap gives a wrong answer. Any bytes are a valid input.
pub fn run(data: &[u8]) {
    let mut input = Unstructured::new(data);
    let mut shadow = Shadow::new(ARENA);
    let mut outcome = add_region(&mut shadow, &mut input);
    while outcome.is_ok() && !input.is_empty() {
        outcome = step(&mut shadow, &mut input);
        shadow.verify();
    }
    shadow.finish();
}

fn step(shadow: &mut Shadow, input: &mut Unstructured<'_>) -> Result<()> {
    match input.int_in_range(0..=63)? {
        0..=27 => allocate(shadow, input)?,
        28 => stray::run(shadow, input)?,
        29..=36 => block(shadow, input)?.into_iter().for_each(|block| shadow.free(block)),
        37..=44 => {
            if let Some(block) = block(shadow, input)? {
                shadow.deallocate(block);
            }
        }
        45..=55 => {
            if let Some(block) = block(shadow, input)? {
                shadow.reallocate(block, size(shadow, input)?);
            }
        }
        56 => {
            // Every other block of a run, which leaves many free blocks that cannot merge.
            let run = shadow.blocks().skip(input.int_in_range(0..=63)?).step_by(2).take(16);
            run.collect::<Vec<_>>().into_iter().for_each(|block| shadow.deallocate(block));
        }
        57 => shadow.fill = input.arbitrary()?,
        58 => block(shadow, input)?.into_iter().for_each(|block| shadow.use_fully(block)),
        59 => shadow.verify_stats(),
        60..=61 => resize_region(shadow, input)?,
        62 => shadow.move_heap(),
        _ => add_region(shadow, input)?,
    }
    Ok(())
}

fn allocate(shadow: &mut Shadow, input: &mut Unstructured<'_>) -> Result<()> {
    let shift = match input.int_in_range(0..=15)? {
        0..=10 => input.int_in_range(0..=3)?,
        11..=14 => input.int_in_range(4..=9)?,
        _ => input.int_in_range(0..=usize::BITS - 1)?,
    };
    let align = 1 << shift;
    let size = size(shadow, input)?.min(isize::MAX.unsigned_abs() - (align - 1));
    shadow.allocate(Layout::from_size_align(size, align).unwrap());
    Ok(())
}

/// A size to ask for. Most are near a boundary or equal to another, since those find the faults.
fn size(shadow: &Shadow, input: &mut Unstructured<'_>) -> Result<usize> {
    Ok(match input.int_in_range(0..=15)? {
        0..=3 => input.int_in_range(0..=80)?,
        4..=5 => input.int_in_range(0..=LARGE)?,
        6..=8 => LARGE - 4 * WORD + input.int_in_range(0..=8 * WORD)?,
        9..=10 => LARGE + 64 * input.int_in_range(0..=7)?,
        11 => input.int_in_range(0..=ARENA / 16)?,
        12..=14 => {
            let free = &shadow.model.free;
            let nth = input.int_in_range(0..=free.len())?;
            let near = free.values().nth(nth).copied().unwrap_or(shadow.model.largest());
            near.saturating_sub(input.int_in_range(0..=2 * SMALLEST)?)
        }
        _ => {
            let limit = usize::MAX >> input.int_in_range(0..=2)?;
            limit - input.int_in_range(0..=64)?
        }
    })
}

fn block(shadow: &Shadow, input: &mut Unstructured<'_>) -> Result<Option<usize>> {
    let nth = input.int_in_range(0..=shadow.blocks().len().saturating_sub(1))?;
    Ok(shadow.blocks().nth(nth))
}

/// Adds a region at either end of a gap between regions. It often touches its neighbour.
fn add_region(shadow: &mut Shadow, input: &mut Unstructured<'_>) -> Result<()> {
    let regions = shadow.regions();
    let nth = input.int_in_range(0..=regions.len())?;
    let low = regions[..nth].last().map_or(0, |region| region.end);
    let high = regions.get(nth).map_or(ARENA, |region| region.start);
    let margin = if input.arbitrary()? { input.int_in_range(1..=17)? } else { 0 };
    let most = if input.ratio(1, 4)? { 160 } else { ARENA / 3 };
    let Some(room) = (high - low).checked_sub(margin) else { return Ok(()) };
    let len = input.int_in_range(0..=most.min(room))?;
    let start = if input.arbitrary()? { low + margin } else { high - margin - len };
    // The shadow has checked a refusal too.
    let _ = shadow.add_region(start..start + len);
    Ok(())
}

/// Extends or truncates a region, often by a few bytes, or up to its neighbour.
fn resize_region(shadow: &mut Shadow, input: &mut Unstructured<'_>) -> Result<()> {
    let regions = shadow.regions();
    let Ok(nth) = input.choose_index(regions.len()) else { return add_region(shadow, input) };
    let (start, len) = (regions[nth].start, regions[nth].len());
    let reach = regions.get(nth + 1).map_or(ARENA, |next| next.start) - start;
    let near = *input.choose(&[0, 0, len, len, reach, len.midpoint(reach), len / 2])?;
    let target = (near + input.int_in_range(0..=80)?).saturating_sub(40).min(ARENA - start);
    match input.int_in_range(0..=15)? {
        0 => _ = shadow.extend_region(nth, usize::MAX - target),
        1..=8 => _ = shadow.extend_region(nth, target),
        _ => _ = shadow.truncate_region(nth, target),
    }
    Ok(())
}
