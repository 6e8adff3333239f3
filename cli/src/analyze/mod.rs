//! `swingscope analyze`: the swing of each file, as a table, CSV, JSON or a picture.

mod batch;
mod inputs;
mod json;
mod table;

use std::path::PathBuf;

use clap::ValueEnum;
use swingscope_dsp::meter::Method;
use swingscope_files::{Options, analyze};

use self::table::Per;
use crate::{Failure, args::ClockArgs, console};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Audio files, and folders to search for them
    #[arg(required = true, value_name = "FILE|FOLDER")]
    paths: Vec<PathBuf>,
    /// The estimator
    #[arg(long, value_enum, default_value_t)]
    method: MethodArg,
    /// Print one line of JSON for each file
    #[arg(long, conflicts_with_all = ["csv", "per"])]
    json: bool,
    /// Print the table as CSV
    #[arg(long)]
    csv: bool,
    /// What one row of the table stands for
    #[arg(long, value_enum, default_value_t)]
    per: Per,
    #[command(flatten)]
    clock: ClockArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MethodArg {
    /// Both grids, any ratio, single hits timed against the beat
    #[default]
    Best,
    /// Marchand and Peeters's published rules, which measure only what swings
    Paper,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let method = match args.method {
        MethodArg::Best => Method::Best,
        MethodArg::Paper => Method::Paper,
    };
    let options = Options { method, ..args.clock.options()? };
    let (files, problems) = inputs::expand(&args.paths);
    problems.iter().for_each(console::error);

    let mut failed = !problems.is_empty();
    // The titles wait for the first row, so that a run in which nothing was read prints nothing.
    let mut titles = (!args.json).then(|| table::titles(args.per, args.csv));
    batch::in_order(
        &files,
        |path, progress| analyze(path, &options, progress),
        |path, result| {
            let analyzed = match result {
                Ok(analyzed) => analyzed,
                Err(error) => {
                    failed = true;
                    console::error(error);
                    return Ok(());
                }
            };
            console::warn_all(path, &analyzed.warnings);
            let text = if args.json {
                json::line(path, &analyzed)
            } else {
                table::rows(path, &analyzed, args.per, args.csv)
            };
            console::print(&(titles.take().unwrap_or_default() + &text))
        },
    )?;
    if failed { Err(Failure::Reported) } else { Ok(()) }
}
