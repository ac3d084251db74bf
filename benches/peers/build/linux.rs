//! Compiles Linux's red-black tree from its installed source. That is under the GPL, so none of it
//! is kept in this repository.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::first_line;

const DEBIAN_ARCHIVE: &str = "/usr/src/linux-source-6.1.tar.xz";

/// What is needed from the archive, below its one top folder.
const PATHS: [&str; 4] =
    ["Makefile", "tools/include", "tools/lib/rbtree.c", "include/linux/interval_tree_generic.h"];

/// Reading the archive takes many seconds, so it is unpacked again only when it has changed.
fn unpack(archive: &Path) -> Result<PathBuf, String> {
    let metadata = fs::metadata(archive).map_err(|error| {
        format!("cannot read {}: {error}; on Debian, install linux-source-6.1", archive.display())
    })?;
    let identity = format!("{:?}", (archive, metadata.len(), metadata.modified().ok(), PATHS));
    let root = Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("linux");
    let stamp = root.join("unpacked");
    if fs::read_to_string(&stamp).is_ok_and(|unpacked| unpacked == identity) {
        return Ok(root);
    }

    if root.exists() {
        fs::remove_dir_all(&root).expect("OUT_DIR is writable");
    }
    fs::create_dir(&root).expect("OUT_DIR is writable");
    let mut tar = Command::new("tar");
    tar.arg("-xf").arg(archive).arg("-C").arg(&root);
    tar.args(["--strip-components=1", "--wildcards", "--no-wildcards-match-slash"]);
    if !tar.args(PATHS.map(|path| format!("*/{path}"))).status().is_ok_and(|end| end.success()) {
        return Err(format!("cannot unpack {}; that needs GNU tar and xz", archive.display()));
    }
    fs::write(stamp, identity).expect("OUT_DIR is writable");
    Ok(root)
}

fn version(root: &Path) -> String {
    let makefile = fs::read_to_string(root.join("Makefile")).unwrap_or_default();
    let number = |name| makefile.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("?");
    ["VERSION = ", "PATCHLEVEL = ", "SUBLEVEL = "].map(number).join(".")
}

/// Describes what was built, or says why nothing was.
pub fn build() -> Result<String, String> {
    let archive = PathBuf::from(env::var_os("LINUX_SOURCE").unwrap_or(DEBIAN_ARCHIVE.into()));
    println!("cargo::rerun-if-env-changed=LINUX_SOURCE");
    println!("cargo::rerun-if-changed={}", archive.display());
    let root = unpack(&archive)?;

    let mut build = cc::Build::new();
    // Linux's code is written for this flag.
    build.opt_level(3).define("NDEBUG", None).flag("-fno-strict-aliasing");
    // As system headers, so that only the drivers' warnings are shown.
    for folder in ["tools/include", "include", "."] {
        build.flag("-isystem").flag(root.join(folder));
    }
    build
        .file("native/linux/unit.c")
        .try_compile("linux_tree")
        .map_err(|_| "it does not compile here; on Debian, install build-essential")?;
    let compiler = first_line(Command::new(build.get_compiler().path()).arg("--version"));
    Ok(format!("Linux {}, built at -O3 by {compiler}", version(&root)))
}
