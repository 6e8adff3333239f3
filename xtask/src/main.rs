//! `cargo xtask`: builds, installs, demonstrates and measures Swingscope.

mod app;
mod bench;
mod bundle;
mod demo;
mod dist;
mod eval;
mod install;
mod train;
mod windows;

use std::process::ExitCode;

use clap::Parser;

/// Builds, installs, demonstrates and measures Swingscope.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Builds the CLAP and VST3 bundles into target/bundled
    Bundle(bundle::Args),
    /// Plays drums through the built CLAP and prints its reading
    Demo(demo::Args),
    /// Builds the bundles and copies them to your plugin folders
    Install,
    /// Builds and runs the practice app
    App(app::Args),
    /// Prints the accuracy figures, measured on the evaluation sets
    Eval(eval::Args),
    /// Measures CPU time and memory
    Bench(bench::Args),
    /// Makes an archive of the bundles, the app, the command and the licences in target/dist
    Dist,
    /// On Debian, builds for Windows and runs the tests under Wine
    Windows(windows::Args),
    /// Trains the model behind `beats --style breakbeat`, or one of the others
    Train(train::Args),
    /// Scores the breakbeat method's downbeats with each of its parts left out
    Ablation(train::Args),
    /// Counts the recordings whose tempo Detect has right after 8 s
    Detect(train::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bundle(args) => bundle::run(args),
        Task::Demo(args) => demo::run(args),
        Task::Install => install::run(),
        Task::App(args) => app::run(args),
        Task::Eval(args) => eval::run(args),
        Task::Bench(args) => bench::run(args),
        Task::Dist => dist::run(),
        Task::Windows(args) => windows::run(args),
        Task::Train(args) => train::run("train", args),
        Task::Ablation(args) => train::run("ablation", args),
        Task::Detect(args) => train::run("detect", args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
