//! Bad frees and stray writes, and what `check` says of them.

use std::error::Error;
use std::ptr::{self, NonNull};

use splaylink::heap::{CheckError, Heap};

use crate::kit::model::{LARGE, WORD};
use crate::kit::shadow::Shadow;
use crate::kit::stray::{damage_after, word_at};
use crate::rig::{bytes, row};

fn pointer(shadow: &Shadow, address: usize) -> NonNull<u8> {
    NonNull::new(shadow.arena.at(0).with_addr(address)).unwrap()
}

fn snapshot(shadow: &Shadow) -> Vec<u8> {
    // SAFETY: the arena was filled when it was made, and nothing writes to it during the copy.
    unsafe { &*ptr::slice_from_raw_parts(shadow.arena.at(0), shadow.arena.len()) }.to_vec()
}

/// Frees and resizes an address that is no live block, each in a heap of its own from `scene`.
fn assert_is_caught(scene: impl Fn() -> (Shadow, usize)) {
    for resize in [false, true] {
        let (mut shadow, address) = scene();
        shadow.verify();
        let (bad, before) = (pointer(&shadow, address), snapshot(&shadow));
        // SAFETY: the heap documents that it defends itself against this pointer.
        unsafe {
            assert_eq!(shadow.heap.usable_size(bad), 0);
            if resize {
                assert_eq!(shadow.heap.reallocate(bad, bytes(8), 16), None);
            } else {
                shadow.heap.deallocate(bad, bytes(8));
            }
        }
        assert!(snapshot(&shadow) == before, "the arena changed");
        let damage = shadow.heap.check().unwrap_err();
        assert_eq!((damage.kind, damage.address), (CheckError::BadFree, Some(address)));
        assert!(damage.to_string().ends_with(&format!("heap, at {bad:p}")), "{damage}");

        // The heap goes on working, and does not forget.
        shadow.verify_stats();
        shadow.allocate(bytes(40));
        shadow.blocks().collect::<Vec<_>>().into_iter().for_each(|block| shadow.deallocate(block));
        shadow.verify_stats();
        assert_eq!(shadow.heap.check().map_err(|it| it.kind), Err(CheckError::BadFree));
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_second_free_changes_nothing_and_is_reported_however_the_block_has_merged() {
    let orders: [&[usize]; 8] =
        [&[1], &[0, 1], &[1, 0], &[1, 2], &[2, 1], &[0, 2, 1], &[1, 0, 2], &[2, 1, 0]];
    for size in [4 * WORD, LARGE] {
        for order in orders {
            assert_is_caught(|| {
                let mut shadow = Shadow::with_region(4096);
                let blocks = row(&mut shadow, [size; 4]);
                order.iter().for_each(|&nth| shadow.deallocate(blocks[nth]));
                (shadow, blocks[1])
            });
        }
    }
}

/// No block is given the freed bytes, but the free block around them starts a little earlier.
#[test]
fn a_second_free_is_reported_after_the_block_before_it_has_shrunk() {
    for cut in [8, 16, 24, 32] {
        assert_is_caught(|| {
            let mut shadow = Shadow::with_region(1024);
            let [before, block, _] = row(&mut shadow, [64; 3]);
            shadow.deallocate(block);
            shadow.reallocate(before, 64 - WORD - cut);
            (shadow, block)
        });
    }
}

#[test]
fn freeing_the_old_place_of_a_block_that_moved_is_reported() {
    assert_is_caught(|| {
        let mut shadow = Shadow::with_region(1024);
        let [block, _] = row(&mut shadow, [64, 64]);
        assert_ne!(shadow.reallocate(block, 200).unwrap(), block);
        (shadow, block)
    });
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn freeing_a_pointer_outside_every_region_changes_nothing_and_is_reported() {
    for regions in 0..=2 {
        let scene = || {
            let mut shadow = Shadow::new(4096);
            for start in [1024, 2560].into_iter().take(regions) {
                shadow.add_region(start..start + 1024).unwrap();
                row(&mut shadow, [512]);
            }
            shadow
        };
        for offset in [0, 1016, 1023, 2048, 2049, 2056, 2552, 3584, 4088] {
            assert_is_caught(|| {
                let shadow = scene();
                let address = shadow.arena.at(offset).addr();
                (shadow, address)
            });
        }
        for address in [1, WORD, 2 * WORD, usize::MAX] {
            assert_is_caught(|| (scene(), address));
        }
    }
}

/// What `check` says while the word at `address` is changed.
fn check_with(
    shadow: &Shadow,
    address: usize,
    change: impl FnOnce(*mut u8) -> *mut u8,
) -> Result<(), CheckError> {
    assert_eq!(shadow.heap.check(), Ok(()));
    let value = change(ptr::without_provenance_mut(word_at(shadow, address))).addr();
    damage_after(shadow, &[(address, value)]).map_err(|damage| damage.kind)
}

/// A full region of blocks of one size. Those at 1, 3 and 5 are free, and large ones are in a tree.
fn striped(size: usize) -> (Shadow, [usize; 8]) {
    let mut shadow = Shadow::with_region(8192);
    let blocks = row(&mut shadow, [size; 8]);
    let rest = shadow.model.largest();
    let [last] = row(&mut shadow, [rest]);
    [1, 3, 5].into_iter().for_each(|nth| shadow.deallocate(blocks[nth]));
    // The newest large block is in no tree, so a newer one comes and goes.
    shadow.deallocate(last);
    row(&mut shadow, [rest]);
    (shadow, blocks)
}

#[test]
fn a_write_past_the_end_of_a_block_is_reported() {
    for size in [64, LARGE] {
        let (shadow, blocks) = striped(size);
        let end_of_region = blocks[0] + shadow.model.capacity;
        for next in [blocks[0], blocks[1], blocks[2], blocks[7], end_of_region] {
            // Zeros are what the end of a region may hold anyway.
            let zeros = (next != end_of_region).then_some(0);
            for junk in [usize::MAX, usize::MAX / 0xFF * 0x40, 8].into_iter().chain(zeros) {
                let outcome =
                    check_with(&shadow, next - WORD, |_| ptr::without_provenance_mut(junk));
                assert_eq!(outcome, Err(CheckError::Block), "{junk:#x}");
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_flipped_bit_in_a_header_or_a_footer_is_reported() {
    for size in [64, LARGE] {
        let (shadow, blocks) = striped(size);
        let (free, footer) = (blocks[3] - WORD, blocks[4] - 2 * WORD);
        let last = blocks[0] + shadow.model.capacity - WORD;
        for address in [free, footer, blocks[4] - WORD, blocks[7] - WORD, last] {
            let flip = |bit: u32| {
                check_with(&shadow, address, |word| word.map_addr(|n| n ^ (1_usize << bit)))
            };
            let missed = (0..usize::BITS).filter(|&bit| flip(bit).is_ok()).count();
            assert_eq!(missed, 0);
        }
    }
}

/// Free blocks of three sizes between live ones, so that there are lists and trees of some depth.
fn riddled() -> (Shadow, Vec<(usize, usize)>) {
    let mut shadow = Shadow::with_region(1 << 14);
    let sizes = [64, LARGE, LARGE + 8].into_iter().cycle().take(if cfg!(miri) { 6 } else { 21 });
    let holes: Vec<_> = sizes.map(|size| (row(&mut shadow, [size, 40])[0], size)).collect();
    holes.iter().for_each(|&(hole, _)| shadow.deallocate(hole));
    // The rest of the region becomes the newest large block, so all of those are in a tree.
    row(&mut shadow, [2 * LARGE]);
    (shadow, holes)
}

#[test]
fn any_value_in_any_word_that_a_free_block_uses_is_reported_with_its_place() {
    let (shadow, holes) = riddled();
    let (mut rng, start) = (fastrand::Rng::with_seed(1), shadow.arena.at(0).addr());
    for &(hole, size) in &holes {
        let links = (0..if size < LARGE { 2 } else { 3 }).map(|nth| hole + nth * WORD);
        for at in links.chain([hole - WORD, hole + size - 2 * WORD]) {
            let (old, is_link) = (word_at(&shadow, at), (hole..hole + 3 * WORD).contains(&at));
            let mut values = vec![0, usize::MAX, rng.usize(..), start, start + (1 << 14) + 56];
            values.extend((0..usize::BITS).map(|bit| old ^ 1 << bit));
            values.extend(holes.iter().flat_map(|&(other, _)| [other, other - WORD, other + 8]));
            for value in values.into_iter().step_by(if cfg!(miri) { 41 } else { 1 }) {
                let Err(damage) = damage_after(&shadow, &[(at, value)]) else {
                    // Two equal tags are another way to write that a node is level.
                    assert!(value == old || is_link && value ^ old < 4, "{value:#x} for {old:#x}");
                    continue;
                };
                // A link that is cleared or leads to another free block is noticed at its other end.
                let is_at =
                    |address: usize, block| (block..=block + WORD).contains(&(address + WORD));
                let is_plausible =
                    |it: usize| it < 4 || holes.iter().any(|&(other, _)| is_at(it & !3, other));
                let place = damage.address.unwrap();
                match is_link {
                    true => assert!(
                        place == hole || is_plausible(value) && is_plausible(place),
                        "{damage}"
                    ),
                    false => assert!(
                        place == at || place == hole + size - WORD && value == old + 1,
                        "{damage}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_block_that_the_lists_have_lost_is_named() {
    let (shadow, holes) = riddled();
    // The newest small block leads to the one before, and that to the first.
    let small: Vec<_> = holes.iter().filter(|(_, size)| *size < LARGE).collect();
    let damage = damage_after(&shadow, &[(small[1].0, 0)]).unwrap_err();
    assert_eq!((damage.kind, damage.address), (CheckError::FreeList, Some(small[0].0)));
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn any_byte_just_past_a_block_is_reported() {
    let mut shadow = Shadow::with_region(1024);
    let [_, next, _] = row(&mut shadow, [32, 32, 100_usize.next_multiple_of(8)]);
    let old = word_at(&shadow, next - WORD);
    for change in 1..=255 {
        let mut bytes = old.to_ne_bytes();
        bytes[0] ^= change;
        let outcome = damage_after(&shadow, &[(next - WORD, usize::from_ne_bytes(bytes))]);
        // One value makes the next block end exactly where the one after it does.
        assert_eq!(outcome.is_ok(), usize::from_ne_bytes(bytes) == old + 104, "{change}");
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn the_check_returns_after_any_number_of_stray_writes() {
    let (shadow, holes) = riddled();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut reported = 0;
    for count in (1..=20).cycle().take(20_000) {
        let mut word = || holes[rng.usize(..holes.len())].0 - WORD + rng.usize(..4) * WORD;
        let writes: Vec<_> = (0..count)
            .map(|nth| (word(), if nth % 2 == 0 { word_at(&shadow, word()) } else { word() }))
            .collect();
        reported += usize::from(damage_after(&shadow, &writes).is_err());
    }
    assert!(reported > 19_000, "{reported}");
}

#[test]
fn a_header_that_swallows_the_free_block_after_it_is_reported() {
    for size in [64, LARGE] {
        let (shadow, blocks) = striped(size);
        // The block now ends where another does, so every later header is still in its place.
        let outcome = check_with(&shadow, blocks[2] - WORD, |word| word.wrapping_add(2 * size));
        assert_eq!(outcome, Err(CheckError::Block));
    }
}

#[test]
fn clearing_any_link_in_a_free_block_is_reported() {
    for (size, words) in [(64, 2), (LARGE, 3)] {
        let (shadow, blocks) = striped(size);
        let mut links = 0;
        for address in (0..words).flat_map(|word| [1, 3, 5].map(|nth| blocks[nth] + word * WORD)) {
            let mut old = 0;
            let outcome = check_with(&shadow, address, |word| {
                old = word.addr();
                ptr::null_mut()
            });
            assert_eq!(outcome, if old != 0 { Err(CheckError::FreeList) } else { Ok(()) });
            // An empty child is a small number, and not 0.
            links += usize::from(old >= 8);
        }
        assert_eq!(links, 4, "three blocks are joined by two links each way");
    }
}

/// One free block grows and another shrinks, each at the cost of the allocated block after it. The
/// headers, the footers and the totals all still agree, so only the lists are wrong.
#[test]
fn a_free_block_filed_under_the_wrong_size_is_reported() {
    for (size, shift) in [(64, 8), (LARGE, 8), (LARGE, -8), (LARGE + 64, 8), (LARGE + 64, -32)] {
        let (shadow, blocks) = striped(size);
        let word = |address| pointer(&shadow, address).cast::<usize>();
        // SAFETY: every word is in the arena, and the heap is only checked afterwards.
        unsafe {
            for (free, shift) in [(blocks[1], shift), (blocks[3], -shift)] {
                let new_size = size.strict_add_signed(shift);
                let (header, next) = (word(free - WORD).read(), word(free + size - WORD).read());
                word(free - WORD).write(header - size + new_size);
                word(free + new_size - 2 * WORD).write(new_size);
                word(free + new_size - WORD).write(next + size - new_size);
            }
        }
        assert_eq!(
            shadow.heap.check().map_err(|it| it.kind),
            Err(CheckError::FreeList),
            "{size} {shift}"
        );
    }
}

#[test]
fn a_block_of_another_heap_is_not_taken() {
    let mut owner = Shadow::with_region(256);
    let [block] = row(&mut owner, [64]);
    let mut stranger = Heap::new();
    // SAFETY: the heap documents that it defends itself against a pointer outside its regions.
    unsafe { stranger.deallocate(pointer(&owner, block), bytes(64 - WORD)) };
    assert_eq!(stranger.check().map_err(|it| it.kind), Err(CheckError::BadFree));
    owner.finish();
}

#[test]
fn each_corruption_names_its_cause() {
    use CheckError::{BadFree, Block, FreeList};
    for (error, cause) in [(BadFree, "freed twice"), (Block, "header"), (FreeList, "links")] {
        assert!((&error as &dyn Error).to_string().contains(cause), "{error}");
    }
}
