//! Measures the swing of a file, for the command and for the editor's reference.

use std::path::Path;

use swingscope_dsp::{
    GridChoice,
    meter::{Analysis, DrumReading, Method, Report},
};

use crate::{AudioReader, ClockSource, Error, Progress, Warning};

/// How to analyse. The default assumes nothing about the recording.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where musical time comes from.
    pub clock: ClockSource,
    /// The estimator.
    pub method: Method,
    /// The note value to measure.
    pub grid: GridChoice,
}

/// All that was learnt about one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Analyzed {
    /// Its swing.
    pub report: Report,
    /// Where its first bar starts, if bars were given or found.
    pub first_downbeat_s: Option<f64>,
    /// What was wrong with it.
    pub warnings: Vec<Warning>,
}

/// Measures the audio file at `path`.
pub fn analyze(path: &Path, options: &Options, progress: Progress) -> Result<Analyzed, Error> {
    Ok(analyze_drums(path, options, progress)?.0)
}

/// Measures the audio file at `path`, as a whole and drum by drum.
pub fn analyze_drums(
    path: &Path,
    options: &Options,
    progress: Progress,
) -> Result<(Analyzed, Vec<DrumReading>), Error> {
    let search = if options.clock == ClockSource::Detect { 0.5 } else { 0.0 };
    let timing = options.clock.timing(&[path], &mut |done| progress(search * done))?;

    let reader = AudioReader::open(path)?;
    let sample_rate = reader.format().sample_rate.into();
    let mut analysis = Analysis::new(sample_rate, timing.timeline, options.method, options.grid);
    let mut measuring = |done| progress(search + (1.0 - search) * done);
    let warnings = reader.stream(&mut measuring, |block| analysis.push(block))?;
    let (mut report, drums) = analysis.finish_with_drums();
    report.tempo = timing.found_tempo.or(report.tempo);
    Ok((Analyzed { report, first_downbeat_s: timing.first_downbeat_s, warnings }, drums))
}
