//! `cargo xtask app`: runs the standalone.

use std::{path::PathBuf, process::Command};

use anyhow::{Result, ensure};
use swingscope_tests::build;

/// What the app is built with on Linux, though it runs without JACK: the name for pkg-config, on Debian and on Fedora.
const LIBRARIES: [[&str; 3]; 2] = [
    ["alsa", "libasound2-dev", "alsa-lib-devel"],
    ["jack", "libjack-jackd2-dev", "jack-audio-connection-kit-devel"],
];

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Args {
    /// Passed to the app; --help lists them
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    app_args: Vec<String>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    ensure!(Command::new(build()?).args(args.app_args).status()?.success(), "the app failed");
    Ok(())
}

/// Builds it, and gives its path.
pub(crate) fn build() -> Result<PathBuf> {
    if cfg!(target_os = "linux") {
        check_system_packages()?;
    }
    build::app()
}

fn check_system_packages() -> Result<()> {
    let finds = |args: &[&str]| {
        Command::new("pkg-config").args(args).output().is_ok_and(|run| run.status.success())
    };
    let mut missing = Vec::new();
    if !finds(&["--version"]) {
        missing.push(["", "pkg-config", "pkgconf-pkg-config"]);
    }
    missing.extend(LIBRARIES.into_iter().filter(|[name, ..]| !finds(&["--exists", name])));
    let names = |column: usize| missing.iter().map(|row| row[column]).collect::<Vec<_>>().join(" ");
    ensure!(
        missing.is_empty(),
        "the standalone needs system packages that are missing\n  \
         Debian, Ubuntu: sudo apt install {}\n  Fedora: sudo dnf install {}",
        names(1),
        names(2)
    );
    Ok(())
}
