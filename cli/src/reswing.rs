//! `swingscope reswing`: one file in, the same file with another swing out.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use swingscope_dsp::{
    Ratio,
    reswing::{Report, Settings},
};
use swingscope_files::{Cause, Container, Error, reswing};

use crate::{
    Failure,
    args::{self, ClockArgs},
    console::{self, ProgressLine},
};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The audio to change
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The .wav or .flac file to write
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The swing to arrive at, from 1 (50%) to 3.5 (77.8%)
    #[arg(long, value_name = "RATIO|PERCENT%", value_parser = target)]
    to: Ratio,
    /// The swing of the input [default: measured]
    #[arg(long, value_name = "RATIO|PERCENT%", value_parser = played)]
    from: Option<Ratio>,
    /// How far to go from the played swing to the target, from 0 to 100
    #[arg(long, value_name = "N", value_parser = percentage, default_value = "100")]
    amount: f64,
    /// How much of each off-beat's own deviation to remove, from 0 to 100
    #[arg(long, value_name = "N", value_parser = percentage, default_value = "0")]
    tighten: f64,
    #[command(flatten)]
    clock: ClockArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if Container::of(&args.output).is_none() {
        return Err(Failure::Usage(Cause::NotWritable.of(&args.output).to_string()));
    }
    for (flag, value) in [("--amount", args.amount), ("--tighten", args.tighten)] {
        if value > 0.0 && value <= 1.0 {
            console::tell(format!("warning: {flag} runs from 0 to 100, so this is {value} %"));
        }
    }
    let options = args.clock.options()?;
    let settings = Settings {
        grid: options.grid,
        target: args.to,
        amount: args.amount / 100.0,
        tighten: args.tighten / 100.0,
        from: args.from,
        ..Settings::default()
    };

    // Stopping in good order removes the temporary file. Without the handler, all else still works.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed));
    let mut line = ProgressLine::new("Re-swinging");
    let mut progress =
        |done| if INTERRUPTED.load(Relaxed) { ControlFlow::Break(()) } else { line.show(done) };
    let result = reswing(&args.input, &args.output, &options.clock, settings, &mut progress);
    drop(line);

    let reswung = result.map_err(explain)?;
    console::warn_all(&args.input, &reswung.input_warnings);
    console::warn_all(&args.output, &reswung.output_warnings);
    if reswung.report.out_of_reach {
        console::warn(&args.output, "some notes were out of reach, and moved as far as they could");
    }
    match reswung.report {
        Report { input: Some(input), output: Some(output), grid: Some(grid), .. } => {
            let (name, input, output) =
                (args.output.display(), console::swing(input), console::swing(output));
            let summary = format!("{name}: from {input} to {output} on the {grid} grid");
            console::print(&(console::one_line(summary) + "\n"))?;
        }
        _ => console::warn(&args.input, "no off-beats were found, so nothing has moved"),
    }
    Ok(())
}

fn explain(error: Error) -> Failure {
    match error.cause {
        Cause::Cancelled => Failure::Interrupted,
        Cause::IsTheInput => Failure::Usage(error.to_string()),
        Cause::NoBeat => {
            Failure::Message(format!("{error}; give --bpm with --first-beat, or --beats"))
        }
        _ => error.into(),
    }
}

fn target(text: &str) -> Result<Ratio, String> {
    ratio_from(text, Ratio::STRAIGHT.value())
}

/// What was played may also be pushed, as far as a target may be swung.
fn played(text: &str) -> Result<Ratio, String> {
    ratio_from(text, 1.0 / Ratio::MAX.value())
}

fn ratio_from(text: &str, least: f64) -> Result<Ratio, String> {
    let ratio = text.parse::<Ratio>().map_err(|error| error.to_string())?;
    // The largest ratio is shown as 77.8 %, which is a hair above it.
    if ratio.value() >= least && ratio.percent() < Ratio::MAX.percent() + 0.05 {
        return Ok(if ratio > Ratio::MAX { Ratio::MAX } else { ratio });
    }
    let most = Ratio::MAX.value();
    Err(format!(
        "give a ratio from {least:.2} to {most:.2}, or a percentage with its sign, as in 62%"
    ))
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = args::number(text.trim().trim_end_matches('%'));
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}
