//! A few bars of jungle: a break, sped up, cut into eighths and re-sequenced over a bass.

use std::f32::consts::TAU;

use fastrand::Rng;
use swingscope_dsp::beats::training::{self, Example};

use super::{
    kit::{Kit, SAMPLE_RATE},
    takes::Stroke,
};

/// The eighths of a bar, and of a break.
const BAR: usize = 8;
const BREAK: usize = 2 * BAR;
const BARS: usize = 8;

/// Mono audio that begins on a downbeat.
pub(crate) struct Clip {
    audio: Vec<f32>,
    eighth_frames: usize,
}

impl Clip {
    /// Plays two bars of `strokes` at 150 to 178 BPM.
    pub(crate) fn new(strokes: &[Stroke], kit: &Kit, rng: &mut Rng) -> Self {
        let eighth_frames = (30.0 * SAMPLE_RATE / (150.0 + 28.0 * rng.f64())) as usize;
        let mut drums = vec![0.0; BREAK * eighth_frames];
        for stroke in strokes {
            let start = (2.0 * stroke.quarters * eighth_frames as f64) as usize;
            let gain = stroke.velocity.powf(1.5);
            for (out, sample) in drums.iter_mut().skip(start).zip(kit.sound(stroke.drum)) {
                *out += gain * sample;
            }
        }
        let level =
            (drums.iter().map(|sample| sample * sample).sum::<f32>() / drums.len() as f32).sqrt();
        let slices = (0..BARS).flat_map(|bar| slice_order(bar, rng));
        let audio = slices.flat_map(|slice| &drums[slice * eighth_frames..][..eighth_frames]);
        let mut clip = Self { audio: audio.copied().collect(), eighth_frames };
        clip.add_bass(2.5 * level * rng.f32(), rng);
        // The hiss of a record, 40 dB down.
        clip.audio.iter_mut().for_each(|sample| *sample += 0.035 * level * (rng.f32() - 0.5));
        clip
    }

    /// Sub-bass notes on random eighths, more often on downbeats.
    fn add_bass(&mut self, gain: f32, rng: &mut Rng) {
        for eighth in 0..BARS * BAR {
            if rng.f32() < if eighth % BAR == 0 { 0.5 } else { 0.2 } {
                let hz = 41.0 * rng.f32().exp2();
                let note = self.audio[eighth * self.eighth_frames..]
                    .iter_mut()
                    .take(3 * self.eighth_frames);
                for (frame, sample) in note.enumerate() {
                    let time_s = frame as f32 / SAMPLE_RATE as f32;
                    *sample += gain * (TAU * hz * time_s).sin() * (-5.0 * time_s).exp();
                }
            }
        }
    }

    /// Each eighth with its number in the bar from 0, but for the outer bars, which lack context.
    pub(crate) fn examples(&self) -> impl Iterator<Item = (Example, usize)> + use<> {
        let time_s = |eighth| (eighth * self.eighth_frames) as f64 / SAMPLE_RATE;
        let eighths_s: Vec<f64> = (0..=BARS * BAR).map(time_s).collect();
        let examples = training::examples(&self.audio, SAMPLE_RATE, &eighths_s);
        examples.into_iter().zip((0..BAR).cycle()).skip(BAR).take((BARS - 2) * BAR)
    }
}

/// The slices of the break that make up a bar. Half of all bars have runs from elsewhere in it, but
/// the downbeat stays, as it does in the records (Hockman et al., section 2.2).
fn slice_order(bar: usize, rng: &mut Rng) -> [usize; BAR] {
    let mut order = std::array::from_fn(|eighth| (bar * BAR + eighth) % BREAK);
    for _ in 0..if rng.bool() { rng.usize(1..=2) } else { 0 } {
        let (to, from, len) = (rng.usize(1..BAR), rng.usize(..BREAK), rng.usize(1..=3));
        for (slot, slice) in order[to..].iter_mut().zip(from..from + len) {
            *slot = slice % BREAK;
        }
    }
    order
}
