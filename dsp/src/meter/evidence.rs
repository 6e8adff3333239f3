//! What the meter lays over a quarter note: the strokes, each drum's hits, and the onset envelope.

use crate::{
    groove::{BLUR_S, Coarse, Fine, Fold, Lag, Mark, Stroke},
    hits::Drum,
};

/// Standard errors by which the on-beats must stand out of the envelope to make a pulse.
const PULSE_Z: f64 = 4.0;
/// Between these clarities of its strokes, sound goes from a dense mix to a drum bus. Of the
/// records in `gtzan` 95 % lie below 0.56, and as many of each set of drums above 0.62.
const CLARITY: (f64, f64) = (0.5, 0.6);

/// Its size is fixed, whether it holds a bar or a whole day.
#[derive(Clone, Debug)]
pub(super) struct Evidence {
    /// Its backdrop is the mean of the envelope, as of the last [`close`](Self::close).
    pub(super) fold: Fold,
    /// By [`Drum`].
    drums: Box<[Fine; Drum::ALL.len()]>,
    /// The sum of the envelope's values at each phase, and how many there were.
    envelope: [Coarse; 2],
    envelope_energy: f64,
    envelope_values: f64,
    /// The time that those values stand for.
    heard_s: f64,
}

impl Evidence {
    pub(super) fn new() -> Self {
        Self {
            fold: Fold::new(),
            drums: Box::default(),
            envelope: Default::default(),
            envelope_energy: 0.0,
            envelope_values: 0.0,
            heard_s: 0.0,
        }
    }

    /// Adds a stroke whose place has this `phase`.
    pub(super) fn add_stroke(&mut self, phase: f64, stroke: &Stroke) {
        self.fold.add(&Mark::new(phase, stroke));
        for (drum, chord) in stroke.drums() {
            let offset = chord.offset_s() / stroke.tempo.quarter_s();
            self.drums[drum as usize].add(phase + offset, chord.weight());
        }
    }

    /// Adds a value of the onset envelope that stands for `length_s` of it.
    #[inline]
    pub(super) fn add_envelope(&mut self, phase: f64, value: f64, length_s: f64) {
        let [sums, counts] = &mut self.envelope;
        let bins = sums.neighbours(phase);
        sums.add_at(bins, value);
        counts.add_at(bins, 1.0);
        self.envelope_energy += value * value;
        self.envelope_values += 1.0;
        self.heard_s += length_s;
    }

    /// Brings the fold's backdrop up to date with what has been added.
    pub(super) fn close(&mut self) {
        if self.fold.tempo().is_some() {
            let blur = BLUR_S / self.fold.turn_s();
            let [sums, counts] = self.envelope.each_ref().map(|cycle| cycle.blurred(blur));
            self.fold.backdrop = sums.zip(&counts, |sum, count| sum / count.max(1e-9));
        }
    }

    pub(super) fn drum(&self, drum: Drum) -> &Fine {
        &self.drums[drum as usize]
    }

    /// The hits of the drums that mark the beat, near `phase`.
    pub(super) fn kick_and_snare_at(&self, phase: f64) -> f64 {
        [Drum::Kick, Drum::Snare].map(|drum| self.drum(drum).near(phase, 0.08)).iter().sum()
    }

    /// Whether they mark a quarter more of the strokes at `phase` than they do at the `other`.
    pub(super) fn drums_prefer(&self, phase: f64, other: f64) -> bool {
        let lead = self.kick_and_snare_at(phase) - self.kick_and_snare_at(other);
        lead > 0.25 * self.fold.timing.near(phase, 0.08)
    }

    /// How much the sound is like a dense mix, from 0 on a drum bus to 1.
    pub(super) fn murkiness(&self) -> f64 {
        let (low, high) = CLARITY;
        ((high - self.fold.clarity()) / (high - low)).clamp(0.0, 1.0)
    }

    /// Whether on-beats at this phase are more than chance: they stand out of the envelope or,
    /// which shows sooner, most of the clock's beats are struck and some other phase hardly ever is.
    pub(super) fn has_pulse(&self, on_beat: f64, lag: Lag) -> bool {
        let (fold, turns) = (&self.fold, self.heard_s / self.fold.turn_s());
        let prominence = fold.backdrop.at(on_beat) - fold.backdrop.level(0.15);
        // That of the folded envelope, were it unrelated to the beat.
        let error = (self.envelope_energy / self.envelope_values / turns).sqrt();
        let are_struck = || {
            let near = |phase, reach| fold.timing.near(phase, reach) / fold.stroke_weight();
            let fewest =
                (0..32).map(|step| near(f64::from(step) / 32.0, 0.03)).fold(f64::MAX, f64::min);
            let by_chance = fewest * 0.07 / 0.03;
            near(on_beat, 0.07) > (0.65 * turns).max(by_chance + 3.0 * (by_chance + 1.0).sqrt())
        };
        prominence > PULSE_Z * error || (lag != Lag::Any && are_struck())
    }
}
