//! Every kind of pointer goes in and comes back.

use std::ops::Deref;
use std::pin::Pin;
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::sync::Arc;

use splaylink::{Link, LinkKind, ParentLink, Pointer, SharedPointer, SplayTree, Unmanaged};

use crate::hostile::{Ledger, Token};
use crate::page::{ByNumber, Page, page};

type Plain = Page<Link>;

fn pages() -> [Plain; 3] {
    [2, 1, 3].map(page)
}

/// Puts three pointers in a tree, takes one back, and drops the others with the tree. `lend` sees
/// the tree while it is full.
fn round_trip<P: Pointer<Target = Plain>>(
    pointers: [P; 3],
    lend: fn(&SplayTree<ByNumber<Link>, P>),
) {
    let addresses = pointers.each_ref().map(|pointer| ptr::from_ref::<Plain>(pointer));
    let mut tree = SplayTree::<ByNumber<Link>, P>::new();
    for pointer in pointers {
        tree.insert_fixed(pointer).unwrap();
    }
    assert!(ptr::eq(tree.root().unwrap().as_non_null().as_ptr(), addresses[0]));
    lend(&tree);
    let first = tree.pop_first().unwrap();
    assert!(ptr::eq(&*first, addresses[1]) && !first.link.is_linked());
}

fn clone_the_root<P: SharedPointer<Target = Plain>>(tree: &SplayTree<ByNumber<Link>, P>) {
    let root = tree.root().unwrap();
    assert!(ptr::eq(&*root.clone_pointer(), root.get()));
    assert_eq!(root.get().number.get(), 2, "the tree's own pointer is still good");
}

#[test]
fn borrowed_elements_are_unlinked_and_not_dropped() {
    let (ledger, mut pages) = (Ledger::open(), pages());
    round_trip(pages.each_ref(), clone_the_root);
    round_trip(pages.each_mut(), |_| ());
    round_trip(pages.each_ref().map(Pin::new), clone_the_root);
    round_trip(pages.each_mut().map(Pin::new), |_| ());
    // SAFETY: the pages outlive the tree, on this thread, and are not borrowed mutably meanwhile.
    let unmanaged = || pages.each_ref().map(|page| unsafe { Unmanaged::new(NonNull::from(page)) });
    round_trip(unmanaged(), |_| ());
    round_trip(unmanaged().map(Pin::new), |_| ());
    assert!(pages.iter().all(|page| !page.link.is_linked()));
    assert_eq!(ledger.live(), 3);
}

#[test]
fn owned_elements_are_dropped_once() {
    let ledger = Ledger::open();
    round_trip(pages().map(Box::new), |_| ());
    round_trip(pages().map(Rc::new), clone_the_root);
    round_trip(pages().map(Arc::new), clone_the_root);
    round_trip(pages().map(Box::pin), |_| ());
    round_trip(pages().map(Rc::pin), clone_the_root);
    round_trip(pages().map(Arc::pin), clone_the_root);
    ledger.assert_dropped_exactly_once();
}

/// A box of the caller's own, whose allocation has a header before the element.
struct Slab(Box<Slot>);

#[repr(C)]
struct Slot {
    _header: Token,
    page: Plain,
}

impl Deref for Slab {
    type Target = Plain;

    fn deref(&self) -> &Plain {
        &self.0.page
    }
}

// SAFETY: the raw pointer keeps the box's ownership, so the page stays in place and unborrowed.
unsafe impl Pointer for Slab {
    fn into_raw(pointer: Self) -> NonNull<Plain> {
        let slot = Box::into_raw(pointer.0);
        // SAFETY: the slot is live, and the address of its field is not null.
        unsafe { NonNull::new_unchecked(&raw mut (*slot).page) }
    }

    unsafe fn from_raw(raw: NonNull<Plain>) -> Self {
        // SAFETY: `raw` came from `into_raw`, with the provenance of the whole slot.
        Slab(unsafe {
            Box::from_raw(raw.byte_sub(std::mem::offset_of!(Slot, page)).cast().as_ptr())
        })
    }
}

#[test]
fn a_pointer_of_the_callers_own_frees_its_whole_allocation() {
    let ledger = Ledger::open();
    round_trip(pages().map(|page| Slab(Box::new(Slot { _header: Token::new(), page }))), |_| ());
    ledger.assert_dropped_exactly_once();
}

#[test]
fn an_unmanaged_pointer_comes_back_able_to_reach_its_whole_block() {
    #[repr(C)]
    struct Block(Plain, u64);

    let mut block = Block(page(1), 0);
    let header = NonNull::from(&mut block).cast::<Plain>();
    let mut tree = SplayTree::<ByNumber<Link>, _>::new();
    // SAFETY: the block starts with a page, and is left alone until the pointer is out again.
    tree.insert_fixed(unsafe { Unmanaged::new(header) }).unwrap();
    let back = Unmanaged::as_non_null(&tree.pop_first().unwrap());
    // SAFETY: this is the pointer that went in, which covers the whole block.
    unsafe { (*back.cast::<Block>().as_ptr()).1 = 7 };
    assert_eq!(block.1, 7);
}

fn boxed<L: LinkKind>(number: u32) -> Box<Page<L>> {
    Box::new(page(number))
}

#[test]
fn a_box_can_be_removed_by_identity_or_address_and_then_written() {
    let mut tree = SplayTree::<ByNumber<ParentLink>, _>::new();
    let boxes = [1, 2, 3].map(boxed);
    let second = ptr::from_ref(&*boxes[1]);
    boxes.into_iter().for_each(|page| tree.insert(page).unwrap());

    let by_identity = tree.remove_element(&2, second).unwrap();
    let first = NonNull::from(tree.peek_first().unwrap());
    // SAFETY: the pointer has just come from a lookup in this tree.
    let by_address = unsafe { tree.remove_at(first) };
    for (mut page, number) in [(by_identity, 2), (by_address, 1)] {
        assert_eq!(std::mem::replace(page.number.get_mut(), 9), number);
    }
    assert_eq!((tree.len(), tree.check()), (1, Ok(())));
}
