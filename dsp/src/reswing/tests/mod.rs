//! What the effect does, on synthesized drums.

mod agreement;
mod groove;
mod host;
mod lock;
mod memory;
mod recording;
mod sound;
mod timing;
mod tonal;

use super::{Aim, Controls, Material, Reach, Report, Reswing, Settings};
use crate::{
    Clock, Grid, GridChoice, Position, Ratio, Tempo,
    synth::{Groove, Note, Voice},
};

const RATE: f64 = 48_000.0;
const REACHES: [Reach; 2] = [Reach::Full, Reach::Live];

fn to(ratio: f64) -> Settings {
    Settings { target: Ratio::new(ratio).unwrap(), ..Settings::default() }
}

/// Locked to eighths that are played at `from`.
fn locked(from: f64, ratio: f64) -> Controls {
    let settings =
        Settings { from: Ratio::new(from), grid: GridChoice::Fixed(Grid::Eighth), ..to(ratio) };
    Controls { is_locked: true, ..settings.into() }
}

fn tonal(controls: impl Into<Controls>) -> Controls {
    Controls { material: Material::Tonal, ..controls.into() }
}

fn frame(time_s: f64) -> usize {
    (time_s * RATE).round() as usize
}

fn hat(time_s: f64) -> Note {
    Note { time_s, voice: Voice::Hat, gain: 1.0 }
}

/// Hats at `shares` of each of these `beats` at 120 BPM.
fn hats(beats: std::ops::Range<i32>, shares: &[f64]) -> Vec<Note> {
    beats
        .flat_map(|beat| shares.iter().map(move |share| hat(0.5 * (f64::from(beat) + share))))
        .collect()
}

/// The move of the note at one share of each of those beats to another.
fn off_beats(beats: std::ops::Range<i32>, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    beats.map(f64::from).map(move |beat| (0.5 * (beat + from), 0.5 * (beat + to)))
}

/// A host that plays at `bpm` from beat one.
fn playing(bpm: f64, time_s: f64) -> Clock {
    Clock::Running(Position::new(Tempo::new(bpm).unwrap(), 0.0).after(time_s))
}

/// Plays `channels` in blocks of the lengths that `block` gives, with the clock and settings that
/// `host` gives for each block's first frame. The output is aligned with the input.
fn play_blocks<C: Into<Controls>>(
    engine: &mut Reswing,
    mut channels: Vec<Vec<f32>>,
    mut block: impl FnMut(usize) -> usize,
    mut host: impl FnMut(usize) -> (Clock, C),
) -> Vec<Vec<f32>> {
    let latency = engine.latency_frames();
    let len = channels[0].len() + latency;
    channels.iter_mut().for_each(|channel| channel.resize(len, 0.0));
    let mut start = 0;
    while start < len {
        let end = len.min(start + block(start));
        let mut parts: Vec<_> =
            channels.iter_mut().map(|channel| &mut channel[start..end]).collect();
        let (clock, controls) = host(start);
        engine.run(&mut parts, clock, &controls.into());
        start = end;
    }
    channels.into_iter().map(|channel| channel[latency..].to_vec()).collect()
}

fn engine(sample_rate: f64, channels: usize, reach: Reach) -> Reswing {
    let mut engine = Reswing::new(sample_rate, channels);
    engine.set_reach(reach);
    engine
}

/// Plays mono `input` in blocks of 10 ms, with a host that is asked by the time.
fn play<C: Into<Controls>>(
    reach: Reach,
    input: &[f32],
    mut host: impl FnMut(f64) -> (Clock, C),
) -> (Vec<f32>, Report) {
    let mut engine = engine(RATE, 1, reach);
    let host = |start: usize| host(start as f64 / RATE);
    let output = play_blocks(&mut engine, vec![input.to_vec()], |_| 480, host).remove(0);
    (output, engine.report())
}

fn play_at(bpm: f64, reach: Reach, input: &[f32], controls: impl Into<Controls>) -> Vec<f32> {
    let controls = controls.into();
    play(reach, input, |time_s| (playing(bpm, time_s), controls)).0
}

/// Where within `slack_s` of `near_s` the output holds the attack that the input has at `time_s`.
fn find_attack(
    input: &[f32],
    time_s: f64,
    output: &[f32],
    near_s: f64,
    slack_s: f64,
) -> Option<f64> {
    let slopes =
        |audio: &[f32]| -> Vec<f32> { audio.array_windows().map(|[a, b]| b - a).collect() };
    let product = crate::math::dot::<f32>;
    let attack = slopes(&input[frame(time_s)..frame(time_s + 0.008)]);
    let first = frame(near_s - slack_s);
    let region = slopes(&output[first..frame(near_s + slack_s + 0.009).min(output.len())]);
    let likeness = |near: &[f32]| {
        product(near, &attack) / (product(near, near) * product(&attack, &attack) + 1e-20).sqrt()
    };
    let (offset, best) = (region.windows(attack.len()).map(likeness).enumerate())
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    (best > 0.9).then_some((first + offset) as f64 / RATE)
}

/// Checks that each attack of the input is found within `slack_ms` of its new time.
#[track_caller]
fn assert_moved(
    input: &[f32],
    output: &[f32],
    moves: impl IntoIterator<Item = (f64, f64)>,
    slack_ms: f64,
) {
    for (from_s, to_s) in moves {
        if find_attack(input, from_s, output, to_s, slack_ms / 1000.0).is_none() {
            let found = find_attack(input, from_s, output, to_s, 0.1);
            panic!("the hit at {from_s:.4} s belongs at {to_s:.4} s, and is at {found:.4?}");
        }
    }
}

/// The times of the strokes of `groove`, beside those of the same playing at `ratio`.
fn moves(groove: &Groove, ratio: f64, seconds: f64) -> Vec<(f64, f64)> {
    let wanted = Groove { ratio: Ratio::new(ratio).unwrap(), ..*groove }.notes(seconds);
    let pairs = groove.notes(seconds).into_iter().zip(wanted);
    pairs.map(|(from, to)| (from.time_s, to.time_s)).collect()
}

fn level_db(audio: &[f32]) -> f32 {
    10.0 * (audio.iter().map(|sample| sample * sample).sum::<f32>() / audio.len() as f32).log10()
}

fn largest_step(audio: &[f32]) -> f32 {
    audio.array_windows().map(|[a, b]| (b - a).abs()).fold(0.0, f32::max)
}

fn mix(a: &[f32], b: &[f32], gain: f32) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + gain * b).collect()
}
