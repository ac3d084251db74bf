//! A list of free ranges, written once for every tree that has a cursor.

use std::cell::Cell;
use std::iter;

use super::space::{Extent, Request};
use crate::pool::{Element, Pooled};
use crate::race::{checksum, mix};

/// A node. Its extent changes only while it is in no tree.
pub type Range<L> = Element<Cell<Extent>, L>;

/// A cursor that is at a range, or else at none, which lies between the last and the first.
pub trait Cursor<L> {
    fn extent(&self) -> Option<Extent>;
    fn move_next(&mut self);
    fn move_prev(&mut self);
    /// Moves to the next range too.
    fn remove(&mut self) -> &'static Range<L>;
    fn replace(&mut self, new: &'static Range<L>) -> &'static Range<L>;
    fn insert_after(&mut self, new: &'static Range<L>);
}

/// A tree of ranges in order of start. It borrows them, and keeps them nowhere but in itself.
pub trait Tree: Default + 'static {
    type Link: Default + 'static;

    /// A cursor at the last range that starts at or below the address.
    fn at_or_below(&mut self, address: u64) -> impl Cursor<Self::Link>;
    /// A cursor at the first range that starts above the address.
    fn above(&mut self, address: u64) -> impl Cursor<Self::Link>;
}

pub trait FreeList {
    /// Returns the checksum of the ranges that were cut, and of those that releases made.
    fn serve(&mut self, requests: &[Request]) -> u64;
    fn ranges(&mut self) -> Vec<Extent>;
}

/// The nodes that are in no tree.
struct Spare<L: 'static>(Vec<&'static Range<L>>);

impl<L> Spare<L> {
    #[inline]
    fn take(&mut self, extent: Extent) -> &'static Range<L> {
        let node = self.0.pop().expect("there is a node for every range");
        node.key.set(extent);
        node
    }

    #[inline]
    fn replace_at(&mut self, cursor: &mut impl Cursor<L>, extent: Extent) {
        let old = cursor.replace(self.take(extent));
        self.0.push(old);
    }
}

struct List<T: Tree> {
    tree: T,
    spare: Spare<T::Link>,
}

impl<T: Tree> List<T> {
    /// Cuts a block out of the range that holds it, and returns that range.
    #[inline]
    fn reserve(&mut self, block: Extent) -> Extent {
        let mut cursor = self.tree.at_or_below(block.start);
        let range = cursor.extent().expect("the block is free");
        let below = Extent { end: block.start, ..range };
        let above = Extent { start: block.end, ..range };
        match (range.start < block.start, block.end < range.end) {
            (false, false) => self.spare.0.push(cursor.remove()),
            (true, false) => self.spare.replace_at(&mut cursor, below),
            (false, true) => self.spare.replace_at(&mut cursor, above),
            (true, true) => {
                self.spare.replace_at(&mut cursor, below);
                cursor.insert_after(self.spare.take(above));
            }
        }
        range
    }

    /// Merges a block with the ranges that it touches, and returns the result.
    #[inline]
    fn release(&mut self, block: Extent) -> Extent {
        let mut cursor = self.tree.above(block.start);
        let above = cursor.extent().filter(|above| above.start == block.end);
        cursor.move_prev();
        let below = cursor.extent().filter(|below| below.end == block.start);
        let merged =
            Extent { start: below.unwrap_or(block).start, end: above.unwrap_or(block).end };
        match (below, above) {
            (None, None) => cursor.insert_after(self.spare.take(merged)),
            (Some(_), None) => self.spare.replace_at(&mut cursor, merged),
            (None, Some(_)) => {
                cursor.move_next();
                self.spare.replace_at(&mut cursor, merged);
            }
            (Some(_), Some(_)) => {
                self.spare.0.push(cursor.remove());
                self.spare.replace_at(&mut cursor, merged);
            }
        }
        merged
    }
}

/// A list with nothing free, and with room for this many ranges.
pub fn empty<T: Tree>(most_ranges: usize) -> Box<dyn FreeList> {
    // A replacement holds one more for a moment.
    let nodes = (0..=most_ranges).map(|_| Range::<T::Link>::new(Cell::default()));
    let mut pool = Pooled::new(List { tree: T::default(), spare: Spare(Vec::new()) }, nodes);
    // SAFETY: the references go only into the pool's own list.
    pool.structure.spare.0.extend(unsafe { pool.nodes() }.iter().rev());
    Box::new(pool)
}

impl<T: Tree> FreeList for Pooled<List<T>, Range<T::Link>> {
    fn serve(&mut self, requests: &[Request]) -> u64 {
        checksum(requests, |&request| {
            let range = match request {
                Request::Reserve(block) => self.structure.reserve(block),
                Request::Release(block) => self.structure.release(block),
            };
            mix(range.start, range.end)
        })
    }

    fn ranges(&mut self) -> Vec<Extent> {
        // No range starts at 0.
        let mut cursor = self.structure.tree.above(0);
        iter::from_fn(|| cursor.extent().inspect(|_| cursor.move_next())).collect()
    }
}
