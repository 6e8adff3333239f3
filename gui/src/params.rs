//! The host's parameters as plain data.

use std::ops::RangeInclusive;

use swingscope_dsp::{GridChoice, Ratio};

/// The value of every host parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Params {
    /// Whether the audio is changed.
    pub mode: Mode,
    /// The note value to measure and move.
    pub grid: GridChoice,
    /// The swing to move to, from straight to [`Ratio::MAX`].
    pub target: Ratio,
    /// How far to move toward the target, from 0 to 1.
    pub amount: f64,
    /// How much of each off-beat's own deviation is removed, from 0 to 1.
    pub tighten: f64,
    /// Where the tempo comes from.
    pub tempo_source: TempoSource,
    /// The manual tempo, within [`Params::TEMPO_RANGE_BPM`].
    pub tempo_bpm: f64,
    /// The host's bypass.
    pub bypass: bool,
}

impl Params {
    /// The range of the manual tempo.
    pub const TEMPO_RANGE_BPM: RangeInclusive<f64> = 30.0..=320.0;
}

impl Default for Params {
    fn default() -> Self {
        Self {
            mode: Mode::Meter,
            grid: GridChoice::Auto,
            target: Ratio::TRIPLET,
            amount: 1.0,
            tighten: 0.0,
            tempo_source: TempoSource::Host,
            tempo_bpm: 120.0,
            bypass: false,
        }
    }
}

/// What the plugin does to the audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Nothing.
    Meter,
    /// Moves off-beats either way, with latency.
    Reswing,
    /// Moves off-beats later only, with next to no latency.
    ReswingLive,
}

/// Where the tempo comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TempoSource {
    /// The host's transport.
    Host,
    /// The Tempo parameter.
    Manual,
    /// The audio.
    Detect,
}

/// Names a field of [`Params`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields of `Params` say it")]
pub enum Param {
    Mode,
    Grid,
    Target,
    Amount,
    Tighten,
    TempoSource,
    Tempo,
    Bypass,
}

/// A new value for a field of [`Params`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields of `Params` say it")]
pub enum Value {
    Mode(Mode),
    Grid(GridChoice),
    Target(Ratio),
    Amount(f64),
    Tighten(f64),
    TempoSource(TempoSource),
    Tempo(f64),
    Bypass(bool),
}

impl Value {
    /// The parameter that it is for.
    pub fn param(self) -> Param {
        match self {
            Self::Mode(_) => Param::Mode,
            Self::Grid(_) => Param::Grid,
            Self::Target(_) => Param::Target,
            Self::Amount(_) => Param::Amount,
            Self::Tighten(_) => Param::Tighten,
            Self::TempoSource(_) => Param::TempoSource,
            Self::Tempo(_) => Param::Tempo,
            Self::Bypass(_) => Param::Bypass,
        }
    }
}
