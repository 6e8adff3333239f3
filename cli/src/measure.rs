//! The swing of one file that a command cannot do without.

use std::path::Path;

use swingscope_dsp::{
    GridChoice,
    meter::{Method, Reading},
};
use swingscope_files::{Examined, KnownTime, Warning, examine};

use crate::{
    Failure,
    console::{self, ProgressLine},
};

/// Measures `path` under a progress line with this `label`, and tells the warnings. A file with no
/// reading fails.
pub(crate) fn measure(
    path: &Path,
    (time, grid): (&KnownTime, GridChoice),
    label: &'static str,
) -> Result<(Reading, Examined), Failure> {
    let mut line = ProgressLine::new(label);
    let examined = examine(path, time, (Method::Best, grid), &mut |done| line.show(done));
    drop(line);
    let examined = examined?;
    let (lacks, others): (Vec<Warning>, _) =
        examined.analyzed.warnings.iter().partition(|it| matches!(it, Warning::NoReading { .. }));
    console::warn_all(path, &others);
    let why: String = lacks.iter().map(Warning::to_string).collect();
    let reading = examined.analyzed.report.overall;
    Ok((reading.ok_or_else(|| Failure::Message(format!("{}: {why}", path.display())))?, examined))
}
