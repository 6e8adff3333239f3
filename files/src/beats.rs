//! Finds the beats of a file of which nothing is known.

use std::path::Path;

use swingscope_dsp::beats::{Pulse, Style, Tracker};

use crate::{AudioReader, Error, Progress, Warning};

/// The beats of the audio file at `path`, if it has a pulse, and what was wrong with the file.
pub fn find_beats(
    path: &Path,
    style: Style,
    progress: Progress,
) -> Result<(Option<Pulse>, Vec<Warning>), Error> {
    let reader = AudioReader::open(path)?;
    let mut tracker = Tracker::new(reader.format().sample_rate.into(), style);
    let warnings = reader.stream(progress, |block| tracker.push(block))?;
    Ok((tracker.finish(), warnings))
}
