//! `cargo xtask windows`: builds for Windows on Debian, and tests the result under Wine.

mod toolchain;
mod wine;

use std::{env, fs, path::Path, process::Command};

use anyhow::{Context, Result, ensure};
use swingscope_tests::build::{self, PLUGIN_PACKAGE, PREBUILT};

use toolchain::{MACOS, WINDOWS};
use wine::Wine;

/// What touches the system, and so is tested again. Every call names the same packages and builds
/// their tests, so that cargo picks the same features and compiles each dependency once.
const PACKAGES: [&str; 4] = ["swingscope", "swingscope-files", PLUGIN_PACKAGE, "swingscope-tests"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Without one: build, then run the tests, the editor's too
    #[command(subcommand)]
    job: Option<Job>,
}

#[derive(clap::Subcommand)]
enum Job {
    /// Builds the bundles and the command into target/windows/bundled
    Build,
    /// Builds, then runs `cargo test` under Wine
    Test {
        /// Passed to `cargo test`, such as --test command
        #[arg(trailing_var_arg = true, allow_hyphen_values = true, default_value = "--tests")]
        cargo_args: Vec<String>,
    },
    /// Runs clippy on the code for Windows and for macOS
    Lint,
}

pub(crate) fn run(args: Args) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this is for Debian; elsewhere, use `cargo xtask dist`");
    // Apart from the rest, since another compiler builds here.
    let folder = build::target_dir()?.join("windows");
    match args.job {
        Some(Job::Build) => bundle(&folder),
        Some(Job::Test { cargo_args }) => test(&folder, &[&cargo_args.join(" ")]),
        Some(Job::Lint) => lint(&folder),
        None => test(&folder, &["--tests", "--test editor_windows -- --ignored"]),
    }
}

fn bundle(folder: &Path) -> Result<()> {
    finish(release("build", folder)?.args(["--lib", "--bins", "--tests"]))?;
    env::set_current_dir(build::root())?;
    let flags = ["--release", "--target", WINDOWS].map(String::from);
    nice_plug_xtask::bundle(folder, PLUGIN_PACKAGE, &flags, false)?;
    let command = folder.join("bundled/swingscope.exe");
    fs::copy(folder.join(WINDOWS).join("release/swingscope.exe"), &command)?;
    eprintln!("Created the command at '{}'", command.display());
    Ok(())
}

/// Runs `cargo test` on the bundled products, once with each line of arguments.
fn test(folder: &Path, lines: &[&str]) -> Result<()> {
    let wine = Wine::new(&folder.join("wine"))?;
    bundle(folder)?;
    lines.iter().try_for_each(|line| {
        let mut cargo = release("test", folder)?;
        cargo.arg("--no-fail-fast").args(line.split_whitespace());
        wine.serve(cargo.env(PREBUILT, folder.join("bundled")))
    })
}

fn lint(folder: &Path) -> Result<()> {
    let mut clippy = toolchain::clippy(&[WINDOWS, MACOS], folder)?;
    clippy.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    clippy.args(["--all-targets", "--all-features", "--no-deps", "--", "--deny", "warnings"]);
    // With MinGW, clippy 1.96 asks for `const` where it already stands.
    finish(clippy.args(["--allow", "clippy::missing_const_for_thread_local"]))
}

/// `cargo VERB` for Windows, in the profile that is shipped.
fn release(verb: &str, folder: &Path) -> Result<Command> {
    let mut cargo = toolchain::cargo(verb, folder)?;
    cargo.arg("--release").args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    Ok(cargo)
}

/// Runs a program, which must succeed.
fn finish(call: &mut Command) -> Result<()> {
    let program = call.get_program().display().to_string();
    let status = call.status().with_context(|| format!("cannot run {program}"))?;
    let args: Vec<_> = call.get_args().map(|arg| arg.to_string_lossy()).collect();
    ensure!(status.success(), "`{program} {}` failed", args.join(" "));
    Ok(())
}

/// A Debian package, and a file by which it is known to be installed.
struct Package {
    name: &'static str,
    file: &'static str,
}

fn require(packages: &[Package]) -> Result<()> {
    let missing = packages.iter().filter(|package| !Path::new(package.file).exists());
    let names: Vec<_> = missing.map(|package| package.name).collect();
    ensure!(names.is_empty(), "packages are missing: sudo apt install {}", names.join(" "));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_missing_package_is_named_and_no_other() {
        let (here, nowhere) = (env!("CARGO_MANIFEST_PATH"), "no/such/file");
        let packages = [("one", nowhere), ("two", here), ("three", nowhere)];
        let error = require(&packages.map(|(name, file)| Package { name, file })).unwrap_err();
        assert_eq!(error.to_string(), "packages are missing: sudo apt install one three");
    }
}
