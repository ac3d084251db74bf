//! An element that ends in a `dyn` or a slice needs a wide link, and its tail is no value.

use splaylink::{Link, Wide, adapter};

struct Timer<L, F: ?Sized> {
    link: L,
    run: F,
}

adapter! { struct Narrow for Timer<Link, dyn FnMut()> { link: Link } key: () = |_| (); }

adapter! {
    struct TailAsValue for Timer<Wide<Link>, [u8]> { link: Wide<Link> }
    key: () = |_| ();
    value: [u8] = run;
}

adapter! { struct LinkInTheTail for Timer<u8, Timer<Wide<Link>, [u8]>> { run.link: Wide<Link> } key: () = |_| (); }

adapter! { struct Twice for Timer<Wide<Wide<Link>>, [u8]> { link: Wide<Wide<Link>> } key: () = |_| (); }

fn main() {}
