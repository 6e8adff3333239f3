//! What the app costs. It takes a desktop and a sound server, which the hosts' tests know how to set up.

use std::{env, process::Command};

use anyhow::{Context, Result, ensure};
use swingscope_tests::build;

use super::recording;

pub(super) fn run() -> Result<()> {
    let (app, folder) = (crate::app::build()?, tempfile::tempdir()?);
    let drums = folder.path().join("drums.wav");
    recording::write(&drums, 180)?;
    let mut python = Command::new(env::var_os("PYTHON").unwrap_or("python3".into()));
    let status =
        python.arg(build::root().join("tests/hosts/bench_app.py")).args([app, drums]).status();
    ensure!(
        status.context("cannot run Python")?.success(),
        "it needs the packages that .ci/run installs"
    );
    Ok(())
}
