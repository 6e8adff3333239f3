//! The `swingscope` command.
//!
//! Results go to standard output, progress and messages to standard error.

mod analyze;
mod args;
mod batch;
mod beats;
mod compare;
mod console;
mod examples;
mod folders;
mod groove;
mod hits;
mod json;
mod measure;
mod reswing;
mod svg;
mod taps;
mod wildcards;

use std::{io, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

/// Measures and changes the swing of audio files
#[derive(Parser)]
#[command(name = "swingscope", version, arg_required_else_help = true, after_help = examples::ALL)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Measure the swing of files, or of every audio file in a folder
    #[command(alias = "analyse", after_help = examples::ANALYZE)]
    Analyze(analyze::Args),
    /// Change the swing or the groove of a file, or of a folder of them, leaving attacks intact
    #[command(after_help = examples::RESWING)]
    Reswing(reswing::Args),
    /// Take the place and the accent of every step from a recording, to print, plot or save
    #[command(after_help = examples::GROOVE)]
    Groove(groove::Args),
    /// Say how much more or less a take swings than a reference, and how steadily
    #[command(after_help = examples::COMPARE)]
    Compare(compare::Args),
    /// Print the time of each beat and its number in the bar
    #[command(after_help = examples::BEATS)]
    Beats(beats::Args),
    /// Print the time, the drum and the level in dB of each hit
    #[command(after_help = examples::HITS)]
    Hits(hits::Args),
    /// Estimate how precise tapped beats are, from two or more passes
    #[command(after_help = examples::TAPS)]
    Taps(taps::Args),
    /// Print the script that lets a shell complete these commands and their flags
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Why a command ends early.
enum Failure {
    /// The call is wrong in a way that `clap` cannot see.
    Usage(String),
    /// A file could not be processed.
    Message(String),
    /// The same, and the user has been told already.
    Reported,
    /// Whoever read the results has stopped, as `head` does. That is no fault.
    ClosedPipe,
    /// The user pressed Ctrl-C.
    Interrupted,
}

impl From<swingscope_files::Error> for Failure {
    fn from(error: swingscope_files::Error) -> Self {
        Self::Message(error.to_string())
    }
}

/// The only bare I/O errors are those of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Message(format!("standard output: {error}")),
        }
    }
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "swingscope", &mut script);
    Ok(console::print(&String::from_utf8_lossy(&script))?)
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Analyze(args) => analyze::run(&args),
        Command::Reswing(args) => reswing::run(&args),
        Command::Groove(args) => groove::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Beats(args) => beats::run(&args),
        Command::Hits(args) => hits::run(&args),
        Command::Taps(args) => taps::run(args),
        Command::Completions { shell } => completions(shell),
    };
    match result {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        // What a shell reports for a program that Ctrl-C has ended.
        Err(Failure::Interrupted) => ExitCode::from(130),
        Err(Failure::Usage(message)) => {
            console::error(message);
            ExitCode::from(2)
        }
        Err(Failure::Message(message)) => {
            console::error(message);
            ExitCode::FAILURE
        }
    }
}
