//! Fits the two models that `dsp` embeds: the detector of `hits`, and the `breakbeat` method's.

mod breakbeat;
mod hits;
mod sources;

use std::{path::PathBuf, process::ExitCode};

use clap::{Args, Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Trains the model behind `beats --style breakbeat`, or with `hits` the drum detector
    Train(Box<Train>),
    /// Scores the breakbeat method's downbeats with each of its parts left out
    Ablation {
        /// A folder of audio files, each beside a `.beats` file of the same name
        folder: PathBuf,
    },
}

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Train {
    #[command(subcommand)]
    other: Option<Other>,
    /// A folder of MIDI files from the Groove MIDI Dataset, named `*_STYLE_BPM_beat_4-4.mid`
    #[arg(required = true)]
    midi: Option<PathBuf>,
    /// The folder of Sonic Pi's samples
    #[arg(long, default_value = sources::SONIC_PI)]
    samples: PathBuf,
    /// Where to write the model [default: the file that the next build embeds]
    #[arg(long, default_value = breakbeat::MODEL, hide_default_value = true)]
    out: PathBuf,
}

#[derive(Subcommand)]
enum Other {
    /// Trains the detector that finds hits and names their drums
    Hits(hits::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Train(train) => match *train {
            Train { other: Some(Other::Hits(args)), .. } => hits::train(&args),
            Train { midi, samples, out, .. } => {
                breakbeat::train(&midi.unwrap_or_default(), &samples, &out)
            }
        },
        Task::Ablation { folder } => breakbeat::ablation::run(&folder),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
