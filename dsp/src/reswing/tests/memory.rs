//! What the measured groove outlasts, and what it does not.

use super::*;
use crate::synth;

#[test]
fn a_fill_of_sixteenths_changes_neither_the_grid_nor_the_lag() {
    let (eighths, sixteenths) = ([0.0, 0.5], [0.0, 0.25, 0.5, 0.75]);
    let notes = [hats(0..12, &eighths), hats(12..16, &sixteenths), hats(16..24, &eighths)].concat();
    let input = synth::render(&notes, 12.5, RATE);
    for reach in REACHES {
        let output = play_at(120.0, reach, &input, to(2.0));
        assert_moved(&input, &output, off_beats(1..24, 0.5, 2.0 / 3.0), 1.0);
        assert_moved(&input, &output, off_beats(1..24, 0.0, 0.0), 1.0);
    }
}

/// Sixteenths whose first off-beat comes only after three straight eighths. Heard afresh, those
/// would be taken for the off-beats.
fn sparse() -> Groove {
    let rows = &[(Voice::Kick, "X..."), (Voice::Hat, "..X...X...X..x.x")];
    Groove { rows, ..Groove::funk(120.0, 1.5) }
}

#[track_caller]
fn assert_first_bar_is_right(engine: &mut Reswing, start_s: f64) {
    let input = sparse().render(2.5, RATE);
    let host = |start: usize| (playing(120.0, start_s + start as f64 / RATE), to(2.0));
    let output = play_blocks(engine, vec![input.clone()], |_| 480, host).remove(0);
    assert_moved(&input, &output, moves(&sparse(), 2.0, 1.99).into_iter().skip(1), 1.0);
}

fn after_four_bars() -> Reswing {
    let mut engine = engine(RATE, 1, Reach::Full);
    let host = |start: usize| (playing(120.0, start as f64 / RATE), to(2.0));
    play_blocks(&mut engine, vec![sparse().render(7.99, RATE)], |_| 480, host);
    engine
}

#[test]
fn the_groove_outlasts_a_long_break() {
    let mut engine = after_four_bars();
    engine.run(&mut [&mut vec![0.0; frame(20.0)]], playing(120.0, 8.0), &to(2.0).into());
    assert_first_bar_is_right(&mut engine, 28.0);
}

#[test]
fn the_groove_outlasts_a_stop() {
    let mut engine = after_four_bars();
    engine.run(&mut [&mut vec![0.0; frame(20.0)]], Clock::Unknown, &to(2.0).into());
    assert_first_bar_is_right(&mut engine, 0.0);
}

#[test]
fn the_groove_outlasts_a_seek_at_which_the_host_drops_the_audio() {
    let mut engine = after_four_bars();
    engine.interrupt();
    assert_first_bar_is_right(&mut engine, 64.0);
}

#[test]
fn a_seek_to_another_feel_is_followed_from_its_first_bar() {
    let mut engine = engine(RATE, 1, Reach::Full);
    let host = |start: usize| (playing(120.0, start as f64 / RATE), to(1.5));
    let straight = synth::render(&hats(0..24, &[0.0, 0.5]), 12.0, RATE);
    play_blocks(&mut engine, vec![straight], |_| 480, host);
    engine.interrupt();
    let input = synth::render(&hats(0..6, &[0.0, 0.7]), 3.5, RATE);
    let output = play_blocks(&mut engine, vec![input.clone()], |_| 480, host).remove(0);
    assert_moved(&input, &output, off_beats(0..6, 0.7, 0.6), 1.5);
}
