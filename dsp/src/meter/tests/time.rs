//! What the transport does.

use super::*;
use crate::{Beat, Position, Tempo, TimeSignature, Timeline, synth::render};

#[test]
fn tempo_steps_and_ramps_keep_the_reading() {
    let ramp: fn(f64) -> f64 = |beat| 90.0 + 1.5 * beat;
    let step: fn(f64) -> f64 = |beat| if beat < 20.0 { 90.0 } else { 150.0 };
    for bpm in [ramp, step] {
        let (mut time_s, mut beats, mut notes) = (0.0, Vec::new(), Vec::new());
        for beat in 0..48 {
            let quarter_s = 60.0 / bpm(f64::from(beat));
            beats.push(Beat { time_s, number: None });
            let played = pattern(&[0.0, 0.625], quarter_s, quarter_s);
            notes.extend(played.iter().map(|note| Note { time_s: time_s + note.time_s, ..*note }));
            time_s += quarter_s;
        }
        let mut analysis =
            Analysis::new(RATE, Timeline::through(&beats), Method::Best, GridChoice::Auto);
        analysis.push(&[&render(&notes, time_s, RATE)]);
        for Frame { readings, .. } in analysis.finish().frames {
            for reading in [readings.recent, readings.window, readings.take] {
                assert!((reading.unwrap().ratio.share() - 0.625).abs() < 0.002, "{reading:?}");
            }
        }
    }
}

#[test]
fn loops_seeks_and_pre_roll_keep_the_reading() {
    let groove = Groove::funk(100.0, 1.5);
    let (bar_s, audio) = (2.4, groove.render(4.8, RATE));
    let looped = [0.0; 6];
    let seeks = [-4.8, 0.37, 241.13, 1.9, -0.55, 77.7];
    for starts_s in [looped, seeks] {
        let mut meter = Meter::new(RATE, Method::Best);
        for start_s in starts_s {
            let first = (f64::rem_euclid(start_s, bar_s) * RATE).round() as usize;
            meter.process(&[&audio[first..][..(bar_s * RATE) as usize]], groove.clock(start_s));
        }
        assert_reads(meter.snapshot().readings.window, &groove, 1.0);
    }
}

#[test]
fn pairs_count_from_the_bar_line_in_3_4_6_8_and_7_8() {
    let (eighths, sixteenths) = (Groove::shuffle(120.0, 1.5), Groove::funk(120.0, 1.5));
    for (beats, note, groove) in [(3, 4, eighths), (6, 8, sixteenths), (7, 8, eighths)] {
        let signature = TimeSignature::new(beats, note).unwrap();
        let bar = groove.render(signature.bar_quarters() / 2.0, RATE);
        let clock = Clock::Running(Position { signature, ..Position::new(groove.tempo, 0.0) });
        assert_reads(listen(&bar.repeat(8), clock).snapshot().readings.window, &groove, 1.0);
    }
}

#[test]
fn with_the_transport_stopped_the_player_may_be_off_the_tempo_and_off_the_beat() {
    let groove = Groove { lag_ms: 190.0, ..Groove::ride(126.0, 2.3) };
    let readings = listen(&groove.render(20.0, RATE), Clock::Free(Tempo::new(120.0).unwrap()))
        .snapshot()
        .readings;
    for reading in [readings.recent, readings.window, readings.take] {
        assert_reads(reading, &groove, 1.0);
    }
}

#[test]
fn audio_that_was_not_played_to_the_hosts_grid_reads_the_same_wherever_it_starts() {
    for step in 0..12 {
        let groove = Groove { lag_ms: 40.0 * f64::from(step), ..Groove::ride(125.0, 2.2) };
        assert_reads(read(&groove, 8.0), &groove, 1.0);
    }
}

#[test]
fn without_a_grid_the_accents_tell_short_long_from_long_short() {
    for ratio in [0.8, 0.6] {
        let groove = Groove::shuffle(110.0, ratio);
        let meter = listen(&groove.render(10.0, RATE), Clock::Free(groove.tempo));
        assert_reads(meter.snapshot().readings.window, &groove, 1.0);
    }
}

#[test]
fn a_stop_holds_the_reading_at_once_and_playing_on_revives_it() {
    let groove = Groove::shuffle(120.0, 1.7);
    let (audio, stopped) = (groove.render(10.0, RATE), Clock::Free(groove.tempo));
    let mut meter = listen(&audio, groove.clock(0.0));
    let live = meter.snapshot();
    assert_eq!(live.status, Status::Live);
    for seconds in [0.1, 29.9] {
        meter.process(&[&vec![0.0; (seconds * RATE) as usize]], stopped);
        assert_eq!(meter.status(), (Status::Held, live.readings));
    }
    meter.process(&[&audio], stopped);
    assert_eq!(meter.status().0, Status::Live);
    assert_reads(meter.status().1.take, &groove, 1.0);
}

#[test]
fn a_long_rest_holds_the_reading() {
    let groove = Groove::shuffle(120.0, 1.7);
    let mut meter = listen(&groove.render(8.0, RATE), groove.clock(0.0));
    meter.process(&[&vec![0.0; 40 * RATE as usize]], groove.clock(8.0));
    let (status, readings) = meter.status();
    assert_eq!(status, Status::Held);
    assert_reads(readings.recent, &groove, 1.0);
    assert_reads(readings.window, &groove, 1.0);
}

#[test]
fn the_lag_behind_the_clock_is_found_at_any_size_with_or_without_an_offset() {
    for (lag_ms, offset_s) in [(-40.0, 0.0), (20.0, 0.0), (130.0, 0.0), (300.0, 0.0), (300.0, 0.29)]
    {
        let groove = Groove { jitter_ms: 3.0, ..Groove::shuffle(110.0, 1.7) };
        let mut meter = Meter::new(22_050.0, Method::Best);
        meter.set_offset(offset_s);
        meter.process(&[&groove.render(10.0, 22_050.0)], groove.clock(lag_ms / 1e3));
        let kit = meter.kit();
        assert!((kit.lag_ms.unwrap() - lag_ms).abs() < 3.0, "{lag_ms}: {:?}", kit.lag_ms);
        assert!((kit.reading.unwrap().ratio.value() - 1.7).abs() < 0.05);
    }
}
