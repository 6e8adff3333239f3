//! The stretcher.

use std::f64::consts::TAU;

use num_complex::Complex;

use super::*;
use crate::synth;

const CHANGES: [(f64, f64); 2] = [(1.0, 2.0), (2.0, 1.0)];

/// A tone of three partials whose pitch follows `hz` with no attack.
fn slurred(seconds: f64, hz: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut phase = 0.0;
    let sample = |time: usize| {
        phase += TAU * hz(time as f64 / RATE) / RATE;
        (0.2 * phase.sin() + 0.1 * (2.0 * phase).sin() + 0.05 * (3.0 * phase).sin()) as f32
    };
    (0..frame(seconds)).map(sample).collect()
}

fn chord(seconds: f64) -> Vec<f32> {
    let notes = [110.0, 164.8, 220.0, 277.2].map(|hz| slurred(seconds, |_| hz));
    notes.iter().fold(vec![0.0; frame(seconds)], |sum, note| mix(&sum, note, 0.5))
}

/// The amplitude at `hz` in the `length_s` round `time_s`.
fn partial(audio: &[f32], hz: f64, time_s: f64, length_s: f64) -> f64 {
    let near = &audio[frame(time_s - length_s / 2.0)..][..frame(length_s)];
    let term = |(time, &sample): (usize, &f32)| {
        let window = 1.0 - (TAU * time as f64 / near.len() as f64).cos();
        Complex::cis(TAU * hz * time as f64 / RATE) * window * f64::from(sample)
    };
    2.0 * near.iter().enumerate().map(term).sum::<Complex<f64>>().norm() / near.len() as f64
}

/// Changes between two pitches on every eighth at 120 BPM.
fn melody(ratio: f64) -> Vec<f32> {
    let share = ratio / (1.0 + ratio);
    slurred(4.0, |time_s| if (2.0 * time_s).fract() < share { 660.0 } else { 830.0 })
}

#[test]
fn a_held_chord_comes_through_as_it_is() {
    for (from, to) in CHANGES {
        let input = chord(4.0);
        let output = play_at(120.0, Reach::Full, &input, tonal(locked(from, to)));
        assert!(output[..frame(3.9)] == input[..frame(3.9)]);
    }
}

#[test]
fn a_slurred_note_changes_pitch_at_its_new_time_with_no_hole_or_click() {
    for (from, to) in CHANGES {
        let (input, ideal) = (melody(from), melody(to));
        let output = play_at(120.0, Reach::Full, &input, tonal(locked(from, to)));
        for time_s in (100..350).map(|step| f64::from(step) / 100.0 + 0.005) {
            let pitches = |audio| [660.0, 830.0].map(|hz| partial(audio, hz, time_s, 0.02));
            let (got, wanted) = (pitches(&output), pitches(&ideal));
            // Clear of the change itself.
            if wanted[0].min(wanted[1]) < 0.01 {
                let error = (got[0] - wanted[0]).abs().max((got[1] - wanted[1]).abs());
                assert!(error < 0.04, "to {to} at {time_s} s: {got:?} for {wanted:?}");
            }
        }
        assert!(largest_step(&output[..frame(3.9)]) < 1.3 * largest_step(&input));
    }
}

#[test]
fn a_chord_under_a_moving_melody_keeps_its_level_and_pitch() {
    for (from, to) in CHANGES {
        let input = mix(&melody(from), &slurred(4.0, |_| 110.0), 1.0);
        let output = play_at(120.0, Reach::Full, &input, tonal(locked(from, to)));
        assert!(partial(&output, if to > from { 660.0 } else { 830.0 }, 2.29, 0.02) > 0.15);
        for time_s in (50..175).map(|step| f64::from(step) / 50.0) {
            for (hz, wanted) in [(110.0, 0.2), (220.0, 0.1), (330.0, 0.05)] {
                let error_db = 20.0 * (partial(&output, hz, time_s, 0.06) / wanted).log10();
                assert!(error_db.abs() < 1.0, "to {to}: {hz} Hz at {time_s} s: {error_db} dB");
            }
        }
    }
}

#[test]
fn drums_keep_their_attacks_and_a_chord_under_them_stays() {
    for (from, to) in CHANGES {
        let groove = Groove { rows: &[(Voice::Hat, "X")], ..Groove::shuffle(120.0, from) };
        let (drums, chord) = (groove.render(4.0, RATE), chord(4.0));
        let output =
            play_at(120.0, Reach::Full, &mix(&drums, &chord, 1.0), tonal(locked(from, to)));
        let rest = mix(&output, &chord, -1.0);
        assert_moved(&drums, &rest, moves(&groove, to, 3.5).into_iter().skip(1), 0.1);
        assert!(level_db(&rest[..frame(3.5)]) < level_db(&drums) + 1.5);
    }
}

#[test]
fn detached_notes_stay_detached() {
    let mut input = slurred(4.0, |_| 330.0);
    for (time, sample) in input.iter_mut().enumerate() {
        let in_note_s = time as f64 / RATE % 0.25;
        *sample *= (in_note_s / 0.002).min((0.2 - in_note_s) / 0.01).clamp(0.0, 1.0) as f32;
    }
    let output = play_at(120.0, Reach::Full, &input, tonal(locked(1.0, 2.0)));
    let level = |time_s| partial(&output, 330.0, time_s, 0.012);
    // The first note lasts until 50 ms before the off-beat, and the second until 50 ms before the beat.
    assert!(level(2.26) > 0.15 && level(2.31) < 0.03, "{} {}", level(2.26), level(2.31));
    assert!(level(2.41) > 0.15 && level(2.48) < 0.03, "{} {}", level(2.41), level(2.48));
}

#[test]
fn the_phase_between_channels_is_kept() {
    let (left, other) = (melody(1.0), mix(&chord(4.0), &synth::noise(1, 4.0, RATE), 0.01));
    let channels = vec![left.clone(), other.clone(), mix(&left, &other, -0.5)];
    let host = |start: usize| (playing(120.0, start as f64 / RATE), tonal(locked(1.0, 2.0)));
    let output = play_blocks(&mut engine(RATE, 3, Reach::Full), channels, |_| 512, host);
    assert!(partial(&output[0], 660.0, 2.29, 0.02) > 0.15);
    let unlike = mix(&mix(&output[0], &output[1], -0.5), &output[2], -1.0);
    assert!(level_db(&unlike) < -100.0, "{} dB", level_db(&unlike));
}

#[test]
fn bypass_settles_to_the_input_bit_for_bit() {
    let input = mix(&melody(1.0), &chord(4.0), 1.0);
    let (output, _) = play(Reach::Full, &input, |time_s| {
        let mut controls = tonal(locked(1.0, 2.0));
        controls.settings.bypass = time_s > 1.9;
        (playing(120.0, time_s), controls)
    });
    assert!(partial(&output, 660.0, 1.29, 0.02) > 0.15);
    assert!(output[frame(2.25)..] == input[frame(2.25)..]);
}

#[test]
fn the_material_may_change_at_any_time_without_a_click() {
    let groove = Groove { rows: &[(Voice::Hat, "X")], ..Groove::shuffle(120.0, 1.0) };
    let hats = groove.render(10.0, RATE);
    let host = |time_s: f64| {
        let material = if time_s % 2.6 < 1.3 { Material::Drums } else { Material::Tonal };
        (playing(120.0, time_s), Controls { material, ..locked(1.0, 2.0) })
    };
    let input = mix(&synth::sine(55.0, 10.0, RATE), &hats, 0.01);
    let (output, _) = play(Reach::Full, &input, host);
    assert!(largest_step(&output[..frame(9.5)]) < 1.5 * largest_step(&input));
    let (output, _) = play(Reach::Full, &hats, host);
    assert_moved(
        &hats,
        &output,
        off_beats(1..19, 0.0, 0.0).chain(off_beats(17..18, 0.5, 2.0 / 3.0)),
        0.1,
    );
}
