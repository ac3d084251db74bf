//! Stray writes over a heap's blocks, which its check must survive.

use arbitrary::{Result, Unstructured};
use splaylink::heap::Damage;

use super::model::WORD;
use super::shadow::Shadow;

/// What the heap says while words of its blocks are overwritten. They are then put back.
pub fn damage_after(shadow: &Shadow, writes: &[(usize, usize)]) -> Result<(), Damage> {
    let pointer = |address| shadow.arena.at(0).with_addr(address);
    let word = |address: usize| pointer(address).cast::<*mut u8>();
    let arena = shadow.arena.at(0).addr()..shadow.arena.at(shadow.arena.len()).addr();
    assert!(writes.iter().all(|(at, _)| arena.contains(at) && at.is_multiple_of(WORD)));
    // SAFETY: each word is in the arena. Meanwhile the heap is only checked and walked.
    unsafe {
        let old: Vec<_> =
            writes.iter().map(|&(at, value)| word(at).replace(pointer(value))).collect();
        let outcome = shadow.heap.check();
        assert!(shadow.heap.blocks().all(|block| arena.contains(&(block.address + block.size))));
        writes.iter().zip(old).rev().for_each(|(&(at, _), old)| word(at).write(old));
        outcome
    }
}

pub fn word_at(shadow: &Shadow, address: usize) -> usize {
    // SAFETY: every caller passes a word of the arena, which was filled when it was made.
    unsafe { shadow.arena.at(0).with_addr(address).cast::<*mut u8>().read() }.addr()
}

/// Makes a few writes near the ends of blocks, with values that are often nearly right.
pub fn run(shadow: &Shadow, input: &mut Unstructured<'_>) -> Result<()> {
    let blocks: Vec<_> = shadow.heap.blocks().collect();
    if blocks.is_empty() {
        return Ok(());
    }
    let place = |input: &mut Unstructured<'_>| {
        let block = input.choose(&blocks)?;
        let (start, end) = (block.address, block.address + block.size);
        let words = [start - WORD, start, start + WORD, start + 2 * WORD, end - WORD, end];
        Ok(end.min(*input.choose(&words)?))
    };
    let write = |input: &mut Unstructured<'_>| {
        let at = place(input)?;
        let value = match input.int_in_range(0..=5)? {
            0 => input.arbitrary()?,
            1 => *input.choose(&[0, usize::MAX])?,
            2 => word_at(shadow, at) ^ 1 << input.int_in_range(0..=usize::BITS - 1)?,
            3 => word_at(shadow, place(input)?),
            _ => place(input)? + input.int_in_range(0..=3)?,
        };
        Ok((at, value))
    };
    let writes =
        (0..input.int_in_range(1..=4)?).map(|_| write(input)).collect::<Result<Vec<_>>>()?;
    let _ = damage_after(shadow, &writes);
    Ok(())
}
