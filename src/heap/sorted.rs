//! The tree of large free blocks, by size and then address.

use core::cmp::Ordering;

use super::block::Block;
use crate::intrusive::base::Core;
use crate::raw::{Node, Side};
use crate::{Adaptive, ParentLink};

/// What blocks are ordered by: the size and then the address, as one number that compares with no
/// branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(DoubleWord);

#[cfg(target_pointer_width = "64")]
type DoubleWord = u128;
#[cfg(not(target_pointer_width = "64"))]
type DoubleWord = u64;

impl Rank {
    /// After every block.
    pub(super) const WORST: Rank = Rank(DoubleWord::MAX);

    /// # Safety
    ///
    /// `block` is in the **Tiling**.
    #[inline]
    pub(super) unsafe fn of(block: Block) -> Rank {
        // SAFETY: by Tiling, the header is true.
        let size = unsafe { block.size() };
        Rank((size as DoubleWord) << usize::BITS | block.0.addr().get() as DoubleWord)
    }

    #[inline]
    pub(super) fn size(self) -> usize {
        (self.0 >> usize::BITS) as usize
    }
}

/// Invariant (Listed): each node is the payload of a free block that is marked as sorted.
pub(super) struct Sorted {
    pub(super) tree: Core<ParentLink, Adaptive>,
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
        // The nodes compared are Listed, and the position is Fresh.
        unsafe {
            debug_assert!(block.is_free() && !block.is_sorted());
            let own = Rank::of(block);
            self.floor = self.floor.min(own.size());
            let position = self.tree.locate(|node| {
                if Rank::of(Block::of_node(node)) < own {
                    Ordering::Less
                } else {
                    Ordering::Greater
                }
            });
            block.set_sorted();
            block.payload().write(ParentLink::new());
            self.tree.attach(position, block.payload());
        }
    }

    /// # Safety
    ///
    /// `block` is **Listed** here.
    #[inline(never)]
    pub(super) unsafe fn remove(&mut self, block: Block) {
        // SAFETY: the caller vouches that the tree holds the block's Claim.
        unsafe {
            debug_assert!(block.is_sorted());
            self.tree.splice_at(block.payload());
        }
    }

    /// The first block of at least `need` bytes. It stays in the tree.
    #[inline]
    pub(super) fn best_fit(&mut self, need: usize) -> Option<Block> {
        // SAFETY: the tree deals only in its nodes, which are Listed.
        unsafe {
            let fits = |node: Node<ParentLink>| Block::of_node(node).size() >= need;
            let best =
                self.tree.locate_boundary(Side::Right, fits).map(|node| Block::of_node(node));
            if need <= self.floor {
                self.floor = best.map_or(usize::MAX, |best| best.size());
            }
            best
        }
    }

    /// The size of the largest block.
    pub(super) fn largest(&mut self) -> Option<usize> {
        // SAFETY: the tree deals only in its nodes, which are Listed.
        Some(unsafe { Block::of_node(self.tree.end(Side::Right)?).size() })
    }
}
