//! Finds the beats of a file of which nothing is known.

use std::path::Path;

use swingscope_dsp::beats::{Pulse, Style, Tracker};

use crate::{Error, Progress, Warning, tracks::Tracks};

/// The beats of the audio file at `path`, if it has a pulse, and what was wrong with the file.
pub fn find_beats(
    path: &Path,
    style: Style,
    progress: Progress,
) -> Result<(Option<Pulse>, Vec<Warning>), Error> {
    of_take(&[path], style, progress)
}

/// The same of a take in one or more files.
pub(crate) fn of_take(
    paths: &[&Path],
    style: Style,
    progress: Progress,
) -> Result<(Option<Pulse>, Vec<Warning>), Error> {
    let tracks = Tracks::open(paths)?;
    let mut tracker = Tracker::new(tracks.sample_rate(), style);
    let warnings = tracks.stream(progress, |block| tracker.push(block))?;
    Ok((tracker.finish(), warnings.concat()))
}
