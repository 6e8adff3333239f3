//! Which hits move, and how far.

use super::*;
use crate::{TimeSignature, reswing::State, synth};

fn on(grid: Grid, ratio: f64) -> Settings {
    Settings { grid: GridChoice::Fixed(grid), ..to(ratio) }
}

#[test]
fn any_groove_goes_to_any_target_from_the_first_bar() {
    for (groove, target) in [
        (Groove::shuffle(120.0, 1.0), 2.0),
        (Groove::shuffle(70.0, 3.0), 1.0),
        (Groove::shuffle(240.0, 1.3), 3.5),
        (Groove::ride(140.0, 2.3), 1.2),
        (Groove::funk(96.0, 58.0 / 42.0), 62.0 / 38.0),
        (Groove::funk(110.0, 1.8), 1.0),
    ] {
        let input = groove.render(5.0, RATE);
        let (output, report) =
            play(Reach::Full, &input, |time_s| (groove.clock(time_s), to(target)));
        assert_moved(&input, &output, moves(&groove, target, 4.5), 1.5);
        assert_eq!((report.state, report.grid), (State::Active, Some(groove.grid)));
        assert!((report.input.unwrap().percent() - groove.ratio.percent()).abs() < 0.5);
        assert!((report.output.unwrap().value() - target).abs() < 1e-6 && !report.out_of_reach);
    }
}

#[test]
fn on_beats_stay_to_the_sample() {
    for (reach, from, target) in
        [(Reach::Full, 1.0, 2.5), (Reach::Full, 2.5, 1.0), (Reach::Live, 1.0, 2.5)]
    {
        let groove = Groove { jitter_ms: 2.0, ..Groove::shuffle(120.0, from) };
        let input = groove.render(4.0, RATE);
        let output = play_at(120.0, reach, &input, to(target));
        for (time_s, _) in moves(&groove, target, 3.5).into_iter().filter(|(from, to)| from == to) {
            let hit = frame(time_s)..frame(time_s + 0.15);
            assert!(input[hit.clone()] == output[hit], "{reach:?} at {time_s} s");
        }
    }
}

#[test]
fn playing_behind_or_ahead_of_the_click_is_not_swing() {
    for lag_ms in [30.0, -25.0] {
        for groove in [Groove::shuffle(120.0, 1.0), Groove::funk(100.0, 1.2)] {
            let groove = Groove { lag_ms: 30.0, ..groove };
            let input = groove.render(5.0, RATE);
            let clock = |time_s: f64| groove.clock(time_s + (lag_ms - 30.0) / 1000.0);
            let (output, _) = play(Reach::Full, &input, |time_s| (clock(time_s), to(2.0)));
            assert_moved(&input, &output, moves(&groove, 2.0, 4.5), 1.5);
        }
    }
}

#[test]
fn amount_keeps_the_deviations_and_tighten_removes_them() {
    let late_s = |beat: i32| [0.0, 0.008, -0.008, 0.004, -0.004][beat as usize % 5];
    let off_beat_s = |beat: i32, share: f64| 0.5 * (f64::from(beat) + share);
    let mut notes = hats(0..20, &[0.0]);
    notes.extend((0..20).map(|beat| hat(off_beat_s(beat, 0.5) + late_s(beat))));
    let input = synth::render(&notes, 10.0, RATE);
    for (amount, tighten) in [(0.5, 0.0), (1.0, 1.0), (0.0, 0.5)] {
        let output = play_at(120.0, Reach::Full, &input, Settings { amount, tighten, ..to(3.0) });
        let moves = (10..19).map(|beat| {
            let wanted_s = off_beat_s(beat, 0.5 + 0.25 * amount) + (1.0 - tighten) * late_s(beat);
            (off_beat_s(beat, 0.5) + late_s(beat), wanted_s)
        });
        assert_moved(&input, &output, moves, 1.5);
    }
}

#[test]
fn a_given_source_ratio_is_used_in_place_of_the_measured_one() {
    let input = Groove::shuffle(120.0, 1.1).render(2.0, RATE);
    let output =
        play_at(120.0, Reach::Full, &input, Settings { from: Some(Ratio::STRAIGHT), ..to(1.5) });
    let off_beat_s = 1.0 + 0.5 * 1.1 / 2.1;
    assert_moved(&input, &output, [(off_beat_s, off_beat_s + 0.05)], 0.1);
}

#[test]
fn notes_between_grid_positions_move_in_proportion() {
    let mut notes = hats(0..4, &[0.0, 0.5]);
    let roll = [0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875];
    notes.extend(hats(4..5, &roll).into_iter().chain(hats(5..7, &[0.0, 0.5])));
    let input = synth::render(&notes, 4.0, RATE);
    let output = play_at(120.0, Reach::Full, &input, on(Grid::Eighth, 1.5));
    let warped = |share: f64| if share < 0.5 { 1.2 * share } else { 0.2 + 0.8 * share };
    assert_moved(
        &input,
        &output,
        roll.map(|share| (2.0 + 0.5 * share, 2.0 + 0.5 * warped(share))),
        1.0,
    );
}

#[test]
fn a_flam_moves_as_one() {
    let mut notes = hats(0..6, &[0.0, 0.5]);
    notes.push(Note { time_s: 2.275, voice: Voice::Snare, gain: 1.0 });
    let input = synth::render(&notes, 3.5, RATE);
    for reach in REACHES {
        let output = play_at(120.0, reach, &input, to(1.5));
        assert_moved(&input, &output, [(2.25, 2.3), (2.275, 2.325)], 1.0);
    }
}

#[test]
fn triplet_fills_survive() {
    let thirds = [0.0, 1.0 / 3.0, 2.0 / 3.0];
    let sixths = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|sixth| sixth / 6.0);
    let cases: [(Reach, &[f64], &[f64], f64); 6] = [
        (Reach::Full, &[0.0, 0.5], &thirds, 3.0),
        (Reach::Live, &[0.0, 0.5], &thirds, 3.0),
        (Reach::Full, &[0.0, 2.0 / 3.0], &thirds, 1.0),
        (Reach::Full, &[0.0, 0.5], &sixths, 2.0),
        (Reach::Full, &[0.0, 0.25, 0.5, 0.75], &thirds, 2.0),
        (Reach::Full, &[0.0, 0.25, 0.5, 0.75], &sixths, 2.0),
    ];
    for (reach, groove, fill, target) in cases {
        let notes = [hats(0..8, groove), hats(8..12, fill), hats(12..14, groove)].concat();
        let input = synth::render(&notes, 7.5, RATE);
        let grid = if groove.len() == 2 { Grid::Eighth } else { Grid::Sixteenth };
        let output = play_at(120.0, reach, &input, on(grid, target));
        assert_moved(
            &input,
            &output,
            hats(8..12, fill).iter().map(|hat| (hat.time_s, hat.time_s)),
            0.1,
        );
        let wanted_s = 6.0 + 0.5 * grid.pair_quarters() * to(target).target.share();
        assert_moved(&input, &output, [(6.0 + 0.5 * groove[1], wanted_s)], 1.5);
    }
}

#[test]
fn a_shuffle_with_ghost_notes_is_no_triplet_fill() {
    let ghosts = hats(0..8, &[1.0 / 3.0]).into_iter().map(|note| Note { gain: 0.2, ..note });
    let notes: Vec<_> = hats(0..8, &[0.0, 2.0 / 3.0]).into_iter().chain(ghosts).collect();
    let input = synth::render(&notes, 4.5, RATE);
    let output = play_at(120.0, Reach::Full, &input, on(Grid::Eighth, 1.0));
    assert_moved(&input, &output, [(3.0 + 1.0 / 6.0, 3.125), (3.0 + 1.0 / 3.0, 3.25)], 1.5);
}

#[test]
fn pairs_count_from_the_bar_line() {
    for (beats, note) in [(3, 4), (6, 8), (7, 8)] {
        let eighths = beats * 8 / note;
        let notes: Vec<_> = (0..3 * eighths).map(|eighth| hat(0.25 * f64::from(eighth))).collect();
        let input = synth::render(&notes, 0.75 * f64::from(eighths) + 0.5, RATE);
        let signature = TimeSignature::new(beats, note).unwrap();
        let (output, _) = play(Reach::Full, &input, |time_s| {
            let position = Position { signature, ..playing(120.0, time_s).position().unwrap() };
            (Clock::Running(position), to(1.5))
        });
        let moves = (0..).zip(&notes).map(|(eighth, note)| {
            (note.time_s, note.time_s + 0.05 * f64::from(eighth % eighths % 2))
        });
        assert_moved(&input, &output, moves, 1.0);
    }
}

#[test]
fn a_change_in_the_playing_is_followed_within_two_bars() {
    for share in [0.54, 2.0 / 3.0] {
        let notes = [hats(0..24, &[0.0, 0.5]), hats(24..36, &[0.0, share])].concat();
        let input = synth::render(&notes, 18.5, RATE);
        let output = play_at(120.0, Reach::Full, &input, to(1.5));
        let moves = (32..36).map(f64::from).map(|beat| (0.5 * (beat + share), 0.5 * (beat + 0.6)));
        assert_moved(&input, &output, moves, 1.5);
    }
}

#[test]
fn an_off_beat_under_a_loud_wash_moves_too() {
    let quiet = hats(4..8, &[0.5]).into_iter().map(|note| Note { gain: 0.35, ..note });
    let notes: Vec<_> =
        hats(0..8, &[0.0]).into_iter().chain(hats(0..4, &[0.5])).chain(quiet).collect();
    let input = mix(&synth::render(&notes, 4.5, RATE), &synth::noise(1, 4.5, RATE), 0.08);
    let output = play_at(120.0, Reach::Full, &input, to(2.0));
    let moves = (4..8).map(f64::from).map(|beat| (0.5 * beat + 0.25, 0.5 * beat + 1.0 / 3.0));
    assert_moved(&input, &output, moves, 2.0);
}

#[test]
fn live_moves_notes_later_and_says_when_it_cannot() {
    let groove = Groove::shuffle(120.0, 1.5);
    let input = groove.render(4.0, RATE);
    let (later, report) = play(Reach::Live, &input, |time_s| (groove.clock(time_s), to(2.5)));
    assert_moved(&input, &later, moves(&groove, 2.5, 3.5), 1.5);
    assert!(!report.out_of_reach);

    let (earlier, report) = play(Reach::Live, &input, |time_s| (groove.clock(time_s), to(1.0)));
    assert!(earlier == input && report.out_of_reach);
    assert!((report.output.unwrap().value() - 1.5).abs() < 0.02);
}

#[test]
fn a_move_past_the_latency_goes_as_far_as_it_can() {
    let groove = Groove::shuffle(40.0, 3.0);
    let input = groove.render(5.0, RATE);
    let (output, report) = play(Reach::Full, &input, |time_s| (groove.clock(time_s), to(1.0)));
    assert_moved(&input, &output, [(2.625, 2.365), (3.0, 3.0)], 0.1);
    assert!(report.out_of_reach && (1.1..2.0).contains(&report.output.unwrap().value()));
}

#[test]
fn a_fast_note_that_the_accent_before_it_hides_moves_with_its_run() {
    let groove = Groove { rows: &[(Voice::Hat, "x")], ..Groove::funk(100.0, 1.0) };
    let mut notes = groove.notes(3.0);
    notes.push(Note { time_s: 1.8, voice: Voice::Snare, gain: 2.0 });
    notes.extend([1.875, 2.025].map(|time_s| Note { gain: 0.4, ..hat(time_s) }));
    let input = synth::render(&notes, 3.0, RATE);
    let output = play_at(100.0, Reach::Full, &input, on(Grid::Sixteenth, 2.0));
    assert_moved(&input, &output, [(1.875, 1.9), (1.95, 2.0), (2.025, 2.05)], 1.0);
}

#[test]
fn asking_for_the_swing_that_is_played_moves_nothing() {
    let groove = Groove::shuffle(90.0, 1.632);
    let input = groove.render(6.0, RATE);
    let (_, report) = play(Reach::Full, &input, |time_s| (groove.clock(time_s), to(2.0)));
    let read = (100.0 * report.input.unwrap().value()).round() / 100.0;
    assert!(play_at(90.0, Reach::Full, &input, to(read))[frame(2.0)..] == input[frame(2.0)..]);
    assert!(play_at(90.0, Reach::Full, &input, locked(1.632, 1.63)) == input);
}
