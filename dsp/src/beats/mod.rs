//! Finds the tempo, the beats and bar one where no host gives them.
//!
//! A [`Tracker`] hears a whole recording, and a [`LiveTracker`] only the past. Both go
//!
//! `front_end` → `salience` → `periodicity` → `candidate` → `grid`.
//!
//! A candidate follows a `path`, and a `model` weighs its `cues`. Their odds make the `guess`.
//!
//! The [`Tracker`] also strings the candidates of its `sections` together, knows `loops` and `meters`, and
//! numbers the beats in `bars` or `breakbeat`. The [`LiveTracker`] steers a `flywheel`. Where
//! the tempo is known, `follow` finds the beats instead.
//!
//! ```
//! use swingscope_dsp::beats::{Style, Tracker};
//! # let audio = swingscope_dsp::synth::Groove::shuffle(132.0, 2.0).render(10.0, 22_050.0);
//!
//! let mut tracker = Tracker::new(22_050.0, Style::General);
//! tracker.push(&[&audio]);
//! let pulse = tracker.finish().expect("drums have a pulse");
//! assert_eq!(pulse.tempo.bpm().round(), 132.0);
//! ```

mod bars;
mod breakbeat;
mod candidate;
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
mod cues;
mod flywheel;
mod follow;
mod front_end;
mod grid;
mod guess;
mod harmony;
mod live;
mod loops;
mod meters;
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
mod model;
mod path;
mod periodicity;
mod rise;
mod salience;
mod sections;
mod series;
mod stft;
mod tracker;
#[cfg(feature = "train")]
pub mod training;

pub use follow::{ClickFinder, TempoFollower};
pub use guess::Guess;
pub use live::LiveTracker;
pub use tracker::Tracker;

use crate::{Beat, Tempo, Timeline};

/// What a [`Tracker`] may assume of the music.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// Any music, in bars of three, four, five or seven beats.
    #[default]
    General,
    /// Hardcore, jungle, and drum and bass: fast, in four, and made of sampled drum breaks.
    Breakbeat,
}

/// The beats of a recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Pulse {
    /// The typical tempo.
    pub tempo: Tempo,
    /// At least two beats, in rising order, each with its number in the bar.
    pub beats: Vec<Beat>,
}

impl Pulse {
    /// The clock that runs through the beats.
    pub fn timeline(&self) -> Timeline {
        Timeline::through(&self.beats)
    }
}
