//! A phase vocoder that only ever turns phases, and turns those of all channels alike.
//!
//! Each peak of a window's spectrum is turned as one (Laroche and Dolson 1999), by the angle that
//! best continues the last window. A peak that swells is a new note, and is not turned. What is
//! stored is the difference from the input, so that where nothing moves, nothing is added to it.

use num_complex::Complex32;

use super::spectra::Spectra;
use crate::reswing::tape::{self, Tape};

/// A peak whose power grows by this much from one window to the next is a new note.
const SWELL: f32 = 1.4;
/// Once the output is in place, a turn unwinds by this many radians a window: 0.4 Hz, or ten
/// times that where the input is wanted back at once.
const UNWIND: (f32, f32) = (0.03, 0.3);

pub(super) struct Vocoder {
    /// Each channel's spectrum, and room for one more.
    spectra: Vec<Vec<Complex32>>,
    other: Vec<Complex32>,
    /// Over all channels: the power now and in the last window, and the likeness to what would
    /// have followed that.
    powers: Vec<f32>,
    last_powers: Vec<f32>,
    likeness: Vec<Complex32>,
    turns: Vec<Complex32>,
    /// How much of each bin is shifted. The rest is the input as it is.
    shares: Vec<f32>,
    moves_all: bool,
    /// Whether [`take_along`](Self::take_along) has been called since the output was in place.
    has_shares: bool,
    last_shift: i64,
    is_turned: bool,
    /// A ring for each channel of what is to be added to the input, up to frame `end`.
    differences: Vec<Vec<f32>>,
    end: i64,
    input: Vec<f32>,
}

impl Vocoder {
    pub(super) fn new(spectra: &Spectra, channels: usize) -> Self {
        let ring = (2 * spectra.len()).next_power_of_two();
        Self {
            spectra: vec![spectra.bins(Complex32::ONE); channels],
            other: spectra.bins(Complex32::ONE),
            powers: spectra.bins(1.0),
            last_powers: spectra.bins(1.0),
            likeness: spectra.bins(Complex32::ONE),
            turns: spectra.bins(Complex32::ONE),
            shares: spectra.bins(1.0),
            moves_all: true,
            has_shares: false,
            last_shift: 0,
            is_turned: false,
            differences: (0..channels).map(|_| tape::resident(ring)).collect(),
            end: i64::MIN,
            input: tape::resident(spectra.len()),
        }
    }

    pub(super) fn reset(&mut self) {
        self.turns.fill(Complex32::ONE);
        self.differences.iter_mut().for_each(|ring| ring.fill(0.0));
        (self.moves_all, self.has_shares) = (true, false);
        (self.last_shift, self.is_turned, self.end) = (0, false, i64::MIN);
    }

    pub(super) fn is_at_rest(&self, now: i64) -> bool {
        self.end <= now
    }

    pub(super) fn moves_all(&self) -> bool {
        self.moves_all
    }

    /// Shifts the `touched` bins, or with `None` all, beside those that are shifted already.
    pub(super) fn take_along(&mut self, touched: Option<&[f32]>) {
        match touched {
            None => self.moves_all = true,
            Some(touched) if self.has_shares => {
                self.shares.iter_mut().zip(touched).for_each(|(share, it)| *share = it.max(*share));
            }
            Some(touched) => {
                self.shares.copy_from_slice(touched);
                self.moves_all = false;
            }
        }
        self.has_shares = true;
    }

    /// Makes the window of the output at `centre` from the tape `shift` frames earlier.
    pub(super) fn add(
        &mut self,
        spectra: &mut Spectra,
        tape: &Tape,
        centre: i64,
        shift: i64,
        is_homing: bool,
    ) {
        if shift == 0 && self.last_shift == 0 && !self.is_turned {
            return;
        }
        let start = centre - spectra.len() as i64 / 2;
        self.analyse(spectra, tape, start, shift);
        let unwind = if is_homing { UNWIND.1 } else { UNWIND.0 };
        self.turn(if shift == 0 { unwind } else { 0.0 });
        self.synthesize(spectra, tape, start);
        if shift == 0 && self.last_shift != 0 {
            self.rejoin();
        }
        self.last_shift = shift;
    }

    /// Writes the output from frame `now` on.
    pub(super) fn play(&mut self, tape: &Tape, channel: usize, now: i64, out: &mut [f32]) {
        tape.read(channel, now, out);
        let ring = &mut self.differences[channel];
        let mask = ring.len() - 1;
        for (sample, frame) in out.iter_mut().zip(now..self.end) {
            let sum = *sample + std::mem::take(&mut ring[frame as usize & mask]);
            // Sums of absurdly large samples can overflow.
            *sample = if sum.is_finite() { sum } else { 0.0 };
        }
    }

    fn analyse(&mut self, spectra: &mut Spectra, tape: &Tape, start: i64, shift: i64) {
        let was_at_rest = self.last_shift == 0 && !self.is_turned;
        std::mem::swap(&mut self.powers, &mut self.last_powers);
        self.powers.fill(0.0);
        self.likeness.fill(Complex32::ZERO);
        if was_at_rest {
            self.last_powers.fill(0.0);
        }
        for (channel, spectrum) in self.spectra.iter_mut().enumerate() {
            spectra.read(tape, channel, start - shift, spectrum);
            add_powers(&mut self.powers, spectrum);
            if shift != self.last_shift {
                spectra.read(tape, channel, start - self.last_shift, &mut self.other);
            }
            let sequel = if shift == self.last_shift { &*spectrum } else { &self.other };
            for ((likeness, sequel), new) in self.likeness.iter_mut().zip(sequel).zip(&*spectrum) {
                *likeness += sequel * new.conj();
            }
            if was_at_rest {
                add_powers(&mut self.last_powers, sequel);
            }
        }
    }

    /// Finds each peak's turn, less `unwind` radians.
    fn turn(&mut self, unwind: f32) {
        let (powers, step) = (&self.powers, Complex32::cis(unwind));
        let is_trough = |bin: &usize| {
            *bin + 1 < powers.len()
                && powers[*bin] <= powers[*bin - 1]
                && powers[*bin] < powers[*bin + 1]
        };
        let ends = (1..powers.len()).filter(is_trough).chain([powers.len()]);
        let mut first = 0;
        self.is_turned = false;
        for end in ends {
            let sum: Complex32 = (first..end).map(|bin| self.turns[bin] * self.likeness[bin]).sum();
            let swell: f32 =
                (first..end).map(|bin| powers[bin] - SWELL * self.last_powers[bin]).sum();
            let length = (f64::from(sum.re).powi(2) + f64::from(sum.im).powi(2)).sqrt();
            let turn = sum / length as f32;
            let turn = if swell > 0.0 || length < 1e-20 || turn.re >= step.re {
                Complex32::ONE
            } else {
                self.is_turned = true;
                turn * if turn.im > 0.0 { step.conj() } else { step }
            };
            self.turns[first..end].fill(turn);
            first = end;
        }
    }

    fn synthesize(&mut self, spectra: &mut Spectra, tape: &Tape, start: i64) {
        let scale = (spectra.len() as f32).recip();
        for (channel, spectrum) in self.spectra.iter_mut().enumerate() {
            spectrum.iter_mut().zip(&self.turns).for_each(|(bin, turn)| *bin *= turn);
            if !self.moves_all {
                spectra.read(tape, channel, start, &mut self.other);
                for ((bin, held), share) in spectrum.iter_mut().zip(&self.other).zip(&self.shares) {
                    *bin = held + share * (*bin - held);
                }
            }
            tape.read(channel, start, &mut self.input);
            let (sound, window) = spectra.sound(spectrum);
            let ring = &mut self.differences[channel];
            let first = start as usize & (ring.len() - 1);
            let (wrapped, rest) = ring.split_at_mut(first);
            let samples = sound.iter().zip(&self.input).zip(window);
            for (sum, ((sound, input), window)) in rest.iter_mut().chain(wrapped).zip(samples) {
                *sum += window * (scale * sound - window * input) / Spectra::GAIN;
            }
        }
        self.end = start + spectra.len() as i64;
    }

    /// Takes the held bins back in, now that the rest is in place again.
    fn rejoin(&mut self) {
        if !self.moves_all {
            for (turn, _) in self.turns.iter_mut().zip(&self.shares).filter(|(_, it)| **it == 0.0) {
                *turn = Complex32::ONE;
            }
        }
        (self.moves_all, self.has_shares) = (true, false);
    }
}

fn add_powers(powers: &mut [f32], spectrum: &[Complex32]) {
    powers.iter_mut().zip(spectrum).for_each(|(power, bin)| *power += bin.norm_sqr());
}
