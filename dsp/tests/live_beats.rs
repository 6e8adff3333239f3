//! The causal tracker, on synthesized music.

use swingscope_dsp::{
    Clock, Position,
    beats::LiveTracker,
    synth::{Groove, noise, render, sine},
};

const RATE: f64 = 24_000.0;
/// 50 ms.
const BLOCK: usize = 1200;

/// The clock after each block.
fn play(tracker: &mut LiveTracker, audio: &[f32]) -> Vec<Clock> {
    let step = |block| {
        tracker.process(&[block]);
        tracker.clock()
    };
    audio.chunks(BLOCK).map(step).collect()
}

fn after(audio: &[f32]) -> LiveTracker {
    let mut tracker = LiveTracker::new(RATE);
    tracker.process(&[audio]);
    tracker
}

#[track_caller]
fn running(clock: Clock) -> Position {
    clock.position().unwrap_or_else(|| panic!("{clock:?} is not running"))
}

/// Checks that `clock` runs at `bpm`, and that its beat is that of a groove at `quarters`.
#[track_caller]
fn assert_follows(clock: Clock, bpm: f64, quarters: f64, tolerance_ms: f64) {
    let position = running(clock);
    let ahead = position.quarters - quarters;
    let ahead_ms = (ahead - ahead.round()) * 60_000.0 / bpm;
    assert!(
        (position.tempo.bpm() / bpm - 1.0).abs() < tolerance_ms / 2000.0,
        "{} for {bpm}",
        position.tempo
    );
    assert!(ahead_ms.abs() < tolerance_ms, "{ahead_ms} ms ahead at quarter {quarters} of {bpm}");
}

#[test]
fn it_locks_on_to_a_steady_groove_within_six_seconds_and_stays() {
    let grooves = [
        Groove::shuffle(75.0, 2.0),
        Groove::shuffle(120.0, 1.0),
        Groove::shuffle(170.0, 1.7),
        Groove::funk(96.0, 1.4),
        Groove::ride(140.0, 2.2),
    ];
    for groove in grooves {
        let clocks = play(&mut LiveTracker::new(RATE), &groove.render(20.0, RATE));
        for (block, &clock) in (1..).zip(&clocks).skip(120) {
            let quarters = running(groove.clock(f64::from(block) * 0.05)).quarters;
            assert_follows(clock, groove.tempo.bpm(), quarters, 5.0);
        }
    }
}

#[test]
fn silence_or_noise_before_the_groove_does_not_delay_the_lock() {
    for lead_in in [vec![0.0; 500_000], noise(1, 20.0, RATE).iter().map(|x| 0.05 * x).collect()] {
        let mut tracker = after(&lead_in);
        tracker.process(&[&Groove::shuffle(120.0, 2.0).render(7.0, RATE)]);
        assert_follows(tracker.clock(), 120.0, 14.0, 10.0);
    }
}

#[test]
fn the_clock_never_jumps_while_it_follows_a_loose_band_that_speeds_up() {
    let time_s = |beat: f64| 800.0 * (1.0 + beat / 1400.0).ln();
    let mut notes = Groove { jitter_ms: 15.0, ..Groove::shuffle(60.0, 1.8) }.notes(80.0);
    notes.iter_mut().for_each(|note| note.time_s = time_s(note.time_s));
    let clocks = play(&mut LiveTracker::new(RATE), &render(&notes, 40.0, RATE));
    for (block, &[before, now]) in (2..).zip(clocks.array_windows()).skip(160) {
        let step = running(now).quarters - running(before.after(0.05)).quarters;
        assert!(step.abs() < 0.002, "a jump of {step} in block {block}");
        let growth = (f64::from(block) * 0.05 / 800.0).exp();
        assert_follows(now, 105.0 * growth, 1400.0 * (growth - 1.0), 35.0);
    }
}

#[test]
fn it_takes_up_a_new_tempo() {
    let mut tracker = after(&Groove::shuffle(100.0, 2.0).render(15.0, RATE));
    tracker.process(&[&Groove::shuffle(135.0, 2.0).render(12.0, RATE)]);
    assert_follows(tracker.clock(), 135.0, 27.0, 10.0);
}

#[test]
fn when_the_beat_moves_it_keeps_the_tempo_and_runs_free_until_it_is_sure() {
    let groove = Groove::shuffle(120.0, 1.0);
    let mut tracker = after(&groove.render(12.2, RATE));
    let clocks = play(&mut tracker, &groove.render(10.0, RATE));
    assert!(clocks.iter().any(|clock| matches!(clock, Clock::Free(_))));
    assert!(clocks.iter().all(|clock| (clock.tempo().unwrap().bpm() - 120.0).abs() < 3.0));
    assert_follows(tracker.clock(), 120.0, 20.0, 10.0);
}

#[test]
fn sound_without_a_pulse_has_no_clock() {
    for audio in [noise(1, 40.0, RATE), sine(100.0, 15.0, RATE), vec![f32::NAN; 200_000]] {
        assert!(
            play(&mut LiveTracker::new(RATE), &audio).iter().all(|&clock| clock == Clock::Unknown)
        );
    }
}

#[test]
fn when_the_music_stops_the_clock_runs_free_and_is_then_given_up() {
    let mut tracker = after(&Groove::shuffle(120.0, 2.0).render(12.0, RATE));
    let clocks = play(&mut tracker, &vec![0.0; 300 * BLOCK]);
    assert!(
        matches!(clocks[100], Clock::Free(tempo) if (tempo.bpm() - 120.0).abs() < 0.2),
        "{:?}",
        clocks[100]
    );
    assert_eq!(tracker.clock(), Clock::Unknown);
}

#[test]
fn half_counts_the_kick_drums_and_holds_until_it_is_doubled() {
    let audio = Groove::shuffle(160.0, 1.0).render(24.0, RATE);
    // Pressed on a kick drum's beat, and on a snare's.
    for pressed in [8.4, 8.8].map(|time_s| (time_s * RATE) as usize) {
        let mut tracker = after(&audio[..pressed]);
        tracker.halve();
        tracker.process(&[&audio[pressed..]]);
        assert_follows(tracker.clock(), 80.0, 32.0, 5.0);
        tracker.double();
        assert_follows(tracker.clock(), 160.0, 64.0, 5.0);
    }
}

#[test]
fn half_and_double_stop_at_the_ends_of_the_range() {
    let mut tracker = after(&Groove::shuffle(100.0, 1.0).render(9.0, RATE));
    (0..5).for_each(|_| tracker.double());
    assert_follows(tracker.clock(), 200.0, 30.0, 5.0);
    (0..5).for_each(|_| tracker.halve());
    assert_eq!(running(tracker.clock()).tempo.bpm().round(), 50.0);
}

#[test]
fn the_clock_runs_through_a_short_gap_and_not_through_a_long_one() {
    let audio = Groove::shuffle(120.0, 2.0).render(12.0, RATE);
    let mut tracker = after(&audio[..200_000]);
    tracker.gap(17_777);
    tracker.process(&[&audio[217_777..]]);
    assert_follows(tracker.clock(), 120.0, 24.0, 10.0);
    tracker.gap(u64::MAX);
    assert_eq!(tracker.clock(), Clock::Unknown);
}

#[test]
fn after_a_reset_it_is_as_new() {
    let audio = Groove::funk(96.0, 1.4).render(8.0, RATE);
    let mut tracker = after(&Groove::shuffle(120.0, 2.0).render(7.3, RATE));
    tracker.halve();
    tracker.reset();
    assert_eq!(play(&mut tracker, &audio), play(&mut LiveTracker::new(RATE), &audio));
}
