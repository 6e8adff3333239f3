//! A small drum machine: the one source of test, benchmark and demo signals.
//!
//! Its voices are sums of sines below 10 kHz, so a groove is the same music at every sample rate.

use std::f64::consts::TAU;

use fastrand::Rng;
use rustfft::num_complex::Complex;

use crate::{Clock, Grid, Position, Ratio, Tempo};

/// A drum of the kit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Voice {
    /// A low thump with a click.
    Kick,
    /// A shell tone with a rattle.
    Snare,
    /// A short, bright tick.
    Hat,
    /// A ping on a wash that outlasts the next hits.
    Ride,
}

/// One stroke.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// When the attack begins.
    pub time_s: f64,
    /// What is struck.
    pub voice: Voice,
    /// Its linear gain.
    pub gain: f32,
}

/// A repeating drum pattern and the way that it is played. Beat one is at 0 s.
#[derive(Clone, Copy, Debug)]
pub struct Groove {
    /// The tempo.
    pub tempo: Tempo,
    /// The note value of one step.
    pub grid: Grid,
    /// The swing of the steps.
    pub ratio: Ratio,
    /// A row of steps for each voice: `X` is an accent, `x` a stroke, `o` a ghost note, `.` a rest.
    pub rows: &'static [(Voice, &'static str)],
    /// The standard deviation of each step's timing.
    pub jitter_ms: f64,
    /// How far behind the click everything is played.
    pub lag_ms: f64,
    /// Seeds the jitter.
    pub seed: u64,
}

impl Groove {
    /// Eighths on the hi-hat over a backbeat. Like the other patterns, it panics on a tempo or
    /// ratio that is out of range.
    pub fn shuffle(bpm: f64, ratio: f64) -> Self {
        Self {
            tempo: Tempo::new(bpm).expect("a tempo in range"),
            grid: Grid::Eighth,
            ratio: Ratio::new(ratio).expect("a positive ratio"),
            rows: &[(Voice::Hat, "Xx"), (Voice::Kick, "X...Xx.."), (Voice::Snare, "..X...X.")],
            jitter_ms: 0.0,
            lag_ms: 0.0,
            seed: 1,
        }
    }

    /// The jazz ride pattern, with an off-beat in every other pair only.
    pub fn ride(bpm: f64, ratio: f64) -> Self {
        let rows = &[(Voice::Ride, "X.Xx"), (Voice::Hat, "..x."), (Voice::Kick, "o...")];
        Self { rows, ..Self::shuffle(bpm, ratio) }
    }

    /// Sixteenths on the hi-hat, with a syncopated kick and ghost notes.
    pub fn funk(bpm: f64, ratio: f64) -> Self {
        let rows = &[
            (Voice::Hat, "Xxxx"),
            (Voice::Kick, "X..x......X....."),
            (Voice::Snare, "....X..o.o..X..."),
        ];
        Self { rows, grid: Grid::Sixteenth, ..Self::shuffle(bpm, ratio) }
    }

    /// The clock of a host that plays this groove, at `time_s`.
    pub fn clock(&self, time_s: f64) -> Clock {
        Clock::Running(Position::new(self.tempo, 0.0).after(time_s))
    }

    /// The strokes of the first `seconds`, step by step.
    pub fn notes(&self, seconds: f64) -> Vec<Note> {
        let mut rng = Rng::with_seed(self.seed);
        let mut notes = Vec::new();
        for step in 0.. {
            let pairs = (step / 2) as f64 + (step % 2) as f64 * self.ratio.share();
            let written_s = pairs * self.grid.pair_s(self.tempo);
            if written_s >= seconds {
                break;
            }
            let late_s = (self.lag_ms + self.jitter_ms * normal(&mut rng)) / 1000.0;
            for &(voice, row) in self.rows {
                let gain = match row.as_bytes()[step % row.len()] {
                    b'X' => 1.0,
                    b'x' => 0.6,
                    b'o' => 0.2,
                    _ => continue,
                };
                notes.push(Note { time_s: (written_s + late_s).max(0.0), voice, gain });
            }
        }
        notes
    }

    /// The first `seconds` as mono audio.
    pub fn render(&self, seconds: f64, sample_rate: f64) -> Vec<f32> {
        render(&self.notes(seconds), seconds, sample_rate)
    }
}

/// Plays any `notes` as `seconds` of mono audio.
pub fn render(notes: &[Note], seconds: f64, sample_rate: f64) -> Vec<f32> {
    /// Successive strokes on one drum differ, as real ones do.
    const VARIANTS: usize = 3;

    let mut sounds: [[Option<Vec<f32>>; VARIANTS]; 4] = Default::default();
    let mut strokes = [0; 4];
    let mut audio = vec![0.0; (seconds * sample_rate).round() as usize];
    for note in notes {
        let drum = note.voice as usize;
        let variant = strokes[drum] % VARIANTS;
        strokes[drum] += 1;
        let sound = sounds[drum][variant]
            .get_or_insert_with(|| note.voice.sound(variant as u64, sample_rate));
        let start = ((note.time_s * sample_rate).round() as usize).min(audio.len());
        for (out, sample) in audio[start..].iter_mut().zip(sound) {
            *out += note.gain * *sample;
        }
    }
    audio
}

/// A sine that peaks at 0.5.
pub fn sine(hz: f64, seconds: f64, sample_rate: f64) -> Vec<f32> {
    let frames = (seconds * sample_rate).round() as usize;
    (0..frames).map(|frame| 0.5 * (TAU * hz * frame as f64 / sample_rate).sin() as f32).collect()
}

/// White noise that peaks at 0.5.
pub fn noise(seed: u64, seconds: f64, sample_rate: f64) -> Vec<f32> {
    let mut rng = Rng::with_seed(seed);
    (0..(seconds * sample_rate).round() as usize).map(|_| rng.f32() - 0.5).collect()
}

/// A draw from the standard normal distribution, by the Box-Muller transform.
pub fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos()
}

/// Sines at random frequencies in a band, which die away together.
struct Partials {
    count: usize,
    hz: (f64, f64),
    level: f64,
    decay_s: f64,
}

impl Voice {
    fn partials(self) -> [Partials; 2] {
        let band = |count, hz, level, decay_s| Partials { count, hz, level, decay_s };
        match self {
            Self::Kick => [band(1, (55.0, 58.0), 0.4, 0.07), band(24, (200.0, 4e3), 0.06, 0.005)],
            Self::Snare => [band(2, (180.0, 240.0), 0.2, 0.04), band(90, (400.0, 8e3), 0.14, 0.05)],
            Self::Hat => [band(12, (500.0, 3e3), 0.015, 0.012), band(70, (3e3, 1e4), 0.07, 0.025)],
            Self::Ride => [band(50, (2e3, 1e4), 0.06, 0.03), band(70, (400.0, 9e3), 0.02, 0.35)],
        }
    }

    fn sound(self, variant: u64, sample_rate: f64) -> Vec<f32> {
        const ATTACK_S: f64 = 0.0003;
        /// Nine time constants take a partial down by 78 dB.
        const DECAYS: f64 = 9.0;

        let mut rng = Rng::with_seed(16 * variant + self as u64);
        let mut sound = Vec::new();
        for Partials { count, hz, level, decay_s } in self.partials() {
            let frames = (DECAYS * decay_s * sample_rate) as usize;
            sound.resize(sound.len().max(frames), 0.0);
            for _ in 0..count {
                let turn = TAU * (hz.0 + rng.f64() * (hz.1 - hz.0)) / sample_rate;
                let step = Complex::new(-1.0 / (decay_s * sample_rate), turn);
                let step = step.exp();
                let amplitude = level / (count as f64).sqrt();
                let mut phasor = Complex::from_polar(amplitude, TAU * rng.f64());
                for sample in &mut sound[..frames] {
                    *sample += phasor.im as f32;
                    phasor *= step;
                }
            }
        }
        for (frame, sample) in sound.iter_mut().enumerate() {
            *sample *= (frame as f64 / (ATTACK_S * sample_rate)).min(1.0) as f32;
        }
        sound
    }
}
