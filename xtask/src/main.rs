//! `cargo xtask`: builds, installs, demonstrates and measures Swingscope.

mod app;
mod bench;
mod bundle;
mod dist;
mod eval;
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
    /// Prints the accuracy figures, measured on the evaluation sets
    Eval(eval::Args),
    /// Measures CPU time and memory
    Bench(bench::Args),
    /// Makes an archive of the bundles, the command and the licences in target/dist
    Dist,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bundle(args) => bundle::run(args),
        Task::Install => install::run(),
        Task::App(args) => app::run(args),
        Task::Eval(args) => eval::run(args),
        Task::Bench(args) => bench::run(args),
        Task::Dist => dist::run(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
