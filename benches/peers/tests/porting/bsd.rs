//! A safe face for `native/bsd_macros.c`.

use std::cell::Cell;
use std::ffi::c_int;
use std::ptr;

use splaylink::Link;

/// It starts with C's `struct node`, so that one element can be in both trees.
#[derive(Debug)]
#[repr(C)]
pub struct Node {
    pub key: c_int,
    entry: Cell<[*const Node; 2]>,
    pub link: Link,
}

impl Node {
    pub fn new(key: c_int) -> Self {
        Node { key, entry: Cell::new([ptr::null(); 2]), link: Link::new() }
    }
}

/// A node equals only itself, so that tests tell equal keys apart.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

#[repr(C)]
struct Head(*const Node);

// SAFETY: the build script compiles these, with the same signatures and layouts.
unsafe extern "C" {
    pub safe fn bsd_entry_size() -> usize;
    safe fn bsd_new() -> Head;
    fn bsd_insert(head: &mut Head, node: &Node) -> *const Node;
    fn bsd_remove(head: &mut Head, node: &Node) -> *const Node;
    fn bsd_find(head: &mut Head, node: &Node) -> *const Node;
    fn bsd_next(head: &mut Head, node: &Node) -> *const Node;
    fn bsd_min(head: &mut Head) -> *const Node;
    fn bsd_max(head: &mut Head) -> *const Node;
    fn bsd_root(head: &Head) -> *const Node;
    fn bsd_left(node: &Node) -> *const Node;
    fn bsd_right(node: &Node) -> *const Node;
    fn bsd_foreach(head: &mut Head, out: *mut *const Node) -> usize;
}

/// Invariant: the head reaches only nodes in `offered`, and they are in no other BSD tree.
pub struct Bsd<'a> {
    head: Head,
    offered: Vec<&'a Node>,
}

impl<'a> Bsd<'a> {
    pub fn new() -> Self {
        Bsd { head: bsd_new(), offered: Vec::new() }
    }

    /// # Safety
    ///
    /// `node` is never given to another `Bsd`.
    pub unsafe fn insert(&mut self, node: &'a Node) -> Option<&'a Node> {
        self.offered.push(node);
        // SAFETY: the invariant holds, and with the caller's promise it covers the new node.
        unsafe { bsd_insert(&mut self.head, node).as_ref() }
    }

    pub fn remove<'b>(&mut self, node: &'b Node) -> Option<&'b Node> {
        // SAFETY: the invariant holds, and the result is null or the argument.
        unsafe { bsd_remove(&mut self.head, node).as_ref() }
    }

    pub fn find(&mut self, dummy: &Node) -> Option<&'a Node> {
        // SAFETY: the invariant holds, and the result is null or in the tree.
        unsafe { bsd_find(&mut self.head, dummy).as_ref() }
    }

    pub fn next(&mut self, key: c_int) -> Option<&'a Node> {
        let node = self.find(&Node::new(key)).expect("the key is in the tree");
        // SAFETY: the invariant holds, and `node` is in the tree.
        unsafe { bsd_next(&mut self.head, node).as_ref() }
    }

    pub fn min(&mut self) -> Option<&'a Node> {
        // SAFETY: the invariant holds.
        unsafe { bsd_min(&mut self.head).as_ref() }
    }

    pub fn max(&mut self) -> Option<&'a Node> {
        // SAFETY: the invariant holds.
        unsafe { bsd_max(&mut self.head).as_ref() }
    }

    pub fn root(&self) -> Option<&'a Node> {
        // SAFETY: the invariant holds.
        unsafe { bsd_root(&self.head).as_ref() }
    }

    pub fn children(&self, node: &Node) -> [Option<&'a Node>; 2] {
        assert!(self.offered.contains(&node));
        // SAFETY: by the invariant, an offered node points only at others.
        unsafe { [bsd_left(node).as_ref(), bsd_right(node).as_ref()] }
    }

    pub fn foreach(&mut self) -> Vec<&'a Node> {
        let mut out = vec![ptr::null(); self.offered.len()];
        // SAFETY: by the invariant, `out` has room for every node, and each is live.
        unsafe {
            let len = bsd_foreach(&mut self.head, out.as_mut_ptr());
            out[..len].iter().map(|&node| &*node).collect()
        }
    }
}
