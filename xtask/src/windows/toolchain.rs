//! Debian's Rust, which comes with the standard library's source and so can build for any system.
//!
//! It is called by its full path. The Rust on the user's `PATH` goes on building everything else.

use std::{path::Path, process::Command};

use anyhow::Result;
use swingscope_tests::build;

use super::{Package, require};

pub(super) const WINDOWS: &str = "x86_64-pc-windows-gnu";
/// It can be checked but not linked, which takes Apple's SDK.
pub(super) const MACOS: &str = "aarch64-apple-darwin";

pub(super) const MINGW: Package =
    Package { name: "gcc-mingw-w64-x86-64-win32", file: "/usr/bin/x86_64-w64-mingw32-gcc" };
const RUSTC: Package = Package { name: "rustc-web", file: "/usr/bin/rustc" };
const CARGO: Package = Package { name: "cargo-web", file: "/usr/bin/cargo" };
const CLIPPY: Package = Package { name: "rust-web-clippy", file: "/usr/bin/cargo-clippy" };
const SOURCE: Package = Package { name: "rust-web-src", file: "/usr/lib/rustlib/src/rust/library" };

/// `cargo VERB` for Windows, building in `folder`.
pub(super) fn cargo(verb: &str, folder: &Path) -> Result<Command> {
    require(&[RUSTC, CARGO, SOURCE, MINGW])?;
    Ok(call(CARGO.file, verb, &[WINDOWS], folder))
}

/// `cargo clippy` for each of `targets`, building in `folder`.
pub(super) fn clippy(targets: &[&str], folder: &Path) -> Result<Command> {
    require(&[RUSTC, CARGO, SOURCE, CLIPPY])?;
    // Not through cargo, which would prefer rustup's clippy.
    Ok(call(CLIPPY.file, "clippy", targets, folder))
}

fn call(program: &str, verb: &str, targets: &[&str], folder: &Path) -> Command {
    let mut call = Command::new(program);
    build::forget_calling_package(&mut call);
    // Cargo and rustup point these at the toolchain that runs this task.
    for name in ["LD_LIBRARY_PATH", "RUSTUP_HOME", "RUSTUP_TOOLCHAIN"] {
        call.env_remove(name);
    }
    call.env("CARGO", CARGO.file).env("RUSTC", RUSTC.file).env("CARGO_TARGET_DIR", folder);
    // A stable cargo builds the standard library only with this.
    call.env("RUSTC_BOOTSTRAP", "1");
    call.current_dir(build::root()).args([verb, "--locked", "-Zbuild-std"]);
    call.args(targets.iter().flat_map(|target| ["--target", target]));
    call
}
