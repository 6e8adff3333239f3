//! What comes between the players and the detector: a room, a microphone, a compressor, a codec.

use std::{cell::RefCell, f64::consts::TAU, ops::Range};

use biquad::Type;
use fastrand::Rng;
use realfft::RealFftPlanner;

use super::{
    RATE,
    chance::Chance,
    score::SILENCE_S,
    sound::{self, high_pass, low_pass},
};

/// Dynamics are worked out for blocks of this many samples.
const BLOCK: usize = 32;

pub(super) struct Recording {
    pub(super) audio: Vec<f32>,
    pub(super) sample_rate: f64,
    /// How much slower than the take it runs.
    pub(super) stretch: f64,
    /// The gain of the bus for each [`BLOCK`] of the take.
    gains: Vec<f32>,
}

impl Recording {
    /// About how much louder than it was played a sound at `time_s` of the take came out.
    pub(super) fn gain_at(&self, time_s: f64) -> f32 {
        self.gains[(sound::samples(time_s + 0.002) / BLOCK).min(self.gains.len() - 1)]
    }
}

pub(super) fn record(mut audio: Vec<f32>, mute_s: Range<f64>, rng: &mut Rng) -> Recording {
    if rng.chance(0.7) {
        add_room(&mut audio, rng);
    }
    if rng.chance(0.2) {
        add_pre_echo(&mut audio, rng);
    }
    let mut filters = sound::equaliser(60.0, rng.between(0.0, 6.0), rng);
    if rng.chance(0.27) {
        // A laptop or a phone.
        filters.extend([high_pass(rng.scale(100.0, 300.0)), low_pass(rng.scale(5e3, 12e3))]);
    }
    sound::filter(&mut audio, &filters);
    add_background(&mut audio, rng);

    let mut gains = vec![1.0 / sound::peak(&audio).max(0.01); audio.len().div_ceil(BLOCK)];
    if rng.chance(0.55) {
        compress(&audio, &mut gains, rng);
    }
    if rng.chance(0.05) {
        let (fader, from) = (rng.gain(-25.0, -5.0), rng.usize(..gains.len()));
        (0..)
            .zip(&mut gains[from..])
            .for_each(|(done, gain)| *gain *= 0.99_f32.powi(done).max(fader));
    }
    amplify(&mut audio, &gains);
    if rng.chance(0.5) {
        let drive = rng.gain(-6.0, 12.0) / sound::peak(&audio);
        audio.iter_mut().for_each(|sample| *sample = saturate(drive * *sample) / drive);
    }
    audio[sound::samples(mute_s.start)..sound::samples(mute_s.end)].fill(0.0);
    let (audio, sample_rate, stretch) = convert(audio, rng);
    Recording { audio, sample_rate, stretch, gains }
}

/// Early reflections, and a diffuse tail whose highs die first.
fn add_room(audio: &mut [f32], rng: &mut Rng) {
    /// The time for 60 dB, in time constants.
    const SIXTY_DB: f64 = 6.9;

    let (decay_s, corner_hz) = (rng.scale(0.15, 1.5), rng.scale(1500.0, 9000.0));
    let mut tail = vec![0.0; sound::samples(decay_s)];
    let highs = (high_pass(corner_hz), rng.between(0.4, 1.0), rng.gain(-12.0, 0.0));
    for (filter, share, gain) in [(low_pass(corner_hz), 1.0, 1.0), highs] {
        let mut band = sound::noise(tail.len(), rng);
        sound::filter(&mut band, &[filter]);
        sound::damp(&mut band, share * decay_s / SIXTY_DB);
        sound::add(&mut tail, 0, &band, gain);
    }
    sound::soften(&mut tail, rng.scale(0.002, 0.03));
    let gain = rng.gain(-22.0, -1.0) / (sound::rms(&tail) * (tail.len() as f32).sqrt());
    let mut response = vec![0.0; tail.len()];
    sound::add(&mut response, sound::samples(rng.scale(0.001, 0.02)), &tail, gain);
    response[0] = 1.0;
    for _ in 0..rng.usize(..6) {
        let delay_s = rng.scale(0.002, 0.035);
        response[sound::samples(delay_s)] +=
            rng.gain(-26.0, -8.0) * (0.005 / delay_s as f32).min(1.0).sqrt();
    }
    convolve(audio, &response, 0);
}

/// A codec spreads each sound over the block that it falls in, and so to before its attack.
fn add_pre_echo(audio: &mut [f32], rng: &mut Rng) {
    let reach = sound::samples(rng.scale(0.002, 0.02));
    let mut response = sound::noise(2 * reach, rng);
    sound::soften(&mut response, 0.5 * reach as f64 / RATE);
    let gain = rng.gain(-28.0, -9.0) / (sound::rms(&response) * (response.len() as f32).sqrt());
    response.iter_mut().for_each(|sample| *sample *= gain);
    response[reach] = 1.0;
    convolve(audio, &response, reach);
}

/// The direct sound is at index `direct` of the `response`.
fn convolve(audio: &mut [f32], response: &[f32], direct: usize) {
    thread_local!(static PLANNER: RefCell<RealFftPlanner<f32>> = RefCell::default());

    let size = (audio.len() + response.len()).next_multiple_of(3 << 15);
    let (forward, inverse) =
        PLANNER.with_borrow_mut(|plan| (plan.plan_fft_forward(size), plan.plan_fft_inverse(size)));
    let spectrum = |signal: &[f32]| {
        let (mut padded, mut spectrum) = (signal.to_vec(), forward.make_output_vec());
        padded.resize(size, 0.0);
        forward.process(&mut padded, &mut spectrum).expect("buffers of the plan's sizes");
        spectrum
    };
    let (mut product, mut wet) = (spectrum(audio), inverse.make_output_vec());
    product.iter_mut().zip(spectrum(response)).for_each(|(bin, gain)| *bin *= gain / size as f32);
    inverse.process(&mut product, &mut wet).expect("the spectrum of a real signal");
    // Rounding errors would fill the silence at the start.
    let start = sound::samples(SILENCE_S);
    audio[start..].iter_mut().zip(&wet[start + direct..]).for_each(|(sample, wet)| *sample = *wet);
}

/// Sounds with no attack: hiss or rumble, the swirl of a brush, and a held tone.
fn add_background(audio: &mut [f32], rng: &mut Rng) {
    let (start, peak) = (sound::samples(SILENCE_S), sound::peak(audio).max(0.01));
    let len = audio.len() - start;
    if rng.chance(0.5) {
        let mut hiss = sound::noise(len, rng);
        let mut filters = vec![low_pass(rng.scale(200.0, 200_000.0))];
        filters.extend(rng.chance(0.3).then(|| high_pass(rng.scale(200.0, 4000.0))));
        sound::filter(&mut hiss, &filters);
        if rng.chance(0.3) {
            let turn = (TAU * rng.scale(0.5, 4.0) / RATE) as f32;
            for (block, samples) in hiss.chunks_mut(BLOCK).enumerate() {
                let swell = 0.6 + 0.5 * (turn * (block * BLOCK) as f32).sin();
                samples.iter_mut().for_each(|sample| *sample *= swell);
            }
        }
        sound::add(audio, start, &hiss, peak * rng.gain(-75.0, -18.0) / sound::rms(&hiss));
    }
    if rng.chance(0.06) {
        let hz = if rng.bool() { rng.scale(35.0, 120.0) } else { rng.scale(120.0, 8000.0) };
        let tone = swingscope_dsp::synth::sine(hz, len as f64 / RATE, RATE);
        sound::add(audio, start, &tone, peak * rng.gain(-40.0, 12.0));
    }
}

/// Lowers `gains` where `audio`, at those gains, is loud.
fn compress(audio: &[f32], gains: &mut [f32], rng: &mut Rng) {
    let (threshold, slope) = (rng.gain(-32.0, -8.0), 1.0 / rng.scale(2.0, 10.0) as f32 - 1.0);
    let share = |time_s: f64| 1.0 - (-(BLOCK as f64) / (time_s * RATE)).exp() as f32;
    let (attack, release) = (share(rng.scale(5e-4, 0.03)), share(rng.scale(0.04, 0.4)));
    let (mut held, mut level) = (0.0_f32, 0.0);
    for (block, gain) in audio.chunks(BLOCK).zip(gains) {
        held = (held - release * held).max(*gain * sound::peak(block));
        level += attack * (held - level);
        *gain *= (level / threshold).max(1.0).powf(slope);
    }
}

fn amplify(audio: &mut [f32], gains: &[f32]) {
    let mut last = gains[0];
    for (block, &gain) in audio.chunks_mut(BLOCK).zip(gains) {
        for (index, sample) in block.iter_mut().enumerate() {
            *sample *= last + (gain - last) * index as f32 / BLOCK as f32;
        }
        last = gain;
    }
}

/// Close to the hyperbolic tangent.
fn saturate(sample: f32) -> f32 {
    let sample = sample.clamp(-3.0, 3.0);
    sample * (27.0 + sample * sample) / (27.0 + 9.0 * sample * sample)
}

/// The audio at one of the usual rates or with a codec's bandwidth, that rate, and the stretch.
fn convert(mut audio: Vec<f32>, rng: &mut Rng) -> (Vec<f32>, f64, f64) {
    /// An eighth-order Butterworth filter.
    const QS: [f64; 4] = [0.51, 0.6, 0.9, 2.56];

    let step = *rng.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 5]);
    if step > 1 || rng.chance(0.3) {
        let hz = if step > 1 { 0.46 * RATE / step as f64 } else { rng.between(10e3, 19e3) };
        let filters = QS.map(|q| sound::design(Type::LowPass, hz, q));
        sound::filter(&mut audio, &[filters, filters].concat());
    }
    let speed = if rng.chance(0.3) { 48_000.0 / RATE } else { 1.0 };
    (audio.into_iter().step_by(step).collect(), speed * RATE / step as f64, 1.0 / speed)
}
