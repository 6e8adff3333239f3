//! Takes a groove from a recording, a MIDI file or a `.rgt` file, and writes one to the last two.

mod midi;
mod rgt;
#[cfg(test)]
mod tests;
mod written;

use std::path::Path;

use swingscope_dsp::{
    GridChoice, Tempo,
    groove::{Chart, Groove},
    reswing::{Settings, Survey},
};

use crate::{
    Cause, Error, KnownTime, Progress, Warning, clock::Timing, text, tracks::Tracks, write_whole,
};

/// What is known of a file's groove. The default assumes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GrooveQuery {
    /// The musical time of a recording.
    pub time: KnownTime,
    /// The note value of a step.
    pub grid: GridChoice,
    /// How many bars it lasts. Without, that is one or as many as a short groove file has.
    pub bars: Option<u8>,
}

/// The groove of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FoundGroove {
    /// Its steps.
    pub groove: Groove,
    /// How they were played, unless the file has just one note for each.
    pub chart: Option<Chart>,
    /// Its tempo, if it has one.
    pub tempo: Option<Tempo>,
    /// What was wrong with it, or is in doubt.
    pub warnings: Vec<Warning>,
}

impl From<Chart> for FoundGroove {
    fn from(chart: Chart) -> Self {
        let (groove, tempo) = (chart.groove(), Some(chart.tempo));
        Self { groove, chart: Some(chart), tempo, warnings: Vec::new() }
    }
}

/// A format that holds a groove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrooveFormat {
    /// A standard MIDI file.
    Midi,
    /// A groove template of REAPER's SWS extension.
    Rgt,
}

impl GrooveFormat {
    /// The format that the ending of `path` names.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "mid" | "midi" => Some(Self::Midi),
            "rgt" => Some(Self::Rgt),
            _ => None,
        }
    }
}

/// The groove of the file at `path`. What kind of file that is goes by its content.
pub fn find_groove(
    path: &Path,
    query: &GrooveQuery,
    progress: Progress,
) -> Result<FoundGroove, Error> {
    let bytes = text::read(path).map_err(|cause| cause.of(path))?.unwrap_or_default();
    let found = match GrooveFormat::of(path) {
        _ if midi::begins(&bytes) => midi::read(&bytes, query),
        _ if rgt::begins(&bytes) => rgt::read(&bytes, query),
        Some(GrooveFormat::Midi) => Err(Cause::NoGroove("it is not a MIDI file, or is huge")),
        Some(GrooveFormat::Rgt) => rgt::read(&bytes, query),
        None => return listen(path, query, progress),
    };
    found.map_err(|cause| cause.of(path))
}

/// Writes `groove` in the format that `path` names, entirely or not at all. MIDI keeps the `tempo`.
pub fn write_groove(path: &Path, groove: &Groove, tempo: Option<Tempo>) -> Result<(), Error> {
    match GrooveFormat::of(path).ok_or_else(|| Cause::NotAGrooveName.of(path))? {
        GrooveFormat::Midi => write_whole(path, &midi::write(groove, tempo)),
        GrooveFormat::Rgt => write_whole(path, rgt::write(groove).as_bytes()),
    }
}

fn listen(path: &Path, query: &GrooveQuery, progress: Progress) -> Result<FoundGroove, Error> {
    let GrooveQuery { ref time, grid, bars } = *query;
    let tracks = Tracks::open(&[path])?;
    let searched = if time.is_to_be_found() { 0.5 } else { 0.0 };
    let Timing { timeline, guess, .. } =
        time.full_timing(&[path], (grid, true), &mut |done| progress(searched * done))?;
    let controls = Settings { grid, ..Settings::default() }.into();
    let mut survey = Survey::new(tracks.sample_rate(), timeline, controls);
    let mut surveying = |done| progress(searched + (1.0 - searched) * done);
    let mut warnings = tracks.stream(&mut surveying, |block| survey.push(block))?.concat();
    warnings.extend(guess.and_then(Warning::of_doubt));
    warnings.extend(time.doubt(survey.odd_meter()));

    let why = "too few of its hits come back at that tempo, bar after bar";
    let chart = survey.chart(bars.unwrap_or(1)).ok_or_else(|| Cause::NoGroove(why).of(path))?;
    // A MIDI clip has no room before its bar line, so an early first step becomes that line.
    let early_quarters = chart.groove().places_quarters().next().map_or(0.0, |it| -it.min(0.0));
    Ok(FoundGroove { warnings, ..chart.delayed(early_quarters).into() })
}
