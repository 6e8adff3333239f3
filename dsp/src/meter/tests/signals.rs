//! How it arrives, and what is not drums at all.

use super::*;
use crate::synth::{noise, render, sine};

fn human() -> Groove {
    Groove { jitter_ms: 5.0, ..Groove::ride(125.0, 2.2) }
}

#[test]
fn readings_do_not_depend_on_the_block_size() {
    let audio = human().render(5.0, RATE);
    let whole = listen(&audio, human().clock(0.0)).snapshot().readings.window.unwrap();
    for size in [1, 63, 4096] {
        let mut meter = Meter::new(RATE, Method::Best);
        for (index, block) in audio.chunks(size).enumerate() {
            meter.process(&[block], human().clock((index * size) as f64 / RATE));
        }
        let reading = meter.snapshot().readings.window.unwrap();
        assert!((reading.ratio.value() - whole.ratio.value()).abs() < 1e-9, "blocks of {size}");
    }
}

#[test]
fn readings_agree_within_two_hundredths_across_rates_and_levels() {
    for method in [Method::Best, Method::Paper] {
        let ratio = |rate: f64, gain: f32| {
            let audio: Vec<f32> =
                human().render(8.0, rate).iter().map(|sample| gain * sample).collect();
            let mut meter = Meter::new(rate, method);
            meter.process(&[&audio], human().clock(0.0));
            meter.snapshot().readings.window.unwrap().ratio.value()
        };
        let expected = ratio(44_100.0, 1.0);
        for (rate, gain) in [(22_050.0, 1.0), (48e3, 0.01), (96e3, 2.0), (192e3, 0.01)] {
            assert!((ratio(rate, gain) - expected).abs() < 0.02, "{method:?} at {rate} Hz");
        }
    }
}

#[test]
fn anti_phase_stereo_and_a_hard_panned_hi_hat_are_heard() {
    let groove = Groove::shuffle(120.0, 1.6);
    let hat = Groove { rows: &[(Voice::Hat, "Xx")], ..groove }.render(6.0, RATE);
    let drums =
        Groove { rows: &[(Voice::Kick, "X."), (Voice::Snare, "..X.")], ..groove }.render(6.0, RATE);
    let mix = |drum_gain: f32, hat_gain: f32| -> Vec<f32> {
        drums.iter().zip(&hat).map(|(drum, hat)| drum_gain * drum + hat_gain * hat).collect()
    };
    for right in [mix(-1.0, -1.0), mix(1.0, -1.0), mix(1.0, 0.0)] {
        let mut meter = Meter::new(RATE, Method::Best);
        meter.process(&[&right, &mix(1.0, 1.0)], groove.clock(0.0));
        assert_reads(meter.snapshot().readings.window, &groove, 1.0);
    }
}

#[test]
fn what_is_not_a_groove_gives_no_reading_and_the_drums_bring_it_back() {
    let groove = Groove::shuffle(120.0, 2.0);
    let constant = |value: f32| vec![value; 20 * RATE as usize];
    let rumble = noise(2, 20.0, RATE).into_iter().scan(0.0, |level, sample| {
        *level = 0.99 * *level + 0.1 * sample;
        Some(*level)
    });
    let mut signals = vec![noise(1, 20.0, RATE), rumble.collect()];
    signals.extend([41.0, 440.0, 1003.0, 6000.0].map(|hz| sine(hz, 20.0, RATE)));
    signals.extend([0.0, 0.5, 1e-42, f32::MAX, f32::NAN, f32::INFINITY].map(constant));
    let setups = [(Method::Best, true), (Method::Best, false), (Method::Paper, false)];
    for ((index, signal), (method, runs)) in
        signals.iter().enumerate().flat_map(|signal| setups.map(|setup| (signal, setup)))
    {
        let clock = |time_s| if runs { groove.clock(time_s) } else { Clock::Free(groove.tempo) };
        let mut meter = Meter::new(RATE, method);
        meter.process(&[signal], clock(0.0));
        let history = meter.snapshot().history;
        assert!(
            history.iter().all(|frame| frame.readings == Readings::default()),
            "{index}, {method:?}"
        );
        meter.process(&[&groove.render(6.0, RATE)], clock(20.0));
        assert_reads(meter.snapshot().readings.window, &groove, 5.0);
    }
}

#[test]
fn drums_struck_at_random_seldom_give_a_reading() {
    let groove = Groove::shuffle(120.0, 1.0);
    let mut rng = fastrand::Rng::with_seed(3);
    for clock in [groove.clock(0.0), Clock::Free(groove.tempo)] {
        let mut stroke = || {
            let voice = [Voice::Kick, Voice::Snare, Voice::Hat][rng.usize(..3)];
            Note { time_s: 120.0 * rng.f64(), voice, gain: 0.3 + 0.7 * rng.f32() }
        };
        let notes: Vec<Note> = (0..500).map(|_| stroke()).collect();
        let history = listen(&render(&notes, 120.0, RATE), clock).snapshot().history;
        let read = history.iter().filter(|frame| frame.readings.window.is_some()).count();
        assert!(read <= 6, "{read} of 120 frames with {clock:?}");
    }
}

#[test]
fn silence_sound_and_sound_with_no_tempo_are_told_apart() {
    let (clock, hiss) = (Groove::shuffle(120.0, 1.0).clock(0.0), noise(1, 3.0, RATE));
    assert_eq!(listen(&vec![0.0; hiss.len()], clock).snapshot().status, Status::NoSignal);
    assert_eq!(listen(&hiss, clock).snapshot().status, Status::Listening);
    assert_eq!(listen(&hiss, Clock::Unknown).snapshot().status, Status::NoTempo);
}

#[test]
fn a_gap_is_counted_and_makes_no_hit_of_its_own() {
    let groove = Groove::ride(120.0, 1.8);
    let audio = groove.render(12.0, RATE);
    let (stop, resume) = ((4.1 * RATE) as usize, (5.3 * RATE) as usize);
    for runs in [true, false] {
        let clock = |time_s| if runs { groove.clock(time_s) } else { Clock::Free(groove.tempo) };
        let mut meter = listen(&audio[..stop], clock(0.0));
        meter.gap((resume - stop) as u64);
        meter.process(&[&audio[resume..]], clock(resume as f64 / RATE));
        let snapshot = meter.snapshot();
        assert_eq!((snapshot.gaps, snapshot.time_s), (1, 12.0));
        assert!(snapshot.hits.iter().all(|hit| !(4.05..5.45).contains(&hit.time_s)));
        assert_reads(snapshot.readings.window, &groove, 1.0);
    }
}

#[test]
fn a_reset_meter_is_a_new_one() {
    let mut meter = listen(&Groove::funk(90.0, 1.3).render(5.5, RATE), human().clock(0.0));
    meter.reset();
    let audio = human().render(5.0, RATE);
    meter.process(&[&audio], human().clock(0.0));
    assert_eq!(meter.snapshot(), listen(&audio, human().clock(0.0)).snapshot());
}

/// Drums that are barely heard in noise.
fn buried(groove: Groove) -> Vec<f32> {
    let mut audio = groove.render(20.0, RATE);
    let hiss = noise(groove.seed, 20.0, RATE);
    audio.iter_mut().zip(hiss).for_each(|(sample, hiss)| *sample += 0.1 * hiss);
    audio
}

#[test]
fn swing_that_is_buried_in_a_mix_is_read_long_short_and_straight_playing_is_not_taken_for_it() {
    let rows = &[(Voice::Ride, "x.xX"), (Voice::Kick, "o.")];
    for (bpm, ratio) in [(150.0, 2.2), (210.0, 1.8), (150.0, 1.0)] {
        let groove = Groove { rows, jitter_ms: 12.0, ..Groove::ride(bpm, ratio) };
        let timeline = crate::Timeline::steady(Clock::Free(groove.tempo), 0.0);
        let mut analysis = Analysis::new(RATE, timeline, Method::Best, GridChoice::Auto);
        analysis.push(&[&buried(groove)]);
        let read = analysis.finish().overall.filter(Reading::swings).map(|it| it.ratio.percent());
        let wanted = (ratio > 1.0).then_some(groove.ratio.percent());
        assert!(
            (read.unwrap_or(0.0) - wanted.unwrap_or(0.0)).abs() < 3.0,
            "{read:?} for {wanted:?}"
        );
    }
}

#[test]
fn loud_off_beats_are_no_push_where_kick_and_snare_mark_the_beat() {
    let rows = &[(Voice::Hat, ".X"), (Voice::Kick, "o..."), (Voice::Snare, "..o.")];
    let groove = Groove { rows, ..Groove::shuffle(126.0, 1.85) };
    let mut notes = groove.notes(12.0);
    notes.iter_mut().filter(|note| note.voice == Voice::Hat).for_each(|note| note.gain = 4.0);
    let mut meter = Meter::new(RATE, Method::Best);
    meter.process(&[&render(&notes, 12.0, RATE)], Clock::Free(groove.tempo));
    assert!((meter.status().1.take.unwrap().ratio.value() - 1.85).abs() < 0.05);
}

#[test]
fn a_line_with_no_drums_reads_long_short_whichever_of_its_notes_are_louder() {
    const PITCHES_HZ: [f64; 5] = [196.0, 262.0, 220.0, 330.0, 247.0];
    for (ratio, off_beat_gain) in [(1.07, 0.8), (1.07, 1.0), (1.07, 1.2), (1.8, 1.0)] {
        let groove = Groove::shuffle(130.0, ratio);
        let (pair_s, share) = (groove.tempo.quarter_s(), groove.ratio.share());
        let pluck = |frame: usize| {
            let pairs = frame as f64 / RATE / pair_s;
            let is_off = pairs.fract() >= share;
            let since_s = (pairs.fract() - if is_off { share } else { 0.0 }) * pair_s;
            let hz = PITCHES_HZ[(2 * pairs as usize + usize::from(is_off)) % PITCHES_HZ.len()];
            let partial =
                |n: u8| (std::f64::consts::TAU * f64::from(n) * hz * since_s).sin() / f64::from(n);
            let gain = if is_off { off_beat_gain } else { 1.0 };
            (0.2 * gain * (-12.0 * since_s).exp() * (1..7).map(partial).sum::<f64>()) as f32
        };
        let audio: Vec<f32> = (0..(12.0 * RATE) as usize).map(pluck).collect();
        for clock in [groove.clock(0.0), Clock::Free(groove.tempo)] {
            assert_reads(listen(&audio, clock).snapshot().readings.window, &groove, 3.0);
        }
    }
}
