//! What the first release offered, on top of what has replaced it.

use std::path::Path;

use swingscope_dsp::reswing::{Report, Settings};

use crate::{ClockSource, Error, Progress, Warning, reswing_take};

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
    let outcome = reswing_take(&[(input, output)], clock, settings.into(), progress)?;
    Ok(Reswung {
        report: outcome.report,
        input_warnings: outcome.input_warnings.concat(),
        output_warnings: outcome.output_warnings.concat(),
    })
}
