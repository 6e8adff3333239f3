//! `cargo xtask`: builds, installs, demonstrates and measures Swingscope.

mod app;
mod bundle;
mod install;

use std::process::ExitCode;

use clap::Parser;

/// Builds, installs, demonstrates and measures Swingscope.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Builds the CLAP and VST3 bundles into target/bundled
    Bundle(bundle::Args),
    /// Builds the bundles and copies them to your plugin folders
    Install,
    /// Runs the standalone app on the audio input
    App(app::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bundle(args) => bundle::run(args),
        Task::Install => install::run(),
        Task::App(args) => app::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
