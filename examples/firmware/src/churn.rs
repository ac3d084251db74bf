//! Random allocations, resizes and frees, with every byte checked.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::NonNull;

use cortex_m_semihosting::hprintln;
use fastrand::Rng;
use splaylink::heap::{Heap, Lock, SharedHeap};

use crate::tick;

const SLOTS: usize = 24;

/// A live block. Its bytes count up from `first`.
#[derive(Clone, Copy)]
struct Block {
    start: NonNull<u8>,
    layout: Layout,
    first: u8,
}

impl Block {
    fn byte(self, at: usize) -> u8 {
        self.first.wrapping_add(at as u8)
    }

    fn fill(self) {
        for at in 0..self.layout.size() {
            // SAFETY: the block is live, and `at` is inside it.
            unsafe { self.start.add(at).write(self.byte(at)) };
        }
    }

    fn verify(self, len: usize) {
        assert!(self.start.addr().get().is_multiple_of(self.layout.align()), "a misaligned block");
        for at in 0..len.min(self.layout.size()) {
            // SAFETY: the block is live, `at` is inside it, and that byte was filled or carried over.
            assert_eq!(unsafe { self.start.add(at).read() }, self.byte(at), "a damaged block");
        }
    }
}

pub struct Churn<'a, L> {
    heap: &'a SharedHeap<L>,
    slots: [Option<Block>; SLOTS],
    /// The most bytes to hold at once.
    budget: usize,
    random: Rng,
    requests: u32,
    pub refusals: u32,
    /// The size of the last request, if the heap refused it at its own alignment.
    pub refused: Option<usize>,
}

impl<'a, L: Lock> Churn<'a, L> {
    pub fn new(heap: &'a SharedHeap<L>, budget: usize) -> Self {
        let random = Rng::with_seed(2);
        Churn {
            heap,
            slots: [None; SLOTS],
            budget,
            random,
            requests: 0,
            refusals: 0,
            refused: None,
        }
    }

    /// Fills one slot, or resizes or frees its block.
    pub fn step(&mut self) {
        let slot = self.random.usize(..SLOTS);
        let old = self.slots[slot].take();
        let most = if self.random.u8(..4) == 0 { 700 } else { 60 };
        let size = self.random.usize(1..most);
        let held: usize = self.slots.iter().flatten().map(|block| block.layout.size()).sum();
        self.refused = None;
        if held + size <= self.budget && (old.is_none() || self.random.bool()) {
            self.slots[slot] = self.request(old, size).or(old);
        } else if let Some(old) = old {
            self.free(old);
        }
    }

    fn request(&mut self, old: Option<Block>, size: usize) -> Option<Block> {
        let align = match old {
            Some(old) => old.layout.align(),
            None if self.random.u8(..4) == 0 => 16 << self.random.u8(..5),
            None => 1 << self.random.u8(..4),
        };
        let layout = Layout::from_size_align(size, align).expect("the layout is small");
        // SAFETY: the size is not zero, and an old block is live in this heap, with its layout.
        let start = tick::watch(|| unsafe {
            match old {
                Some(old) => self.heap.realloc(old.start.as_ptr(), old.layout, size),
                None => self.heap.alloc(layout),
            }
        });
        self.requests += 1;
        let Some(start) = NonNull::new(start) else {
            self.refusals += 1;
            self.refused = (align <= Heap::ALIGN).then_some(size);
            return None;
        };
        if let Some(old) = old {
            Block { start, ..old }.verify(size);
        }
        let block = Block { start, layout, first: self.random.u8(..) };
        block.fill();
        Some(block)
    }

    fn free(&self, block: Block) {
        block.verify(block.layout.size());
        // SAFETY: the block is live in this heap, with this layout, and no slot holds it any more.
        tick::watch(|| unsafe { self.heap.dealloc(block.start.as_ptr(), block.layout) });
    }

    /// Frees every block.
    pub fn finish(self, name: &str) {
        self.slots.into_iter().flatten().for_each(|block| self.free(block));
        hprintln!("{}: {} requests, {} refused", name, self.requests, self.refusals);
        assert!(self.requests >= 1000, "too few requests to test the heap");
    }
}
