//! The forms that `adapter!` accepts.

#![forbid(unsafe_code)]

use std::borrow::Borrow;
use std::cell::RefCell;
use std::ptr;

use splaylink::{Adapter, InsertError, Link, ParentLink, SplayTree, adapter};

/// Checks that an adapter finds this link and this key in an element.
#[track_caller]
fn assert_names<A: Adapter>(element: &A::Element, link: &A::Link, key: &A::Key) {
    assert_eq!(ptr::from_ref(element).addr() + A::OFFSET, ptr::from_ref(link).addr());
    assert!(Borrow::<A::Key>::borrow(&A::key(element)) == key);
}

#[test]
fn an_element_may_have_lifetimes_types_and_constants_as_parameters() {
    struct Entry<'a, 'b, K: ?Sized, V, const N: usize> {
        key: &'a K,
        _values: [&'b V; N],
        link: Link,
    }
    adapter! {
        struct ByKey<'a, 'b: 'a, K: Ord + ?Sized, V, const N: usize,> for Entry<'a, 'b, K, V, N> { link: Link, }
        key: K = |entry| entry.key
    }
    let entry = Entry { key: "k", _values: [&1_u8; 3], link: Link::new() };
    assert_names::<ByKey<str, u8, 3>>(&entry, &entry.link, "k");
}

#[test]
fn bounds_may_nest_angle_brackets_or_sit_in_a_where_clause() {
    struct Wrapper<T> {
        inner: T,
        link: Link,
    }
    adapter! {
        struct Nested<T: AsRef<Vec<Option<u8>>>> for Wrapper<T> { link: Link }
        key: usize = |wrapper| wrapper.inner.as_ref().len();
    }
    adapter! {
        struct Qualified<T: Clone + Into<<u8 as std::ops::Not>::Output>> for Wrapper<T> { link: Link }
        key: u8 = |wrapper| Into::<u8>::into(wrapper.inner.clone());
    }
    adapter! {
        struct Called<F, K> for Wrapper<F> where F: Fn() -> K, K: Ord, { link: Link }
        key: K = |wrapper| (wrapper.inner)();
    }
    let list = Wrapper { inner: vec![None, Some(1)], link: Link::new() };
    assert_names::<Nested<_>>(&list, &list.link, &2);
    let flag = Wrapper { inner: true, link: Link::new() };
    assert_names::<Qualified<_>>(&flag, &flag.link, &1);
    let lazy = Wrapper { inner: || 'k', link: Link::new() };
    assert_names::<Called<_, _>>(&lazy, &lazy.link, &'k');
}

#[test]
fn the_link_may_be_a_nested_or_tuple_field() {
    #[derive(Default)]
    struct Hooks {
        pair: (u64, ParentLink),
        link: Link,
    }
    #[derive(Default)]
    struct Outer(u8, Hooks, (u16, Link));
    adapter! {
        struct Named for Outer { 1.link: Link }
        key: u8 = |outer| outer.0;
    }
    adapter! {
        struct Mixed for Outer { 1.pair.1: ParentLink }
        key: u8 = |Outer(key, ..)| key;
    }
    adapter! {
        struct Numbered for Outer { 2.1: Link }
        key: u8 = |outer| outer.0;
    }
    let outer = Outer::default();
    assert_names::<Named>(&outer, &outer.1.link, &0);
    assert_names::<Mixed>(&outer, &outer.1.pair.1, &0);
    assert_names::<Numbered>(&outer, &outer.2.1, &0);
}

#[allow(dead_code, non_camel_case_types, unused_macros, reason = "these only shadow names")]
mod shadowed {
    mod core {}
    mod std {}
    mod memoffset {}
    struct usize;
    struct Borrow;
    struct PhantomData;
    struct Adapter;
    macro_rules! offset_of {
        () => {};
    }

    pub struct Element(pub u8, pub splaylink::Link);

    splaylink::adapter! {
        /// Attributes and visibility carry over.
        #[derive(Debug)]
        pub(super) struct ByByte for Element { 1: splaylink::Link }
        key: u8 = |element| element.0;
    }
}

#[test]
fn local_names_do_not_confuse_the_macro() {
    let element = shadowed::Element(4, Link::new());
    assert_names::<shadowed::ByByte>(&element, &element.1, &4);
}

#[repr(C, align(256))]
struct User {
    id: u8,
    name: String,
    by_id: Link,
    by_name: Link,
}

fn user(id: u8, name: &str) -> User {
    User { id, name: name.into(), by_id: Link::new(), by_name: Link::new() }
}

adapter! {
    struct ById for User { by_id: Link }
    key: u8 = |user| user.id;
}
adapter! {
    struct ByName for User { by_name: Link }
    key: String = |user| &user.name;
}

#[test]
fn an_over_aligned_element_sits_in_two_trees_and_comes_back_at_its_address() {
    let users = [user(1, "b"), user(2, "a")];
    let (mut ids, mut names) = (SplayTree::<ById, _>::new(), SplayTree::<ByName, _>::new());
    for user in &users {
        ids.insert_fixed(user).unwrap();
        names.insert_fixed(user).unwrap();
    }
    assert!(ptr::eq(names.peek("a").unwrap(), &users[1]), "a `String` key is found by `str`");
    assert!(ptr::eq(ids.pop_first().unwrap(), &users[0]));
    assert!(!users[0].by_id.is_linked() && users[0].by_name.is_linked());
}

#[test]
fn two_adapters_on_one_link_cannot_both_have_it() {
    adapter! {
        struct ByText for User { by_id: Link }
        key: str = |user| user.name.as_str();
    }
    let user = user(1, "a");
    let (mut ids, mut texts) = (SplayTree::<ById, _>::new(), SplayTree::<ByText, _>::new());
    ids.insert_fixed(&user).unwrap();
    assert!(matches!(texts.insert_fixed(&user), Err(InsertError::AlreadyLinked(_))));
    ids.clear();
    assert!(texts.insert_fixed(&user).is_ok());
}

#[test]
fn an_element_may_be_its_own_key() {
    #[derive(Default)]
    struct Word(&'static str, Link);
    impl Ord for Word {
        fn cmp(&self, other: &Self) -> std::cmp::Ordering {
            self.0.cmp(other.0)
        }
    }
    impl PartialOrd for Word {
        fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
            Some(self.cmp(other))
        }
    }
    impl PartialEq for Word {
        fn eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }
    }
    impl Eq for Word {}
    adapter! {
        struct BySelf for Word { 1: Link }
        key: Word = |word| word;
    }
    let word = Word::default();
    assert_names::<BySelf>(&word, &word.1, &Word::default());
}

#[test]
fn a_key_expression_may_search_another_tree_and_ask_if_its_element_is_linked() {
    struct Login<'a> {
        name: &'a str,
        users: &'a RefCell<SplayTree<ByName, Box<User>>>,
        link: Link,
    }
    adapter! {
        struct ByUser<'a> for Login<'a> { link: Link }
        key: u8 = |login| {
            assert!(login.link.is_linked());
            login.users.borrow_mut().find(login.name).unwrap().id
        };
    }
    let users = RefCell::new(SplayTree::new());
    for user in [user(2, "a"), user(1, "b")] {
        users.borrow_mut().insert_fixed(Box::new(user)).unwrap();
    }
    let logins = ["a", "b"].map(|name| Login { name, users: &users, link: Link::new() });
    let mut tree = SplayTree::<ByUser, _>::new();
    logins.iter().for_each(|login| tree.insert(login).unwrap());
    assert_eq!(tree.pop_first().unwrap().name, "b");
}

#[test]
fn the_key_closure_may_state_its_types() {
    struct User {
        name: String,
        link: Link,
    }
    adapter! { struct Argument for User { link: Link } key: String = |user: &User| &user.name; }
    adapter! { struct Both for User { link: Link } key: str = |user: &User| -> &str { &user.name }; }
    let user = User { name: "root".into(), link: Link::new() };
    assert_names::<Argument>(&user, &user.link, &user.name);
    assert_names::<Both>(&user, &user.link, "root");
}

#[test]
fn a_key_expression_may_return_early() {
    struct Task(Option<u32>, Link);
    adapter! {
        struct ByNext for Task { 1: Link }
        key: Option<u32> = |task| Some(task.0? + 1);
    }
    let tasks = [Some(1), None].map(|number| Task(number, Link::new()));
    let mut tree = SplayTree::<ByNext, _>::new();
    tree.try_extend(&tasks).unwrap();
    assert!(tree.find(&Some(2)).is_some() && tree.find(&None).is_some());
}

#[test]
fn each_link_of_an_array_is_in_a_tree_of_its_own() {
    struct Hooks {
        links: [Link; 3],
    }
    struct Task {
        keys: [u8; 3],
        hooks: Hooks,
    }
    const LAST: usize = 2;
    adapter! { struct On<const N: usize> for Task { hooks.links[N]: Link } key: u8 = |task| task.keys[N]; }
    adapter! { struct OnLast for Task { hooks.links[LAST]: Link } key: u8 = |task| task.keys[LAST]; }

    let tasks = [[0, 1, 2], [9, 8, 0]]
        .map(|keys| Task { keys, hooks: Hooks { links: Default::default() } });
    let (mut second, mut last) = (SplayTree::<On<1>, _>::new(), SplayTree::<OnLast, _>::new());
    second.try_extend(&tasks).unwrap();
    last.insert(&tasks[1]).unwrap();
    let linked = tasks.each_ref().map(|task| task.hooks.links.each_ref().map(Link::is_linked));
    assert_eq!(linked, [[false, true, false], [false, true, true]]);
    assert_eq!(second.find(&8).unwrap().keys, last.first().unwrap().keys);
}
