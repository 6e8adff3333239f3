//! Pitched parts that play along with a drummer, or in their place.

use fastrand::Rng;

use super::{
    TAKE_S,
    chance::Chance,
    lesson::Label,
    library::{Library, Pitched},
    score::{SILENCE_S, Stroke},
    sound::{self, LEAD},
};

/// A pentatonic scale keeps the parts consonant.
const SCALE: [u8; 5] = [0, 2, 4, 7, 9];

pub(super) fn play(
    library: &Library,
    strokes: &[Stroke],
    audio: &mut [f32],
    labels: &mut Vec<Label>,
    rng: &mut Rng,
) {
    let level = sound::rms(audio).max(0.02) * rng.gain(-14.0, 8.0);
    let tonic = rng.u8(..12);
    for number in 0..rng.usize(1..=4) {
        let is_bass = number == 0 && rng.chance(0.7);
        let part = Part {
            instrument: rng.pick(if is_bass { &library.basses } else { &library.others }),
            voices: if is_bass || rng.bool() { 1 } else { 3 },
            tonic,
        };
        let (mut track, mut notes) = part.play(&rhythm(strokes, rng), rng);
        sound::filter(&mut track, &sound::equaliser(100.0, 7.0, rng));
        let gain = level * rng.gain(-8.0, 2.0) / sound::rms(&track).max(0.03);
        sound::add(audio, 0, &track, gain);
        notes.iter_mut().for_each(|note| note.peak *= gain);
        labels.extend(notes);
    }
}

/// Some of the times that the drummer marks, kept loosely, and a few between them.
fn rhythm(strokes: &[Stroke], rng: &mut Rng) -> Vec<f64> {
    let (density, looseness_s) = (rng.scale(0.15, 0.9), rng.scale(0.001, 0.025));
    let mut times_s: Vec<f64> = Vec::new();
    for stroke in strokes {
        let late_s = if rng.chance(0.15) { rng.between(0.05, 0.2) } else { 0.0 };
        let time_s = stroke.time_s + late_s + looseness_s * (rng.f64() - rng.f64());
        let is_free = time_s > times_s.last().map_or(SILENCE_S, |last_s| last_s + 0.08);
        times_s.extend((is_free && rng.chance(density)).then_some(time_s));
    }
    times_s
}

struct Part<'a> {
    instrument: &'a Pitched,
    voices: usize,
    tonic: u8,
}

impl Part<'_> {
    fn play(&self, times_s: &[f64], rng: &mut Rng) -> (Vec<f32>, Vec<Label>) {
        let (mut track, mut labels) = (vec![0.0; sound::samples(TAKE_S)], Vec::new());
        let legato = if rng.bool() { 1.0 } else { rng.between(0.3, 1.0) };
        let (release, strum_s) = (sound::samples(rng.scale(0.02, 0.2)), rng.scale(2e-4, 0.006));
        let tuning = rng.between(-0.5, 0.5);
        for (index, &time_s) in times_s.iter().enumerate() {
            let held_s = times_s.get(index + 1).map_or(1.0, |next_s| legato * (next_s - time_s));
            let peak = rng.gain(-9.0, 0.0);
            for voice in 0..self.voices {
                let (sampled_key, shot) = rng.pick(self.instrument);
                let is_in_scale = |key: &u8| SCALE.contains(&((key + self.tonic) % 12));
                let keys: Vec<u8> =
                    (sampled_key - 3..sampled_key + 3).filter(is_in_scale).collect();
                let semitones = f64::from(*rng.pick(&keys)) - f64::from(*sampled_key) + tuning;
                let len = sound::samples(held_s) + release;
                let mut note = sound::replay(shot, (semitones / 12.0).exp2(), len);
                sound::fade_out(&mut note, release);
                let start = sound::samples(time_s + voice as f64 * strum_s) - LEAD;
                sound::add(&mut track, start, &note, peak);
            }
            labels.push(Label { time_s, drum: None, peak, must_be_found: true });
        }
        (track, labels)
    }
}
