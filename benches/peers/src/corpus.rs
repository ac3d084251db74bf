//! Real keys: the pages that programs touch, the words of a text, and the identifiers of source code.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// How many keys of a text count.
const MOST: usize = 800_000;

/// Where Debian's `libboost-dev` puts some 300 headers.
const BOOST_HEADERS: [&str; 2] = ["/usr/include/boost/asio", "/usr/include/boost/container"];

/// The files that the user has named, beside the standard ones.
#[derive(Default)]
pub struct Corpus {
    pub pages: Vec<PathBuf>,
    pub texts: Vec<PathBuf>,
}

/// Each cell's name and keys.
pub struct RealKeys {
    pub pages: Vec<(String, Vec<u64>)>,
    pub texts: Vec<(String, Vec<&'static str>)>,
}

impl Corpus {
    pub fn load(&self) -> Result<RealKeys> {
        let bundled = ["cc1.pages", "python.pages"]
            .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("pages").join(name));
        let pages = bundled.iter().chain(&self.pages).map(|path| Ok((name(path), pages(path)?)));

        let bible = Command::new("bible").args(["-l0", "gen1:1-rev22:21"]).output();
        let bible = bible.context("cannot run `bible`: install Debian's bible-kjv")?.stdout;
        let mut headers = Vec::new();
        for folder in BOOST_HEADERS {
            read_all(folder.as_ref(), &mut headers).context("install Debian's libboost-dev")?;
        }
        let mut texts = vec![("words".into(), bible), ("identifiers".into(), headers)];
        for path in &self.texts {
            let mut text = Vec::new();
            read_all(path, &mut text)?;
            texts.push((name(path), text));
        }
        let texts = texts.into_iter().map(|(name, text): (String, _)| {
            let words = words(&text);
            ensure!(!words.is_empty(), "{name} has no word");
            Ok((name, words))
        });
        Ok(RealKeys { pages: pages.collect::<Result<_>>()?, texts: texts.collect::<Result<_>>()? })
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

/// One decimal page number on each line, but for comments.
fn pages(path: &Path) -> Result<Vec<u64>> {
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let lines = text.lines().map(str::trim).zip(1..);
    let pages =
        lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')).map(|(line, nth)| {
            line.parse()
                .with_context(|| format!("{}:{nth}: {line:?} is not a page number", path.display()))
        });
    let pages: Vec<_> = pages.collect::<Result<_>>()?;
    ensure!(!pages.is_empty(), "{} has no page number", path.display());
    Ok(pages)
}

/// Appends a file, or every file below a folder in order of name.
fn read_all(path: &Path, text: &mut Vec<u8>) -> Result<()> {
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry?;
        if entry.path().is_file() {
            let file = entry.path();
            text.extend(fs::read(file).with_context(|| format!("cannot read {}", file.display()))?);
            text.push(b'\n');
        }
    }
    Ok(())
}

/// The runs of letters, digits and underscores that do not start with a digit. The text is leaked.
fn words(text: &[u8]) -> Vec<&'static str> {
    let text: &str = String::from_utf8_lossy(text).into_owned().leak();
    let runs = text.split(|each: char| !each.is_alphanumeric() && each != '_');
    runs.filter(|run| run.starts_with(|first: char| !first.is_numeric())).take(MOST).collect()
}
