//! `swingscope beats`: the beats of a file, in the form that `--beats` reads.

use std::path::PathBuf;

use clap::ValueEnum;
use swingscope_dsp::{Beat, beats::Style};
use swingscope_files::find_beats;

use crate::{
    Failure,
    console::{self, ProgressLine},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The audio file
    file: PathBuf,
    /// What kind of music it is
    #[arg(long, value_enum, default_value_t)]
    style: StyleArg,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum StyleArg {
    /// Any music, in bars of three, four, five or seven beats
    #[default]
    General,
    /// Hardcore, jungle, and drum and bass
    Breakbeat,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let style = match args.style {
        StyleArg::General => Style::General,
        StyleArg::Breakbeat => Style::Breakbeat,
    };
    let mut line = ProgressLine::new("Finding beats");
    let (pulse, warnings) = find_beats(&args.file, style, &mut |done| line.show(done))?;
    drop(line);

    console::warn_all(&args.file, &warnings);
    let Some(pulse) = pulse else {
        console::warn(&args.file, "it has no pulse, and so no beats");
        return Ok(());
    };
    let row = |beat: &Beat| match beat.number {
        Some(number) => format!("{:.4}\t{number}\n", beat.time_s),
        None => format!("{:.4}\n", beat.time_s),
    };
    Ok(console::print(&pulse.beats.iter().map(row).collect::<String>())?)
}
