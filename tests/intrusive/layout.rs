//! Sizes, and the traits that the compiler works out.

use std::panic::{RefUnwindSafe, UnwindSafe};

use splaylink::{
    Adaptive, Always, AtomicLink, AtomicParentLink, Balanced, FrozenTree, Link, LinkKind,
    ParentLink, SplayQueue, SplayTree, Unmanaged, adapter,
};

struct Bare<L>(L);

adapter! {
    struct ByNothing<L: LinkKind> for Bare<L> { 0: L }
    key: () = |_| ();
}

type Tree<L, S = Always> = SplayTree<ByNothing<L>, Box<Bare<L>>, S>;
type Queue<L> = SplayQueue<ByNothing<L>, Box<Bare<L>>>;

fn words<T>() -> usize {
    size_of::<T>().div_ceil(size_of::<usize>())
}

#[test]
fn a_link_is_two_words_or_three_with_a_parent() {
    assert_eq!([words::<Link>(), words::<AtomicLink>()], [2, 2]);
    assert_eq!([words::<ParentLink>(), words::<AtomicParentLink>()], [3, 3]);
    assert_eq!(words::<Unmanaged<Link>>(), 1);
}

#[test]
fn a_tree_header_is_two_words_or_at_most_four_when_adaptive() {
    assert_eq!([words::<Tree<Link>>(), words::<Tree<AtomicParentLink>>()], [2, 2]);
    assert_eq!([words::<Tree<Link, Balanced>>(), words::<Tree<ParentLink, Balanced>>()], [2, 2]);
    assert_eq!(words::<FrozenTree<ByNothing<Link>, &Bare<Link>>>(), 2);
    assert!(words::<Tree<Link, Adaptive>>() <= 4 && words::<Tree<ParentLink, Adaptive>>() <= 4);
    assert!(words::<Queue<Link>>() <= 4);
}

/// Trees of boxes can move between threads, and can be shared when their links are atomic.
const _: () = {
    const fn movable<T: Send + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn shareable<T: Send + Sync>() {}
    movable::<(Link, ParentLink, Tree<Link>, Tree<ParentLink, Adaptive>, Queue<Link>)>();
    movable::<Tree<Link, Balanced>>();
    shareable::<Tree<AtomicLink, Balanced>>();
    shareable::<(AtomicLink, Tree<AtomicLink, Adaptive>, Queue<AtomicParentLink>)>();
};
