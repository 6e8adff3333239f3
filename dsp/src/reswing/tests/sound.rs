//! What fills the time between the attacks.

use super::*;
use crate::synth;

/// The sound below about 100 Hz.
fn bass(audio: &[f32]) -> Vec<f32> {
    let smooth = |audio: &[f32]| -> Vec<f32> {
        let mut low = 0.0;
        audio.iter().map(|sample| (low += 0.02 * (sample - low), low).1).collect()
    };
    smooth(&smooth(&smooth(audio)))
}

const CHANGES: [(Reach, f64, f64); 3] =
    [(Reach::Full, 1.0, 2.5), (Reach::Full, 2.5, 1.0), (Reach::Live, 1.0, 2.5)];

#[test]
fn tails_follow_the_decay_without_holes_or_doubled_attacks() {
    for (reach, from, target) in CHANGES {
        for pattern in [Groove::shuffle, Groove::ride] {
            let input = pattern(120.0, from).render(4.0, RATE);
            let output = play_at(120.0, reach, &input, to(target));
            let ideal = pattern(120.0, target).render(4.0, RATE);
            // Clear of the attacks, where a millisecond would make all the difference.
            let onsets: Vec<_> =
                pattern(120.0, target).notes(4.0).iter().map(|note| note.time_s).collect();
            for start_s in (0..350).map(|step| f64::from(step) / 100.0) {
                let window = frame(start_s)..frame(start_s + 0.02);
                let (got, wanted) = (level_db(&output[window.clone()]), level_db(&ideal[window]));
                if !onsets.iter().any(|onset| (-0.002..0.022).contains(&(onset - start_s))) {
                    let error_db = got.max(-55.0) - wanted.max(-55.0);
                    assert!(
                        error_db.abs() < 8.0,
                        "{reach:?} to {target}: {error_db} dB at {start_s} s"
                    );
                }
            }
        }
    }
}

#[test]
fn a_sine_alone_is_left_as_it_is() {
    let sine = synth::sine(55.0, 3.0, RATE);
    for (reach, from, target) in CHANGES {
        let output =
            play_at(120.0, reach, &sine, Settings { from: Ratio::new(from), ..to(target) });
        assert!(output[..frame(2.5)] == sine[..frame(2.5)]);
    }
}

#[test]
fn a_bass_goes_on_undisturbed_under_moved_hats() {
    let sine = synth::sine(55.0, 4.0, RATE);
    for (reach, from, target) in CHANGES {
        let groove = Groove { rows: &[(Voice::Hat, "Xx")], ..Groove::shuffle(133.0, from) };
        let input = mix(&sine, &groove.render(4.0, RATE), 1.0);
        let output = play_at(133.0, reach, &input, to(target));
        assert_moved(&input, &output, moves(&groove, target, 3.5), 1.5);
        let change = bass(&mix(&output, &sine, -1.0));
        let peak = change[..frame(3.5)].iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        assert!(peak < 0.02, "{reach:?} to {target}: {peak}");
    }
}

#[test]
fn a_bass_that_is_cut_with_a_kick_drum_does_not_click() {
    for (reach, from, target) in CHANGES {
        for bpm in [100.0, 107.0, 114.0, 121.0] {
            // A boom with no click of its own, which would hide one.
            let groove = Groove { rows: &[(Voice::Kick, ".X")], ..Groove::shuffle(bpm, from) };
            let input = mix(&synth::sine(55.0, 4.0, RATE), &bass(&groove.render(4.0, RATE)), 2.0);
            let output = play_at(bpm, reach, &input, to(target));
            let growth = largest_step(&output[..frame(3.5)]) / largest_step(&input);
            assert!(growth < 1.5, "{reach:?} to {target} at {bpm} BPM: {growth}");
            // Live does not always hear so soft an attack in time.
            assert!(output[..frame(3.5)] != input[..frame(3.5)] || reach == Reach::Live, "{bpm}");
        }
    }
}

#[test]
fn an_off_beat_kick_takes_its_boom_along() {
    for (reach, from, target) in CHANGES {
        let rows = &[(Voice::Hat, "X."), (Voice::Kick, ".X")];
        let groove = Groove { rows, ..Groove::shuffle(100.0, from) };
        let input = groove.render(3.0, RATE);
        let output = play_at(100.0, reach, &input, to(target));
        let (was, is) =
            (frame(1.8 + 0.6 * groove.ratio.share()), frame(1.8 + 0.6 * to(target).target.share()));
        let boom = level_db(&input[was..was + frame(0.05)]);
        assert!((level_db(&output[is..is + frame(0.05)]) - boom).abs() < 0.5);
        assert!(level_db(&output[is - frame(0.14)..is - frame(0.002)]) < boom - 30.0);
    }
}

#[test]
fn all_channels_are_cut_alike() {
    let drums = Groove::funk(100.0, 1.0).render(3.0, RATE);
    let ride = Groove::ride(100.0, 1.0).render(3.0, RATE);
    let inverse = drums.iter().map(|sample| -sample).collect();
    let channels =
        vec![drums.clone(), inverse, ride.clone(), mix(&drums, &ride, 1.0), vec![0.0; drums.len()]];
    let host = |start: usize| (playing(100.0, start as f64 / RATE), to(2.0));
    let output = play_blocks(&mut engine(RATE, 5, Reach::Full), channels, |_| 512, host);
    assert_moved(&drums, &output[0], [(1.35, 1.4)], 1.0);
    assert!(mix(&output[0], &output[1], 1.0).iter().chain(&output[4]).all(|&sample| sample == 0.0));
    let unlike = mix(&mix(&output[0], &output[2], 1.0), &output[3], -1.0);
    assert!(level_db(&unlike) < -80.0, "{} dB", level_db(&unlike));
}

#[test]
fn the_result_is_the_same_at_any_level_and_sample_rate() {
    let groove = Groove::shuffle(120.0, 1.3);
    for (rate, gain) in
        [(8000.0, 1.0), (22_050.0, 1.0), (44_100.0, 0.01), (96_000.0, 100.0), (384_000.0, 1.0)]
    {
        for reach in REACHES {
            let input: Vec<_> =
                groove.render(2.0, rate).iter().map(|sample| gain * sample).collect();
            let host = |start: usize| (groove.clock(start as f64 / rate), to(2.0));
            let output =
                play_blocks(&mut engine(rate, 1, reach), vec![input], |_| 512, host).remove(0);
            let from = (1.25 * rate) as usize;
            let loud = output[from..].iter().position(|sample| sample.abs() > 0.05 * gain).unwrap();
            let error_s = (from + loud) as f64 / rate - 4.0 / 3.0;
            assert!(error_s.abs() < 0.0015, "{reach:?} at {rate} Hz: {error_s} s");
        }
    }
}

#[test]
fn a_held_bass_that_an_off_beat_cuts_off_is_held_until_its_new_place() {
    let mut bass = synth::sine(60.0, 3.0, RATE);
    for (time, sample) in bass.iter_mut().enumerate() {
        *sample *= if time % frame(0.5) < frame(0.25) { 1.0 } else { 0.0 };
    }
    let input = mix(&bass, &synth::render(&hats(0..6, &[0.0, 0.5]), 3.0, RATE), 1.0);
    let output = play_at(120.0, Reach::Full, &input, to(1.5));
    let level = |start_s: f64| level_db(&output[frame(start_s)..frame(start_s + 1.0 / 60.0)]);
    assert!((level(2.27) - level(2.15)).abs() < 3.0, "a hole of {} dB", level(2.27) - level(2.15));
    assert!(level(2.4) < level(2.15) - 20.0);
}
