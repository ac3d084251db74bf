//! What the figures were measured on.

use std::fs;

const LOCK_FILE: &str = include_str!("../Cargo.lock");
const PEER_CRATES: [&str; 12] = [
    "intrusive_splay_tree",
    "intrusive-collections",
    "wavltree",
    "splay_tree",
    "talc",
    "rlsf",
    "dlmalloc",
    "linked_list_allocator",
    "iset",
    "indexset",
    "ropey",
    "jumprope",
];

pub fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        Some(fields.find(|(key, _)| key.trim() == name)?.1.trim())
    };
    let name = field("model name").unwrap_or(std::env::consts::ARCH);
    // A virtual machine may give one name to processors of several generations.
    match (field("cpu family"), field("model")) {
        (Some(family), Some(model)) => format!("{name} (family {family}, model {model})"),
        _ => name.to_owned(),
    }
}

fn locked_version(name: &str) -> &'static str {
    let heading = format!("name = \"{name}\"");
    let version = LOCK_FILE.lines().skip_while(|line| *line != heading).nth(1);
    version.and_then(|line| line.split('"').nth(1)).unwrap_or("(version unknown)")
}

/// The head of the report, in Markdown.
pub fn describe() -> String {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let crates = PEER_CRATES.map(|name| format!("`{name}` {}", locked_version(name)));
    let profile = if cfg!(debug_assertions) {
        "**a debug build, whose figures mean nothing: add `--release`**"
    } else {
        "one release profile for all, with link-time optimisation"
    };
    format!(
        "# splaylink beside its peers\n\n\
         - Processor: {}, {cores} cores\n\
         - Rust: {}; {profile}\n\
         - Crates: {}\n\
         - BSD `SPLAY_*`: {}\n\
         - Boost `splay_set`: {}\n\
         - Linux's red-black tree: {}\n\n\
         Times are medians, in nanoseconds. A ratio is our time divided by the peer's, so less is better.\n",
        processor(),
        env!("RUSTC_VERSION"),
        crates.join(", "),
        env!("BSD_STATUS"),
        env!("BOOST_STATUS"),
        env!("LINUX_STATUS"),
    )
}
