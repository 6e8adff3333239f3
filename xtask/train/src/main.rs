//! Fits the models that `dsp` embeds: the detector of `hits`, the choice of a `tempo`, the signs of
//! swing in a `mix`, and the `breakbeat` method's. It derives the `grooves` that ship, too.

mod breakbeat;
mod detect;
mod grooves;
mod hits;
mod labelled;
mod mix;
mod sources;
mod tempo;

use std::{path::PathBuf, process::ExitCode};

use clap::{Args, Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Trains the model behind `beats --style breakbeat`, or one of the others
    Train(Box<Train>),
    /// Scores the breakbeat method's downbeats with each of its parts left out
    Ablation {
        /// A folder of audio files, each beside a `.beats` file of the same name
        folder: PathBuf,
    },
    /// Counts the recordings whose tempo Detect has right after 8 s
    Detect {
        /// A folder of audio files, with their tempi in labels.csv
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
    /// Trains the choice of tempo and phase, and cross-validates it
    Tempo {
        /// Folders of audio files, with labels.csv. Each is one artist's, unless that has an `artist`
        /// column. A file has its beats in a `.beats` file, or a steady tempo from 0 s
        #[arg(required = true)]
        folders: Vec<PathBuf>,
    },
    /// Fits the weights of the signs of swing in a dense mix, and cross-validates them by artist
    Mix {
        /// A folder of records and their `.beats` files, with `swing` and `artist` in labels.csv
        folder: PathBuf,
    },
    /// Derives the grooves that ship
    Grooves {
        /// A folder of MIDI files from the Groove MIDI Dataset, named `*_STYLE_BPM_beat_4-4.mid`
        folder: PathBuf,
    },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Train(train) => match *train {
            Train { other: Some(Other::Hits(args)), .. } => hits::train(&args),
            Train { other: Some(Other::Tempo { folders }), .. } => tempo::train(&folders),
            Train { other: Some(Other::Mix { folder }), .. } => mix::train(&folder),
            Train { other: Some(Other::Grooves { folder }), .. } => grooves::derive(&folder),
            Train { midi, samples, out, .. } => {
                breakbeat::train(&midi.unwrap_or_default(), &samples, &out)
            }
        },
        Task::Ablation { folder } => breakbeat::ablation::run(&folder),
        Task::Detect { folder } => detect::run(&folder),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
