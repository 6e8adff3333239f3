//! Who plays it.

use super::*;
use crate::{Timeline, synth::render};

/// Hi-hats at 2:1, a kick at 1.7:1 that is 4 ms ahead of them, and a backbeat 12 ms behind. All of
/// it is 20 ms behind the click.
fn parts() -> [Groove; 3] {
    let part = |ratio, lag_ms, rows| Groove { rows, lag_ms, ..Groove::shuffle(100.0, ratio) };
    [
        part(2.0, 20.0, &[(Voice::Hat, "Xx")]),
        part(1.7, 16.0, &[(Voice::Kick, "X..XX..X")]),
        part(2.0, 32.0, &[(Voice::Snare, "..X.")]),
    ]
}

fn audio(seconds: f64) -> Vec<f32> {
    render(&parts().map(|part| part.notes(seconds)).concat(), seconds, RATE)
}

fn drums(clock: Clock, method: Method) -> Vec<DrumReading> {
    let mut analysis = Analysis::new(RATE, Timeline::steady(clock, 0.0), method, GridChoice::Auto);
    analysis.push(&[&audio(24.0)]);
    analysis.conclude().drums
}

#[test]
fn each_drum_has_its_own_swing_and_its_own_place_against_the_clock() {
    let [hat, kick, snare] = parts();
    let drums = drums(hat.clock(0.0), Method::Best);
    for (drum, part, hits) in
        [(Drum::Cymbal, hat, 80), (Drum::Kick, kick, 40), (Drum::Snare, snare, 20)]
    {
        let played = drums[drum as usize];
        assert!(played.hits.abs_diff(hits) <= hits / 10, "{played:?}");
        assert!((played.lag_ms.unwrap() - part.lag_ms).abs() < 1.5, "{played:?}");
    }
    assert_reads(drums[Drum::Cymbal as usize].reading, &hat, 1.5);
    assert_reads(drums[Drum::Kick as usize].reading, &kick, 1.5);
    assert_eq!(drums[Drum::Snare as usize].reading, None);
    assert_eq!(drums[Drum::Tom as usize], DrumReading::unplaced(Drum::Tom, 0));
}

#[test]
fn with_a_tempo_alone_the_drums_are_placed_against_each_other() {
    let drums = drums(Clock::Free(parts()[0].tempo), Method::Best);
    let lag_ms = |drum: Drum| drums[drum as usize].lag_ms.unwrap();
    assert!((lag_ms(Drum::Snare) - lag_ms(Drum::Cymbal) - 12.0).abs() < 2.5, "{drums:?}");
    assert!(lag_ms(Drum::Cymbal).abs() < 8.0, "{drums:?}");
}

#[test]
fn with_no_tempo_or_the_papers_method_the_hits_are_only_counted() {
    for (clock, method) in [(Clock::Unknown, Method::Best), (parts()[0].clock(0.0), Method::Paper)]
    {
        assert_eq!(drums(clock, method)[0], DrumReading::unplaced(Drum::Kick, 40));
    }
}

#[test]
fn the_readings_follow_the_chosen_drum_on_every_time_scale() {
    let [hat, kick, _] = parts();
    for (drum, part) in [(Drum::Cymbal, hat), (Drum::Kick, kick)] {
        let mut meter = Meter::new(RATE, Method::Best);
        meter.follow(Some(drum));
        meter.process(&[&audio(12.0)], hat.clock(0.0));
        let Readings { recent, window, take } = meter.snapshot().readings;
        [recent, window, take].into_iter().for_each(|reading| assert_reads(reading, &part, 1.5));
    }
}

#[test]
fn a_drum_with_no_off_beats_has_no_reading_and_the_kits_comes_back() {
    let mut meter = listen(&audio(12.0), parts()[0].clock(0.0));
    let whole = meter.status();
    meter.follow(Some(Drum::Snare));
    assert_eq!(meter.status(), (Status::NoOffBeats, Readings::default()));
    assert_eq!(meter.kit().reading, whole.1.window);
    meter.follow(None);
    assert_eq!((meter.status().0, meter.status().1.window), (Status::Live, whole.1.window));
}

#[test]
fn the_windows_drums_are_placed_as_the_takes_are() {
    let kit = listen(&audio(12.0), parts()[0].clock(0.0)).kit();
    assert!(
        (kit.drums[Drum::Snare as usize].lag_ms.unwrap() - 32.0).abs() < 1.5,
        "{:?}",
        kit.drums
    );
    let mut snares = kit.hits.iter().filter(|hit| hit.drum == Some(Drum::Snare)).peekable();
    assert!(snares.peek().is_some() && snares.all(|hit| (0.005..0.03).contains(&hit.phase)));
}
