//! `swingscope groove`: the place and the accent of every step.

mod json;
mod plot;
mod table;

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use swingscope_dsp::{
    Ratio,
    groove::{Cell, HostSwing},
    hits::Drum,
};
use swingscope_files::{
    Cause, FoundGroove, GrooveFormat, GrooveQuery, find_groove, write_groove, write_whole,
};

use crate::{
    Failure,
    args::{ClockArgs, check_plot_name},
    console::{self, ProgressLine},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A recording, a MIDI file or a .rgt file
    file: PathBuf,
    /// How many bars the groove lasts [default: 1, or as many as a short groove file has]
    #[arg(long, value_parser = PossibleValuesParser::new(["1", "2", "4"]).try_map(|it| it.parse::<u8>()))]
    bars: Option<u8>,
    /// Print one line of JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Save it for a DAW, or for `reswing --groove`
    #[arg(long, value_name = "G.mid|G.rgt")]
    out: Option<PathBuf>,
    /// Draw it
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    clock: ClockArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    check_plot_name(args.plot.as_deref())?;
    if let Some(out) = &args.out {
        let refuse = |cause: Cause| Err(Failure::Usage(cause.of(out).to_string()));
        if GrooveFormat::of(out).is_none() {
            return refuse(Cause::NotAGrooveName);
        } else if out.is_file() && same_file::is_same_file(out, &args.file).unwrap_or(false) {
            return refuse(Cause::IsTheInput);
        }
    }
    let mut query = GrooveQuery::default();
    (query.time, query.grid, query.bars) = (args.clock.time()?, args.clock.grid(), args.bars);
    let found = find(&args.file, &query)?;

    if let Some(path) = &args.out {
        write_groove(path, &found.groove, found.tempo)?;
    }
    if let Some(path) = &args.plot {
        write_whole(path, plot::draw(&args.file, &found).as_bytes())?;
    }
    let text =
        if args.json { json::line(&args.file, &found) } else { table::text(&args.file, &found) };
    Ok(console::print(&text)?)
}

/// The groove of `path`, under a progress line, with its warnings told.
pub(crate) fn find(path: &Path, query: &GrooveQuery) -> Result<FoundGroove, Failure> {
    let mut line = ProgressLine::new("Taking the groove");
    let found = find_groove(path, query, &mut |done| line.show(done));
    drop(line);
    let found = found.map_err(|error| match error.cause {
        Cause::NoBeat => Failure::Message(format!(
            "{error}; run `swingscope groove` on it with --bpm and --first-beat"
        )),
        _ => error.into(),
    })?;
    console::warn_all(path, &found.warnings);
    Ok(found)
}

/// Its shape and tempo, in words.
pub(crate) fn describe(found: &FoundGroove) -> String {
    let tempo = found.tempo.map(|tempo| format!(" at {tempo}"));
    format!("{}{}", found.groove.shape(), tempo.unwrap_or_default())
}

/// Its swing, as Swingscope and other programs count it.
fn swing(found: &FoundGroove) -> (Ratio, HostSwing) {
    let ratio = found.chart.as_ref().and_then(|chart| chart.swing).unwrap_or(found.groove.swing());
    (ratio, HostSwing::new(ratio, found.groove.shape().grid()))
}

/// How one `drum`, or with `None` the kit, plays a `step`.
fn cell(found: &FoundGroove, drum: Option<Drum>, step: usize) -> Option<Cell> {
    found.chart.as_ref()?.row(drum)[step]
}

/// An offset in milliseconds, if there is a tempo.
fn ms(found: &FoundGroove, quarters: impl Into<f64>) -> Option<f64> {
    Some(1e3 * quarters.into() * found.tempo?.quarter_s())
}
