//! What is played.

use super::*;
use crate::{Ratio, Timeline, synth::render};

const STYLES: [fn(f64, f64) -> Groove; 3] = [Groove::shuffle, Groove::ride, Groove::funk];

#[test]
fn a_fine_sweep_of_ratio_and_of_tempo_has_no_staircase() {
    let ratios =
        (0..60).map(|step| (121.0, Ratio::from_share(0.5 + 0.0003 * f64::from(step)).value()));
    let tempi = (0..60).map(|step| (119.0 + 0.05 * f64::from(step), 1.5));
    for (bpm, ratio) in ratios.chain(tempi) {
        // The steps are 0.15 ms, so any stair would show.
        let groove = Groove { rows: &[(Voice::Hat, "x")], ..Groove::shuffle(bpm, ratio) };
        assert_reads(read(&groove, 4.0), &groove, 0.2);
    }
}

#[test]
fn both_grids_are_right_to_the_millisecond_from_52_to_78_percent() {
    for (style, bpm) in STYLES.into_iter().zip([74.0, 210.0, 128.0]) {
        for ratio in [1.08, 1.17, 1.38, 2.0, 2.9, 3.5] {
            let groove = style(bpm, ratio);
            let audio = groove.render(8.0, RATE);
            for clock in [groove.clock(0.0), Clock::Free(groove.tempo)] {
                assert_reads(listen(&audio, clock).snapshot().readings.window, &groove, 1.0);
            }
        }
    }
}

#[test]
fn a_drummer_30_ms_off_the_click_reads_the_same() {
    for (style, ratio, lag_ms) in STYLES
        .into_iter()
        .flat_map(|style| [(style, 1.1, 30.0), (style, 3.2, 30.0), (style, 1.6, -30.0)])
    {
        let groove = Groove { lag_ms, ..style(130.0, ratio) };
        assert_reads(read(&groove, 8.0), &groove, 1.0);
    }
}

#[test]
fn each_feel_has_its_name() {
    let cases: [(&[f64], Feel, f64); 5] = [
        (&[0.0, 0.5], Feel::Straight, 1.0),
        (&[0.0, 2.0 / 3.0], Feel::Swing, 2.0),
        (&[0.0, 1.0 / 3.0, 2.0 / 3.0], Feel::Triplets, 2.0),
        (&[0.0, 0.45], Feel::Pushed, 0.45 / 0.55),
        (&[0.0, 1.0 / 3.0], Feel::Pushed, 0.5),
    ];
    for (phases, feel, ratio) in cases {
        let audio = render(&pattern(phases, 0.6, 8.0), 8.0, RATE);
        let reading = listen(&audio, Groove::shuffle(100.0, 1.0).clock(0.0))
            .snapshot()
            .readings
            .window
            .unwrap();
        assert_eq!((reading.feel, reading.grid), (feel, Grid::Eighth), "{phases:?}");
        assert!((reading.ratio.value() - ratio).abs() < 0.02, "{reading:?}");
    }
}

#[test]
fn a_loose_drummers_light_swing_is_called_swing() {
    let groove = Groove { jitter_ms: 20.0, ..Groove::funk(80.0, 1.22) };
    let take = listen(&groove.render(60.0, RATE), groove.clock(0.0)).snapshot().readings.take;
    assert_reads(take, &groove, 4.0);
    assert_eq!(take.unwrap().feel, Feel::Swing);
}

#[test]
fn quarter_notes_alone_have_no_ratio() {
    let audio = render(&pattern(&[0.0], 0.5, 10.0), 10.0, RATE);
    let snapshot = listen(&audio, Groove::shuffle(120.0, 1.0).clock(0.0)).snapshot();
    assert_eq!((snapshot.status, snapshot.readings), (Status::NoOffBeats, Readings::default()));
}

#[test]
fn the_first_reading_comes_within_two_bars() {
    for (style, bpm) in
        STYLES.into_iter().flat_map(|style| [(style, 70.0), (style, 125.0), (style, 170.0)])
    {
        let groove = style(bpm, 1.7);
        assert_reads(read(&groove, 8.0 * groove.tempo.quarter_s()), &groove, 1.5);
    }
}

#[test]
fn a_change_shows_on_the_short_scale_within_two_bars_while_the_others_remember() {
    for (before, after) in [(1.0, 2.0), (2.0, 1.7)] {
        let (before, after) = (Groove::shuffle(160.0, before), Groove::shuffle(160.0, after));
        let mut meter = listen(&before.render(18.0, RATE), before.clock(0.0));
        meter.process(&[&after.render(3.0, RATE)], after.clock(18.0));
        let readings = meter.snapshot().readings;
        assert_reads(readings.recent, &after, 1.0);
        assert_reads(readings.window, &before, 1.0);
        assert_reads(readings.take, &before, 1.0);
    }
}

#[test]
fn a_change_of_groove_is_followed_on_the_short_scale_all_the_way_through_the_window() {
    let (straight, hard) = (Groove::shuffle(120.0, 1.0), Groove::shuffle(120.0, 3.0));
    for (before, after) in [(straight, hard), (hard, straight), (Groove::funk(120.0, 1.3), hard)] {
        let mut meter = listen(&before.render(16.0, RATE), before.clock(0.0));
        for start_s in [16.0, 20.0, 24.0, 28.0] {
            meter.process(&[&after.render(4.0, RATE)], after.clock(start_s));
            let readings = meter.snapshot().readings;
            assert_reads(readings.recent, &after, 1.0);
            assert!(before.grid != after.grid || readings.window.unwrap().grid == after.grid);
        }
    }
}

#[test]
fn a_few_swung_sixteenths_over_straight_eighths_are_the_groove() {
    let rows = &[
        (Voice::Hat, "X."),
        (Voice::Kick, "X......."),
        (Voice::Snare, "....X..x....X......x....X......x"),
    ];
    for ratio in [1.1, 1.5, 2.8] {
        let groove = Groove { rows, ..Groove::funk(130.0, ratio) };
        let readings = listen(&groove.render(12.0, RATE), groove.clock(0.0)).snapshot().readings;
        assert_reads(readings.window, &groove, 1.0);
        assert_reads(readings.take, &groove, 1.0);
    }
}

#[test]
fn faint_hard_swung_off_beats_under_the_ride_are_found() {
    let groove = Groove { rows: &[(Voice::Ride, "X.Xo")], ..Groove::ride(172.0, 3.4) };
    let notes =
        groove.notes(16.0).into_iter().map(|note| Note { gain: note.gain.max(0.3), ..note });
    let meter = listen(&render(&notes.collect::<Vec<_>>(), 16.0, RATE), groove.clock(0.0));
    assert_reads(meter.snapshot().readings.take, &groove, 1.5);
}

#[test]
fn a_fill_of_sixteenths_neither_flips_the_grid_nor_wipes_the_reading() {
    let groove = Groove::shuffle(120.0, 1.0);
    let fill = Groove { rows: &[(Voice::Snare, "x")], ..Groove::funk(120.0, 1.0) };
    let mut meter = Meter::new(RATE, Method::Best);
    for bar in 0..24 {
        let played = if bar % 8 == 7 { &fill } else { &groove };
        meter.process(&[&played.render(2.0, RATE)], groove.clock(2.0 * f64::from(bar)));
        assert_reads(meter.snapshot().readings.window, &groove, 1.0);
    }
}

#[test]
fn the_interval_holds_the_truth_95_times_in_100_and_the_spread_is_the_players() {
    let (mut trials, mut held, mut spread) = ([0; 2], [0; 2], 0.0);
    for seed in 0..150 {
        let jitter_ms = [3.0, 6.0, 10.0][seed as usize / 3 % 3];
        let groove = Groove { jitter_ms, seed, ..STYLES[seed as usize % 3](110.0, 1.6) };
        let readings = listen(&groove.render(12.0, RATE), groove.clock(0.0)).snapshot().readings;
        for (scale, reading) in [readings.window, readings.recent].into_iter().enumerate() {
            if let Some((low, high)) = reading.and_then(|reading| reading.interval) {
                trials[scale] += 1;
                held[scale] += usize::from((low..=high).contains(&groove.ratio));
            }
        }
        spread += readings.window.unwrap().spread_ms.unwrap() / jitter_ms / 150.0;
    }
    for (held, trials) in held.into_iter().zip(trials) {
        let coverage = held as f64 / f64::from(trials);
        assert!(trials > 140 && (0.91..=0.99).contains(&coverage), "{held} of {trials}");
    }
    assert!((spread - 1.0).abs() < 0.1, "{spread}");
}

#[test]
fn a_report_has_a_frame_for_each_full_window_and_the_swing_of_each_bar() {
    let grooves = [Groove::shuffle(120.0, 1.3), Groove::shuffle(120.0, 1.9)];
    let timeline = Timeline::steady(grooves[0].clock(0.0), 0.0);
    let mut analysis = Analysis::new(RATE, timeline, Method::Best, GridChoice::Auto);
    for groove in &grooves {
        analysis.push(&[&groove.render(10.0, RATE)]);
    }
    let report = analysis.finish();
    assert!(report.frames.iter().map(|frame| frame.end_s).eq([16.0, 17.0, 18.0, 19.0, 20.0]));
    assert_eq!(report.bars.len(), 10);
    for (index, bar) in report.bars.iter().enumerate() {
        assert!((bar.start_s - 2.0 * index as f64).abs() < 1e-6);
        assert_reads(bar.reading, &grooves[index / 5], 1.0);
    }
}

#[test]
fn the_papers_method_finds_heavy_swing_and_is_silent_on_straight_playing() {
    let paper = |groove: Groove| {
        let mut meter = Meter::new(RATE, Method::Paper);
        meter.set_grid(GridChoice::Fixed(Grid::Eighth));
        meter.process(&[&groove.render(16.0, RATE)], Clock::Free(groove.tempo));
        meter.snapshot().readings.window
    };
    assert_reads(paper(Groove::ride(140.0, 2.2)), &Groove::ride(140.0, 2.2), 4.0);
    assert_eq!(paper(Groove::shuffle(140.0, 1.0)), None);
}
