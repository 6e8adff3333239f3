//! The re-swing hears what the meter hears.

use super::*;
use crate::meter::{Meter, Method};

/// Plays 14 s to both, and checks that they find one grid and one swing.
#[track_caller]
fn assert_agree(groove: Groove) {
    let mut input = groove.render(13.5, RATE);
    input.resize(frame(14.0), 0.0);
    let mut meter = Meter::new(RATE, Method::Best);
    meter.process(&[&input], groove.clock(0.0));
    let reading = meter.status().1.window.unwrap();
    for reach in REACHES {
        let (_, report) = play(reach, &input, |time_s| (groove.clock(time_s), to(2.0)));
        let delay_ms = |ratio: Ratio| ratio.delay_ms(groove.tempo, reading.grid);
        let apart_ms = delay_ms(report.input.unwrap()) - delay_ms(reading.ratio);
        assert!(
            report.grid == Some(reading.grid) && apart_ms.abs() < 0.1,
            "{report:?}, {reading:?}"
        );
    }
}

#[test]
fn they_agree_on_a_loose_shuffle_behind_the_click() {
    assert_agree(Groove { jitter_ms: 12.0, lag_ms: 25.0, ..Groove::shuffle(104.0, 1.7) });
}

#[test]
fn they_agree_on_a_loose_ride() {
    assert_agree(Groove { jitter_ms: 9.0, ..Groove::ride(150.0, 2.4) });
}

#[test]
fn they_agree_on_loose_sixteenths() {
    assert_agree(Groove { jitter_ms: 8.0, ..Groove::funk(92.0, 1.25) });
}

#[test]
fn they_agree_on_a_few_swung_sixteenths_over_straight_eighths() {
    let rows = &[(Voice::Hat, "X."), (Voice::Kick, "X..."), (Voice::Snare, "....X..x....X...")];
    assert_agree(Groove { rows, ..Groove::funk(126.0, 1.9) });
}

#[test]
fn tight_playing_is_not_drawn_toward_a_written_swing() {
    for written in [0.5, 0.6, 2.0 / 3.0, 0.75] {
        // A millisecond and a half late, in a single bar.
        let ratio = Ratio::from_share(written + 0.003);
        let groove = Groove { rows: &[(Voice::Hat, "x")], ..Groove::shuffle(120.0, ratio.value()) };
        let input = groove.render(1.95, RATE);
        let (_, report) = play(Reach::Full, &input, |time_s| (groove.clock(time_s), to(2.0)));
        assert!((report.input.unwrap().share() - ratio.share()).abs() < 0.000_6, "{report:?}");
    }
}
