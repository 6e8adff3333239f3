//! The flags that the commands share, and the checks on their values.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use swingscope_dsp::{Grid, GridChoice, Tempo, TimeSignature};
use swingscope_files::{ClockSource, Error, KnownTime, limits, read_and_mend_beats};

use crate::{Failure, console};

#[derive(clap::Args)]
#[command(next_help_heading = "Clock (without these, the tempo and beats are found in the audio)")]
pub(crate) struct ClockArgs {
    /// The tempo, in quarter notes per minute
    #[arg(long, value_name = "N", value_parser = tempo, allow_negative_numbers = true)]
    bpm: Option<Tempo>,
    /// The time of beat one, which with --bpm makes a full grid
    #[arg(long, value_name = "SECONDS", value_parser = time_s, allow_negative_numbers = true)]
    #[arg(requires = "bpm")]
    first_beat: Option<f64>,
    /// The time signature of that grid, such as 7/8. The tempo stays in quarter notes
    #[arg(long, value_name = "N/N", value_parser = meter, requires = "first_beat")]
    meter: Option<TimeSignature>,
    /// A list of beat times, one a line, each optionally followed by its number in the bar
    #[arg(long, value_name = "FILE", conflicts_with_all = ["bpm", "first_beat"])]
    beats: Option<PathBuf>,
    /// The note value whose pairs swing
    #[arg(long, value_enum, default_value_t)]
    grid: GridArg,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum GridArg {
    #[default]
    Auto,
    #[value(name = "8", alias = "1/8")]
    Eighth,
    #[value(name = "16", alias = "1/16")]
    Sixteenth,
}

impl ClockArgs {
    /// What these flags say of musical time. Reads the beat file, if there is one.
    pub(crate) fn time(&self) -> Result<KnownTime, Error> {
        let mut time = KnownTime::from(clock(self.bpm, self.first_beat, self.beats.as_deref())?);
        time.meter = self.meter;
        Ok(time)
    }

    pub(crate) fn grid(&self) -> GridChoice {
        match self.grid {
            GridArg::Auto => GridChoice::Auto,
            GridArg::Eighth => GridChoice::Fixed(Grid::Eighth),
            GridArg::Sixteenth => GridChoice::Fixed(Grid::Sixteenth),
        }
    }
}

pub(crate) fn clock(
    bpm: Option<Tempo>,
    first_beat_s: Option<f64>,
    beats: Option<&Path>,
) -> Result<ClockSource, Error> {
    Ok(match (beats, bpm, first_beat_s) {
        (Some(path), ..) => {
            let (beats, warnings) = read_and_mend_beats(path)?;
            console::warn_all(path, &warnings);
            ClockSource::Beats(beats)
        }
        (None, Some(tempo), Some(first_beat_s)) => ClockSource::Grid { tempo, first_beat_s },
        (None, Some(tempo), None) => ClockSource::Tempo(tempo),
        (None, None, _) => ClockSource::Detect,
    })
}

/// Insisting on the extension saves the recording in `--plot take1.wav take2.wav`.
pub(crate) fn check_plot_name(path: Option<&Path>) -> Result<(), Failure> {
    let is_svg = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
    match path.filter(|path| !is_svg(path)) {
        Some(path) => {
            Err(Failure::Usage(format!("{}: the plot's name must end in .svg", path.display())))
        }
        None => Ok(()),
    }
}

/// A finite number, with a decimal point or comma.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

pub(crate) fn tempo(text: &str) -> Result<Tempo, String> {
    let (slowest, fastest) = Tempo::RANGE_BPM.into_inner();
    number(text).and_then(Tempo::new).ok_or(format!("give a tempo from {slowest} to {fastest}"))
}

fn meter(text: &str) -> Result<TimeSignature, &'static str> {
    let parse = || {
        let (beats, note) = text.split_once('/')?;
        let note = note.trim().parse().ok().filter(|note: &u8| note.is_power_of_two())?;
        TimeSignature::new(beats.trim().parse().ok()?, note.into())
    };
    parse().ok_or("give a time signature such as 3/4 or 7/8")
}

pub(crate) fn time_s(text: &str) -> Result<f64, String> {
    let time_s = number(text).filter(|time_s| time_s.abs() <= limits::LENGTH_S);
    time_s.ok_or(format!("give a time in seconds, within {} hours of the start", limits::HOURS))
}
