//! The tracker for whole recordings, on synthesized music.

use fastrand::Rng;
use swingscope_dsp::{
    Beat,
    beats::{Pulse, Style, Tracker},
    synth::{Groove, Note, Voice, noise, render, sine},
};

const RATE: f64 = 22_050.0;

fn track(audio: &[f32], sample_rate: f64, style: Style) -> Option<Pulse> {
    let mut tracker = Tracker::new(sample_rate, style);
    tracker.push(&[audio]);
    tracker.finish()
}

fn pulse(audio: &[f32]) -> Pulse {
    track(audio, RATE, Style::General).expect("a pulse")
}

/// The two-step pattern of drum and bass.
fn two_step(bpm: f64) -> Groove {
    let rows = &[(Voice::Hat, "x."), (Voice::Kick, "X.........X....."), (Voice::Snare, "....X...")];
    Groove { rows, ..Groove::funk(bpm, 1.0) }
}

/// A shuffle whose beats are moved to `time_s(beat)`.
fn warped(beats: u32, time_s: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut notes = Groove::shuffle(60.0, 1.6).notes(beats.into());
    notes.iter_mut().for_each(|note| note.time_s = time_s(note.time_s));
    render(&notes, time_s(beats.into()), RATE)
}

/// Checks that each of the `beats` is found within `tolerance_s`, and gives what was found.
#[track_caller]
fn found(
    pulse: &Pulse,
    beats: impl Iterator<Item = u32>,
    time_s: impl Fn(f64) -> f64,
    tolerance_s: f64,
) -> Vec<Beat> {
    let find = |beat: u32| {
        let close = |found: &&Beat| (found.time_s - time_s(beat.into())).abs() < tolerance_s;
        *pulse.beats.iter().find(close).unwrap_or_else(|| panic!("beat {beat} is not in {pulse:?}"))
    };
    beats.map(find).collect()
}

#[track_caller]
fn assert_counts_from_one(beats: &[Beat], meter: u8) {
    for (beat, number) in beats.iter().zip((1..=meter).cycle()) {
        assert_eq!(beat.number, Some(number), "at {} s", beat.time_s);
    }
}

#[test]
fn a_loop_of_whole_bars_gets_its_exact_tempo_at_any_sample_rate() {
    for (bpm, rate) in [(170.0, RATE), (175.0, RATE), (170.0, 96_000.0), (175.0, 96_000.0)] {
        for bars in [1, 2, 8] {
            let audio = two_step(bpm).render(f64::from(bars) * 240.0 / bpm, rate);
            for style in [Style::General, Style::Breakbeat] {
                let case = format!("{bars} bars of {bpm} at {rate} Hz as {style:?}");
                let pulse = track(&audio, rate, style).expect(&case);
                assert!((pulse.tempo.bpm() - bpm).abs() < 0.005, "{case}: {}", pulse.tempo);
                assert_eq!(pulse.beats[0], Beat { time_s: 0.0, number: Some(1) }, "{case}");
                assert_eq!(pulse.beats.len(), 4 * bars as usize, "{case}");
            }
        }
    }
}

#[test]
fn a_loop_that_is_played_loosely_still_gets_its_exact_tempo() {
    let groove = Groove { jitter_ms: 8.0, ..Groove::shuffle(118.0, 1.8) };
    let tempo = pulse(&groove.render(8.0 * 60.0 / 118.0, RATE)).tempo;
    assert!((tempo.bpm() - 118.0).abs() < 0.005, "{tempo}");
}

#[test]
fn a_machines_loop_that_is_padded_or_cut_short_keeps_its_own_tempo() {
    for (beats, excess_s) in [(8, 0.0135), (8, -0.01), (8, 0.007), (16, 0.008)] {
        let mut audio = Groove::shuffle(100.0, 1.5).render(0.6 * f64::from(beats), RATE);
        audio.resize(audio.len().saturating_add_signed((excess_s * RATE) as isize), 0.0);
        let pulse = pulse(&audio);
        assert!((pulse.tempo.bpm() - 100.0).abs() < 0.03, "{} with {excess_s} s", pulse.tempo);
        assert_counts_from_one(&found(&pulse, 0..beats, |beat| 0.6 * beat, 0.002), 4);
    }
}

#[test]
fn a_loop_that_is_cut_anywhere_reads_within_a_tenth_of_a_bpm() {
    // 11 s at 175 BPM is only 29 ms more than eight bars.
    for (bpm, seconds) in [(170.0, 6.0), (175.0, 6.0), (170.0, 20.0), (175.0, 11.0)] {
        for rate in [RATE, 96_000.0] {
            let tempo =
                track(&two_step(bpm).render(seconds, rate), rate, Style::General).unwrap().tempo;
            assert!(
                (tempo.bpm() - bpm).abs() < 0.1,
                "{tempo} for {seconds} s of {bpm} at {rate} Hz"
            );
        }
    }
}

#[test]
fn swung_music_is_heard_at_the_level_where_a_pair_is_a_beat() {
    for bpm in [72.0, 100.0, 140.0, 190.0] {
        for ratio in [1.5, 2.0, 3.0] {
            let pulse = pulse(&Groove::shuffle(bpm, ratio).render(12.3, RATE));
            assert!((pulse.tempo.bpm() - bpm).abs() < 0.1, "{} for {ratio} at {bpm}", pulse.tempo);
            found(&pulse, 0..14, |beat| beat * 60.0 / bpm, 0.005);
        }
    }
}

#[test]
fn beats_follow_a_band_that_speeds_up_by_a_third() {
    let time_s = |beat: f64| 200.0 * (1.0 + beat / 333.0).ln();
    let pulse = pulse(&warped(120, time_s));
    found(&pulse, 0..120, time_s, 0.01);
    assert_eq!(pulse.beats.len(), 120);
}

#[test]
fn beats_follow_a_sudden_change_of_tempo() {
    let time_s = |beat: f64| 0.6 * beat.min(64.0) + 0.44 * (beat - 64.0).max(0.0);
    found(&pulse(&warped(160, time_s)), (0..56).chain(72..160), time_s, 0.01);
}

#[test]
fn beats_run_through_a_break_but_not_through_the_silence_around_the_music() {
    let mut notes = Groove { lag_ms: 21_000.0, ..Groove::shuffle(120.0, 1.0) }.notes(40.0);
    notes.retain(|note| !(37.0..43.0).contains(&note.time_s));
    let pulse = pulse(&render(&notes, 80.0, RATE));
    found(&pulse, 0..80, |beat| 21.0 + beat / 2.0, 0.01);
    assert_eq!(pulse.beats.len(), 80);
}

#[test]
fn sound_without_a_pulse_has_no_tempo() {
    let mut rng = Rng::with_seed(3);
    let stroke = |_| Note { time_s: 20.0 * rng.f64(), voice: Voice::Snare, gain: rng.f32() };
    let mut chord = sine(110.0, 20.0, RATE);
    for hz in [138.6, 164.8] {
        chord.iter_mut().zip(sine(hz, 20.0, RATE)).for_each(|(sum, sample)| *sum += sample);
    }
    let sounds = [
        ("nothing", Vec::new()),
        ("one sample", vec![0.5]),
        ("silence", vec![0.0; 200_000]),
        ("short noise", noise(1, 2.0, RATE)),
        ("long noise", noise(2, 60.0, RATE)),
        ("hum", sine(50.0, 20.0, RATE)),
        ("a tone", sine(440.0, 8.0, RATE)),
        ("a chord", chord),
        ("one stroke", render(&[Note { time_s: 0.0, voice: Voice::Ride, gain: 1.0 }], 2.0, RATE)),
        ("random strokes", render(&(0..100).map(stroke).collect::<Vec<_>>(), 20.0, RATE)),
    ];
    for (name, audio) in sounds {
        for style in [Style::General, Style::Breakbeat] {
            assert_eq!(track(&audio, RATE, style), None, "{name} as {style:?}");
        }
    }
}

#[test]
fn bars_of_three_and_of_four_begin_where_the_chord_changes() {
    const ROOTS_HZ: [f64; 4] = [220.0, 293.7, 246.9, 329.6];
    const CUT_S: f64 = 0.8;
    for meter in [3, 4] {
        let drums = Groove {
            rows: &[(Voice::Snare, "x."), (Voice::Hat, "x")],
            ..Groove::shuffle(120.0, 1.0)
        };
        let bar_s = f64::from(meter) / 2.0;
        let chords = ROOTS_HZ.iter().cycle().flat_map(|&hz| {
            let fifth = sine(1.5 * hz, bar_s, RATE);
            sine(hz, bar_s, RATE).into_iter().zip(fifth).map(|(root, fifth)| 0.1 * (root + fifth))
        });
        let mix: Vec<f32> =
            drums.render(25.0, RATE).into_iter().zip(chords).map(|(a, b)| a + b).collect();
        let pulse = pulse(&mix[(CUT_S * RATE) as usize..]);
        let beats = found(&pulse, meter.into()..48, |beat| beat / 2.0 - CUT_S, 0.02);
        assert_counts_from_one(&beats, meter);
    }
}

#[test]
fn a_breakbeat_that_is_cut_mid_bar_gets_its_downbeats() {
    let rows = &[
        (Voice::Ride, "x."),
        (Voice::Kick, "X.X.......XX...."),
        (Voice::Snare, "....X..x.x..X..x"),
    ];
    let audio = Groove { rows, jitter_ms: 3.0, ..Groove::funk(165.0, 1.1) }.render(16.0, RATE);
    for cut_s in [0.1, 0.5, 0.95] {
        let pulse = track(&audio[(cut_s * RATE) as usize..], RATE, Style::Breakbeat).unwrap();
        assert_counts_from_one(&found(&pulse, 4..43, |beat| beat * 60.0 / 165.0 - cut_s, 0.01), 4);
    }
}

#[test]
fn samples_that_are_not_numbers_do_not_disturb_the_beats() {
    let mut audio = two_step(160.0).render(10.0, RATE);
    for (sample, fault) in
        audio.iter_mut().step_by(9001).zip([f32::NAN, f32::INFINITY, -1e30, 1e-42].iter().cycle())
    {
        *sample = *fault;
    }
    for style in [Style::General, Style::Breakbeat] {
        found(&track(&audio, RATE, style).unwrap(), 0..26, |beat| beat * 0.375, 0.005);
    }
}

#[test]
fn one_very_loud_click_does_not_hide_the_music() {
    let mut audio = Groove::shuffle(120.0, 1.5).render(45.0, RATE);
    audio[100_000] = 3000.0;
    found(&pulse(&audio), 30..90, |beat| beat / 2.0, 0.01);
}

#[test]
fn whatever_is_played_the_beats_rise_and_count_in_order() {
    const LOW_RATE: f64 = 8000.0;
    let mut rng = Rng::with_seed(5);
    let mut pulses = 0;
    for _ in 0..40 {
        let scrap = |_| {
            let groove = Groove::funk(30.0 + 300.0 * rng.f64(), 1.0 + 2.0 * rng.f64());
            let groove =
                Groove { jitter_ms: 20.0 * rng.f64(), lag_ms: 900.0 * rng.f64(), ..groove };
            groove.render(12.0 * rng.f64().powi(3), LOW_RATE)
        };
        let audio: Vec<f32> = (0..3).flat_map(scrap).collect();
        for style in [Style::General, Style::Breakbeat] {
            let Some(Pulse { beats, .. }) = track(&audio, LOW_RATE, style) else { continue };
            pulses += 1;
            assert!(beats.len() >= 2 && beats[0].time_s >= 0.0);
            for [before, beat] in beats.array_windows() {
                let (last, number) = (before.number.unwrap(), beat.number.unwrap());
                assert!(
                    beat.time_s > before.time_s && (number == 1 || number == last + 1),
                    "{beats:?}"
                );
            }
        }
    }
    assert!(pulses > 30, "only {pulses} had a pulse");
}

#[test]
fn neither_level_nor_channels_nor_blocks_change_the_beats() {
    let audio = Groove { jitter_ms: 6.0, ..Groove::funk(96.0, 1.3) }.render(14.0, RATE);
    let expected = pulse(&audio);
    let mut tracker = Tracker::new(RATE, Style::General);
    for block in audio.chunks(333) {
        let [left, right] =
            [1e-3, -1e-3].map(|gain| block.iter().map(|x| gain * x).collect::<Vec<_>>());
        tracker.push(&[&left, &right]);
    }
    let beats = tracker.finish().unwrap().beats;
    assert_eq!(beats.len(), expected.beats.len());
    for (beat, expected) in beats.iter().zip(expected.beats) {
        assert!((beat.time_s - expected.time_s).abs() < 1e-3 && beat.number == expected.number);
    }
}

#[test]
fn kick_and_snare_mark_the_beat_however_soft_they_are() {
    let rows = &[(Voice::Hat, ".X"), (Voice::Kick, "o..."), (Voice::Snare, "..o.")];
    for (bpm, ratio) in [(126.0, 1.85), (104.0, 1.0), (140.0, 1.4)] {
        let mut notes = Groove { rows, ..Groove::shuffle(bpm, ratio) }.notes(13.3);
        notes.iter_mut().filter(|note| note.voice == Voice::Hat).for_each(|note| note.gain = 3.0);
        let pulse = pulse(&render(&notes, 13.3, RATE));
        assert!((pulse.tempo.bpm() - bpm).abs() < 0.2, "{} for {bpm}", pulse.tempo);
        found(&pulse, 0..20, |beat| beat * 60.0 / bpm, 0.01);
    }
}

#[test]
fn a_bare_click_has_no_beats_in_its_silences() {
    for bpm in [52.0, 60.0, 75.0, 120.0, 180.0] {
        let click = |time: usize| {
            let since_s = time as f64 / RATE % (60.0 / bpm);
            ((std::f64::consts::TAU * 1000.0 * since_s).sin() * (-since_s / 0.01).exp()) as f32
        };
        let pulse = pulse(&(0..(20.3 * RATE) as usize).map(click).collect::<Vec<_>>());
        assert!((pulse.tempo.bpm() - bpm).abs() < 0.1, "{} for {bpm}", pulse.tempo);
    }
}

#[test]
fn drums_alone_show_bars_of_three_five_and_seven() {
    let meters: [(u8, &[(Voice, &str)]); 3] = [
        (3, &[(Voice::Hat, "Xx"), (Voice::Kick, "X....."), (Voice::Snare, "..x.x.")]),
        (5, &[(Voice::Hat, "Xx"), (Voice::Kick, "X.....x..."), (Voice::Snare, "....X...X.")]),
        (
            7,
            &[
                (Voice::Hat, "Xx"),
                (Voice::Kick, "X...x...x....."),
                (Voice::Snare, "..X...X...X.X."),
            ],
        ),
    ];
    for (meter, rows) in meters {
        // 60 beats are whole bars of 4 too.
        let pulse = pulse(
            &Groove { rows, ..Groove::shuffle(150.0, 1.6) }
                .render(if meter == 7 { 22.4 } else { 24.0 }, RATE),
        );
        assert_counts_from_one(&found(&pulse, 0..56, |beat| 0.4 * beat, 0.01), meter);
    }
}

#[test]
fn a_loop_with_a_tail_is_whole_bars_from_its_start() {
    let mut notes = Groove::funk(96.0, 1.4).notes(4.99);
    notes.push(Note { time_s: 4.375, voice: Voice::Ride, gain: 2.0 });
    let pulse = pulse(&render(&notes, 6.3, RATE));
    assert_eq!(pulse.beats.len(), 8);
    assert_counts_from_one(&found(&pulse, 0..8, |beat| 0.625 * beat, 0.01), 4);
}

#[test]
fn a_loop_of_under_a_second_takes_its_tempo_from_its_length() {
    let pulse = pulse(&Groove::funk(136.0, 1.0).render(120.0 / 136.0, RATE));
    assert!((pulse.tempo.bpm() - 136.0).abs() < 0.01, "{}", pulse.tempo);
    assert_counts_from_one(&found(&pulse, 0..2, |beat| beat * 60.0 / 136.0, 0.001), 4);
}

#[test]
fn a_backbeat_is_sure_of_its_tempo() {
    let mut tracker = Tracker::new(RATE, Style::General);
    tracker.push(&[&Groove::shuffle(112.0, 1.6).render(13.3, RATE)]);
    let (pulse, guess) = tracker.finish_with_guess().expect("a pulse");
    assert!(
        guess.tempo == pulse.tempo && guess.confidence > 0.9 && !guess.is_doubtful(),
        "{guess:?}"
    );
}
