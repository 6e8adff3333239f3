//! `cargo xtask dist`: one archive of the bundles, the app, the command, the manual and the licences.

mod notices;

use std::{
    env::consts::{ARCH, EXE_SUFFIX, OS},
    fs,
    path::Path,
    process::Command,
};

use anyhow::{Context, Result, ensure};
use swingscope_tests::{
    build::{self, Profile},
    host::Library,
};

use crate::{
    bench::recording::{self, RATIO},
    install::copy,
};

/// What is shipped from the checkout.
const DOCUMENTS: [&str; 4] = ["README.md", "docs", "LICENSE-APACHE", "LICENSE-MIT"];

pub(crate) fn run() -> Result<()> {
    let name = format!("swingscope-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let app = crate::app::build()?;
    let (bundles, command) = (build::bundles()?, build::command(Profile::Release)?);
    let dist = build::target_dir()?.join("dist");
    fs::create_dir_all(&dist)?;

    let stage = tempfile::tempdir_in(&dist)?;
    let folder = stage.path().join(&name);
    fs::create_dir(&folder)?;
    let documents = DOCUMENTS.map(|document| build::root().join(document));
    for source in [bundles.clap, bundles.vst3, app, command].iter().chain(&documents) {
        copy(source, &folder.join(source.file_name().unwrap_or_default()))
            .with_context(|| format!("cannot copy {}", source.display()))?;
    }
    fs::write(folder.join("THIRD-PARTY.txt"), notices::text()?)?;

    // macOS and Windows come with a `tar` that also writes zip, which their users expect.
    let extension = if cfg!(any(windows, target_os = "macos")) { "zip" } else { "tar.gz" };
    let archive = dist.join(format!("{name}.{extension}"));
    tar(Command::new("tar").current_dir(&stage).arg("-acf").arg(&archive).arg(&name))?;
    try_out(&archive, &name)?;
    println!("{}", archive.display());
    Ok(())
}

/// Unpacks the archive outside the checkout, starts its plugin and its app, and measures a groove with its command.
fn try_out(archive: &Path, name: &str) -> Result<()> {
    let elsewhere = tempfile::tempdir()?;
    tar(Command::new("tar").current_dir(&elsewhere).arg("-xf").arg(archive))?;
    let folder = elsewhere.path().join(name);
    Library::load(&folder.join("Swingscope.clap"))?.plugin()?.activate(48_000.0, 2)?;
    let app = Command::new(folder.join(format!("swingscope-app{EXE_SUFFIX}")))
        .arg("--version")
        .output()?;
    ensure!(app.status.success(), "the unpacked app failed: {app:?}");
    recording::write(&folder.join("groove.wav"), 16)?;

    let mut call = Command::new(folder.join(format!("swingscope{EXE_SUFFIX}")));
    let output = call.current_dir(&folder).args(["analyze", "groove.wav", "--json"]).output()?;
    let reading: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let is_right = |ratio: Option<f64>| ratio.is_some_and(|ratio| (ratio - RATIO).abs() < 0.1);
    ensure!(is_right(reading["ratio"].as_f64()), "the unpacked command failed: {output:?}");
    Ok(())
}

fn tar(call: &mut Command) -> Result<()> {
    ensure!(call.status().context("cannot run tar")?.success(), "tar failed");
    Ok(())
}
