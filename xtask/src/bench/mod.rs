//! `cargo xtask bench`: CPU time and memory, as Markdown tables for the docs.

#[cfg(target_os = "linux")]
mod app;
mod command;
#[cfg(target_os = "linux")]
mod editor;
mod plugin;
pub(crate) mod recording;

use anyhow::Result;
use clap::ValueEnum;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Measure only these parts
    #[arg(value_enum, value_name = "PART")]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// The command beside aubio and Rubber Band, on ten minutes of audio
    Peers,
    /// The command's memory and time on two hours of audio, which takes 2.7 GB of disk
    Long,
    /// The plugin in a host, on Linux
    Plugin,
    /// The editor open, idle and closed. Without an X display it starts Xvfb
    #[cfg(target_os = "linux")]
    Editor,
    /// The app on a sound server and a screen of its own, with the packages of tests/hosts
    #[cfg(target_os = "linux")]
    App,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let parts = if args.parts.is_empty() { Part::value_variants() } else { &args.parts };
    for part in parts {
        match part {
            Part::Peers => command::against_peers()?,
            Part::Long => command::on_a_long_file()?,
            Part::Plugin => plugin::run()?,
            #[cfg(target_os = "linux")]
            Part::Editor => editor::run()?,
            #[cfg(target_os = "linux")]
            Part::App => app::run()?,
        }
        println!();
    }
    Ok(())
}
