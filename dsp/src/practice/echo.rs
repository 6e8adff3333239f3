//! Hears the click come back through a microphone, and times its round trip.

use std::{collections::VecDeque, f64::consts::TAU};

use num_complex::Complex;

use super::click::{DECAY_S, PITCHES_HZ};
use crate::math::median;

/// The longest round trip that is looked for.
const LONGEST_S: f64 = 0.75;
/// The click is heard once so many of its last few ticks agree on a delay, this nearly.
const AGREEING: usize = 4;
const TICKS: usize = 8;
const SAME_S: f64 = 0.0015;

/// The pitches of a downbeat and a beat, between two that tell a tick from a noise.
const BANDS_HZ: [f64; 4] =
    [2.0 * PITCHES_HZ[0] - PITCHES_HZ[1], PITCHES_HZ[0], PITCHES_HZ[1], PITCHES_HZ[2]];
/// A tick stands this far above those neighbours, and above the noise. By itself, it is 7 times.
const PURITY: f64 = 3.0;
const LEAST_PEAK: f64 = 1e-4;
const STEP_S: f64 = 0.000_25;
/// The steps that a tick lasts, and those around it in which it is the only one.
const TICK_STEPS: usize = 64;
const AROUND_STEPS: usize = 32;
/// What follows a tick this soon is its reflection, unless it is far louder.
const ROOM_S: f64 = 0.08;

/// Compares what is played with what comes in. It allocates, so it belongs off the audio thread.
#[derive(Debug)]
pub struct Echo {
    sent: Ear,
    heard: Ear,
    /// For each of the last ticks whose time is up, how much later each like it was heard.
    delays_s: VecDeque<Vec<f64>>,
}

impl Echo {
    /// One that has heard nothing.
    pub fn new(sample_rate: f64) -> Self {
        crate::check_rate(sample_rate);
        Self {
            sent: Ear::new(sample_rate),
            heard: Ear::new(sample_rate),
            delays_s: VecDeque::new(),
        }
    }

    /// Takes the next frame: what was sent to the output, and what came in at that moment.
    pub fn push(&mut self, sent: f32, heard: f32) {
        self.sent.push(sent);
        self.heard.push(heard);
        let since_s = self.heard.time_s() - LONGEST_S;
        if let Some((sent_s, band)) = self.sent.ticks.pop_front_if(|tick| tick.0 < since_s) {
            self.heard.ticks.retain(|tick| tick.0 >= sent_s);
            let echoes = self.heard.ticks.iter().filter(|tick| tick.1 == band);
            self.delays_s.push_back(echoes.map(|tick| tick.0 - sent_s).collect());
            self.delays_s.drain(..self.delays_s.len().saturating_sub(TICKS));
        }
        while self.heard.ticks.pop_front_if(|tick| tick.0 < since_s - LONGEST_S).is_some() {}
    }

    /// Forgets the ticks so far.
    pub fn forget(&mut self) {
        self.delays_s.clear();
        self.sent.ticks.clear();
    }

    /// How long the click takes to come back, if it does. Ticks of one pitch that are under 0.75 s
    /// apart can be taken for each other.
    pub fn round_trip_s(&self) -> Option<f64> {
        let all = || self.delays_s.iter().flatten().copied();
        let near = |delay_s: f64| all().filter(move |other| (other - delay_s).abs() < SAME_S);
        let likeliest = all().max_by_key(|&delay_s| near(delay_s).count())?;
        let mut agreeing: Vec<_> = near(likeliest).collect();
        median(&mut agreeing).filter(|_| agreeing.len() >= AGREEING)
    }
}

/// Finds ticks with a matched filter for each band.
#[derive(Debug)]
struct Ear {
    sample_rate: f64,
    frames: u64,
    step_frames: u64,
    /// Each band's oscillator, what it turns by in a frame, and its sum over this step.
    phasors: [Complex<f64>; 4],
    turns: [Complex<f64>; 4],
    sums: [Complex<f64>; 4],
    steps: VecDeque<[Complex<f64>; 4]>,
    /// How like the start of a tick each of the last steps is.
    matches: VecDeque<[f64; 4]>,
    /// The time and the band of each that has been found.
    ticks: VecDeque<(f64, usize)>,
    /// The time and the peak of the last, and the mean match of each band over about a second.
    last: (f64, f64),
    floors: [f64; 4],
}

impl Ear {
    fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            frames: 0,
            step_frames: ((STEP_S * sample_rate).round() as u64).max(1),
            phasors: [Complex::ONE; 4],
            turns: BANDS_HZ.map(|hz| Complex::cis(-TAU * hz / sample_rate)),
            sums: [Complex::ZERO; 4],
            steps: [[Complex::ZERO; 4]; TICK_STEPS].into(),
            matches: [[0.0; 4]; 2 * AROUND_STEPS + 1].into(),
            ticks: VecDeque::new(),
            last: (f64::MIN, 0.0),
            floors: [0.0; 4],
        }
    }

    fn time_s(&self) -> f64 {
        self.frames as f64 / self.sample_rate
    }

    fn push(&mut self, sample: f32) {
        let sample = if sample.is_finite() { f64::from(sample) } else { 0.0 };
        for ((sum, phasor), turn) in self.sums.iter_mut().zip(&mut self.phasors).zip(self.turns) {
            *sum += *phasor * sample;
            *phasor *= turn;
        }
        self.frames += 1;
        if self.frames.is_multiple_of(self.step_frames) {
            self.step();
        }
    }

    fn step(&mut self) {
        let step_s = self.step_frames as f64 / self.sample_rate;
        self.steps.pop_front();
        self.steps.push_back(std::mem::take(&mut self.sums));
        let decay = (-step_s / DECAY_S).exp();
        let add = |sums: [Complex<f64>; 4], step: &[Complex<f64>; 4]| {
            std::array::from_fn(|it| step[it] + decay * sums[it])
        };
        let sums = self.steps.iter().rev().fold([Complex::ZERO; 4], add);
        self.matches.pop_front();
        self.matches
            .push_back(sums.map(|sum| 4.0 * sum.norm_sqr().sqrt() / (DECAY_S * self.sample_rate)));

        let (peaks, time_s) = (
            self.matches[AROUND_STEPS],
            self.time_s() - (TICK_STEPS + AROUND_STEPS) as f64 * step_s,
        );
        let is_tick = |&band: &usize| {
            peaks[band]
                > LEAST_PEAK
                    .max(PURITY * peaks[band - 1].max(peaks[band + 1]).max(self.floors[band]))
                && peaks[band] > 2.0 * self.matches[0][band]
                && self.matches.iter().all(|around| around[band] <= peaks[band])
        };
        let is_direct =
            |&band: &usize| time_s > self.last.0 + ROOM_S || peaks[band] > 2.0 * self.last.1;
        if let Some(band) = (1..=2).find(is_tick).filter(is_direct) {
            self.ticks.push_back((time_s, band));
            self.last = (time_s, peaks[band]);
        }
        self.floors
            .iter_mut()
            .zip(peaks)
            .for_each(|(floor, peak)| *floor += step_s * (peak - *floor));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Grid, Ratio,
        practice::{Click, ClickMode, ClickSettings},
        synth::{Groove, noise},
    };

    /// The round trip when a microphone hears `drums`, a hiss, and the click at `gain`, `delay_s`
    /// late and with two reflections.
    fn round_trip_s(rate: f64, drums: f32, gain: f32, delay_s: f64) -> Option<f64> {
        let groove =
            Groove { jitter_ms: 3.0, lag_ms: 1e3 * delay_s, ..Groove::shuffle(100.0, 1.6) };
        let (mut click, played) = (vec![0.0; (8.0 * rate) as usize], groove.render(8.0, rate));
        let settings = ClickSettings {
            mode: ClickMode::Straight,
            level_db: -12.0,
            ratio: Ratio::TRIPLET,
            grid: Grid::Eighth,
        };
        Click::new(rate).process(&mut [&mut click], groove.clock(0.0), &settings, 0);
        let mut echo = Echo::new(rate);
        for (frame, hiss) in noise(1, 8.0, rate).into_iter().enumerate() {
            let late = |by_s: f64| {
                frame.checked_sub(((delay_s + by_s) * rate) as usize).map_or(0.0, |it| click[it])
            };
            let room = late(0.0) - 0.4 * late(0.011) + 0.3 * late(0.027);
            echo.push(click[frame], gain * room + drums * played[frame] + 0.002 * hiss);
        }
        echo.round_trip_s()
    }

    #[test]
    fn a_faint_click_in_a_room_is_timed_to_half_a_millisecond_at_any_rate() {
        for (rate, delay_s) in [(8_000.0, 0.0123), (44_100.0, 0.1871), (96_000.0, 0.41)] {
            let found_s = round_trip_s(rate, 0.0, 0.03, delay_s).unwrap();
            assert!((found_s - delay_s).abs() < 0.000_5, "{rate}: {found_s}");
        }
    }

    #[test]
    fn the_click_is_heard_under_drums_and_drums_alone_are_no_click() {
        assert!(round_trip_s(24_000.0, 1.0, 0.5, 0.05).is_some());
        assert_eq!(round_trip_s(24_000.0, 1.0, 0.0, 0.05), None);
    }
}
