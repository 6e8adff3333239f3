//! `swingscope compare`: the practice view's verdict, for two files.

use std::path::{Path, PathBuf};

use serde::Serialize;
use swingscope_dsp::{
    Tempo,
    beats::Guess,
    meter::{Reading, Report},
    practice::{Goal, Verdict, Zone},
};
use swingscope_files::ClockSource;

use crate::{
    Failure,
    args::{self, ClockArgs},
    console,
    json::{self, GuessJson, ReadingJson, round},
    measure::measure,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The playing to match
    reference: PathBuf,
    /// The attempt
    take: PathBuf,
    /// How far the off-beats may fall from the reference's and still be in the pocket
    #[arg(long, value_name = "MS", value_parser = tolerance_ms)]
    #[arg(default_value_t = Goal::DEFAULT_TOLERANCE_MS)]
    tolerance: f64,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    clock: ClockArgs,
    #[command(flatten)]
    reference_clock: ReferenceClockArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The reference's clock, where it is not the take's")]
struct ReferenceClockArgs {
    /// As --bpm
    #[arg(long, value_name = "N", value_parser = args::tempo)]
    reference_bpm: Option<Tempo>,
    /// As --first-beat
    #[arg(long, value_name = "SECONDS", value_parser = args::time_s, allow_negative_numbers = true)]
    #[arg(requires = "reference_bpm")]
    reference_first_beat: Option<f64>,
    /// As --beats
    #[arg(long, value_name = "FILE", conflicts_with_all = ["reference_bpm", "reference_first_beat"])]
    reference_beats: Option<PathBuf>,
}

/// One of the two files, measured.
struct Side<'a> {
    path: &'a Path,
    reading: Reading,
    report: Report,
    guess: Option<Guess>,
}

struct Comparison<'a> {
    reference: Side<'a>,
    take: Side<'a>,
    goal: Goal,
    verdict: Verdict,
    /// The share of the take's measured bars that are in the pocket.
    in_pocket: Option<f64>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let (time, grid, own) = (args.clock.time()?, args.clock.grid(), &args.reference_clock);
    let source =
        args::clock(own.reference_bpm, own.reference_first_beat, own.reference_beats.as_deref())?;
    let own_time = if source == ClockSource::Detect { time.clone() } else { source.into() };
    let side = |path, time, label| {
        let (reading, examined) = measure(path, (time, grid), label)?;
        Ok::<_, Failure>(Side {
            path,
            reading,
            report: examined.analyzed.report,
            guess: examined.guess,
        })
    };
    let reference = side(&args.reference, &own_time, "Reference")?;
    let take = side(&args.take, &time, "Take")?;

    let goal = Goal { ratio: reference.reading.ratio, tolerance_ms: args.tolerance };
    let verdict = goal.judge(&take.reading);
    let in_pocket = in_pocket(&take.report, goal);
    let comparison = Comparison { reference, take, goal, verdict, in_pocket };
    Ok(console::print(&if args.json { comparison.json() } else { comparison.text() })?)
}

/// Judges bar by bar, or where there are no bars by the short time scale, second by second.
fn in_pocket(report: &Report, goal: Goal) -> Option<f64> {
    let mut readings: Vec<Reading> = report.bars.iter().filter_map(|bar| bar.reading).collect();
    if readings.is_empty() {
        readings.extend(report.frames.iter().filter_map(|frame| frame.readings.recent));
    }
    let inside = readings.iter().filter(|r| goal.judge(r).zone == Zone::InThePocket).count();
    (!readings.is_empty()).then(|| inside as f64 / readings.len() as f64)
}

impl Comparison<'_> {
    fn text(&self) -> String {
        let row = |label: &str, side: &Side| {
            let (reading, name) = (side.reading, console::one_line(side.path.display()));
            let (swing, tempo) = (console::swing(reading.ratio), side.tempo());
            format!("{label:<10} {swing} on the {} grid at {tempo}  {name}\n", reading.grid)
        };
        let size_ms = self.verdict.excess_ms.abs();
        let way = if self.verdict.excess_ms < 0.0 { "earlier" } else { "later" };
        let verdict = match self.verdict.zone {
            Zone::TooLittle => "The take swings less than the reference",
            Zone::InThePocket => "The take is in the pocket",
            Zone::TooMuch => "The take swings more than the reference",
        };
        let mut text = row("Reference", &self.reference) + &row("Take", &self.take);
        text += &format!("{verdict}: its off-beats fall {size_ms:.1} ms {way}.\n");
        if let Some(spread_ms) = self.take.reading.spread_ms {
            let theirs = self.reference.reading.spread_ms;
            let theirs =
                theirs.map_or(String::new(), |ms| format!(", the reference's by {ms:.1} ms"));
            text += &format!("Steadiness: they scatter by {spread_ms:.1} ms{theirs}.\n");
        }
        if let Some(share) = self.in_pocket {
            let (percent, tolerance_ms) = (100.0 * share, self.goal.tolerance_ms);
            text += &format!("It is within {tolerance_ms} ms for {percent:.0} % of the time.\n");
        }
        text
    }

    fn json(&self) -> String {
        let side = |side: &Side| SideJson {
            file: side.path.display().to_string(),
            bpm: round(side.tempo().bpm(), 3),
            guess: side.guess.into(),
            reading: Some(side.reading).into(),
        };
        json::line(&ComparisonJson {
            verdict: self.verdict.zone,
            difference_ms: round(self.verdict.excess_ms, 2),
            tolerance_ms: self.goal.tolerance_ms,
            in_pocket_percent: self.in_pocket.map(|share| round(100.0 * share, 1)),
            reference: side(&self.reference),
            take: side(&self.take),
        })
    }
}

impl Side<'_> {
    fn tempo(&self) -> Tempo {
        self.report.tempo.unwrap_or(self.reading.tempo)
    }
}

#[derive(Serialize)]
struct ComparisonJson {
    verdict: Zone,
    difference_ms: f64,
    tolerance_ms: f64,
    in_pocket_percent: Option<f64>,
    reference: SideJson,
    take: SideJson,
}

#[derive(Serialize)]
struct SideJson {
    file: String,
    bpm: f64,
    #[serde(flatten)]
    guess: GuessJson,
    #[serde(flatten)]
    reading: ReadingJson,
}

fn tolerance_ms(text: &str) -> Result<f64, &'static str> {
    args::number(text).filter(|&ms| ms > 0.0).ok_or("give a positive number of milliseconds")
}
