//! Makes a groove of notes that were written down, in either format.

use swingscope_dsp::{
    Grid, GridChoice, Tempo, TimeSignature,
    groove::{Chart, Groove, Shape, Step, Written},
};

use super::{FoundGroove, GrooveQuery};
use crate::Cause;

/// The longest groove that is taken note for note.
pub(super) const MOST_BARS: u8 = 8;
/// What a file's rounding may add to an offset: a tick of a coarse one.
const ROUNDING: f64 = 1.0 / 96.0;

/// A note's place in quarter notes, and its accent.
pub(super) type Position = (f64, Option<f32>);

/// The groove that has just these `positions`, which are in order, as its steps.
pub(super) fn exact(
    positions: &[Position],
    meter: TimeSignature,
    query: &GrooveQuery,
) -> Option<Groove> {
    let grids = [Grid::Eighth, Grid::Sixteenth].into_iter();
    let grids =
        grids.filter(|&grid| [GridChoice::Auto, GridChoice::Fixed(grid)].contains(&query.grid));
    let bars = (1..=MOST_BARS).filter(|&bars| query.bars.is_none_or(|asked| asked == bars));
    let shapes =
        grids.flat_map(|grid| bars.clone().filter_map(move |it| Shape::new(grid, meter, it)));
    let shapes = shapes.filter(|shape| shape.steps() == positions.len());
    shapes
        .into_iter()
        .find_map(|shape| on_steps(positions, shape, 0).or_else(|| on_steps(positions, shape, 1)))
}

/// The same in one `shape`, where the last `wrapped` notes are early first steps.
fn on_steps(positions: &[Position], shape: Shape, wrapped: usize) -> Option<Groove> {
    let step = |index: usize| {
        let (place, accent) = positions[(index + positions.len() - wrapped) % positions.len()];
        let place = if index < wrapped { place - shape.quarters() } else { place };
        (place - shape.straight_quarters(index), accent)
    };
    let fits = |index| step(index).0.abs() <= shape.offsets_quarters(index).end() + ROUNDING;
    let groove = || Groove::from_fn(shape, |index| Step::new(step(index).0, step(index).1));
    (0..shape.steps()).all(fits).then(groove)
}

/// The groove that any `notes`, which are in order, have over so many `bars`.
pub(super) fn estimated(
    notes: &[Written],
    (tempo, meter): (Option<Tempo>, TimeSignature),
    bars: u8,
    query: &GrooveQuery,
) -> Result<FoundGroove, Cause> {
    let usual = tempo.unwrap_or(Tempo::nearest(0.5));
    let chart = Chart::of_written(notes, (usual, meter), query.grid, query.bars.unwrap_or(bars));
    let why = "too few of its notes lie near the same eighths or sixteenths in each bar";
    let chart = chart.ok_or(Cause::NoGroove(why))?;
    // Unlike a recording's, its bar lines are exact.
    let lag_quarters = chart.lag_quarters;
    Ok(FoundGroove { tempo, ..chart.delayed(lag_quarters).into() })
}
