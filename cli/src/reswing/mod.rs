//! `swingscope reswing`: a take in, the same take with another swing out.

mod pack;
mod values;

use std::{
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use clap::ValueEnum;
use swingscope_dsp::{
    GridChoice, Ratio,
    groove::Groove,
    reswing::{Aim, Controls, Material, Section, Settings},
};
use swingscope_files::{
    Cause, Container, Error, GrooveQuery, KnownTime, Outcome, Progress, reswing_take,
};

use self::values::{offset_s, percentage, played, target};
use crate::{
    Failure,
    args::ClockArgs,
    console::{self, ProgressLine},
    groove,
    measure::measure,
    wildcards,
};

/// On-beats further than this from a given clock are worth a second look at it.
const FAR_OFF_S: f64 = 0.06;

const LABEL: &str = "Re-swinging";

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The inputs of one take, each with its output.
type Files<'a> = [(&'a Path, &'a Path)];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("aim").required(true))]
pub(crate) struct Args {
    /// The audio to change. Several files are the microphones of one take, and move alike. In a
    /// folder, each file is a piece of its own
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The .wav or .flac file to write or, for several inputs or a folder of them, a folder
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The swing to arrive at, from 1 (50%) to 3.5 (77.8%)
    #[arg(long, value_name = "RATIO|PERCENT%", value_parser = target, group = "aim")]
    to: Option<Ratio>,
    /// A recording whose swing to arrive at
    #[arg(long, value_name = "FILE", group = "aim")]
    like: Option<PathBuf>,
    /// A MIDI file, .rgt file or recording whose groove to arrive at, step by step
    #[arg(long, value_name = "G.mid|G.rgt|AUDIO", group = "aim")]
    groove: Option<PathBuf>,
    /// How much of that groove's accents to apply, from 0 to 100
    #[arg(long, value_name = "N", value_parser = percentage, default_value = "0")]
    #[arg(conflicts_with_all = ["to", "like"])]
    accent: f64,
    /// The swing of the input [default: measured]
    #[arg(long, value_name = "RATIO|PERCENT%", value_parser = played)]
    from: Option<Ratio>,
    /// How late the on-beats are against the clock, from -500 to 500 [default: measured]
    #[arg(long, value_name = "MS", value_parser = offset_s, allow_negative_numbers = true)]
    offset: Option<f64>,
    /// How far to go from the played swing to the target, from 0 to 100
    #[arg(long, value_name = "N", value_parser = percentage, default_value = "100")]
    amount: f64,
    /// How much of each off-beat's own deviation to remove, from 0 to 100
    #[arg(long, value_name = "N", value_parser = percentage, default_value = "0")]
    tighten: f64,
    /// What is being changed
    #[arg(long, value_enum, default_value_t)]
    material: MaterialArg,
    #[command(flatten)]
    clock: ClockArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MaterialArg {
    /// Hits are cut apart and copied to their places
    #[default]
    Drums,
    /// Bass, keys, voices and whole mixes are stretched, and keep their pitch
    Tonal,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let inputs: Result<Vec<_>, _> = args.inputs.iter().map(|it| wildcards::expand(it)).collect();
    let inputs = inputs.map_err(Failure::Message)?.concat();
    let pack = inputs.first().filter(|first| inputs.len() == 1 && first.is_dir());
    let outputs = if pack.is_some() { Vec::new() } else { outputs(&inputs, &args.output)? };
    for (flag, value) in
        [("--amount", args.amount), ("--tighten", args.tighten), ("--accent", args.accent)]
    {
        if value > 0.0 && value <= 1.0 {
            console::tell(format!("warning: {flag} runs from 0 to 100, so this is {value} %"));
        }
    }
    let time = args.clock.time()?;
    let mut controls = Controls::from(Settings {
        grid: args.clock.grid(),
        target: args
            .like
            .as_deref()
            .map(swing_of)
            .transpose()?
            .or(args.to)
            .unwrap_or(Ratio::TRIPLET),
        amount: args.amount / 100.0,
        tighten: args.tighten / 100.0,
        from: args.from,
        ..Settings::default()
    });
    controls.material = match args.material {
        MaterialArg::Drums => Material::Drums,
        MaterialArg::Tonal => Material::Tonal,
    };
    (controls.is_locked, controls.offset_s) = (args.offset.is_some(), args.offset.unwrap_or(0.0));
    let groove = args.groove.as_deref().map(groove_of).transpose()?;
    if groove.is_some() {
        (controls.aim, controls.accent) = (Aim::Groove, args.accent / 100.0);
    }

    // Stopping in good order removes the temporary files. Without the handler, all else still works.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed));
    let work = |files: &Files, progress: Progress| {
        let mut progress =
            |done| if INTERRUPTED.load(Relaxed) { ControlFlow::Break(()) } else { progress(done) };
        reswing_take(files, &time, (controls, groove.as_ref()), &mut progress)
    };
    let report = |files: &Files, outcome: &Outcome| tell(outcome, files, args, &controls.settings);
    if let Some(pack) = pack {
        return pack::run(pack, &args.output, work, report);
    }
    let files: Vec<_> = inputs.iter().zip(&outputs).map(|(from, to)| (&**from, &**to)).collect();
    let mut line = ProgressLine::new(LABEL);
    let result = work(&files, &mut |done| line.show(done));
    drop(line);
    report(&files, &result.map_err(explain)?)
}

/// The file to write for each input.
fn outputs(inputs: &[PathBuf], output: &Path) -> Result<Vec<PathBuf>, Failure> {
    let in_folder = |input: &PathBuf| writable(output.join(input.file_name().unwrap_or_default()));
    match inputs {
        [_] if Container::of(output).is_some() => Ok(vec![output.to_owned()]),
        _ if output.is_dir() => Ok(inputs.iter().map(in_folder).collect()),
        [_] => Err(Failure::Usage(Cause::NotWritable.of(output).to_string())),
        _ => Err(Failure::Usage(format!(
            "{}: several inputs are written to a folder, which has to exist",
            output.display()
        ))),
    }
}

/// The same name, with `.wav` for an ending that cannot be written.
fn writable(path: PathBuf) -> PathBuf {
    if Container::of(&path).is_some() { path } else { path.with_extension("wav") }
}

/// The swing of a recording, as a target.
fn swing_of(path: &Path) -> Result<Ratio, Failure> {
    let (reading, _) = measure(path, (&KnownTime::default(), GridChoice::Auto), "Measuring")?;
    let (swing, grid, tempo) = (console::swing(reading.ratio), reading.grid, reading.tempo);
    let summary = format!("{}: {swing} on the {grid} grid at {tempo}", path.display());
    console::print(&(console::one_line(summary) + "\n"))?;
    let nearest = reading.ratio.value().clamp(Ratio::STRAIGHT.value(), Ratio::MAX.value());
    Ok(Ratio::new(nearest).unwrap_or(Ratio::STRAIGHT))
}

fn groove_of(path: &Path) -> Result<Groove, Failure> {
    let found = groove::find(path, &GrooveQuery::default())?;
    let (shape, swing) = (groove::describe(&found), console::swing(found.groove.swing()));
    console::print(&(console::one_line(format!("{}: {shape}, {swing}", path.display())) + "\n"))?;
    Ok(found.groove)
}

/// Says what was done, a line for each section.
fn tell(outcome: &Outcome, files: &Files, args: &Args, settings: &Settings) -> Result<(), Failure> {
    for (index, (input, output)) in files.iter().enumerate() {
        console::warn_all(input, &outcome.input_warnings[index]);
        console::warn_all(output, &outcome.output_warnings[index]);
    }
    let (input, output) = if let [file] = files { *file } else { (files[0].0, &*args.output) };
    if outcome.report.out_of_reach {
        console::warn(output, "some notes were out of reach, and moved as far as they could");
    }
    let is_far_off =
        |section: &&Section| args.offset.is_none() && section.offset_s.abs() > FAR_OFF_S;
    if let Some(section) = outcome.sections.iter().find(is_far_off) {
        let ms = 1e3 * section.offset_s;
        let advice = "if that is wrong, give --offset 0";
        console::warn(
            input,
            format!("its on-beats were heard {ms:+.0} ms from the clock; {advice}"),
        );
    }
    if args.groove.is_none() && outcome.sections.iter().all(|section| section.played.is_none()) {
        console::warn(input, "no off-beats were found, so nothing has moved");
    }
    for section in &outcome.sections {
        let from = section.played.map_or("on-beats alone".into(), console::swing);
        let to = match (&args.groove, section.result(settings)) {
            (Some(_), _) => "the groove".into(),
            (None, Some(to)) => console::swing(to),
            (None, None) => continue,
        };
        let Section { start_s, tempo, grid, offset_s, .. } = *section;
        let when =
            if outcome.sections.len() > 1 { format!(" at {start_s:.1} s") } else { String::new() };
        let ms = (1e3 * offset_s).round() + 0.0;
        let summary = format!(
            "{}{when}: from {from} to {to} on the {grid} grid at {tempo}, offset {ms} ms",
            output.display()
        );
        console::print(&(console::one_line(summary) + "\n"))?;
    }
    Ok(())
}

fn explain(error: Error) -> Failure {
    match error.cause {
        Cause::Cancelled => Failure::Interrupted,
        Cause::IsTheInput | Cause::WrittenTwice => Failure::Usage(error.to_string()),
        Cause::NoBeat => {
            Failure::Message(format!("{error}; give --bpm with --first-beat, or --beats"))
        }
        _ => error.into(),
    }
}
