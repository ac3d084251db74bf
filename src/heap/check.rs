//! Checking a heap's bookkeeping.

use super::bins::{UNSORTED, bin_for, chain};
use super::block::{Block, Chain, MIN};
use super::region::Extent;
use super::sorted::Rank;
use super::{CheckError, Heap};
use crate::ParentLink;
use crate::raw::{Node, Side};

/// Some free blocks: how many, and the sum of their addresses. The count matters where memory starts
/// so low that one address can be the sum of two others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    count: usize,
    addresses: usize,
}

impl Tally {
    fn add(&mut self, block: Block) {
        self.count += 1;
        self.addresses = self.addresses.wrapping_add(block.0.addr().get());
    }
}

/// What a walk over every block found.
#[derive(Default)]
struct Census {
    used: usize,
    binned: Tally,
    sorted: Tally,
}

fn ensure(holds: bool, otherwise: CheckError) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Heap {
    /// Checks every header, list and total. O(n) in the number of blocks; does not splay.
    ///
    /// It finds most writes past the end of a block. It follows the links in free blocks, so a
    /// write to freed memory can still crash it.
    ///
    /// # Errors
    ///
    /// The first fault that it meets. A bad free is reported for as long as the heap lives.
    pub fn check(&self) -> Result<(), CheckError> {
        ensure(!self.misused, CheckError::BadFree)?;
        let mut census = Census::default();
        for extent in self.regions.extents() {
            census.walk(extent)?;
        }
        ensure(census.used == self.used, CheckError::Block)?;
        self.check_bins(census.binned)?;
        self.check_tree(census.sorted)
    }

    fn check_bins(&self, expected: Tally) -> Result<(), CheckError> {
        let mut tally = Tally::default();
        for (bin, &head) in self.free.bins.heads.iter().enumerate() {
            ensure(
                head.is_some() == (self.free.bins.occupied >> bin & 1 == 1),
                CheckError::FreeList,
            )?;
            let (mut at, mut before) = (head, None);
            while let Some(block) = at {
                // SAFETY: the block is Listed, unless a caller has broken its contract.
                let (size, Chain { next, previous }) =
                    unsafe { (block.size(), chain(block).read()) };
                ensure(
                    size >= MIN && bin_for(size) == bin && previous == before,
                    CheckError::FreeList,
                )?;
                tally.add(block);
                (at, before) = (next, at);
            }
        }
        ensure(tally == expected, CheckError::FreeList)
    }

    fn check_tree(&self, expected: Tally) -> Result<(), CheckError> {
        let mut tally = Tally::default();
        // SAFETY: links have parents, `&self` gives Access to read, and the nodes are Listed.
        unsafe {
            let in_order = |a: Node<ParentLink>, b: Node<ParentLink>| {
                Rank::of(Block::of_node(a)) < Rank::of(Block::of_node(b))
            };
            self.free.sorted.tree.check(in_order).map_err(|_| CheckError::FreeList)?;
            let mut span = self.free.sorted.tree.whole_span();
            while let Some(node) = span.next(Side::Left, |_, _| ()) {
                let block = Block::of_node(node);
                let size = block.size();
                ensure(
                    size >= self.free.sorted.floor.max(MIN) && bin_for(size) == UNSORTED,
                    CheckError::FreeList,
                )?;
                tally.add(block);
            }
        }
        ensure(tally == expected, CheckError::FreeList)
    }
}

impl Census {
    fn walk(&mut self, extent: Extent) -> Result<(), CheckError> {
        let (mut block, mut left) = (extent.first, extent.len);
        let mut follows_free = false;
        // SAFETY: each size is checked before it is used, so the walk stays inside the Region.
        unsafe {
            while left > 0 {
                let size = block.size();
                ensure(
                    (MIN..=left).contains(&size) && block.follows_free() == follows_free,
                    CheckError::Block,
                )?;
                let next = block.offset(size);
                if block.is_free() {
                    ensure(!follows_free && next.size_before() == size, CheckError::Block)?;
                    if block.is_sorted() { &mut self.sorted } else { &mut self.binned }.add(block);
                } else {
                    self.used += size;
                }
                (follows_free, block, left) = (block.is_free(), next, left - size);
            }
            ensure(
                block.size() == 0 && !block.is_free() && block.follows_free() == follows_free,
                CheckError::Block,
            )
        }
    }
}

#[cfg(all(test, not(loom), not(miri)))]
mod tests {
    extern crate std;

    use core::alloc::Layout;
    use std::vec;
    use std::vec::Vec;

    use crate::heap::Heap;
    use crate::intrusive::limits::levels;
    use crate::raw::{self, Side, Tree};

    fn height(tree: Tree<crate::ParentLink>) -> usize {
        // SAFETY: the heap's trees have Shape, and nothing else has Access to them.
        let below = |node, side| height(unsafe { raw::child(node, side) });
        tree.map_or(0, |node| 1 + below(node, Side::Left).max(below(node, Side::Right)))
    }

    #[test]
    fn regions_and_frees_in_order_leave_both_trees_shallow() {
        let (count, len) = (5000, 1024);
        let (mut arena, mut heap) = (vec![0_u8; count * len], Heap::new());
        let (start, layout) = (arena.as_mut_ptr(), Layout::new::<[u8; 900]>());
        // SAFETY: each Region is given once and outlives the heap, and each block is freed once.
        unsafe {
            (0..count).for_each(|nth| heap.add_region(start.add(nth * len), len).unwrap());
            let mut blocks: Vec<_> = (0..count).map(|_| heap.allocate(layout).unwrap()).collect();
            blocks.sort();
            blocks.into_iter().for_each(|block| heap.deallocate(block, layout));
        }
        assert!(heap.stats().largest_free > 900);
        for tree in [&heap.regions.tree, &heap.free.sorted.tree] {
            assert_eq!(tree.len(), count);
            assert!(height(tree.root()) <= levels(count) + 2, "{}", height(tree.root()));
        }
    }
}
