//! The element, with a link of each kind, and the store that keeps track of every one.

use std::cell::Cell;
use std::fmt::{self, Debug, Formatter};
use std::rc::{Rc, Weak};

use splaylink::{AtomicLink, AtomicParentLink, Link, ParentLink, adapter};

use crate::hostile::{self, Call, Key, Ledger, Token};

/// Items are numbered as they are made.
pub type Id = usize;

thread_local! {
    static DROPPED_WHILE_LINKED: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone, Default)]
pub struct Item {
    pub id: Id,
    pub key: Cell<u32>,
    #[expect(dead_code, reason = "it is there to be cloned and dropped")]
    token: Token,
    plain: Link,
    parent: ParentLink,
    atomic: AtomicLink,
    atomic_parent: AtomicParentLink,
}

impl Item {
    /// An item that no store knows.
    pub fn new(id: Id, key: u32) -> Self {
        let mut item = Item::default();
        (item.id, item.key) = (id, Cell::new(key));
        item
    }

    pub fn is_linked(&self) -> bool {
        self.plain.is_linked()
            || self.parent.is_linked()
            || self.atomic.is_linked()
            || self.atomic_parent.is_linked()
    }

    /// The key expression, which counts as a closure.
    pub fn hostile_key(&self) -> Key {
        hostile::tick(Call::Closure);
        Key(self.key.get())
    }
}

impl Drop for Item {
    fn drop(&mut self) {
        if self.is_linked() {
            DROPPED_WHILE_LINKED.set(DROPPED_WHILE_LINKED.get() + 1);
        }
    }
}

impl Debug for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)
    }
}

macro_rules! adapters {
    ($($name:ident { $field:ident: $link:ty })*) => {$(
        adapter! {
            pub struct $name for Item { $field: $link }
            key: Key = |item| item.hostile_key();
        }
    )*};
}

adapters! {
    ByLink { plain: Link }
    ByParentLink { parent: ParentLink }
    ByAtomicLink { atomic: AtomicLink }
    ByAtomicParentLink { atomic_parent: AtomicParentLink }
}

/// Makes items, and owns those that are in no container. One that is in a container has no other
/// owner, so its destructor runs inside the container's code.
///
/// Dropping the store checks that every item was dropped once, and unlinked. A thread has one at a time.
pub struct Store {
    items: Vec<Weak<Item>>,
    loose: Vec<Option<Rc<Item>>>,
    /// The items whose container was forgotten.
    leaked: Vec<Id>,
    ledger: Ledger,
}

impl Store {
    pub(super) fn new() -> Self {
        DROPPED_WHILE_LINKED.set(0);
        Store { items: vec![], loose: vec![], leaked: vec![], ledger: Ledger::open() }
    }

    pub(super) fn make(&mut self, key: u32) -> Id {
        let id = self.items.len();
        let item = Rc::new(Item::new(id, key));
        self.items.push(Rc::downgrade(&item));
        self.loose.push(Some(item));
        id
    }

    /// How many items have been made.
    pub fn made(&self) -> usize {
        self.items.len()
    }

    pub fn weak(&self, id: Id) -> Weak<Item> {
        self.items[id].clone()
    }

    pub(super) fn address(&self, id: Id) -> *const Item {
        self.items[id].as_ptr()
    }

    pub fn get(&self, id: Id) -> Option<Rc<Item>> {
        self.items[id].upgrade()
    }

    pub fn is_live(&self, id: Id) -> bool {
        self.items[id].strong_count() > 0
    }

    pub fn loose(&self) -> Vec<Id> {
        self.loose.iter().flatten().map(|item| item.id).collect()
    }

    pub fn leaked(&self) -> &[Id] {
        &self.leaked
    }

    /// A pointer to insert: the only one, unless the item is in a container already.
    pub(super) fn offer(&mut self, id: Id) -> Rc<Item> {
        self.loose[id].take().or_else(|| self.get(id)).expect("a dead item cannot be offered")
    }

    /// Takes back a pointer that a container refused.
    pub(super) fn take_back(&mut self, item: Rc<Item>) -> Id {
        let id = item.id;
        if !item.is_linked() {
            self.loose[id] = Some(item);
        }
        id
    }

    /// Takes a pointer that has come out of a container.
    pub(super) fn receive(&mut self, item: Rc<Item>) -> Id {
        assert!(!item.is_linked(), "item {item:?} came out still linked");
        self.take_back(item)
    }

    /// Notes items whose container has been forgotten, so that they can be freed at the end.
    ///
    /// # Safety
    ///
    /// A forgotten container holds one pointer to each.
    pub(super) unsafe fn adopt(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.leaked.extend(ids);
    }

    /// Checks every item's reference count and mark, given those that containers reach.
    pub(super) fn audit(&self, held: impl Iterator<Item = Id>) {
        let mut holders = vec![0; self.made()];
        held.chain(self.leaked.iter().copied()).for_each(|id| holders[id] += 1);
        let mut live = 0;
        for (id, held) in holders.into_iter().enumerate() {
            let owners = held + usize::from(self.loose[id].is_some());
            assert!(owners <= 1, "item {id} is in two places");
            assert_eq!(self.items[id].strong_count(), owners, "the pointers to item {id}");
            if let Some(item) = self.get(id) {
                assert_eq!(item.is_linked(), held == 1, "the mark of item {id}");
                live += 1;
            }
        }
        assert_eq!(self.ledger.live(), live, "an item or a copy of one was leaked");
        assert_eq!(DROPPED_WHILE_LINKED.get(), 0, "an item was dropped while it was linked");
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        self.loose.fill(None);
        self.audit(std::iter::empty());
        for &id in &self.leaked {
            // SAFETY: this count belongs to a forgotten container, which will never use it.
            unsafe { Rc::decrement_strong_count(self.items[id].as_ptr()) };
        }
        self.ledger.assert_dropped_exactly_once();
    }
}
