//! Lock and Offset.

use super::*;
use crate::synth;

#[test]
fn locked_playback_from_any_bar_puts_each_hit_where_the_bounce_has_it() {
    let groove = Groove { jitter_ms: 8.0, lag_ms: 20.0, ..Groove::shuffle(120.0, 1.3) };
    let input = groove.render(8.0, RATE);
    for material in [Material::Drums, Material::Tonal] {
        let controls = Controls { offset_s: 0.02, material, ..locked(1.3, 2.0) };
        let bounce = play_at(120.0, Reach::Full, &input, controls);
        let rest = &input[frame(4.0)..];
        let (played, _) = play(Reach::Full, rest, |time_s| (groove.clock(4.0 + time_s), controls));
        for (from_s, to_s) in moves(&groove, 2.0, 7.5).into_iter().filter(|it| it.0 > 4.01) {
            let found = find_attack(&input, from_s, &bounce, to_s, 0.000_1).unwrap();
            let again = find_attack(&input, from_s, &played, to_s - 4.0, 0.001).unwrap();
            assert_eq!(frame(found), frame(again + 4.0), "{material:?} at {from_s} s");
        }
    }
}

#[test]
fn locked_microphones_move_alike_to_the_sample() {
    let rows = &[(Voice::Kick, "X.xX..xx"), (Voice::Snare, "....X...")];
    let groove = Groove { rows, jitter_ms: 3.0, lag_ms: 10.0, ..Groove::funk(100.0, 1.0) };
    let drums = groove.render(5.0, RATE);
    let hats = Groove { seed: 2, rows: &[(Voice::Hat, "x.")], ..groove }.render(5.0, RATE);
    let distance = frame(0.003);
    let overhead = [&vec![0.0; distance], &mix(&drums, &hats, 0.2)[distance..]].concat();
    let far = [&vec![0.0; distance], &drums[..drums.len() - distance]].concat();
    let controls = Controls { offset_s: 0.01, ..locked(1.0, 2.0) };
    let shifts = |input: &[f32], late_s: f64| -> Vec<i64> {
        let output = play_at(100.0, Reach::Full, input, controls);
        let shift = |note: &Note| {
            let time_s = note.time_s + late_s;
            let found = find_attack(input, time_s, &output, time_s + 0.05, 0.051).unwrap();
            frame(found) as i64 - frame(time_s) as i64
        };
        groove.notes(4.5).iter().map(shift).collect()
    };
    let close = shifts(&drums, 0.0);
    assert!([0, 2400, 4800].iter().all(|shift| close.contains(shift)), "{close:?}");
    assert_eq!(shifts(&overhead, 0.0), close);
    assert_eq!(shifts(&far, 0.003), close);
}

#[test]
fn a_locked_triplet_stays_by_its_place_alone() {
    let notes = [hats(0..2, &[0.0, 0.5]), hats(2..4, &[0.0, 1.0 / 3.0, 2.0 / 3.0])].concat();
    let input = synth::render(&notes, 2.5, RATE);
    let output = play_at(120.0, Reach::Full, &input, locked(1.0, 1.5));
    let thirds = [1.0 / 3.0, 2.0 / 3.0].into_iter().flat_map(|third| off_beats(2..4, third, third));
    assert_moved(&input, &output, off_beats(0..2, 0.5, 0.6).chain(thirds), 0.1);
}

#[test]
fn the_offset_takes_up_any_lateness_whether_measured_or_locked() {
    for (groove, late_s) in [
        (Groove::shuffle(120.0, 1.3), 0.2),
        (Groove::funk(100.0, 1.2), 0.13),
        (Groove::shuffle(120.0, 1.3), -0.31),
    ] {
        let input = groove.render(5.0, RATE);
        let mut lock = locked(groove.ratio.value(), 2.0);
        lock.settings.grid = GridChoice::Fixed(groove.grid);
        for controls in [to(2.0).into(), lock] {
            let controls = Controls { offset_s: late_s, ..controls };
            let (output, _) =
                play(Reach::Full, &input, |time_s| (groove.clock(time_s + late_s), controls));
            assert_moved(&input, &output, moves(&groove, 2.0, 4.5), 1.5);
        }
    }
}

#[test]
fn an_offset_that_is_set_while_playing_holds_at_once() {
    let groove = Groove::shuffle(120.0, 1.3);
    let input = groove.render(9.0, RATE);
    let (output, _) = play(Reach::Full, &input, |time_s| {
        let offset_s = if time_s < 6.0 { 0.0 } else { 0.2 };
        (groove.clock(time_s + 0.2), Controls { offset_s, ..to(2.0).into() })
    });
    assert_moved(
        &input,
        &output,
        moves(&groove, 2.0, 8.5).into_iter().filter(|it| it.0 > 6.1),
        1.5,
    );
}
