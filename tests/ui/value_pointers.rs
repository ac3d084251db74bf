//! Only a tree of unique pointers lends a value, and with a summary only inside an update.

use std::marker::PhantomPinned;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;

use splaylink::summary::Max;
use splaylink::{Link, ParentLink, SplayTree, SummaryLink, Unmanaged, ValuesMut, adapter};

struct Item {
    count: u32,
    plain: Link,
    parent: ParentLink,
    summary: SummaryLink<Max<u32>>,
    _pinned: PhantomPinned,
}

adapter! { struct NoValue for Item { plain: Link } key: () = |_| (); }
adapter! { struct Plain for Item { plain: Link } key: () = |_| (); value: u32 = count; }
adapter! { struct Parent for Item { parent: ParentLink } key: () = |_| (); value: u32 = count; }
adapter! {
    struct Summed for Item { summary: SummaryLink<Max<u32>> }
    key: () = |_| ();
    summary = |item| Max(item.count);
    value: u32 = count;
}

fn shared(
    borrowed: &mut SplayTree<Plain, &Item>,
    rc: &mut SplayTree<Plain, Rc<Item>>,
    arc: &mut SplayTree<Parent, Arc<Item>>,
    unmanaged: &mut SplayTree<Summed, Unmanaged<Item>>,
    pinned: &mut SplayTree<Plain, Pin<Box<Item>>>,
) {
    borrowed.find_mut(&());
    rc.cursor_first().value_mut();
    let _ = arc.values_mut();
    unmanaged.cursor_first().update_value(|_| ());
    pinned.find_mut(&());
}

fn summed(tree: &mut SplayTree<Summed, Box<Item>>) {
    tree.find_mut(&());
    tree.cursor_first().value_mut();
    let _ = tree.values_mut();
}

fn no_value(tree: &mut SplayTree<NoValue, Box<Item>>) {
    tree.find_mut(&());
    tree.cursor_first().value_mut();
    tree.cursor_first().update_value(|_| ());
}

fn two_at_once(tree: &mut SplayTree<Parent, Box<Item>>) {
    let values = tree.values_mut();
    let _ = (tree.peek(&()), values);
}

fn kept_after_an_update(tree: &mut SplayTree<Summed, Box<Item>>) {
    tree.cursor_first().update_value(|count| count);
}

struct Named<'n> {
    name: &'n str,
    link: ParentLink,
}

adapter! { struct ByName<'n> for Named<'n> { link: ParentLink } key: () = |_| (); value: &'n str = name; }

fn shorter<'a, 'n>(values: ValuesMut<'a, ByName<'static>>) -> ValuesMut<'a, ByName<'n>> {
    values
}

fn longer<'a, 'n>(values: ValuesMut<'a, ByName<'n>>) -> ValuesMut<'a, ByName<'static>> {
    values
}

fn main() {}
