//! What the network is told of each frame. Nothing in it depends on the input's gain.

use multiversion::multiversion;

use super::filterbank::{BANDS, Bands};
use crate::math::decibels;

/// Three views of each band: against the whole sound's recent peak, against its own, and against
/// its last few frames. The second is the same through any equaliser.
pub const FEATURES: usize = 3 * BANDS;

/// Levels count down to 80 dB below the recent peak, and never below this: -130 dBFS.
const FLOOR: f32 = 1e-8;
const SILENCE: f32 = 1e-13;
/// A peak closes this share of its gap to the level with each frame, and falls no faster than if
/// that were `WIDEST_GAP_DB`: by 5 dB a second.
const PEAK_FALL: f32 = 0.000_65;
const WIDEST_GAP_DB: f32 = 40.0;
/// The share of a new frame in the mean of the last few, which spans about 25 ms.
const RECENT_SHARE: f32 = 0.2;

pub(super) struct Features {
    peak_db: f32,
    band_peaks_db: Bands,
    recent: Bands,
}

impl Features {
    pub(super) fn new() -> Self {
        let silence_db = decibels(SILENCE);
        Self { peak_db: silence_db, band_peaks_db: [silence_db; BANDS], recent: [SILENCE; BANDS] }
    }

    /// The level that the features, and the levels that the network gives, are measured from.
    pub(super) fn peak_db(&self) -> f32 {
        self.peak_db
    }

    /// The features of the next frame, each of them within about ±4.
    pub(super) fn of(&mut self, power: &Bands) -> [f32; FEATURES] {
        of(self, power)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn of(state: &mut Features, power: &Bands) -> [f32; FEATURES] {
    state.peak_db = follow(state.peak_db, decibels(power.iter().sum::<f32>() + SILENCE));
    let floor = FLOOR * 10_f32.powf(state.peak_db / 10.0) + SILENCE;
    let mut features = [0.0; FEATURES];
    for band in 0..BANDS {
        let level_db = decibels(power[band] + floor);
        let rise_db = level_db - decibels(state.recent[band] + floor);
        state.band_peaks_db[band] = follow(state.band_peaks_db[band], level_db);
        state.recent[band] += RECENT_SHARE * (power[band] + SILENCE - state.recent[band]);
        features[band] = (level_db - state.peak_db) / 20.0 + 2.0;
        features[BANDS + band] = (level_db - state.band_peaks_db[band]).max(-64.0) / 16.0 + 1.0;
        features[2 * BANDS + band] = 4.0 * rise_db / (rise_db.abs() + 12.0);
    }
    features
}

#[inline(always)]
fn follow(peak_db: f32, level_db: f32) -> f32 {
    level_db.max(peak_db - PEAK_FALL * (peak_db - level_db).min(WIDEST_GAP_DB))
}
