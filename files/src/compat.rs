//! What the first release offered, on top of what has replaced it.

use std::path::Path;

use swingscope_dsp::{
    Beat, GridChoice,
    meter::Method,
    practice::Take,
    reswing::{Report, Settings},
};

use crate::{
    Analyzed, ClockSource, Error, Progress, Warning, csv, examine, read_and_mend_beats,
    reswing_take, takes, write_whole,
};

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

/// [`examine`] for the swing alone.
pub fn analyze(path: &Path, options: &Options, progress: Progress) -> Result<Analyzed, Error> {
    let Options { ref clock, method, grid } = *options;
    let mut analyzed = examine(path, &clock.clone().into(), (method, grid), progress)?.analyzed;
    // Its callers say that themselves.
    analyzed.warnings.retain(|warning| !matches!(warning, Warning::NoReading { .. }));
    Ok(analyzed)
}

/// What became of a re-swung file.
#[derive(Clone, Debug, PartialEq)]
pub struct Reswung {
    /// What the engine found and did.
    pub report: Report,
    /// What was wrong with the input.
    pub input_warnings: Vec<Warning>,
    /// What the output could not keep.
    pub output_warnings: Vec<Warning>,
}

/// [`reswing_take`] for one file of drums.
pub fn reswing(
    input: &Path,
    output: &Path,
    clock: &ClockSource,
    settings: Settings,
    progress: Progress,
) -> Result<Reswung, Error> {
    let outcome =
        reswing_take(&[(input, output)], &clock.clone().into(), (settings.into(), None), progress)?;
    Ok(Reswung {
        report: outcome.report,
        input_warnings: outcome.input_warnings.concat(),
        output_warnings: outcome.output_warnings.concat(),
    })
}

/// [`write_log`](crate::write_log) without its dates and gaps.
pub fn write_takes(path: &Path, takes: &[Take]) -> Result<(), Error> {
    let rows = takes.iter().map(|take| csv::row(takes::cells(take)));
    write_whole(path, (csv::row(takes::titles()) + &rows.collect::<String>()).as_bytes())
}

/// [`read_and_mend_beats`] without its warnings.
pub fn read_beats(path: &Path) -> Result<Vec<Beat>, Error> {
    Ok(read_and_mend_beats(path)?.0)
}
