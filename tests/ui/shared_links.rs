//! Sharing an element that has a plain link names the atomic ones.

use splaylink::Link;

struct Timer {
    link: Link,
}

static WATCHDOG: Timer = Timer { link: Link::new() };

fn main() {}
