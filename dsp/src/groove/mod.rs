//! The one estimator: hits and a clock in; grid, lag, swing and the whole bar's [`Groove`] out.
//!
//! A hit's way there, by file:
//!
//! 1. `stroke` joins the hits that sound as one note.
//! 2. A `fold` lays the strokes over a quarter note, in histograms round a `cycle`.
//! 3. Its `profile` shows where the on-beats are, and the grid.
//! 4. `swing` measures the off-beats against the on-beats, which completes the `pairs`.
//! 5. A `ruler` looks for each step where the swing would put it, and a `chart` of every `note`
//!    gives the `steps` of a groove.
//!
//! The meter folds its own windows. For the re-swing, `running` does it stroke by stroke, and
//! `sections` finds where a whole recording changes its feel. What the audio thread runs of this
//! does not allocate.

mod chart;
mod cycle;
mod fold;
mod library;
mod note;
mod pairs;
mod profile;
mod ruler;
mod running;
mod scales;
mod sections;
mod steps;
mod stroke;
mod swing;
#[cfg(test)]
mod tests;

pub use chart::{Cell, Chart};
pub(crate) use cycle::{Coarse, Fine};
pub(crate) use fold::{Fold, Mark};
pub use library::Preset;
pub(crate) use note::Note;
pub use note::Written;
pub(crate) use pairs::Pairs;
pub(crate) use profile::{BLUR_S, Lag, Profile};
pub(crate) use ruler::Ruler;
pub(crate) use running::Running;
pub use scales::HostSwing;
pub(crate) use sections::sections;
pub(crate) use steps::between;
pub use steps::{Groove, Shape, Step};
pub(crate) use stroke::{Chord, Place, Stroke, Strokes, TOGETHER_S};
pub(crate) use swing::{Swing, median_on_beat};

use crate::{Position, Tempo, TimeSignature};

/// How far back a swing is measured (Marchand and Peeters, section 2.1).
pub(crate) const WINDOW_S: f64 = 16.0;

/// The length of the last two bars, or as near as makes a useful short time scale.
pub(crate) fn recent_s(tempo: Tempo, position: Option<Position>) -> f64 {
    let signature = position.map_or(TimeSignature::COMMON, |position| position.signature);
    (2.0 * signature.bar_quarters()).clamp(4.0, 10.0) * tempo.quarter_s()
}
