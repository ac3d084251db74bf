//! A link of zero bytes is in no tree.

use std::mem;

use splaylink::summary::Count;
use splaylink::{
    Adapter, Adaptive, Always, AtomicLink, AtomicParentLink, AtomicSummaryLink, Balanced, Link,
    LinkKind, ParentLink, Policy, SplayTree, SummaryLink, adapter,
};

struct Slot<L>(u32, L);

adapter! { struct Plain<L: LinkKind> for Slot<L> { 1: L } key: u32 = |slot| slot.0; }
adapter! {
    struct Counted for Slot<SummaryLink<Count>> { 1: SummaryLink<Count> }
    key: u32 = |slot| slot.0;
    summary = |_| Count::ONE;
}
adapter! {
    struct AtomicCounted for Slot<AtomicSummaryLink<Count>> { 1: AtomicSummaryLink<Count> }
    key: u32 = |slot| slot.0;
    summary = |_| Count::ONE;
}

fn zeroed_links_work<L: LinkKind, A: Adapter<Element = Slot<L>, Key = u32>, S: Policy>() {
    // SAFETY: the docs of `new` say that a link of all zero bytes is the same.
    let slots = [3, 1, 2, 0, 4].map(|key| Slot::<L>(key, unsafe { mem::zeroed() }));
    let linked = || slots.iter().filter(|slot| slot.1.is_linked()).count();
    let mut tree = SplayTree::<A, &Slot<L>, S>::new();
    assert_eq!(linked(), 0);
    // A lone root and a leaf have nothing to point at, and are linked all the same.
    for slot in &slots {
        assert!(tree.insert(slot).is_ok());
        assert_eq!(linked(), tree.len());
    }
    while tree.pop_last().is_some() {
        assert_eq!((linked(), tree.check()), (tree.len(), Ok(())));
    }
}

#[test]
fn a_link_of_zero_bytes_is_unlinked_and_a_leaf_is_not() {
    fn under<S: Policy>() {
        zeroed_links_work::<Link, Plain<_>, S>();
        zeroed_links_work::<ParentLink, Plain<_>, S>();
        zeroed_links_work::<AtomicLink, Plain<_>, S>();
        zeroed_links_work::<AtomicParentLink, Plain<_>, S>();
        zeroed_links_work::<_, Counted, S>();
        zeroed_links_work::<_, AtomicCounted, S>();
    }
    under::<Always>();
    under::<Balanced>();
    under::<Adaptive>();
}

#[test]
#[cfg(all(target_os = "linux", not(miri)))]
fn a_static_pool_takes_no_room_in_the_program() {
    type Links = (AtomicLink, AtomicParentLink, AtomicSummaryLink<Count>);
    static POOL: [Slot<Links>; 256] =
        [const { Slot(0, (AtomicLink::new(), AtomicParentLink::new(), AtomicSummaryLink::new())) };
            256];
    unsafe extern "C" {
        static __bss_start: u8;
        static _end: u8;
    }
    let bss = &raw const __bss_start..&raw const _end;
    assert!(bss.contains(&std::hint::black_box(&raw const POOL).cast()));
}
