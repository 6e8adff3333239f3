//! The licences of the crates and fonts that are built into the command, the plugin and the app.

use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{CargoOpt, MetadataCommand, Package};
use swingscope_tests::build::{self, PLUGIN_PACKAGE};

const PREFACE: &str = "\
Swingscope is built with the crates below, unmodified, each under its own licence. The source of
each, which the Mozilla Public License entitles you to where it applies, is at
https://crates.io/crates/NAME/VERSION. The copyright and the licence of each follow the list.

Its grooves come from, and its models have learnt from, the Groove MIDI Dataset (Gillick et al. 2019, Google, CC BY 4.0).
The models have also learnt from GTZAN, and from the sounds that docs/hits.md credits. No sound is built in.\n\n";

/// What a file of licence terms has in its name. Fonts bring the last two.
const MARKS: [&str; 6] = ["license", "licence", "copying", "notice", "ofl", "ufl"];

/// A list of the crates, then each distinct licence text with the crates that carry it.
pub(super) fn text() -> Result<String> {
    let mut notices = PREFACE.to_owned();
    let mut texts: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in shipped_packages()? {
        let Package { name, version, license, license_file, .. } = &package;
        ensure!(license.is_some() || license_file.is_some(), "{name} states no licence");
        let terms = license.as_deref().unwrap_or("see its text below");
        writeln!(notices, "{name} {version}: {terms}")?;
        let folder = package.manifest_path.as_std_path().parent().context("no folder")?;
        let files = licence_files(folder)?;
        // Those further down are of what it bundles, such as fonts.
        let has_own = files.iter().any(|file| file.parent() == Some(folder));
        let mut own = if has_own { Vec::new() } else { standard_texts(&package)? };
        for file in files {
            own.push(String::from_utf8_lossy(&fs::read(file)?).replace("\r\n", "\n"));
        }
        ensure!(!own.is_empty(), "{name} has no licence text");
        for text in own {
            texts.entry(text.trim().to_owned()).or_default().insert(name.to_string());
        }
    }
    for (text, names) in texts {
        let (rule, names) = ("=".repeat(80), Vec::from_iter(names).join(", "));
        write!(notices, "\n{rule}\n{names}\n{rule}\n\n{text}\n")?;
    }
    Ok(notices)
}

/// For a crate that was published without its licence: its authors' copyright, and the text of
/// each licence that it names.
fn standard_texts(package: &Package) -> Result<Vec<String>> {
    let Some(terms) = &package.license else { return Ok(Vec::new()) };
    let holders = match &package.authors[..] {
        [] => format!("the authors of {}", package.name),
        authors => authors.join(", "),
    };
    let terms = spdx::Expression::parse_mode(terms, spdx::ParseMode::LAX)?;
    let ids = terms.requirements().filter_map(|term| term.req.license.id());
    Ok(ids.map(|id| with_copyright(id.text(), &holders)).collect())
}

/// Many standard texts open with a sample of a copyright line, which has to go.
fn with_copyright(text: &str, holders: &str) -> String {
    let is_sample = |at: usize, line: &str| at < 6 && line.trim_start().starts_with("Copyright");
    let lines = text.lines().enumerate().filter(|&(at, line)| !is_sample(at, line));
    let lines: Vec<&str> = lines.map(|(_, line)| line).collect();
    format!("Copyright (c) {holders}\n\n{}", lines.join("\n").replace("\n\n\n", "\n"))
}

/// The registry crates in the products, on this platform.
fn shipped_packages() -> Result<Vec<Package>> {
    // `cargo metadata` alone would add whatever the tests' features bring in.
    let tree = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(build::root())
        .args(["tree", "--package", "swingscope", "--package", PLUGIN_PACKAGE])
        .args(["--features", &format!("{PLUGIN_PACKAGE}/standalone")])
        .args(["--edges", "normal,no-proc-macro", "--prefix", "none"])
        .output()?;
    ensure!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    let tree = String::from_utf8(tree.stdout)?;
    let shipped: BTreeSet<Vec<&str>> =
        tree.lines().map(|l| l.split(' ').take(2).collect()).collect();

    let mut packages = MetadataCommand::new()
        .features(CargoOpt::AllFeatures)
        .current_dir(build::root())
        .exec()?
        .packages;
    packages.retain(|Package { name, version, source, .. }| {
        source.is_some() && shipped.contains(&vec![name.as_str(), &format!("v{version}")])
    });
    packages.sort_by(|a, b| (&a.name, &a.version).cmp(&(&b.name, &b.version)));
    Ok(packages)
}

/// The licence files anywhere in a crate, but for those of its tests and examples.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().to_lowercase());
        let is_text = !name.ends_with(".rs") && !name.ends_with(".ttf");
        let is_marked = name.split(|c: char| !c.is_alphabetic()).any(|word| MARKS.contains(&word));
        if path.is_dir() && !["tests", "examples", "benches"].contains(&name.as_str()) {
            files.extend(licence_files(&path)?);
        } else if is_text && (is_marked || (folder.ends_with("fonts") && name.ends_with(".txt"))) {
            files.push(path);
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_standard_text_names_its_holders_and_no_others() {
        for name in ["ISC", "MIT", "BSD-3-Clause"] {
            let text = with_copyright(spdx::license_id(name).unwrap().text(), "A. Author");
            let notices = text.lines().filter(|line| line.starts_with("Copyright"));
            assert_eq!(notices.collect::<Vec<_>>(), ["Copyright (c) A. Author"], "{name}");
            assert!(text.contains("AS IS"), "{name}");
        }
    }
}
