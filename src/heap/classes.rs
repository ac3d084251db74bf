//! The large free blocks, in a tree for each class of sizes.
//!
//! The classes only stand in for the top levels of one tree. The order is by size and then address
//! throughout, so the fit is the best, and not merely good.

use super::bins::LARGE;
use super::block::Block;
use super::tree::{Node, Tree};

const COUNT: usize = usize::BITS as usize;

/// The classes divide eight doublings of size evenly, and the last takes all that are larger.
const BITS_FOR_A_DOUBLING: u32 = (COUNT / 8).ilog2();

/// The class for a block of this size, or the first if it is small.
#[inline]
pub(super) fn class_for(size: usize) -> usize {
    const fn scale(size: usize) -> usize {
        let shift = size.ilog2() - BITS_FOR_A_DOUBLING;
        ((shift as usize) << BITS_FOR_A_DOUBLING) + (size >> shift)
    }
    (scale(size.max(LARGE)) - const { scale(LARGE) }).min(COUNT - 1)
}

#[cfg(target_pointer_width = "64")]
pub(super) type Rank = u128;
#[cfg(not(target_pointer_width = "64"))]
pub(super) type Rank = u64;

/// The size and then the address, as one number that compares with no branch.
#[inline]
pub(super) fn rank(block: Block, size: usize) -> Rank {
    (size as Rank) << usize::BITS | block.address() as Rank
}

/// Invariant (Listed): each node is the payload of a large free block of its tree's class. A bit of
/// `occupied` is set for each tree that has one, and `count` is their number in all.
pub(super) struct Classes {
    pub(super) occupied: usize,
    pub(super) count: usize,
    pub(super) trees: [Tree; COUNT],
}

impl Classes {
    pub(super) const fn new() -> Self {
        Classes { occupied: 0, count: 0, trees: [Tree::EMPTY; COUNT] }
    }

    /// # Safety
    ///
    /// `block` is free, has this large size, and is not **Listed**.
    #[inline(never)]
    pub(super) unsafe fn insert(&mut self, block: Block, size: usize) {
        let (class, own) = (class_for(size), rank(block, size));
        self.occupied |= 1 << class;
        self.count += 1;
        // SAFETY: the caller hands over the block, which has room for a link. The others are Listed.
        unsafe {
            debug_assert!(size >= LARGE && block.free_size() == size);
            self.trees[class].insert(block.payload(), self.count, |node| {
                let other = Block::of_node(node);
                rank(other, other.free_size()) < own
            });
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** here, and has this size.
    #[inline(never)]
    pub(super) unsafe fn remove(&mut self, block: Block, size: usize) {
        let class = class_for(size);
        // SAFETY: the block is Listed, so it is in this tree.
        unsafe { self.trees[class].remove(block.payload()) };
        self.occupied ^= usize::from(self.trees[class].root.is_none()) << class;
        self.count -= 1;
    }

    /// The first block whose rank is at least `size` and `address`. It searches two trees at most.
    #[inline]
    pub(super) fn first_from(&mut self, size: usize, address: usize) -> Option<Block> {
        let least = (size as Rank) << usize::BITS | address as Rank;
        let mut classes = self.occupied & (usize::MAX << class_for(size));
        loop {
            let tree = self.trees.get_mut(classes.trailing_zeros() as usize)?;
            // SAFETY: the tree deals only in its nodes, which are Listed.
            unsafe {
                let before = |node: Node| {
                    let block = Block::of_node(node);
                    rank(block, block.free_size()) < least
                };
                if let Some(node) = tree.first_not(before) {
                    return Some(Block::of_node(node));
                }
            }
            classes &= classes - 1;
        }
    }

    /// The size of the largest block.
    pub(super) fn largest(&mut self) -> Option<usize> {
        let tree = &mut self.trees[self.occupied.checked_ilog2()? as usize];
        let last = core::cell::Cell::new(None);
        tree.first_not(|node| {
            last.set(Some(node));
            true
        });
        // SAFETY: the tree deals only in its nodes, which are Listed.
        Some(unsafe { Block::of_node(last.get()?).free_size() })
    }
}
