//! A linked element cannot be changed, moved or freed while the tree or a reference needs it.

use splaylink::{Link, SplayTree, adapter};

struct Timer {
    due: u64,
    link: Link,
}

adapter! {
    struct ByDue for Timer { link: Link }
    key: u64 = |timer| timer.due;
}

type Timers = SplayTree<ByDue, Box<Timer>>;

fn keep_what_find_gave_and_remove_it(timers: &mut Timers) -> u64 {
    let found = timers.find(&1).unwrap();
    timers.remove(&1);
    found.due
}

fn keep_what_peek_gave_and_remove_it(timers: &mut Timers) -> u64 {
    let found = timers.peek(&1).unwrap();
    timers.remove(&1);
    found.due
}

fn keep_what_a_cursor_gave_and_remove_it(timers: &mut Timers) -> u64 {
    let mut cursor = timers.cursor_first();
    let found = cursor.get().unwrap();
    cursor.remove();
    found.due
}

fn keep_what_a_walk_gave_and_clear(timers: &mut Timers) -> u64 {
    let found = timers.walk().next().unwrap();
    timers.clear();
    found.due
}

fn overwrite_a_link_through_the_tree(timers: &mut Timers) {
    timers.find(&1).unwrap().link = Link::new();
    timers.cursor_first().get().unwrap().link = Link::new();
    timers.retain(|timer| {
        timer.link = Link::new();
        true
    });
}

fn overwrite_a_link_that_was_lent(timer: &mut Timer) {
    let mut timers: SplayTree<ByDue, &mut Timer> = SplayTree::new();
    timers.insert(timer).unwrap();
    timer.link = Link::new();
}

fn move_a_linked_element(timer: Timer) {
    let mut timers: SplayTree<ByDue, &Timer> = SplayTree::new();
    timers.insert(&timer).unwrap();
    let _moved = timer;
}

fn let_a_borrowed_element_die_first() {
    let mut timers: SplayTree<ByDue, &Timer> = SplayTree::new();
    let timer = Timer { due: 1, link: Link::new() };
    timers.insert(&timer).unwrap();
}

fn shorten_the_borrow_of_the_elements<'a>(
    timers: SplayTree<ByDue, &'static Timer>,
) -> SplayTree<ByDue, &'a Timer> {
    timers
}

struct Named<'a> {
    name: &'a str,
    link: Link,
}

adapter! {
    struct ByName<'a> for Named<'a> { link: Link }
    key: str = |named| named.name;
}

fn shorten_a_lifetime_in_the_elements<'a>(
    names: SplayTree<ByName<'static>, Box<Named<'static>>>,
) -> SplayTree<ByName<'a>, Box<Named<'a>>> {
    names
}

fn main() {}
