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

/// What a tracker keeps of the sound.
#[derive(Default)]
pub(super) struct Rises {
    pub(super) frames: Vec<Rise>,
    /// The few of those that have hits, in order.
    struck: Vec<(usize, Struck)>,
}

impl Rises {
    pub(super) fn len(&self) -> usize {
        self.frames.len()
    }

    /// Enters `hits`, whose times count from so many `forgotten` frames before the first.
    pub(super) fn mark(&mut self, forgotten: u64, hits: &[Hit]) {
        for hit in hits {
            let place = hit.time_s / FRAME_S - forgotten as f64;
            let frame = place.round() as usize;
            if place <= -0.5 || frame >= self.len() {
                continue;
            }
            let index = self.struck_before(frame);
            if self.struck.get(index).is_none_or(|&(at, _)| at != frame) {
                self.struck.insert(index, (frame, Struck::default()));
            }
            self.struck[index].1.add(hit, (place - place.round()) as f32);
        }
    }

    /// The frames of a `span` that have hits, counted from its start.
    pub(super) fn struck_in(&self, span: Range<usize>) -> Vec<(usize, Struck)> {
        let within = &self.struck[self.struck_before(span.start)..self.struck_before(span.end)];
        within.iter().map(|&(at, struck)| (at - span.start, struck)).collect()
    }

    /// Drops the first `count` frames.
    pub(super) fn forget(&mut self, count: usize) {
        self.struck = self.struck_in(count..self.len());
        self.frames.drain(..count);
    }

    /// The frames from just before the first sound to the last.
    pub(super) fn sounding(&self) -> Range<usize> {
        /// 28 dB below the typical level. One loud click would throw a measure by the peak.
        const SILENT: f32 = 0.2;
        let least = SILENT * mean(self.frames.iter().map(|rise| rise.loudness.powi(2))).sqrt();
        let sounds = |rise: &Rise| rise.loudness > least;
        let first = self.frames.iter().position(sounds).unwrap_or(0);
        let end = self.frames.iter().rposition(sounds).map_or(0, |last| last + 1);
        first.saturating_sub(frames(0.05))..end
    }

    fn struck_before(&self, frame: usize) -> usize {
        self.struck.partition_point(|&(at, _)| at < frame)
    }
}

impl Struck {
    fn add(&mut self, hit: &Hit, offset: f32) {
        match hit.drum {
            Some(Drum::Kick) => self.kick = hit.confidence,
            Some(Drum::Snare) => self.snare = hit.confidence,
            Some(Drum::Cymbal) => self.cymbal = hit.confidence,
            _ => {}
        }
        if hit.confidence > self.surest {
            (self.surest, self.offset) = (hit.confidence, offset);
        }
    }
}

impl Rise {
    pub(super) fn between(before: &Loudness, now: &Loudness) -> Self {
        let rise =
            |bands: Range<usize>| bands.map(|band| (now[band] - before[band]).max(0.0)).sum();
        let (low, high) = (rise(LOW), rise(HIGH));
        let all = low + rise(LOW.end..HIGH.start) + high;
        Self { all, low, high, loudness: now.iter().sum() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hits_in_any_order_share_their_frame_and_keep_it_when_earlier_ones_are_forgotten() {
        let hit = |place: f64, drum, confidence| Hit {
            time_s: place * FRAME_S,
            drum: Some(drum),
            level_db: 0.0,
            confidence,
        };
        let mut rises = Rises { frames: vec![Rise::default(); 10], ..Rises::default() };
        rises.mark(0, &[hit(7.0, Drum::Kick, 0.5), hit(2.0, Drum::Kick, 1.0)]);
        rises.forget(3);
        rises.mark(3, &[hit(5.0, Drum::Cymbal, 0.6), hit(7.25, Drum::Snare, 0.9)]);
        rises.mark(3, &[hit(1.0, Drum::Snare, 1.0), hit(10.0, Drum::Snare, 1.0)]);
        let struck = rises.struck_in(0..7).into_iter();
        let got: Vec<_> = struck.map(|(at, it)| (at, it.kick, it.surest, it.offset)).collect();
        assert_eq!(got, [(2, 0.0, 0.6, 0.0), (4, 0.5, 0.9, 0.25)]);
    }
}
