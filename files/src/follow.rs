//! The grid of a file of which only the tempo is known.

use std::{cell::Cell, ops::ControlFlow, path::Path};

use swingscope_dsp::{
    Clock, GridChoice, Position, Tempo, Timeline,
    beats::{ClickFinder, TempoFollower},
};

use crate::{AudioReader, Cause, Error, Progress};

/// The grid of a file that runs at about `tempo`, or no clock if no beats are heard at that tempo.
pub(crate) fn timeline(
    path: &Path,
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Timeline, Error> {
    if let Some(beat_s) = click_s(path, tempo, grid, &mut |done| progress(0.3 * done))? {
        return Ok(Timeline::steady(Clock::Running(Position::new(tempo, 0.0)), beat_s));
    }
    let reader = AudioReader::open(path)?;
    let mut follower = TempoFollower::new(reader.format().sample_rate.into(), tempo, grid);
    reader.stream(&mut |done| progress(0.3 + 0.7 * done), |block| follower.push(block))?;
    Ok(Timeline::through(&follower.finish()))
}

/// The time of one beat, if the file is long and keeps to a click. Reading stops once it does not.
fn click_s(
    path: &Path,
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Option<f64>, Error> {
    let reader = AudioReader::open(path)?;
    let (sample_rate, length_s) = (reader.format().sample_rate.into(), reader.length_s());
    let finder = length_s.and_then(|length_s| ClickFinder::new(sample_rate, tempo, grid, length_s));
    let Some(mut finder) = finder else { return Ok(None) };
    let has_strayed = Cell::new(false);
    let mut going_on =
        |done| if has_strayed.get() { ControlFlow::Break(()) } else { progress(done) };
    match reader.stream(&mut going_on, |block| has_strayed.set(finder.push(block).is_break())) {
        Err(Error { cause: Cause::Cancelled, .. }) if has_strayed.get() => Ok(None),
        streamed => streamed.map(|_| finder.finish()),
    }
}
