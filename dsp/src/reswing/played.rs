//! The groove that the time map starts from: as it is measured, or as the controls give it.

use super::Controls;
use crate::{Grid, GridChoice, Position, groove::Running};

/// The spread of off-beats that have not been measured: that of a good drummer.
const USUAL_SPREAD_S: f64 = 0.008;

#[derive(Clone, Copy, Debug)]
pub(super) struct Played {
    pub(super) grid: Grid,
    /// How far the on-beats lie behind the clock, beyond the offset.
    pub(super) lag_quarters: f64,
    /// Where the off-beats lie in the pair. `None` until one has been played.
    pub(super) share: Option<f64>,
    /// Half the width of that share's 95 % interval.
    pub(super) margin: f64,
    /// The standard deviation of the off-beats, if there surely are some.
    pub(super) spread_s: Option<f64>,
}

impl Played {
    /// A `position` against the player's own on-beats.
    pub(super) fn own(&self, position: Position) -> Position {
        Position { quarters: position.quarters - self.lag_quarters, ..position }
    }

    pub(super) fn of(controls: &Controls, running: &mut Running) -> Self {
        let (choice, from) = (controls.settings.grid, controls.settings.from);
        let given = from.map(|ratio| ratio.share());
        if controls.is_locked && given.is_some() {
            let grid = match choice {
                GridChoice::Fixed(grid) => grid,
                GridChoice::Auto => running.pairs(choice).grid,
            };
            let spread_s = Some(USUAL_SPREAD_S);
            return Self { grid, lag_quarters: 0.0, share: given, margin: 0.0, spread_s };
        }
        let pairs = running.pairs(choice);
        let measured = pairs.swing.filter(|_| given.is_none());
        Self {
            grid: pairs.grid,
            lag_quarters: pairs.on_beat_quarters(),
            share: given.or(measured.map(|swing| swing.share())),
            margin: measured.and_then(|swing| swing.margin()).unwrap_or(0.0),
            spread_s: (pairs.swing.filter(|_| pairs.is_clear()))
                .map(|swing| swing.off.spread * swing.pair_s),
        }
    }
}
