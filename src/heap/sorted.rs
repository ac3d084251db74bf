//! The tree of large free blocks, by size and then address.

use core::cmp::Ordering;

use super::block::Block;
use crate::intrusive::base::Core;
use crate::raw::{Node, Side, Spot};
use crate::{Always, ParentLink};

/// What blocks are ordered by.
///
/// # Safety
///
/// `block` is in the **Tiling**.
#[inline(always)]
pub(super) unsafe fn rank(block: Block) -> (usize, Block) {
    // SAFETY: the caller vouches for the header.
    (unsafe { block.size() }, block)
}

/// Invariant (Listed): each node is the payload of a free block that is marked as sorted.
pub(super) struct Sorted {
    pub(super) tree: Core<ParentLink, Always>,
    /// No block in the tree is smaller. It saves a search for a block that is known to be the best.
    pub(super) floor: usize,
}

impl Sorted {
    pub(super) const fn new() -> Self {
        Sorted { tree: Core::new(), floor: usize::MAX }
    }

    /// # Safety
    ///
    /// `block` is free and large, and is not **Listed**.
    #[inline(never)]
    pub(super) unsafe fn insert(&mut self, block: Block) {
        // SAFETY: the caller hands over the block, which has room for a link and so for our Claim.
        // The nodes compared are Listed, and the spot is fresh.
        unsafe {
            let own: (usize, Block) = rank(block);
            self.floor = self.floor.min(own.0);
            let spot: Option<Spot<ParentLink>> = self.tree.seek_lazily(|node: Node<ParentLink>| {
                if rank(Block::of_node(node)) < own { Ordering::Less } else { Ordering::Greater }
            });
            block.set_sorted();
            block.payload().write(ParentLink::new());
            self.tree.attach(spot, block.payload());
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** here.
    #[inline(never)]
    pub(super) unsafe fn remove(&mut self, block: Block) {
        // SAFETY: the caller vouches that the tree holds the block's Claim.
        unsafe { self.tree.take(self.tree.spot_of(block.payload())) };
    }

    /// The first block of at least `need` bytes. It stays in the tree.
    #[inline]
    pub(super) fn best_fit(&mut self, need: usize) -> Option<Block> {
        // SAFETY: the tree deals only in its nodes, which are Listed.
        unsafe {
            let fits = |node: Node<ParentLink>| Block::of_node(node).size() >= need;
            let best: Option<Block> = self
                .tree
                .boundary_lazily(Side::Right, fits)
                .map(|node: Node<ParentLink>| Block::of_node(node));
            if need <= self.floor {
                self.floor = best.map_or(usize::MAX, |best: Block| best.size());
            }
            best
        }
    }

    /// The size of the largest block.
    pub(super) fn largest(&mut self) -> Option<usize> {
        // SAFETY: the tree deals only in its nodes, which are Listed.
        Some(unsafe { Block::of_node(self.tree.splay_end(Side::Right)?).size() })
    }
}
