//! A malformed adapter gets one error, which shows the right form.

use splaylink::adapter;

adapter! { ByDue = Timer { link: Link } }

adapter! { struct NoKey for Timer { link: Link } }

adapter! { struct NoKind for Timer { link } key: u64 = |timer| timer.due; }

adapter! { struct NoClosure for Timer { link: Link } key: u64 = due; }

adapter! { struct Unclosed<T for Timer { link: Link } key: u64 = |timer| timer.due; }

adapter! { struct BorrowedKey for User { link: Link } key: &str = |user| &user.name; }

fn main() {}
