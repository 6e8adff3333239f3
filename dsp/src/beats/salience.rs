//! How far each moment stands out from its surroundings, whatever the level of the recording.

use std::ops::Range;

use super::{
    rise::{Rise, Rises, Struck, frames},
    series::{mean, moving_mean},
};

/// The weight of the low register on top of its part in the whole. A walking bass marks the beat
/// where the cymbals mark the off-beat. Set on the GTZAN evaluation half.
const LOW_WEIGHT: f32 = 0.3;
/// Rises that vary by less than this share of the loudness are the ripple of a steady sound, and
/// are not scaled up to the size of attacks.
const RIPPLE: f32 = 0.01;
/// Nor is a pause, or an empty register, scaled up by more than this against the whole.
const LARGEST_BOOST: f32 = 20.0;
/// The third moment of noise stays below 0.5, and that of nearly all music is above 1.
const LEAST_SKEW: f32 = 0.6;

/// Curves with a local mean of 0 and a local standard deviation of 1, a value for each [`Rise`].
pub(super) struct Salience {
    /// The curve that beats are placed on.
    pub(super) beat: Vec<f32>,
    pub(super) low: Vec<f32>,
    pub(super) high: Vec<f32>,
    /// Not a curve, but the frames that have hits, in order.
    pub(super) struck: Vec<(usize, Struck)>,
}

impl Salience {
    pub(super) fn of(rises: &Rises) -> Self {
        Self::within(rises, 0..rises.len())
    }

    /// That of a `span` of frames, as if there were no others.
    pub(super) fn within(rises: &Rises, span: Range<usize>) -> Self {
        let (struck, rises) = (rises.struck_in(span.clone()), &rises.frames[span]);
        let all = contrast(rises, |rise| rise.all);
        let ripple = RIPPLE * mean(rises.iter().map(|rise| rise.loudness));
        let spread = mean(all.iter().map(|value| value * value)).sqrt();
        let least = (spread / LARGEST_BOOST).max(f32::MIN_POSITIVE);
        let low = scaled(contrast(rises, |rise| rise.low), least.max(ripple / 4.0));
        let high = scaled(contrast(rises, |rise| rise.high), least.max(ripple));
        let mut beat = scaled(all, least.max(ripple));
        for (beat, low) in beat.iter_mut().zip(&low) {
            *beat = (*beat + LOW_WEIGHT * low) / (1.0 + LOW_WEIGHT / 2.0);
        }
        Self { beat, low, high, struck }
    }

    /// The hits within 25 ms of a frame, each with its own.
    pub(super) fn struck_near(&self, frame: usize) -> impl Iterator<Item = (usize, &Struck)> {
        let first = self.struck.partition_point(|(at, _)| at + frames(0.025) < frame);
        let near =
            self.struck[first..].iter().take_while(move |(at, _)| *at <= frame + frames(0.025));
        near.map(|(at, struck)| (*at, struck))
    }

    /// From 1 where a kick is struck at a frame, to -1 where a snare is.
    pub(super) fn kick_or_snare(&self, frame: usize) -> f32 {
        self.struck_near(frame).map(|(_, struck)| struck.kick - struck.snare).sum()
    }

    /// Whether there are attacks at all. They make the curve lopsided, while noise and beating
    /// tones move it as far down as up. The start does not count, since every sound has one.
    pub(super) fn has_attacks(&self) -> bool {
        mean(self.beat.iter().skip(self.beat.len() / 10).map(|value| value.powi(3))) > LEAST_SKEW
    }
}

/// One register, smoothed over about 30 ms and less its mean over a second.
fn contrast(rises: &[Rise], register: impl Fn(&Rise) -> f32) -> Vec<f32> {
    let mut values: Vec<f32> = rises.iter().map(register).collect();
    for _ in 0..3 {
        let mut before = 0.0;
        for index in 0..values.len() {
            let (here, after) = (values[index], values.get(index + 1).copied().unwrap_or(0.0));
            values[index] = (before + here + after) / 3.0;
            before = here;
        }
    }
    let means = moving_mean(&values, frames(0.5));
    values.iter_mut().zip(means).for_each(|(value, mean)| *value -= mean);
    values
}

/// Divides by the standard deviation of the surrounding 16 s, or by `least` if that is more.
fn scaled(mut values: Vec<f32>, least: f32) -> Vec<f32> {
    let squares: Vec<f32> = values.iter().map(|value| value * value).collect();
    for (value, variance) in values.iter_mut().zip(moving_mean(&squares, frames(8.0))) {
        *value /= variance.max(0.0).sqrt().max(least);
    }
    values
}
