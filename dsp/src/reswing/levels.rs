//! The last second or so of band power, and what can be read from it.

use std::ops::Range;

use super::frames;
use crate::{
    hits::{self, EDGES_HZ},
    math::decibels,
};

/// More than the latency and the longest delay together.
const MEMORY_HOPS: usize = 1280;

/// Where the detector's bands are joined into wider ones.
pub(super) const SPLITS_HZ: [f64; BANDS - 1] =
    [130.0, 260.0, 420.0, 650.0, 2000.0, 6000.0, 11_000.0];
/// How many of the lowest bands a hit can leave in place, and how many lie above those.
pub(super) const LOW_BANDS: usize = 4;
pub(super) const HIGH_BANDS: usize = 4;
const BANDS: usize = LOW_BANDS + HIGH_BANDS;

/// Smaller values are cleared before they become denormal.
pub(super) const NEGLIGIBLE: f32 = 1e-15;

type Bands = [f32; BANDS];

/// The band that each of the detector's belongs to, by its middle.
const WIDE_BANDS: [usize; EDGES_HZ.len() - 1] = {
    let (mut wide, mut narrow, mut band) = ([0; _], 0, 0);
    while narrow < EDGES_HZ.len() - 1 {
        if band < SPLITS_HZ.len()
            && EDGES_HZ[narrow].midpoint(EDGES_HZ[narrow + 1]) > SPLITS_HZ[band]
        {
            band += 1;
        }
        wide[narrow] = band;
        narrow += 1;
    }
    wide
};

pub(super) struct Levels {
    sample_rate: f64,
    hop_frames: i64,
    /// A ring, with the newest hop at `newest`. It ends at frame `end`.
    powers: Vec<Bands>,
    newest: usize,
    end: i64,
}

impl Levels {
    pub(super) fn new(hop_frames: usize, sample_rate: f64) -> Self {
        let powers = vec![[0.0; BANDS]; MEMORY_HOPS];
        Self { sample_rate, hop_frames: hop_frames as i64, powers, newest: 0, end: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.powers.fill([0.0; BANDS]);
        self.end = 0;
    }

    pub(super) fn push(&mut self, narrow: &hits::Bands, end: i64) {
        let mut power = [0.0; BANDS];
        narrow.iter().zip(WIDE_BANDS).for_each(|(narrow, wide)| power[wide] += narrow);
        self.newest = (self.newest + 1) % MEMORY_HOPS;
        self.powers[self.newest] = power;
        self.end = end;
    }

    /// The first frame that has not been measured.
    pub(super) fn end(&self) -> i64 {
        self.end
    }

    /// How many hops have ended after `frame`.
    fn age_hops(&self, frame: i64) -> usize {
        ((self.end - frame + self.hop_frames - 1) / self.hop_frames).clamp(0, MEMORY_HOPS as i64)
            as usize
    }

    /// The hops that end within `frames`.
    fn hops(&self, frames: Range<i64>) -> impl Iterator<Item = &Bands> {
        let ages = self.age_hops(frames.end)..self.age_hops(frames.start);
        ages.map(|age| &self.powers[(self.newest + MEMORY_HOPS - age) % MEMORY_HOPS])
    }

    fn mean(&self, frames: Range<i64>) -> Bands {
        let (mut sum, mut count) = ([0.0; BANDS], 0);
        for power in self.hops(frames) {
            sum = std::array::from_fn(|band| sum[band] + power[band]);
            count += 1;
        }
        sum.map(|sum| sum / count.max(1) as f32)
    }

    /// How fast the amplitude of each high band falls over `frames`, in nepers a frame.
    pub(super) fn decay(&self, frames: Range<i64>) -> [f32; HIGH_BANDS] {
        let half = ((frames.end - frames.start) / 2).max(1);
        let early = self.mean(frames.start..frames.end - half);
        let late = self.mean(frames.end - half..frames.end);
        std::array::from_fn(|high| {
            let [early, late] = [early, late].map(|power| power[LOW_BANDS + high] + NEGLIGIBLE);
            (0.5 * (early / late).ln() / half as f32).max(0.0)
        })
    }

    /// The mean fall of the bands that are heard, from some frames to some `later` ones.
    pub(super) fn fall_db(&self, frames: Range<i64>, later: Range<i64>) -> f32 {
        /// Bands this far below the whole are not heard.
        const MASKED: f32 = 1e-3;
        let (before, after) = (self.mean(frames), self.mean(later));
        let floor = NEGLIGIBLE + MASKED * before.iter().sum::<f32>();
        let falls =
            before.iter().zip(after).map(|(was, is)| decibels((was + floor) / (is + floor)));
        falls.sum::<f32>() / BANDS as f32
    }

    /// The amplitude of each high band over `frames`.
    pub(super) fn highs(&self, frames: Range<i64>) -> [f32; HIGH_BANDS] {
        let powers = self.mean(frames);
        std::array::from_fn(|high| (powers[LOW_BANDS + high] + NEGLIGIBLE).sqrt())
    }

    /// How many of the lowest bands the hit at `onset` neither adds to nor cuts off.
    ///
    /// The peaks of a steady tone are all alike, so a small excess shows a kick drum under a bass.
    /// A band that was restless before the hit is allowed more.
    pub(super) fn untouched_bands(&self, onset: i64) -> usize {
        /// A period of the lowest bass note and more.
        const WINDOW_S: f64 = 0.035;
        /// The excess that is allowed in a steady band and in the most restless one.
        const EXCESS: (f32, f32) = (1.2, 2.5);
        /// This much of the power of the bands below hides an addition.
        const MASKED: f32 = 0.003;
        /// A band is cut off if it falls to this much of where its own decay would take it.
        const CUT_OFF: f32 = 0.05;

        let window = frames(WINDOW_S, self.sample_rate);
        let [earlier, before, after, later] = [-2, -1, 0, 1].map(|windows| {
            let start = onset + windows * window;
            self.hops(start..start + window).fold([NEGLIGIBLE; LOW_BANDS], |peak, power| {
                std::array::from_fn(|band| peak[band].max(power[band]))
            })
        });
        let untouched = |&band: &usize| {
            let change = (before[band] / earlier[band]).max(earlier[band] / before[band]);
            let excess = (EXCESS.0 * change * change).min(EXCESS.1);
            let masked = MASKED * before[..band].iter().sum::<f32>();
            let decayed = before[band] * (before[band] / earlier[band]).min(1.0).powi(2);
            let is_cut_off =
                self.end >= onset + 2 * window && later[band] + masked < CUT_OFF * decayed;
            after[band] <= excess * before[band] + masked && !is_cut_off
        };
        (0..LOW_BANDS).take_while(untouched).count()
    }

    /// The amplitude of the highest band over `frames`, where any stroke shows unless something
    /// rings there.
    pub(super) fn wash(&self, frames: Range<i64>) -> f32 {
        let has_top = self.sample_rate > 2.5 * SPLITS_HZ[BANDS - 2];
        self.highs(frames)[HIGH_BANDS - if has_top { 1 } else { 2 }]
    }

    /// How long before `onset` the sound began to stir, as with a pedal's rustle or a codec's
    /// pre-echo. That belongs to the hit, and must not be left behind in a tail.
    pub(super) fn prelude_frames(&self, onset: i64) -> i64 {
        const LONGEST_S: f64 = 0.012;
        /// The mean rise of the upper bands that chance does not explain.
        const STIRRING: f32 = 1.8;

        let longest = frames(LONGEST_S, self.sample_rate);
        let calm = self.mean(onset - 2 * longest..onset - longest);
        // 80 dB below the whole, or -110 dBFS.
        let floor = 1e-11 + 1e-8 * calm.iter().sum::<f32>();
        let stirs = |power: &&Bands| {
            let rises = (LOW_BANDS..BANDS).map(|band| (power[band] + floor) / (calm[band] + floor));
            rises.sum::<f32>() > STIRRING * HIGH_BANDS as f32
        };
        self.hops(onset - longest..onset).take_while(stirs).count() as i64 * self.hop_frames
    }
}
