//! The loop that every workload shares: take an element out, and add it again with a later key.

use core::array;
use core::cell::Cell;
use core::hint::black_box;
use core::mem::ManuallyDrop;

const ELEMENTS: usize = 32;
/// The script subtracts a short run from a long one, which leaves out filling and warming up.
const STEPS: usize = if cfg!(feature = "long") { 1_100 } else { 100 };

/// Few enough that no key overflows, even if every step falls on one element.
const RANDOM_BITS: u32 = 20;

/// A linear congruential generator, which adds only a few instructions to a step.
struct Random(u32);

impl Random {
    fn draw(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        self.0 >> (u32::BITS - RANDOM_BITS)
    }
}

pub struct Item<L> {
    pub key: Cell<u32>,
    pub link: L,
}

pub fn items<L: Default>() -> [Item<L>; ELEMENTS] {
    array::from_fn(|_| Item { key: Cell::new(0), link: L::default() })
}

/// Fills `tree` and runs the steps. `take` is given a random element, which is in the tree, and
/// removes that or another.
pub fn run<'a, T, L>(
    items: &'a [Item<L>; ELEMENTS],
    tree: T,
    add: impl Fn(&mut T, &'a Item<L>),
    take: impl Fn(&mut T, &'a Item<L>) -> Option<&'a Item<L>>,
) {
    // Dropping it would be one more caller of the routines that are measured.
    let mut tree = ManuallyDrop::new(tree);
    let mut random = Random(black_box(1));
    for item in items {
        item.key.set(random.draw());
        add(&mut tree, item);
    }
    for _ in 0..black_box(STEPS) {
        let chosen = &items[(random.draw() as usize * ELEMENTS) >> RANDOM_BITS];
        let item = take(&mut tree, chosen).expect("every element is added again");
        item.key.set(item.key.get() + random.draw());
        add(black_box(&mut *tree), item);
    }
}
