//! `swingscope analyze`: the swing of each file, as a table, CSV, JSON or a picture.

mod json;
mod plot;
mod table;

use std::{io::ErrorKind::BrokenPipe, path::PathBuf};

use clap::ValueEnum;
use swingscope_dsp::meter::Method;
use swingscope_files::{examine, write_whole};

use self::table::Per;
use crate::{
    Failure,
    args::{ClockArgs, check_plot_name},
    batch, console, folders,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Audio and video files, folders to search for them, or - for standard input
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
    /// Also draw swing over time for one file, or swing against tempo for several
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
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
    check_plot_name(args.plot.as_deref())?;
    let method = match args.method {
        MethodArg::Best => Method::Best,
        MethodArg::Paper => Method::Paper,
    };
    let (time, grid) = (args.clock.time()?, args.clock.grid());
    let (files, problems) = folders::expand(&args.paths);
    problems.iter().for_each(console::error);

    let mut failed = !problems.is_empty();
    // The titles wait for the first row, so that a run in which nothing was read prints nothing.
    let mut titles = (!args.json).then(|| table::titles(args.per, args.csv));
    let mut plotted = Vec::new();
    batch::in_order(
        "Analysing",
        &files,
        |path, progress| examine(path, &time, (method, grid), progress),
        |path, result| {
            let examined = match result {
                Ok(examined) => examined,
                Err(error) => {
                    failed = true;
                    console::error(error);
                    return Ok(());
                }
            };
            console::warn_all(path, &examined.analyzed.warnings);
            let text = if args.json {
                json::line(path, &examined)
            } else {
                table::rows(path, &examined.analyzed, args.per, args.csv)
            };
            let printed = console::print(&(titles.take().unwrap_or_default() + &text));
            if args.plot.is_none() {
                return printed;
            }
            plotted.push((path.to_owned(), examined.analyzed.report));
            // The picture is still wanted when nobody reads the table to its end.
            printed.or_else(|error| if error.kind() == BrokenPipe { Ok(()) } else { Err(error) })
        },
    )?;
    if let Some(path) = args.plot.as_ref().filter(|_| !plotted.is_empty()) {
        write_whole(path, plot::draw(&plotted, files.len() > 1).as_bytes())?;
    }
    if failed { Err(Failure::Reported) } else { Ok(()) }
}
