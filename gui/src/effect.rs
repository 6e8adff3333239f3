//! The re-swing's further host parameters. [`Params`](crate::Params) cannot grow.

use std::ops::RangeInclusive;

use swingscope_dsp::{
    Ratio,
    reswing::{Aim, Material},
};

/// What the re-swing starts from, where it goes, and how it moves notes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// Whether From is Locked, and not Measured.
    pub is_locked: bool,
    /// The input's swing while it is locked, within [`Effect::PLAYED`].
    pub played: Ratio,
    /// How late the audio is against the host's grid, within [`Effect::OFFSETS_MS`].
    pub offset_ms: f64,
    /// What is being re-swung.
    pub material: Material,
    /// Whether the notes go to the target, or to the groove.
    pub aim: Aim,
    /// How much of the groove's accents is applied, from 0 to 1.
    pub accent: f64,
}

impl Effect {
    /// The range of the played swing, as a ratio.
    pub const PLAYED: RangeInclusive<f64> = 0.5..=Ratio::MAX.value();
    /// The range of the offset.
    pub const OFFSETS_MS: RangeInclusive<f64> = -500.0..=500.0;
}

impl Default for Effect {
    fn default() -> Self {
        Self {
            is_locked: false,
            played: Ratio::STRAIGHT,
            offset_ms: 0.0,
            material: Material::Drums,
            aim: Aim::Target,
            accent: 0.0,
        }
    }
}

/// A new value for a field of [`Effect`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields of `Effect` say it")]
pub enum EffectValue {
    Locked(bool),
    Played(Ratio),
    Offset(f64),
    Material(Material),
    Aim(Aim),
    Accent(f64),
}
