//! Walking over a heap's blocks, with no trust in their headers.

use super::Heap;
use super::block::{Block, GRAIN, MIN, WORD};
use super::free::Memo;
use super::region::Extent;

/// One block of a heap. From [`Heap::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockInfo {
    /// The address that its owner was given, or would be. Its header is the word before.
    pub address: usize,
    /// Its usable bytes, which may be more than were asked for.
    pub size: usize,
    /// Whether it is free.
    pub is_free: bool,
}

/// A block whose header agrees with its neighbours', and its footer if it has one.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub(super) block: Block,
    pub(super) size: usize,
    pub(super) is_free: bool,
}

impl Tile {
    fn info(self) -> BlockInfo {
        BlockInfo {
            address: self.block.address() + WORD,
            size: self.size - WORD,
            is_free: self.is_free,
        }
    }
}

/// The blocks of one region. If a word is wrong, the last item is its address.
///
/// Invariant (Region): `left` bytes from `next`, and the word after them, are in one region.
pub(super) struct Tiles {
    next: Option<Block>,
    left: usize,
    follows_free: bool,
}

impl Tiles {
    /// Starts at the header at `known` if that is in the extent, and otherwise at the first.
    ///
    /// # Safety
    ///
    /// It is the extent of a **Region**, which does not change while the result is used. `known`
    /// is aligned as a header is.
    pub(super) unsafe fn new(extent: Extent, known: Option<usize>) -> Self {
        // SAFETY: the extent is that of a Region.
        unsafe {
            let known = known.and_then(|address| extent.block_at(address));
            let next = known.unwrap_or(extent.first);
            Tiles {
                next: Some(next),
                left: extent.closing().address() - next.address(),
                follows_free: known.is_some_and(|block| block.header().follows_free()),
            }
        }
    }
}

impl Iterator for Tiles {
    type Item = Result<Tile, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = self.next.take()?;
        // SAFETY: each size is checked before it is used, so the walk stays inside the Region.
        unsafe {
            let header = block.header();
            let (size, is_free) = (header.size(), header.is_free());
            // Only the header that closes the region has a size of 0.
            let least = if is_free {
                GRAIN
            } else if self.left > 0 {
                MIN
            } else {
                0
            };
            let has_true_flags = header.has_only_known_flags()
                && header.follows_free() == self.follows_free
                && !(is_free && self.follows_free);
            if !has_true_flags || !(least..=self.left).contains(&size) {
                return Some(Err(block.address()));
            }
            if size == 0 {
                return None;
            }
            let next = block.offset(size);
            if is_free && next.size_before() != size {
                // If a block that follows a free one seems to start there, blame the footer.
                let after = next.header();
                let is_footer =
                    after.follows_free() && !after.is_free() && after.size() <= self.left - size;
                return Some(Err(if is_footer { next.address() - WORD } else { block.address() }));
            }
            *self = Tiles { next: Some(next), left: self.left - size, follows_free: is_free };
            Some(Ok(Tile { block, size, is_free }))
        }
    }
}

impl Heap {
    /// Every block, free or not, in order of address: for a report of leaks, or a map of
    /// fragmentation. O(1) for each block, and O(log n) for each region. It allocates nothing.
    ///
    /// If a header has been overwritten, it leaves out the rest of that region.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// let blocks = [(); 3].map(|()| heap.allocate(Layout::new::<[u8; 100]>()).unwrap());
    /// // SAFETY: the block is live, and came from this heap.
    /// unsafe { heap.free(blocks[1]) };
    /// let map: String = heap.blocks().map(|block| if block.is_free { '.' } else { '#' }).collect();
    /// assert_eq!(map, "#.#.");
    /// ```
    pub fn blocks(&self) -> impl Iterator<Item = BlockInfo> {
        self.tiles_from(0).map(Tile::info)
    }

    /// The blocks whose payloads are at or after `address`.
    pub(super) fn tiles_from(&self, address: usize) -> impl Iterator<Item = Tile> {
        let known = match self.free.memo {
            Memo::HeaderAt(header) if header < address => Some(header),
            _ => None,
        };
        self.regions
            .iter_from(address)
            // SAFETY: each is a Region, and `&self` keeps it as it is. The memo is true.
            .flat_map(move |region| unsafe { Tiles::new(region.extent(), known) }.flatten())
            .skip_while(move |tile| tile.block.address() + WORD < address)
    }

    /// Fills `batch` with the blocks from `address` on, and then with `None`. It remembers where it
    /// stopped, so that the next batch need not start from the region's first block.
    pub(super) fn read_blocks(&mut self, address: usize, batch: &mut [Option<BlockInfo>]) {
        batch.fill(None);
        batch
            .iter_mut()
            .zip(self.tiles_from(address))
            .for_each(|(to, tile)| *to = Some(tile.info()));
        if let Some(last) = batch.iter().flatten().rfind(|block| !block.is_free) {
            self.free.memo = Memo::HeaderAt(last.address - WORD);
        }
    }
}
