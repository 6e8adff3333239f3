//! Mono audio at [`RATE`], and what can be done to it.

use biquad::{Biquad, Coefficients, DirectForm2Transposed, ToHertz, Type};
use fastrand::Rng;

use super::{RATE, chance::Chance};

/// The samples of a one-shot that come before its attack.
pub(super) const LEAD: usize = 20;
/// The attack is where a sound first reaches this share of its peak, as in the kits.
const ATTACK: f32 = 0.1;

pub(super) type Filter = DirectForm2Transposed<f32>;

pub(super) fn samples(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub(super) fn peak(audio: &[f32]) -> f32 {
    audio.iter().fold(1e-9, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak })
}

pub(super) fn rms(audio: &[f32]) -> f32 {
    (audio.iter().map(|sample| sample * sample).sum::<f32>() / audio.len() as f32).sqrt() + 1e-9
}

/// Adds as much of `sound` as fits.
pub(super) fn add(audio: &mut [f32], start: usize, sound: &[f32], gain: f32) {
    let start = start.min(audio.len());
    audio[start..].iter_mut().zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
}

/// `sound` from [`LEAD`] before its attack until it has died away, peaking at 1.
pub(super) fn one_shot(sound: &[f32]) -> Vec<f32> {
    let peak = peak(sound);
    let attack = sound.iter().position(|sample| sample.abs() >= ATTACK * peak).unwrap_or(0);
    let end = sound.iter().rposition(|sample| sample.abs() > 1e-4 * peak).unwrap_or(attack);
    let mut shot = vec![0.0; LEAD.saturating_sub(attack)];
    shot.extend(sound[attack.saturating_sub(LEAD)..end].iter().map(|sample| sample / peak));
    let fade = shot.len() / 8;
    fade_out(&mut shot, fade);
    shot
}

pub(super) fn fade_out(sound: &mut [f32], len: usize) {
    for (left, sample) in sound.iter_mut().rev().take(len).enumerate() {
        *sample *= left as f32 / len as f32;
    }
}

/// Up to `most` samples of `sound` at another speed, by Catmull-Rom interpolation.
pub(super) fn replay(sound: &[f32], speed: f64, most: usize) -> Vec<f32> {
    let sample = |frame: u32| {
        let place = f64::from(frame) * speed;
        let whole = place as u32;
        let &[a, b, c, d] = sound.get(whole as usize..)?.first_chunk()?;
        let t = (place - f64::from(whole)) as f32;
        let cubic = t * (3.0 * (b - c) + d - a) + 2.0 * a - 5.0 * b + 4.0 * c - d;
        Some(b + 0.5 * t * (c - a + t * cubic))
    };
    (0..most as u32).map_while(sample).collect()
}

pub(super) fn noise(len: usize, rng: &mut Rng) -> Vec<f32> {
    (0..len).map(|_| rng.f32() - 0.5).collect()
}

/// Multiplies by an exponential decay with this time constant, and drops what is left after 80 dB.
pub(super) fn damp(sound: &mut Vec<f32>, decay_s: f64) {
    sound.truncate(samples(9.2 * decay_s));
    let (mut gain, step) = (1.0, (-1.0 / (decay_s * RATE)).exp() as f32);
    for sample in sound {
        *sample *= gain;
        gain *= step;
    }
}

/// Fades in over `attack_s`.
pub(super) fn soften(sound: &mut [f32], attack_s: f64) {
    let len = samples(attack_s);
    for (index, sample) in sound.iter_mut().take(len).enumerate() {
        *sample *= index as f32 / len as f32;
    }
}

pub(super) fn design(kind: Type<f32>, hz: f64, q: f64) -> Filter {
    let hz = hz.min(0.48 * RATE) as f32;
    let coefficients = Coefficients::from_params(kind, (RATE as f32).hz(), hz.hz(), q as f32);
    Filter::new(coefficients.expect("a frequency below Nyquist's, and a positive Q"))
}

pub(super) fn low_pass(hz: f64) -> Filter {
    design(Type::LowPass, hz, 0.707)
}

pub(super) fn high_pass(hz: f64) -> Filter {
    design(Type::HighPass, hz, 0.707)
}

/// Three bells and a shelf, anywhere from `low_hz` up, each of up to `most_db`.
pub(super) fn equaliser(low_hz: f64, most_db: f64, rng: &mut Rng) -> Vec<Filter> {
    let kinds = [Type::PeakingEQ, Type::PeakingEQ, Type::PeakingEQ, Type::HighShelf];
    let band = |(kind, most_q): (fn(f32) -> Type<f32>, f64)| {
        let gain_db = rng.between(-most_db, most_db) as f32;
        design(kind(gain_db), rng.scale(low_hz, 12_000.0), rng.scale(0.5, most_q))
    };
    kinds.into_iter().zip([1.0, 2.0, 4.0, 0.7]).map(band).collect()
}

pub(super) fn filter(audio: &mut [f32], filters: &[Filter]) {
    /// Keeps the filters out of denormals in silence.
    const BIAS: f32 = 1e-18;

    let mut filters = filters.to_vec();
    for sample in audio {
        *sample = filters.iter_mut().fold(*sample, |sample, filter| filter.run(sample + BIAS));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_one_shot_has_its_attack_after_the_lead_wherever_it_was() {
        for silence in [0, 500] {
            let shot = one_shot(&[vec![0.01; silence], vec![-0.5; 800]].concat());
            assert_eq!(shot.iter().position(|&sample| sample == -1.0), Some(LEAD));
        }
    }
}
