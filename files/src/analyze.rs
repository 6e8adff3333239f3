//! Measures the swing of a file, for the command and for the editor's reference.

use std::path::Path;

use swingscope_dsp::{
    GridChoice,
    beats::Guess,
    meter::{Analysis, DrumReading, Findings, Method, Report},
};

use crate::{AudioReader, ClockSource, Error, KnownTime, Progress, Warning, clock::Timing};

/// The swing of one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Analyzed {
    /// Its swing.
    pub report: Report,
    /// Where its first bar starts, if bars were given or found.
    pub first_downbeat_s: Option<f64>,
    /// What was wrong with it.
    pub warnings: Vec<Warning>,
}

/// All that was learnt about one file, with what [`Analyzed`] has no room for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Examined {
    /// Its swing, and the warnings. Those say when the tempo is in doubt, and why there is no reading.
    pub analyzed: Analyzed,
    /// How each drum was played.
    pub drums: Vec<DrumReading>,
    /// How sure the tempo is, if it was not given.
    pub guess: Option<Guess>,
}

/// Measures the audio file at `path`, as a whole and drum by drum.
pub fn examine(
    path: &Path,
    time: &KnownTime,
    (method, grid): (Method, GridChoice),
    progress: Progress,
) -> Result<Examined, Error> {
    let search = if time.source == ClockSource::Detect { 0.5 } else { 0.0 };
    let Timing { timeline, guess, first_downbeat_s } =
        time.timing(&[path], &mut |done| progress(search * done))?;

    let reader = AudioReader::open(path)?;
    let mut analysis = Analysis::new(reader.format().sample_rate.into(), timeline, method, grid);
    let mut measuring = |done| progress(search + (1.0 - search) * done);
    let mut warnings = reader.stream(&mut measuring, |block| analysis.push(block))?;
    let Findings { mut report, drums, lack, odd_meter, .. } = analysis.conclude();
    report.tempo = guess.map(|guess| guess.tempo).or(report.tempo);
    warnings.extend(guess.and_then(Warning::of_doubt));
    warnings.extend(time.doubt(odd_meter));
    warnings.extend(lack.map(|lack| Warning::NoReading { lack }));
    Ok(Examined { analyzed: Analyzed { report, first_downbeat_s, warnings }, drums, guess })
}
