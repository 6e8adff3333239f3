//! The `swingscope` command.
//!
//! Results go to standard output, progress and messages to standard error.

mod analyze;
mod args;
mod console;
mod json;

use std::{io, process::ExitCode};

use clap::{Parser, Subcommand};

/// Measures and changes the swing of audio files
#[derive(Parser)]
#[command(name = "swingscope", version, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Measure the swing of files, or of every audio file in a folder
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
}

/// Why a command ends early. A wrong call never gets this far: `clap` exits with 2.
enum Failure {
    /// A file could not be processed.
    Message(String),
    /// The same, and the user has been told already.
    Reported,
    /// Whoever read the results has stopped, as `head` does. That is no fault.
    ClosedPipe,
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

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Analyze(args) => analyze::run(&args),
    };
    match result {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Message(message)) => {
            console::error(message);
            ExitCode::FAILURE
        }
    }
}
