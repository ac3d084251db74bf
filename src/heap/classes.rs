//! The large free blocks: the newest, and a tree of the others for each class of sizes.
//!
//! The classes act as the top levels of one tree. The order is by size and then address throughout,
//! so a search finds the exact best fit.

use core::ptr::NonNull;

use super::bins::LARGE;
use super::block::Block;
use super::tree::{AvlTree, Node};
use crate::hint::select;

const CLASSES: usize = usize::BITS as usize;

/// Log₂ of the classes per power of two. The classes cover eight doublings, and the last also takes
/// every larger size.
const BITS_FOR_A_DOUBLING: u32 = (CLASSES / 8).ilog2();

/// The class for a block of this size, or the first if it is small.
#[inline]
pub(super) fn class_for(size: usize) -> usize {
    const fn scale(size: usize) -> usize {
        let shift = size.ilog2() - BITS_FOR_A_DOUBLING;
        ((shift as usize) << BITS_FOR_A_DOUBLING) + (size >> shift)
    }
    (scale(size.max(LARGE)) - const { scale(LARGE) }).min(CLASSES - 1)
}

#[cfg(target_pointer_width = "64")]
pub(super) type Rank = u128;
#[cfg(not(target_pointer_width = "64"))]
pub(super) type Rank = u64;

/// The size and then the address, as one number that compares with no branch.
#[inline]
pub(super) fn rank(size: usize, address: usize) -> Rank {
    (size as Rank) << usize::BITS | address as Rank
}

/// In place of the newest block, when there is none.
pub(super) const NO_BLOCK: (Block, usize) = (Block(NonNull::dangling()), 0);

/// Invariant (Listed): each large free block is the `newest`, or its payload is a node in the tree
/// of its class. A bit of `occupied` is set for each tree that has one.
#[repr(C)]
pub(super) struct Classes {
    /// The block last added, and its size. Most are split or merged again before the next is added,
    /// and so never enter a tree.
    pub(super) newest: (Block, usize),
    pub(super) occupied: usize,
    pub(super) trees: [AvlTree; CLASSES],
}

impl Classes {
    pub(super) const fn new() -> Self {
        Classes { newest: NO_BLOCK, occupied: 0, trees: [AvlTree::EMPTY; CLASSES] }
    }

    /// # Safety
    ///
    /// `block` is free, has this large size, and is not **Listed**.
    #[inline]
    pub(super) unsafe fn insert(&mut self, block: Block, size: usize) {
        let (older, size) = core::mem::replace(&mut self.newest, (block, size));
        if size > 0 {
            // SAFETY: the older block was Listed as the newest, so it is in no tree.
            unsafe { self.plant(older, size) }
        }
    }

    /// # Safety
    ///
    /// As for [`insert`](Self::insert).
    #[inline(never)]
    unsafe fn plant(&mut self, block: Block, size: usize) {
        // SAFETY: the caller's block has room for a link, and the tree's others are Listed.
        unsafe {
            debug_assert!(size >= LARGE && block.free_size() == size);
            let (class, own) = (class_for(size), rank(size, block.address()));
            self.occupied |= 1 << class;
            self.trees[class].insert(block.payload(), |node| rank_of(node) < own);
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** here, and has this size.
    #[inline]
    pub(super) unsafe fn remove(&mut self, block: Block, size: usize) {
        if self.newest.0 == block {
            self.newest = NO_BLOCK;
        } else {
            // SAFETY: the block is Listed, and is not the newest.
            unsafe { self.uproot(block, size) }
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** in a tree here, and has this size.
    #[inline(never)]
    unsafe fn uproot(&mut self, block: Block, size: usize) {
        let class = class_for(size);
        // SAFETY: the block is Listed, so it is in this tree.
        unsafe { self.trees[class].remove(block.payload()) };
        self.occupied ^= usize::from(self.trees[class].root.is_none()) << class;
    }

    /// The newest block and its size, if it has at least `size` bytes and its class is below every
    /// occupied one that could serve. That serves about half the requests of a real program.
    #[inline]
    pub(super) fn newest_if_least(&self, size: usize) -> Option<(Block, usize)> {
        let (_, own) = self.newest;
        let rivals = self.occupied & (usize::MAX << class_for(size));
        (own >= size && class_for(own) < rivals.trailing_zeros() as usize).then_some(self.newest)
    }

    /// The first block at or after `(size, address)` in the order. It searches two trees at most.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) fn first_from(&self, size: usize, address: usize) -> Option<Block> {
        let least = rank(size, address);
        let own = rank(self.newest.1, self.newest.0.address());
        let (newest, bound) = select(own >= least, (Some(self.newest.0), own), (None, Rank::MAX));
        let last = class_for((bound >> usize::BITS) as usize);
        let mut classes = self.occupied & (usize::MAX << class_for(size));
        loop {
            let class = classes.trailing_zeros() as usize;
            if class > last {
                return newest;
            }
            // SAFETY: the tree deals only in its nodes, which are Listed.
            unsafe {
                if let Some(node) = self.trees[class].first_not(|node| rank_of(node) < least) {
                    let block = Some(Block::of_node(node));
                    return select(bound < rank_of(node), newest, block);
                }
            }
            classes &= classes - 1;
        }
    }

    /// The size of the largest block, or 0.
    pub(super) fn largest(&self) -> usize {
        let class = self.occupied.checked_ilog2();
        let last = class.and_then(|class| self.trees[class as usize].last());
        // SAFETY: the tree deals only in its nodes, which are Listed.
        last.map_or(0, |node| unsafe { Block::of_node(node).free_size() }).max(self.newest.1)
    }
}

/// # Safety
///
/// `node` is the payload of a **Listed** block.
#[inline]
unsafe fn rank_of(node: Node) -> Rank {
    // SAFETY: a Listed block is free, and its header is true.
    unsafe { rank(Block::of_node(node).free_size(), Block::of_node(node).address()) }
}
