//! How much louder the sound gets from moment to moment, in three registers.

use std::ops::Range;

use crate::onset::{BANDS, HOP_S};

/// The time between two [`Rise`]s, which is the unit of every period and place in this module.
pub(super) const FRAME_S: f64 = 2.0 * HOP_S;
/// How long after the middle of its frame an attack begins, measured on synthesized drums.
const ATTACK_LAG_S: f64 = -0.003;
/// The mel bands that peak below 100 Hz: kick drum and bass.
const LOW: Range<usize> = 0..2;
/// The mel bands that peak above 500 Hz: snare, cymbals and chords.
const HIGH: Range<usize> = 10..BANDS;

/// The time of an attack that peaks at `frame`.
pub(super) fn time_s(frame: f64) -> f64 {
    frame * FRAME_S + ATTACK_LAG_S
}

/// The frame at which an attack at `time_s` peaks.
pub(super) fn frame_at(time_s: f64) -> usize {
    ((time_s - ATTACK_LAG_S) / FRAME_S).round() as usize
}

/// The number of frames in `seconds`.
pub(super) const fn frames(seconds: f64) -> usize {
    (seconds / FRAME_S).round() as usize
}

/// The gain in loudness over two frames, summed over the bands that gained.
///
/// Loudness is the square root of amplitude. Decibels would make a soft off-beat in a quiet band
/// count as much as the beat.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rise {
    pub(super) all: f32,
    pub(super) low: f32,
    pub(super) high: f32,
    /// The loudness itself, summed over all bands.
    pub(super) loudness: f32,
}

/// Turns every other frame of the mel spectrogram into a [`Rise`].
pub(super) struct RiseDetector {
    /// The last two frames, the older first.
    earlier: [[f32; BANDS]; 2],
    skip: bool,
}

impl RiseDetector {
    pub(super) fn new() -> Self {
        Self { earlier: [[0.0; BANDS]; 2], skip: false }
    }

    pub(super) fn process(&mut self, level_db: &[f32; BANDS]) -> Option<Rise> {
        if std::mem::replace(&mut self.skip, false) {
            return None;
        }
        self.skip = true;
        let now = level_db.map(|db| (db * (std::f32::consts::LOG2_10 / 40.0)).exp2());
        let [before, last] = self.earlier;
        self.earlier = [last, now];
        let rise = |bands: Range<usize>| bands.map(|b| (now[b] - before[b]).max(0.0)).sum();
        Some(Rise {
            all: rise(0..BANDS),
            low: rise(LOW),
            high: rise(HIGH),
            loudness: now.iter().sum(),
        })
    }
}
