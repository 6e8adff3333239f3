//! What changes in the spectrum at a cue. It shows a slurred note, which has no attack to hear.

use num_complex::Complex32;

use super::spectra::Spectra;
use crate::{
    math::decibels,
    reswing::{cue::Cue, frames, onset::Onset, tape::Tape},
};

/// A note that was due, and not heard, has begun this long after its cue.
const BEGUN_S: f64 = 0.03;
/// Partials beat and waver by this much without being new.
const WAVER_DB: f32 = 3.0;
/// The mean rise beyond that, over all octaves, that makes a note.
const NOTE_DB: f32 = 0.2;
/// The frequencies that count alike, and the highest that does.
const LOWEST_HZ: f64 = 170.0;
const HIGHEST_HZ: f64 = 16_000.0;
/// Power this far below the strongest partial's is not heard.
const MASKED: f32 = 1e-6;

/// A band is held if its spectra before and after are this alike, and its power grows or falls by
/// less than this.
const ALIKE: f32 = 0.83;
const HELD: (f32, f32) = (0.33, 2.0);
/// Held bands are worth keeping in place where they have this share of the power.
const LEAST_HELD: f32 = 0.3;

pub(super) struct Change {
    sample_rate: f64,
    spectrum: Vec<Complex32>,
    /// The power in each bin before the cue, and after it.
    powers: [Vec<f32>; 2],
    floor: f32,
    /// Each bin's share of the octaves.
    weights: Vec<f32>,
    /// Sums up to each bin of the two powers, and of their geometric mean.
    sums: Vec<[f64; 3]>,
    touched: Vec<f32>,
}

impl Change {
    pub(super) fn new(spectra: &Spectra, sample_rate: f64) -> Self {
        let mut weights = spectra.bins(0.0);
        for (bin, weight) in weights.iter_mut().enumerate() {
            let hz = bin as f64 * sample_rate / spectra.len() as f64;
            *weight = if hz < HIGHEST_HZ { hz.max(LOWEST_HZ).recip() as f32 } else { 0.0 };
        }
        let total: f32 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        Self {
            sample_rate,
            spectrum: spectra.bins(Complex32::ZERO),
            powers: [spectra.bins(0.0), spectra.bins(0.0)],
            floor: 0.0,
            sums: vec![[0.0; 3]; weights.len() + 1],
            touched: spectra.bins(0.0),
            weights,
        }
    }

    /// Compares the windows either side of `cue`, unless the second is yet to come in.
    pub(super) fn measure(&mut self, spectra: &mut Spectra, tape: &Tape, cue: &Cue) -> bool {
        let (onset, len) = (cue.onset, spectra.len() as i64);
        let begun = if onset.is_heard() { -len / 8 } else { frames(BEGUN_S, self.sample_rate) };
        let starts = [onset.frame - cue.prelude - len, onset.frame + begun];
        if starts[1] + len > tape.end() {
            return false;
        }
        for (powers, start) in self.powers.iter_mut().zip(starts) {
            powers.fill(0.0);
            for channel in 0..tape.channels() {
                spectra.read(tape, channel, start, &mut self.spectrum);
                powers.iter_mut().zip(&self.spectrum).for_each(|(sum, it)| *sum += it.norm_sqr());
            }
        }
        self.floor = 1e-9 + MASKED * self.powers.iter().flatten().fold(0.0, |a, &b| b.max(a));
        true
    }

    /// Whether a note begins there.
    pub(super) fn is_a_note(&self, onset: &Onset) -> bool {
        let [before, after] = &self.powers;
        let rises = before.array_windows().zip(&after[1..]).map(|([low, same, high], after)| {
            let was = low.max(*same).max(*high);
            (decibels((after + self.floor) / (was + self.floor)) - WAVER_DB).max(0.0)
        });
        let rise_db: f32 = rises.zip(&self.weights[1..]).map(|(rise, weight)| rise * weight).sum();
        rise_db > NOTE_DB || onset.has_drum && onset.is_sure()
    }

    /// For each bin, 1 if the note touches the band round it and 0 if that is held. `None` where
    /// little is held.
    pub(super) fn touched(&mut self) -> Option<&[f32]> {
        let [before, after] = &self.powers;
        for (bin, (&before, &after)) in before.iter().zip(after).enumerate() {
            let values = [before, after, (before * after).sqrt()];
            self.sums[bin + 1] =
                std::array::from_fn(|at| self.sums[bin][at] + f64::from(values[at]));
        }
        let mut held = 0.0;
        for (bin, touched) in self.touched.iter_mut().enumerate() {
            let reach = (bin / 2).max(2);
            let (low, high) = (bin.saturating_sub(reach), (bin + reach + 1).min(after.len()));
            let [was, is, common] = std::array::from_fn(|at| {
                (self.sums[high][at] - self.sums[low][at]) as f32 / (high - low) as f32 + self.floor
            });
            let is_held =
                (HELD.0..HELD.1).contains(&(is / was)) && common > ALIKE * (was * is).sqrt();
            *touched = if is_held { 0.0 } else { 1.0 };
            held += (1.0 - *touched) * after[bin];
        }
        (held > LEAST_HELD * after.iter().sum::<f32>()).then_some(&self.touched)
    }
}
