//! Comparators that panic or lie, and long chains, with the routines called directly.

use std::ptr::NonNull;

use splaylink::raw::{self, Side::Left, Side::Right};
use splaylink::{AtomicLink, AtomicParentLink, Link, LinkKind, ParentLink};

use crate::hostile::{self, Call};
use crate::shapes;

/// Links whose keys are their indices, and a tree of some of them.
struct Row<L> {
    links: Vec<L>,
    root: Option<NonNull<L>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Routine {
    Splay,
    Add,
    AddFixed,
    Detach,
}

const ROUTINES: [Routine; 4] = [Routine::Splay, Routine::Add, Routine::AddFixed, Routine::Detach];

impl<L: LinkKind> Row<L> {
    fn new(keys: u32, how: Routine, order: impl IntoIterator<Item = u32>) -> Self {
        let mut row = Row { links: (0..keys).map(|_| L::default()).collect(), root: None };
        order.into_iter().for_each(|key| row.call(how, key));
        row
    }

    fn key(links: &[L], node: NonNull<L>) -> u32 {
        ((node.addr().get() - links.as_ptr().addr()) / size_of::<L>()) as u32
    }

    /// Calls a routine, unless it would add a node that is linked.
    fn call(&mut self, routine: Routine, key: u32) {
        let (link, root) = (&self.links[key as usize], &mut self.root);
        let cmp = |node| hostile::compare(&Self::key(&self.links, node), &key);
        // SAFETY: only these routines touch the links, which stay in place, and a node that is
        // added is in no tree.
        unsafe {
            match routine {
                Routine::Splay => _ = raw::search_and_splay(root, cmp),
                Routine::Detach => _ = raw::detach(root, cmp),
                _ if link.is_linked() => {}
                Routine::Add => _ = raw::add(root, link.into(), cmp),
                Routine::AddFixed => _ = raw::add_fixed(root, link.into(), cmp),
            }
        }
    }

    fn linked(&self) -> Vec<u32> {
        (0..).zip(&self.links).filter(|(_, link)| link.is_linked()).map(|(key, _)| key).collect()
    }

    fn in_order(&self) -> Vec<u32> {
        let (mut keys, mut stack, mut next) = (vec![], vec![], self.root);
        // SAFETY: only the routines have touched the links, so children are live.
        let child = |node, side| unsafe { raw::child(node, side) };
        loop {
            stack.extend(std::iter::successors(next, |&node| child(node, Left)));
            let Some(node) = stack.pop() else { return keys };
            keys.push(Self::key(&self.links, node));
            next = child(node, Right);
        }
    }
}

macro_rules! for_every_kind {
    ($($test:ident),*) => {$(
        #[test]
        fn $test() {
            generic::$test::<Link>();
            generic::$test::<ParentLink>();
            generic::$test::<AtomicLink>();
            generic::$test::<AtomicParentLink>();
        }
    )*};
}

for_every_kind!(
    a_panic_in_any_comparison_keeps_every_node_in_order,
    random_answers_lose_no_node,
    a_long_chain_needs_no_stack_and_a_miss_folds_it
);

mod generic {
    use super::*;

    pub fn a_panic_in_any_comparison_keeps_every_node_in_order<L: LinkKind>() {
        let mut panics = 0;
        for preorder in shapes::every_tree(5) {
            let keys = 2 * preorder.len() as u32 + 1;
            for (key, routine) in (0..keys).flat_map(|key| ROUTINES.map(|routine| (key, routine))) {
                panics += hostile::for_every_k(|k| {
                    let mut row = Row::<L>::new(keys, Routine::AddFixed, preorder.clone());
                    let before = row.linked();
                    let outcome = hostile::panicking(Call::Compare, k, || row.call(routine, key));
                    assert_eq!(row.in_order(), row.linked());
                    assert!(outcome.is_some() || row.linked() == before);
                    outcome
                });
            }
        }
        assert!(panics > 0);
    }

    pub fn random_answers_lose_no_node<L: LinkKind>() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut row = Row::<L>::new(40, Routine::Add, 0..20);
        for seed in 0..if cfg!(miri) { 10 } else { 2000 } {
            hostile::lying(seed, || row.call(ROUTINES[rng.usize(..4)], rng.u32(..40)));
            let mut keys = row.in_order();
            keys.sort_unstable();
            assert_eq!(keys, row.linked());
        }
    }

    pub fn a_long_chain_needs_no_stack_and_a_miss_folds_it<L: LinkKind>() {
        let n = if cfg!(miri) { 20 } else { 100_000 };
        for (rising, absent) in [(true, 0), (false, n + 1)] {
            hostile::on_small_stack(|| {
                let order = (1..=n).map(|key| if rising { key } else { n + 1 - key });
                let mut row = Row::<L>::new(n + 2, Routine::Add, order);
                assert_eq!(hostile::comparisons(|| row.call(Routine::Splay, absent)), n as usize);
                assert_eq!(hostile::comparisons(|| row.call(Routine::Splay, absent)), 1);
                assert!(row.in_order().into_iter().eq(1..=n));
            });
        }
    }
}
