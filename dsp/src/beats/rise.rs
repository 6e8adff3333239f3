//! How much louder the sound gets from moment to moment, in three registers.

use std::ops::Range;

use super::series::mean;
use crate::{
    hits::{Drum, Hit},
    onset::{BANDS, HOP_S},
};

/// The time between two [`Rise`]s, which is the unit of every period and place in this module.
pub(super) const FRAME_S: f64 = 2.0 * HOP_S;
/// The mel bands that peak below 100 Hz: kick drum and bass.
const LOW: Range<usize> = 0..2;
/// The mel bands that peak above 500 Hz: snare, cymbals and chords.
const HIGH: Range<usize> = 10..BANDS;

/// The number of frames in `seconds`, and so the frame at which an attack at that time peaks.
pub(super) const fn frames(seconds: f64) -> usize {
    (seconds / FRAME_S).round() as usize
}

/// The square root of each mel band's amplitude. Decibels would make a soft off-beat in a quiet
/// band count as much as the beat.
pub(super) type Loudness = [f32; BANDS];

/// A gain in loudness, summed over the bands that gained.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rise {
    pub(super) all: f32,
    pub(super) low: f32,
    pub(super) high: f32,
    /// The loudness itself, summed over all bands.
    pub(super) loudness: f32,
    pub(super) struck: Struck,
}

/// The hits that begin in a frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Struck {
    /// The confidence in a kick, a snare and a cymbal, and in the likeliest hit of any kind.
    pub(super) kick: f32,
    pub(super) snare: f32,
    pub(super) cymbal: f32,
    pub(super) surest: f32,
    /// When that one began, in frames after this one.
    pub(super) offset: f32,
}

/// Enters `hits` in `rises`, which begin at frame `first`.
pub(super) fn mark(rises: &mut [Rise], first: u64, hits: &[Hit]) {
    for hit in hits {
        let place = hit.time_s / FRAME_S - first as f64;
        let rise = rises.get_mut(place.round() as usize).filter(|_| place > -0.5);
        let Some(Rise { struck, .. }) = rise else { continue };
        match hit.drum {
            Some(Drum::Kick) => struck.kick = hit.confidence,
            Some(Drum::Snare) => struck.snare = hit.confidence,
            Some(Drum::Cymbal) => struck.cymbal = hit.confidence,
            _ => {}
        }
        if hit.confidence > struck.surest {
            (struck.surest, struck.offset) = (hit.confidence, (place - place.round()) as f32);
        }
    }
}

impl Rise {
    pub(super) fn between(before: &Loudness, now: &Loudness) -> Self {
        let rise =
            |bands: Range<usize>| bands.map(|band| (now[band] - before[band]).max(0.0)).sum();
        let (low, high) = (rise(LOW), rise(HIGH));
        let all = low + rise(LOW.end..HIGH.start) + high;
        Self { all, low, high, loudness: now.iter().sum(), struck: Struck::default() }
    }
}

/// The frames from just before the first sound to the last.
pub(super) fn sounding(rises: &[Rise]) -> Range<usize> {
    /// 28 dB below the typical level. One loud click would throw a measure by the peak.
    const SILENT: f32 = 0.2;
    let least = SILENT * mean(rises.iter().map(|rise| rise.loudness.powi(2))).sqrt();
    let sounds = |rise: &Rise| rise.loudness > least;
    let first = rises.iter().position(sounds).unwrap_or(0);
    first.saturating_sub(frames(0.05))..rises.iter().rposition(sounds).map_or(0, |last| last + 1)
}
