//! What the user asks of the re-swing.

use std::ops::RangeInclusive;

use crate::{GridChoice, Ratio};

/// All of the user's controls. They apply to the notes that come in with them, and may change at
/// any time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The swing, and how far to take it.
    pub settings: Settings,
    /// Whether the notes go to the target, or to the groove.
    pub aim: Aim,
    /// How much of the groove's accents is applied, from 0 to 1.
    pub accent: f64,
    /// How the notes are moved.
    pub material: Material,
    /// How late the audio is against the clock, within [`Controls::OFFSETS_S`].
    pub offset_s: f64,
    /// Whether the on-beats lie just where the clock and the offset say. With the grid and the
    /// played swing given too, a note's move follows from its place alone, so it is the same on
    /// every track and from every start.
    pub is_locked: bool,
    /// Whether every track is heard at once, so that a lock may still go by what is played.
    pub(super) hears_all: bool,
}

impl Controls {
    /// The offsets that there can be.
    pub const OFFSETS_S: RangeInclusive<f64> = -0.5..=0.5;

    /// Whether they leave every note in its place, whatever is played.
    pub(super) fn move_nothing(&self) -> bool {
        self.amount_and_tighten() == [0.0; 2]
    }

    /// How much of the groove's accents they really ask for.
    pub(super) fn accents(&self) -> f32 {
        let is_on = self.aim == Aim::Groove && !self.settings.bypass;
        if is_on { part(self.accent) as f32 } else { 0.0 }
    }

    /// The same of the amount and of Tighten.
    pub(super) fn amount_and_tighten(&self) -> [f64; 2] {
        let Settings { amount, tighten, bypass, .. } = self.settings;
        if bypass { [0.0; 2] } else { [amount, tighten].map(part) }
    }

    /// Whether a note's move may not depend on the notes around it.
    pub(super) fn go_by_place(&self) -> bool {
        self.is_locked && !self.hears_all
    }
}

fn part(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
}

impl From<Settings> for Controls {
    fn from(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }
}

/// Where the notes are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// The off-beats go to the target's swing.
    #[default]
    Target,
    /// Every step goes to its place in a groove. Until there is one, nothing moves.
    Groove,
}

/// What is being re-swung.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Material {
    /// Hits that die away. They are cut apart, and each is copied to its place.
    #[default]
    Drums,
    /// Pitched and held sounds, alone or with drums. They are stretched between their notes. That
    /// needs [`Reach::Full`](super::Reach::Full), without which they are played as drums.
    Tonal,
}

/// The swing to make, and the swing to start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The note value whose off-beats move.
    pub grid: GridChoice,
    /// The swing to arrive at.
    pub target: Ratio,
    /// How far to go from the played swing to the target, from 0 to 1.
    pub amount: f64,
    /// How much of each off-beat's own deviation is removed, from 0 to 1.
    pub tighten: f64,
    /// The played swing, if it is known. Otherwise it is measured.
    pub from: Option<Ratio>,
    /// Moves nothing, but keeps the latency and goes on measuring.
    pub bypass: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            grid: GridChoice::Auto,
            target: Ratio::TRIPLET,
            amount: 1.0,
            tighten: 0.0,
            from: None,
            bypass: false,
        }
    }
}
