//! Programs that must not compile, and one that must.
//!
//! Each file in `ui/` holds errors from one phase of the compiler, since an earlier phase would hide
//! a later one. After a change, `TRYBUILD=overwrite cargo test --test ui` writes the expected output
//! again. Read the difference: each case must still fail for the reason that its name gives.

#![cfg(all(feature = "alloc", not(miri), not(loom)))]
#![forbid(unsafe_code)]

// Every test of this package can see the real `memoffset`. This puts it out of reach.
extern crate self as memoffset;

#[test]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

mod beside_other_names {
    use splaylink::{Link, SplayTree, adapter};

    mod core {}

    #[repr(C)]
    struct Timer {
        due: u64,
        link: Link,
    }

    adapter! {
        struct ByDue for Timer { link: Link }
        key: u64 = |timer| timer.due;
    }

    #[test]
    fn an_adapter_needs_neither_memoffset_nor_core_nor_unsafe_code_of_its_caller() {
        let timer = Timer { due: 7, link: Link::new() };
        let mut timers: SplayTree<ByDue, &Timer> = SplayTree::new();
        timers.insert(&timer).unwrap();
        assert!(timers.find(&7).is_some_and(|found| std::ptr::eq(found, &timer)));
    }
}
