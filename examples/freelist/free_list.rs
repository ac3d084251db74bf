//! A best-fit free list that needs no memory of its own.
//!
//! Each free block starts with its own node, and that node is in two trees at once. The tree by
//! size finds the best fit. The tree by address finds the neighbours to merge with.
//!
//! ```text
//! ┌────────┬──────┬─────────────┬────────┬──────┬─────┬────────┐
//! │ in use │ Free │             │ in use │ Free │     │ in use │
//! └────────┴──────┴─────────────┴────────┴──────┴─────┴────────┘
//!          └─────── size ───────┘        └─── size ───┘
//! ```

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Bound::{Excluded, Included};
use core::ptr::{self, NonNull};

use splaylink::{Balanced, Link, SplayTree, Unmanaged, adapter};

/// Blocks are made of whole granules, so even the smallest has room for a node.
#[repr(align(64))]
pub struct Granule {
    _bytes: [u8; 64],
}

/// The node at the start of a free block.
struct Free {
    size: usize,
    by_size: Link,
    by_address: Link,
}

const _: () = assert!(size_of::<Free>() <= size_of::<Granule>());

impl Free {
    fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}

adapter! {
    /// Smallest first, and lowest first among blocks of one size.
    struct BySize for Free { by_size: Link }
    key: (usize, usize) = |free| (free.size, free.address());
}

adapter! {
    /// Lowest first.
    struct ByAddress for Free { by_address: Link }
    key: usize = |free| free.address();
}

/// The free blocks of an arena. Each is in both trees, and no two of them touch.
#[derive(Default)]
pub struct FreeList<'arena> {
    by_size: SplayTree<BySize, Unmanaged<Free>, Balanced>,
    by_address: SplayTree<ByAddress, Unmanaged<Free>, Balanced>,
    arena: PhantomData<&'arena mut [MaybeUninit<Granule>]>,
}

impl<'arena> FreeList<'arena> {
    /// A list in which all of `arena` is free.
    pub fn new(arena: &'arena mut [MaybeUninit<Granule>]) -> Self {
        let mut list = Self::default();
        let size = size_of_val(arena);
        // SAFETY: the list borrows the whole arena for as long as it lives.
        unsafe { list.put(NonNull::from(arena).cast(), size) };
        list
    }

    /// Takes the low end of the smallest block that fits.
    pub fn allocate(&mut self, size: usize) -> Option<NonNull<[u8]>> {
        let size = size.max(1).checked_next_multiple_of(size_of::<Granule>())?;
        let best = self.by_size.lower_bound(Included(&(size, 0)))?.address();
        let (start, room) = self.take(best)?;
        // SAFETY: the rest of the block is whole granules, and `take` has just made them ours.
        unsafe { self.put(start.add(size), room - size) };
        Some(NonNull::slice_from_raw_parts(start, size))
    }

    /// Gives a block back, and merges it with its free neighbours.
    ///
    /// # Safety
    ///
    /// `block` is the very pointer that this list's `allocate` gave, and is not used again.
    pub unsafe fn free(&mut self, block: NonNull<[u8]>) {
        let address = block.addr().get();
        let below = (self.by_address.upper_bound(Excluded(&address)))
            .filter(|below| below.address() + below.size == address)
            .map(Free::address);
        let (start, before) = below.and_then(|below| self.take(below)).unwrap_or((block.cast(), 0));
        let after = self.take(address + block.len()).map_or(0, |(_, size)| size);
        // SAFETY: the caller gives up the block, and `take` has made its neighbours ours.
        unsafe { self.put(start, before + block.len() + after) };
    }

    /// Unlinks the free block that starts at `address`, if one does, and gives its start and size.
    fn take(&mut self, address: usize) -> Option<(NonNull<u8>, usize)> {
        let free = self.by_address.remove(&address)?;
        self.by_size.remove(&(free.size, address)).expect("a free block is in both trees");
        Some((Unmanaged::as_non_null(&free).cast(), free.size))
    }

    /// Writes a node at `start`, and links it into both trees. An empty block needs none.
    ///
    /// # Safety
    ///
    /// The `size` bytes at `start` are whole granules of the arena that nothing else uses, and
    /// `start` derives from the pointer to the whole arena.
    unsafe fn put(&mut self, start: NonNull<u8>, size: usize) {
        if size == 0 {
            return;
        }
        let node = start.cast();
        // SAFETY: a granule is large and aligned enough for a node, and nothing writes this one
        // again until `take` has removed both pointers. They change threads only with the list.
        let (for_size, for_address) = unsafe {
            node.write(Free { size, by_size: Link::new(), by_address: Link::new() });
            (Unmanaged::new(node), Unmanaged::new(node))
        };
        self.by_size.insert(for_size).expect("no two blocks share an address");
        self.by_address.insert(for_address).expect("no two blocks share an address");
    }
}
