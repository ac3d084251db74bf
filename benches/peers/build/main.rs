//! Compiles the C and C++ peers that are installed, and records the tools' versions.

mod linux;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

struct Peer {
    /// Names the `cfg` that is set when the peer is built, and prefixes its symbols.
    name: &'static str,
    source: &'static str,
    header: &'static str,
    package: &'static str,
}

const PEERS: [Peer; 2] = [
    Peer { name: "bsd", source: "native/bsd.c", header: "bsd/sys/tree.h", package: "libbsd-dev" },
    Peer {
        name: "boost",
        source: "native/boost.cpp",
        header: "boost/intrusive/splay_set.hpp",
        package: "libboost-dev",
    },
];

impl Peer {
    fn compiler(&self) -> cc::Build {
        let mut build = cc::Build::new();
        build.cpp(self.source.ends_with(".cpp")).opt_level(3).define("NDEBUG", None);
        build
    }

    fn is_installed(&self) -> bool {
        let out: PathBuf = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR").into();
        let probe = out.join(self.source.replace('/', "-"));
        fs::write(&probe, format!("#include <{}>\n", self.header)).expect("OUT_DIR is writable");
        self.compiler().cargo_warnings(false).file(probe).try_expand().is_ok()
    }

    /// Builds the peer once for each type of key, and describes what was built.
    fn build(&self) -> String {
        for (key, text_keys) in [("number", "0"), ("text", "1")] {
            let symbol = format!("{}_{key}", self.name);
            self.compiler()
                .define("ROUTINES", symbol.as_str())
                .define("TEXT_KEYS", text_keys)
                .file(self.source)
                .compile(&symbol);
        }
        let version = first_line(Command::new("dpkg-query").args(["-Wf${Version}", self.package]));
        let compiler =
            first_line(Command::new(self.compiler().get_compiler().path()).arg("--version"));
        format!("{} {version}, built at -O3 by {compiler}", self.package)
    }
}

fn first_line(command: &mut Command) -> String {
    let output = command.output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&output).lines().next().unwrap_or("(version unknown)").to_owned()
}

fn main() {
    println!("cargo::rerun-if-changed=native");
    let rustc = env::var("RUSTC").expect("cargo sets RUSTC");
    println!("cargo::rustc-env=RUSTC_VERSION={}", first_line(Command::new(rustc).arg("-V")));

    for peer in PEERS {
        println!("cargo::rustc-check-cfg=cfg({})", peer.name);
        let status = if peer.is_installed() {
            println!("cargo::rustc-cfg={}", peer.name);
            peer.build()
        } else {
            // Watching a missing file makes cargo look again on the next build.
            println!("cargo::rerun-if-changed={}", peer.header);
            let status = format!(
                "skipped: no compiler here finds <{}>; on Debian, install {} and build-essential",
                peer.header, peer.package
            );
            println!("cargo::warning={} is {status}", peer.name);
            status
        };
        println!("cargo::rustc-env={}_STATUS={status}", peer.name.to_uppercase());
    }

    let [bsd, _] = PEERS;
    if bsd.is_installed() {
        bsd.compiler().file("native/bsd_macros.c").compile("bsd_macros");
    }

    println!("cargo::rustc-check-cfg=cfg(linux_tree)");
    let status = match linux::build() {
        Ok(status) => {
            println!("cargo::rustc-cfg=linux_tree");
            status
        }
        Err(reason) => {
            println!("cargo::warning=Linux's tree is skipped: {reason}");
            format!("skipped: {reason}")
        }
    };
    println!("cargo::rustc-env=LINUX_STATUS={status}");
}
