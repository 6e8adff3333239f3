//! The grid of a take of which only the tempo is known.

use std::{cell::Cell, ops::ControlFlow, path::Path};

use swingscope_dsp::{
    Clock, GridChoice, Position, Tempo, Timeline,
    beats::{ClickFinder, TempoFollower},
};

use crate::{Cause, Error, Progress, tracks::Tracks};

/// The grid of a take that runs at about `tempo`, or no clock if no beats are heard at that tempo.
pub(crate) fn timeline(
    paths: &[&Path],
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Timeline, Error> {
    if let Some(beat_s) = click_s(paths, tempo, grid, &mut |done| progress(0.3 * done))? {
        return Ok(Timeline::steady(Clock::Running(Position::new(tempo, 0.0)), beat_s));
    }
    let tracks = Tracks::open(paths)?;
    let mut follower = TempoFollower::new(tracks.sample_rate(), tempo, grid);
    tracks.stream(&mut |done| progress(0.3 + 0.7 * done), |block| follower.push(block))?;
    Ok(Timeline::through(&follower.finish()))
}

/// The time of one beat, if the take is long and keeps to a click. Reading stops once it does not.
fn click_s(
    paths: &[&Path],
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Option<f64>, Error> {
    let tracks = Tracks::open(paths)?;
    let (sample_rate, length_s) = (tracks.sample_rate(), tracks.length_s());
    let finder = length_s.and_then(|length_s| ClickFinder::new(sample_rate, tempo, grid, length_s));
    let Some(mut finder) = finder else { return Ok(None) };
    let has_strayed = Cell::new(false);
    let mut going_on =
        |done| if has_strayed.get() { ControlFlow::Break(()) } else { progress(done) };
    match tracks.stream(&mut going_on, |block| has_strayed.set(finder.push(block).is_break())) {
        Err(Error { cause: Cause::Cancelled, .. }) if has_strayed.get() => Ok(None),
        streamed => streamed.map(|_| finder.finish()),
    }
}
