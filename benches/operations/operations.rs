//! The cost of each of the crate's own operations. `benches/peers` compares it with other libraries.
//!
//! ```text
//! cargo bench --manifest-path benches/operations/Cargo.toml -- tree/adaptive/find
//! ```
//!
//! A name is `CONTAINER/OPERATION/SIZE`. Unless it says otherwise, one iteration touches each
//! element once, so the throughput is in operations a second.

use std::alloc::Layout;
use std::cell::Cell;
use std::hint::black_box;
use std::ops::Bound::Included;
use std::ops::Range;
use std::ptr::NonNull;

use criterion::measurement::WallTime;
use criterion::{
    BatchSize, BenchmarkGroup, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main,
};
use fastrand::Rng;
use splaylink::heap::Heap;
use splaylink::{
    Adaptive, Always, Balanced, Link, ParentLink, Policy, SplayQueue, SplayTree, adapter,
};

/// One that fits in the first-level cache, and one that does not fit in the second.
const SIZES: [usize; 2] = [500, 100_000];

struct Item {
    key: Cell<u64>,
    link: Link,
}

struct ParentItem {
    key: u64,
    link: ParentLink,
}

adapter! {
    struct ByKey for Item { link: Link }
    key: u64 = |item| item.key.get();
}

adapter! {
    struct ByKeyWithParent for ParentItem { link: ParentLink }
    key: u64 = |item| item.key;
}

type Tree<'a, S> = SplayTree<ByKey, &'a Item, S>;
type Queue<'a> = SplayQueue<ByKey, &'a Item>;

/// The benchmarks of one container at one size, and the keys that they share.
struct Suite<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    size: usize,
}

impl Suite<'_> {
    /// Has `fill` add its benchmarks at each size.
    fn run(criterion: &mut Criterion, name: &str, fill: fn(&mut Suite<'_>)) {
        for size in SIZES {
            let mut suite = Suite { group: criterion.benchmark_group(name), size };
            suite.group.throughput(Throughput::Elements(size as u64));
            fill(&mut suite);
        }
    }

    /// The even numbers from 0, in an order that `seed` picks. Odd numbers are misses.
    fn keys(&self, seed: u64) -> Vec<u64> {
        let mut keys: Vec<u64> = (0..).step_by(2).take(self.size).collect();
        Rng::with_seed(seed).shuffle(&mut keys);
        keys
    }

    fn items(&self) -> Vec<Item> {
        let item = |key: u64| Item { key: Cell::new(key), link: Link::new() };
        self.keys(0).into_iter().map(item).collect()
    }

    /// Times `work` on a new container each time. Making it and dropping it are not timed.
    fn fresh<C>(&mut self, name: &str, mut make: impl FnMut() -> C, mut work: impl FnMut(&mut C)) {
        self.group.bench_function(BenchmarkId::new(name, self.size), |bencher| {
            // The elements can be in only one container at a time, so there are no batches.
            bencher.iter_batched_ref(&mut make, &mut work, BatchSize::PerIteration);
        });
    }

    /// Times `work` again and again on one container, which settles into its steady state.
    fn steady<C>(&mut self, name: &str, mut container: C, mut work: impl FnMut(&mut C)) {
        self.group.bench_function(BenchmarkId::new(name, self.size), |bencher| {
            bencher.iter(|| work(black_box(&mut container)));
        });
    }
}

/// Runs `operation` on each input, and keeps the compiler from dropping the results.
fn each<I: IntoIterator, R>(inputs: I, mut operation: impl FnMut(I::Item) -> R) {
    for input in inputs {
        black_box(operation(input));
    }
}

fn tree<S: Policy>(suite: &mut Suite<'_>) {
    let items = suite.items();
    let keys = suite.keys(1);
    let misses: Vec<u64> = keys.iter().map(|key| key + 1).collect();
    let mut random = Rng::with_seed(2);
    let hot: Vec<u64> = keys.iter().map(|_| keys[random.usize(..16)]).collect();
    let mut rising: Vec<&Item> = items.iter().collect();
    rising.sort_unstable_by_key(|item| item.key.get());
    let full = || {
        let mut tree = Tree::<S>::new();
        tree.try_extend(&items).unwrap();
        tree
    };

    suite.fresh("insert", Tree::<S>::new, |tree| {
        tree.try_extend(&items).unwrap();
    });
    suite.fresh("insert rising", Tree::<S>::new, |tree| {
        tree.try_extend(rising.iter().copied()).unwrap();
    });
    suite.fresh("remove", full, |tree| {
        each(&keys, |key| tree.remove(key).unwrap());
    });
    for (name, keys) in [("find", &keys), ("find hot", &hot), ("find absent", &misses)] {
        suite.steady(name, full(), |tree| {
            each(keys, |key| tree.find(key).is_some());
        });
    }
    suite.steady("peek", full(), |tree| {
        each(&keys, |key| tree.peek(key).is_some());
    });
    suite.steady("lower_bound", full(), |tree| {
        each(&misses, |key| tree.lower_bound(Included(key)).is_some());
    });
    suite.steady("upper_bound", full(), |tree| {
        each(&misses, |key| tree.upper_bound(Included(key)).is_some());
    });
    suite.fresh("walk", full, |tree| {
        each(tree.walk(), |item| item.key.get());
    });
    suite.fresh("rebalance", full, Tree::rebalance);
    iteration::<S>(suite);

    // A split counts its smaller part, so a pass over every key would be quadratic.
    let cuts = &keys[..16];
    suite.group.throughput(Throughput::Elements(cuts.len() as u64));
    suite.steady("split_off and append", full(), |tree| {
        for key in cuts {
            let mut high = tree.split_off(key);
            tree.append(&mut high);
        }
    });
}

fn iteration<S: Policy>(suite: &mut Suite<'_>) {
    type ParentTree<'a, S> = SplayTree<ByKeyWithParent, &'a ParentItem, S>;
    let item = |key: u64| ParentItem { key, link: ParentLink::new() };
    let items: Vec<ParentItem> = suite.keys(0).into_iter().map(item).collect();
    let mut tree: ParentTree<'_, S> = SplayTree::new();
    tree.try_extend(&items).unwrap();
    suite.steady("iter", tree, |tree| {
        each(tree.iter(), |item| item.key);
    });
}

fn queue(suite: &mut Suite<'_>) {
    let items = suite.items();
    let delays = suite.keys(1);
    let mut shuffled: Vec<&Item> = items.iter().collect();
    Rng::with_seed(2).shuffle(&mut shuffled);
    let mut rising = shuffled.clone();
    rising.sort_unstable_by_key(|item| item.key.get());
    let full = || {
        let mut queue = Queue::new();
        queue.try_extend(&items).unwrap();
        queue
    };

    for (name, order) in [("push", &shuffled), ("push rising", &rising)] {
        suite.fresh(name, Queue::new, |queue| {
            queue.try_extend(order.iter().copied()).unwrap();
        });
    }
    suite.fresh("pop_first", full, |queue| {
        each(&items, |_| queue.pop_first().unwrap());
    });
    suite.fresh("cancel", full, |queue| {
        each(&shuffled, |item| queue.remove_element(&item.key.get(), *item).unwrap());
    });
    // A timer's life: it fires, and is set again for later. This changes the keys, so it is last.
    suite.steady("pop_first and push", full(), |queue| {
        for delay in &delays {
            let item = queue.pop_first().unwrap();
            item.key.update(|due| due + delay);
            queue.push(item).unwrap();
        }
    });
}

fn map(suite: &mut Suite<'_>) {
    type Map = splaylink::collections::SplayMap<u64, u64>;
    let inserted = suite.keys(0);
    let keys = suite.keys(1);
    let fill = |map: &mut Map| each(&inserted, |key| map.insert(*key, *key));
    let full = || {
        let mut map = Map::new();
        fill(&mut map);
        map
    };

    suite.fresh("insert", Map::new, fill);
    suite.fresh("remove", full, |map| each(&keys, |key| map.remove(key).unwrap()));
    suite.steady("get", full(), |map| each(&keys, |key| map.get(key)));
    suite.steady("entry", full(), |map| {
        each(&keys, |key| *map.entry(*key).or_default() += 1);
    });
    suite.steady("range", full(), |map| {
        each(&keys, |key| map.range(key..).next());
    });
    suite.steady("iter", full(), |map| {
        each(map.iter(), |(key, value)| key + value);
    });
}

/// A heap with its arena and its live blocks.
struct Loaded {
    heap: Heap,
    blocks: Vec<(NonNull<u8>, Layout)>,
    _arena: Vec<u8>,
}

impl Loaded {
    /// Allocates each layout, in an arena that has room for three times as much.
    fn new(layouts: &[Layout]) -> Self {
        let len: usize =
            layouts.iter().map(|layout| 3 * (layout.size() + layout.align() + 32)).sum();
        let (mut heap, mut arena) = (Heap::new(), Vec::with_capacity(len));
        // SAFETY: the arena's buffer lives as long as the heap, and nothing else uses it.
        unsafe { heap.add_region(arena.as_mut_ptr(), len) }.unwrap();
        let allocate = |layout: &Layout| (heap.allocate(*layout).unwrap(), *layout);
        Loaded { blocks: layouts.iter().map(allocate).collect(), heap, _arena: arena }
    }

    /// Frees a block, and allocates another in its slot.
    fn replace(&mut self, slot: usize, layout: Layout) {
        let (block, old) = self.blocks[slot];
        // SAFETY: a slot holds a live block and its layout.
        unsafe { self.heap.deallocate(block, old) };
        self.blocks[slot] = (self.heap.allocate(layout).unwrap(), layout);
    }

    /// Gives a block the size of `layout`, whose alignment it already has.
    fn resize(&mut self, slot: usize, layout: Layout) {
        let (block, old) = self.blocks[slot];
        // SAFETY: a slot holds a live block and its layout.
        let block = unsafe { self.heap.reallocate(block, old, layout.size()) };
        self.blocks[slot] = (block.unwrap(), layout);
    }
}

/// The size is the number of live blocks. Large blocks go through the tree, and small ones do not.
fn heap(suite: &mut Suite<'_>) {
    type Change = fn(&mut Loaded, usize, Layout);
    let cases: [(&str, Range<usize>, usize, Change); 5] = [
        ("free and allocate small", 1..256, 8, Loaded::replace),
        ("free and allocate large", 600..2000, 8, Loaded::replace),
        ("free and allocate aligned", 1..256, 64, Loaded::replace),
        ("reallocate small", 1..256, 8, Loaded::resize),
        ("reallocate large", 600..2000, 8, Loaded::resize),
    ];
    for (name, sizes, align, change) in cases {
        let mut random = Rng::with_seed(3);
        let layout = |_| Layout::from_size_align(random.usize(sizes.clone()), align).unwrap();
        let layouts: Vec<Layout> = (0..suite.size).map(layout).collect();
        // The slots differ on each pass, or every block would get back the size that it has.
        suite.steady(name, Loaded::new(&layouts), |loaded| {
            each(&layouts, |layout| change(loaded, random.usize(..layouts.len()), *layout));
        });
    }
}

fn operations(criterion: &mut Criterion) {
    Suite::run(criterion, "tree/always", tree::<Always>);
    Suite::run(criterion, "tree/adaptive", tree::<Adaptive>);
    Suite::run(criterion, "tree/balanced", tree::<Balanced>);
    Suite::run(criterion, "queue", queue);
    Suite::run(criterion, "map", map);
    Suite::run(criterion, "heap", heap);
}

criterion_group!(benches, operations);
criterion_main!(benches);
