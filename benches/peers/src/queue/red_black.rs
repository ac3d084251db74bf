//! `RBTree` as a queue of timers: plain, and with its first element cached.

use std::ptr::NonNull;

use intrusive_collections::{KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};

use super::contender::{ByAddress, ByKey, Cancel, IntrusiveQueue, Timer};

type Node = Timer<RBTreeLink>;

intrusive_adapter!(pub ByDue = &'static Timer<RBTreeLink>: Timer<RBTreeLink> { link => RBTreeLink });

impl KeyAdapter<'_> for ByDue {
    type Key = u64;

    fn get_key(&self, timer: &Node) -> u64 {
        timer.key.get()
    }
}

pub type RedBlack = RBTree<ByDue>;

impl IntrusiveQueue for RedBlack {
    type Link = RBTreeLink;

    #[inline]
    fn push(&mut self, timer: &'static Node) {
        self.insert(timer);
    }

    #[inline]
    fn pop(&mut self) -> Option<&'static Node> {
        self.front_mut().remove()
    }
}

impl Cancel<ByKey> for RedBlack {
    #[inline]
    unsafe fn cancel(&mut self, _: &'static Node, due: u64) -> &'static Node {
        self.find_mut(&due).remove().expect("the timer is in the queue")
    }
}

impl Cancel<ByAddress> for RedBlack {
    #[inline]
    unsafe fn cancel(&mut self, timer: &'static Node, _: u64) -> &'static Node {
        // SAFETY: the caller passes a timer that is in this tree.
        unsafe { self.cursor_mut_from_ptr(timer) }.remove().expect("the cursor is at a timer")
    }
}

#[derive(Default)]
pub struct Cached {
    tree: RedBlack,
    /// Invariant: the tree's first timer.
    first: Option<NonNull<Node>>,
}

impl IntrusiveQueue for Cached {
    type Link = RBTreeLink;

    #[inline]
    fn push(&mut self, timer: &'static Node) {
        // SAFETY: by the invariant it is in the tree, which holds only `&'static` timers.
        let earliest = self.first.map(|first| unsafe { first.as_ref() }.key.get());
        // INVARIANT: a timer goes after those with an equal deadline.
        if earliest.is_none_or(|earliest| timer.key.get() < earliest) {
            self.first = Some(NonNull::from(timer));
        }
        self.tree.insert(timer);
    }

    #[inline]
    fn pop(&mut self) -> Option<&'static Node> {
        // SAFETY: by the invariant, the timer is in the tree.
        let mut cursor = unsafe { self.tree.cursor_mut_from_ptr(self.first?.as_ptr()) };
        let timer = cursor.remove();
        // INVARIANT: a removal leaves the cursor at the next timer.
        self.first = cursor.get_ptr();
        timer
    }
}

impl<How> Cancel<How> for Cached
where
    RedBlack: Cancel<How, Link = RBTreeLink>,
{
    #[inline]
    unsafe fn cancel(&mut self, timer: &'static Node, due: u64) -> &'static Node {
        // Tested first, so that no other removal needs the timer that follows it.
        if self.first == Some(NonNull::from(timer)) {
            return self.pop().expect("the timer is in the queue");
        }
        // SAFETY: the caller passes a timer that is in this tree, and its deadline.
        // INVARIANT: it is not the first, and by key no other timer has its deadline.
        unsafe { Cancel::<How>::cancel(&mut self.tree, timer, due) }
    }
}
