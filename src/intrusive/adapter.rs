//! Adapters: which link of an element a tree uses, and by which key.

use core::borrow::Borrow;

use crate::link::{HasSummary, LinkKind, Words};

/// Names one link of an element type, and the key that orders it. Declare one with
/// [`adapter!`](crate::adapter), which needs no `unsafe`.
///
/// # Safety
///
/// Every `Element` holds a `Link` at `OFFSET` bytes from its start, as a field that is properly
/// aligned and that nothing can move or overwrite through a shared reference. If `IS_WIDE`, that
/// field is a [`Wide<Link>`](crate::Wide).
///
/// Nothing is required of `key` or `summary`: one that changes, or a wrong order, gives only wrong
/// answers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an adapter",
    note = "a tree's type is `SplayTree<Adapter, Pointer>`; declare the adapter with \
            `adapter! {{ struct ByKey for Element {{ link: Link }} key: u64 = |element| element.key; }}`"
)]
pub unsafe trait Adapter {
    /// The type that embeds the link.
    type Element: ?Sized;

    /// The kind of the link.
    type Link: LinkKind;

    /// What the tree is ordered by.
    type Key: Ord + ?Sized;

    /// Where the link is in the element, in bytes.
    const OFFSET: usize;

    /// Whether the link is in a [`Wide`](crate::Wide), as that of an unsized element must be.
    const IS_WIDE: bool = false;

    /// The element's key, as a `Key` or a `&Key`.
    fn key(element: &Self::Element) -> impl Borrow<Self::Key>;

    /// The summary of this element alone, which is an `M` if the link is a `SummaryLink<M>`. Such
    /// an adapter must implement this, and any other need not.
    #[inline]
    fn summary(element: &Self::Element) -> SummaryOf<Self> {
        let _ = element;
        const { no_summary::<Self::Link>() }
    }
}

/// The summary that an adapter's link keeps, or `()`.
pub type SummaryOf<A> = <<A as Adapter>::Link as Words>::Summary;

/// Checks, in a constant, that an adapter needs no summary line.
pub const fn no_summary<L: LinkKind>() -> L::Summary {
    L::NO_SUMMARY.expect(
        "the link keeps a summary, so write a line after the adapter's key: `summary = |element| ...;`",
    )
}

/// Calls a summary expression, and checks that the link keeps one.
#[inline]
pub fn summary<L: HasSummary, T: ?Sized>(
    element: &T,
    summary: impl FnOnce(&T) -> L::Summary,
) -> L::Summary {
    summary(element)
}

/// The offset of one item in a place, which is checked in a constant to be an array that has it.
pub const fn offset_in_array<T: ?Sized, F, const N: usize>(
    _place: fn(&T) -> *const [F; N],
    index: usize,
) -> usize {
    assert!(index < N, "the adapter's index is past the end of its array of links");
    index * size_of::<F>()
}

/// `A::Element`, as a plain path that nothing can shadow.
pub type ElementOf<A> = <A as Adapter>::Element;

/// A `K` or a reference to one. It is `Borrow`, with an error that says what to write.
#[diagnostic::on_unimplemented(
    message = "the key expression gives `{Self}`, but the key's type is `{K}`",
    label = "expected `{K}` or `&{K}`",
    note = "for a `String` field, write `key: str = |e| e.name.as_str();` or \
            `key: String = |e| &e.name;`; for a `Cell`, call `.get()`"
)]
pub trait KeyOrReference<K: ?Sized>: Borrow<K> {}

#[diagnostic::do_not_recommend]
impl<K: ?Sized, T: Borrow<K>> KeyOrReference<K> for T {}

/// Checks the type of a key expression.
#[inline]
pub fn key<K: ?Sized, T: KeyOrReference<K>>(key: T) -> T {
    key
}

/// Declares an [`Adapter`]: which link of an element a tree uses, and by which key.
///
/// The key expression gives the key or a reference to it. For a `String` field, write
/// `key: String = |user| &user.name;` or `key: str = |user| user.name.as_str();`. A struct with
/// several links has an adapter for each, and can be in several trees at once.
///
/// ```
/// use splaylink::{Link, ParentLink, adapter};
///
/// struct User { id: u32, name: String, by_id: Link, by_name: ParentLink }
///
/// adapter! {
///     /// Users, by number.
///     struct ById for User { by_id: Link }
///     key: u32 = |user| user.id;
/// }
/// adapter! {
///     struct ByName for User { by_name: ParentLink }
///     key: str = |user| user.name.as_str();
/// }
/// ```
///
/// The element may be generic, and the link may be a nested field. Bounds go on the parameters or
/// in a `where` clause.
///
/// ```
/// use splaylink::{Link, adapter};
///
/// pub struct Hooks { link: Link }
/// pub struct Entry<'a, K, V> { key: &'a K, value: V, hooks: Hooks }
///
/// adapter! {
///     pub struct ByKey<'a, K: Ord, V> for Entry<'a, K, V> { hooks.link: Link }
///     key: K = |entry| entry.key;
/// }
/// ```
///
/// The link may be one of an array, by a constant index that comes last.
///
/// ```
/// use splaylink::{Link, adapter};
///
/// struct Task { priorities: [u8; 4], links: [Link; 4] }
///
/// adapter! {
///     struct OnCpu<const N: usize> for Task { links[N]: Link }
///     key: u8 = |task| task.priorities[N];
/// }
/// ```
///
/// If the element ends in a `dyn` or a slice, its link is a [`Wide`](crate::Wide) one.
///
/// To order by several fields, give a tuple: `key: (usize, usize) = |b| (b.size, b.start);`. If
/// they cannot be copied, implement `Ord` and make the element its own key: `key: User = |u| u;`.
///
/// A [`SummaryLink`](crate::SummaryLink) takes one more line, for the summary of one element:
/// `summary = |hole| Max(hole.len);`.
///
/// A last line may name a field as the element's [value](crate::HasValue), which a tree can then
/// lend mutably: `value: Vec<u8> = bytes;`. It names a field and is no closure. That too may be
/// nested. Whoever can name the adapter can then change the field, so its type must be as visible.
///
/// Attributes, such as `#[derive(Debug)]`, go on the adapter's struct, which implements nothing but
/// our traits. A `#[cfg]` belongs outside the macro.
///
/// The field must be a link of the stated kind, with or without `Wide`, stored in the element
/// itself. A link behind a `Box` or a `Deref`, in a union or an enum, inside an unsized field, or
/// unaligned in a packed struct does not compile. The same goes for a value, and for one that holds
/// the link.
///
/// In a generic adapter, three errors come from `cargo build` and not from `cargo check`: a value
/// that holds the link, an index past the end, and a missing `Wide`.
#[macro_export]
macro_rules! adapter {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident < $($rest:tt)*) => {
        $crate::__adapter!(@parameter [[$(#[$attribute])*] $visibility $name] [] [] [] $($rest)*);
    };
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident for $($rest:tt)*) => {
        $crate::__adapter!(@element [[$(#[$attribute])*] $visibility $name] [] [] [] for $($rest)*);
    };
    ($($other:tt)*) => {
        $crate::__adapter!(@usage);
    };
}

/// The parser behind [`adapter!`]. Its three lists are the generic parameters as declared, as used,
/// and as types for a `PhantomData`.
#[doc(hidden)]
#[macro_export]
macro_rules! __adapter {
    // At the start of a generic parameter: note its name.
    (@parameter $head:tt $declared:tt $used:tt $phantom:tt > $($rest:tt)*) => {
        $crate::__adapter!(@element $head $declared $used $phantom $($rest)*);
    };
    (@parameter $head:tt [$($d:tt)*] [$($u:tt)*] [$($p:tt)*] $life:lifetime $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* $life] [$($u)* $life,] [$($p)* &$life (),] [] $($rest)*);
    };
    (@parameter $head:tt [$($d:tt)*] [$($u:tt)*] $p:tt const $name:ident $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* const $name] [$($u)* $name,] $p [] $($rest)*);
    };
    (@parameter $head:tt [$($d:tt)*] [$($u:tt)*] [$($p:tt)*] $name:ident $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* $name] [$($u)* $name,] [$($p)* *const $name,] [] $($rest)*);
    };

    // In its bounds: copy tokens, with a fourth list for the angle brackets that are open.
    (@bounds $head:tt [$($d:tt)*] $u:tt $p:tt [] , $($rest:tt)*) => {
        $crate::__adapter!(@parameter $head [$($d)*,] $u $p $($rest)*);
    };
    (@bounds $head:tt $d:tt $u:tt $p:tt [] > $($rest:tt)*) => {
        $crate::__adapter!(@element $head $d $u $p $($rest)*);
    };
    (@bounds $head:tt $d:tt $u:tt $p:tt $open:tt >> $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head $d $u $p $open > > $($rest)*);
    };
    (@bounds $head:tt $d:tt $u:tt $p:tt $open:tt << $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head $d $u $p $open < < $($rest)*);
    };
    (@bounds $head:tt [$($d:tt)*] $u:tt $p:tt [$($open:tt)*] < $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* <] $u $p [< $($open)*] $($rest)*);
    };
    (@bounds $head:tt [$($d:tt)*] $u:tt $p:tt [< $($open:tt)*] > $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* >] $u $p [$($open)*] $($rest)*);
    };
    (@bounds $head:tt [$($d:tt)*] $u:tt $p:tt $open:tt $token:tt $($rest:tt)*) => {
        $crate::__adapter!(@bounds $head [$($d)* $token] $u $p $open $($rest)*);
    };

    // The element's type, and a `where` clause that runs up to the braces.
    (@element $head:tt $d:tt $u:tt $p:tt for $element:ty where $($rest:tt)*) => {
        $crate::__adapter!(@where [$head $d $u $p $element] [] $($rest)*);
    };
    (@element $head:tt $d:tt $u:tt $p:tt for $element:ty { $($field:tt)* } $($rest:tt)*) => {
        $crate::__adapter!(@emit [$head $d $u $p $element] [] { $($field)* } $($rest)*);
    };
    (@where $parts:tt $clause:tt { $($field:tt)* } $($rest:tt)*) => {
        $crate::__adapter!(@emit $parts $clause { $($field)* } $($rest)*);
    };
    (@where $parts:tt [$($clause:tt)*] $token:tt $($rest:tt)*) => {
        $crate::__adapter!(@where $parts [$($clause)* $token] $($rest)*);
    };

    // A closure may state its types, and a key's type is never a reference.
    (@emit $parts:tt $clause:tt $field:tt key: & $key:ident = $($rest:tt)*) => {
        $crate::__private::compile_error!($crate::__private::concat!(
            "write `key: ", $crate::__private::stringify!($key), " = ...`; the closure may still give a reference"
        ));
    };
    (@emit $parts:tt $clause:tt $field:tt key: $key:ty = |$argument:ident: $type:ty| $($rest:tt)*) => {
        $crate::__adapter!(@emit $parts $clause $field key: $key = |$argument| $($rest)*);
    };
    (@emit $parts:tt $clause:tt $field:tt key: $key:ty = |$argument:pat_param| -> $type:ty $body:block $(; $($rest:tt)*)?) => {
        $crate::__adapter!(@emit $parts $clause $field key: $key = |$argument| { let key: $type = $body; key } $(; $($rest)*)?);
    };

    // Anyone can call this rule. So what goes only into the `unsafe impl` is parsed strictly, and
    // cannot add items to it.
    (@emit
        [[[$(#[$attribute:meta])*] $visibility:vis $name:ident] [$($d:tt)*] [$($u:tt,)*] [$($p:tt)*] $element:ty]
        [$($clause:tt)*]
        { $($field:tt).+ $([$index:expr])? : $link:ty $(,)? }
        key: $key:ty = |$argument:pat_param| $body:expr
        $(; summary = $summary:expr)? $(; value: $value:ty = $($place:tt).+)? $(;)?
    ) => {
        $(#[$attribute])*
        $visibility struct $name<$($d)*>($crate::__private::PhantomData<fn(&$element, $($p)*)>)
        where $($clause)*;

        // SAFETY: the checks in `OFFSET` and `IS_WIDE` establish Offset.
        unsafe impl<$($d)*> $crate::Adapter for $name<$($u,)*> where $($clause)* {
            type Element = $element;
            type Link = $crate::__private::LinkIn<$link>;
            type Key = $key;

            // `Self::Link` could name an inherent type, so every path goes through the trait.
            const OFFSET: $crate::__private::usize = {
                // A safe borrow rules out unions and unaligned fields.
                let _ = |element: &<Self as $crate::Adapter>::Element| _ = &element.$($field).+;
                $crate::__adapter!(@path [] $($field)+) + $crate::__adapter!(@item [$($field)+] $($index)?)
            };

            const IS_WIDE: $crate::__private::bool =
                $crate::__private::is_wide::<_, <Self as $crate::Adapter>::Link, _>(
                    |element: &<Self as $crate::Adapter>::Element| {
                        &raw const element.$($field).+ $([{ let index: $crate::__private::usize = $index; index }])?
                    },
                );

            #[inline]
            fn key(
                $argument: &<Self as $crate::Adapter>::Element,
            ) -> impl $crate::__private::Borrow<<Self as $crate::Adapter>::Key> {
                $crate::__private::key::<<Self as $crate::Adapter>::Key, _>($body)
            }

            $(#[inline]
            fn summary(element: &<Self as $crate::Adapter>::Element) -> $crate::__private::SummaryOf<Self> {
                $crate::__private::summary::<<Self as $crate::Adapter>::Link, _>(element, $summary)
            })?
        }

        $crate::__adapter!(@check_link $name $($u)*);
        $crate::__adapter!(@needs_no_summary $name $($u)* $($summary)?);
        $crate::__adapter!(@value $name [$($d)*] [$($u,)*] [$($p)*] [$($clause)*] $($value = $($place).+)?);
    };

    (@emit $parts:tt $clause:tt { $($field:tt).+ [$($index:tt)*] $($more:tt)+ } key: $key:ty = |$argument:pat_param| $body:expr $(; summary = $summary:expr)? $(; value: $value:ty = $($place:tt).+)? $(;)?) => {
        $crate::__private::compile_error!("an index must be the last step to a link: write `{ links[1]: Link }`, with an array of links");
    };

    (@item $path:tt) => { 0 };
    (@item [$($field:tt)+] $index:expr) => {
        $crate::__private::offset_in_array(|element: &<Self as $crate::Adapter>::Element| &raw const element.$($field).+, $index)
    };

    // A generic adapter is checked later, where an element is first inserted.
    (@check_link $name:ident) => {
        const _: () = { let _ = (<$name as $crate::Adapter>::OFFSET, $crate::__private::has_metadata::<$name>()); };
    };
    (@check_link $($other:tt)*) => {};

    (@value $name:ident $d:tt $u:tt $p:tt $clause:tt) => {};
    (@value $name:ident [$($d:tt)*] [$($u:tt,)*] [$($p:tt)*] [$($clause:tt)*] $value:ty = $($place:tt).+) => {
        const _: () = {
            // As in `@emit`, loose tokens must also parse in a struct, so they cannot add items.
            struct __SplaylinkParsed<$($d)*>($crate::__private::PhantomData<fn($($p)*)>)
            where $($clause)*;
        };

        // SAFETY: the checks in `VALUE_OFFSET` establish Value.
        unsafe impl<$($d)*> $crate::HasValue for $name<$($u,)*> where $($clause)* {
            type Value = $value;

            const VALUE_OFFSET: $crate::__private::usize = {
                let _ = |element: &mut <Self as $crate::Adapter>::Element| {
                    // A safe borrow rules out unions and unaligned fields.
                    let _ = &mut element.$($place).+;
                    // The stated type is the field's own: not a supertype, and not a subtype.
                    let _: $crate::__private::PhantomData<*mut <Self as $crate::HasValue>::Value> =
                        $crate::__private::type_of(&raw mut element.$($place).+);
                };
                $crate::__private::beside_the_link::<Self>($crate::__adapter!(@path [] $($place)+))
            };
        }

        $crate::__adapter!(@check_value $name $($u)*);
    };

    // A generic adapter is checked later, where its value is first lent.
    (@check_value $name:ident) => {
        const _: $crate::__private::usize = <$name as $crate::HasValue>::VALUE_OFFSET;
    };
    (@check_value $($other:tt)*) => {};

    // A generic adapter is checked later, where `Adapter::summary` is first used.
    (@needs_no_summary $name:ident) => {
        const _: () = { let _ = $crate::__private::no_summary::<<$name as $crate::Adapter>::Link>(); };
    };
    (@needs_no_summary $($other:tt)*) => {};

    // Every start of the path must have an offset too. So each step is a field, and none is a
    // pointer, a `Deref` or an enum's variant: the borrows above went the same way.
    (@path [$($start:tt)*] $last:tt) => {
        $crate::__adapter!(@offset $($start)* $last)
    };
    (@path [$($start:tt)*] $next:tt $($rest:tt)+) => {{
        let _ = $crate::__adapter!(@offset $($start)* $next);
        $crate::__adapter!(@path [$($start)* $next .] $($rest)+)
    }};
    (@offset $path:expr) => {
        $crate::__private::offset_of!($crate::__private::ElementOf<Self>, $path)
    };

    ($($other:tt)*) => {
        $crate::__private::compile_error!(
            "write one adapter in each call: `adapter! { struct ByKey for Element { link_field: Link } \
             key: KeyType = |element| element.key_field; }`, and for a `SummaryLink` then \
             `summary = |element| ...;`, and last, for a field to lend mutably, `value: Type = field;`"
        );
    };
}
