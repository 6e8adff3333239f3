//! Aim on Groove, and Accent.

use super::*;
use crate::{
    TimeSignature,
    groove::{self, Shape, Step},
    synth,
};

/// Two bars of eighths, in which on-beats move both ways too.
const OFFSETS: [f64; 16] =
    [0.0, 0.1, 0.03, 0.06, -0.02, 0.14, 0.0, 0.08, -0.03, -0.05, 0.02, 0.1, 0.0, 0.16, 0.04, 0.0];

fn aim(accents: [f32; 2]) -> groove::Groove {
    let shape = Shape::new(Grid::Eighth, TimeSignature::COMMON, 2).unwrap();
    groove::Groove::from_fn(shape, |step| Step::new(OFFSETS[step], Some(accents[step % 2])))
}

fn to_groove() -> Controls {
    Controls { aim: Aim::Groove, ..Controls::default() }
}

fn give(
    input: &[f32],
    aim: &groove::Groove,
    host: impl Fn(f64) -> (Clock, Controls),
    block: usize,
) -> Vec<f32> {
    let mut engine = engine(RATE, 1, Reach::Full);
    engine.set_groove(Some(aim));
    play_blocks(&mut engine, vec![input.to_vec()], |_| block, |start| host(start as f64 / RATE))
        .remove(0)
}

fn give_at_120(input: &[f32], aim: &groove::Groove, controls: Controls) -> Vec<f32> {
    give(input, aim, |time_s| (playing(120.0, time_s), controls), 480)
}

/// The time of an eighth at 120 BPM that is so many `quarters` late.
fn eighth_s(step: usize, quarters: f64) -> f64 {
    0.25 * step as f64 + 0.5 * quarters
}

#[test]
fn every_step_goes_to_its_place_by_the_amount_in_both_materials() {
    let input = Groove::shuffle(120.0, 1.0).render(8.5, RATE);
    for (material, amount) in
        [(Material::Drums, 1.0), (Material::Drums, 0.5), (Material::Tonal, 1.0)]
    {
        let mut controls = Controls { material, ..to_groove() };
        controls.settings.amount = amount;
        let output = give_at_120(&input, &aim([1.0; 2]), controls);
        let moves = (1..32).map(|it| (eighth_s(it, 0.0), eighth_s(it, amount * OFFSETS[it % 16])));
        assert_moved(&input, &output, moves, 1.0);
    }
}

#[test]
fn steps_start_from_where_each_is_played_and_not_from_the_mean_swing() {
    const PLAYED: [f64; 8] = [0.0, 0.12, 0.03, 0.07, 0.0, 0.1, -0.03, 0.13];
    let notes: Vec<_> = (0..52).map(|step| hat(eighth_s(step, PLAYED[step % 8]))).collect();
    let input = synth::render(&notes, 13.0, RATE);
    let output = give_at_120(&input, &aim([1.0; 2]), to_groove());
    let moves = (24..50).map(|it| (notes[it].time_s, eighth_s(it, OFFSETS[it % 16])));
    assert_moved(&input, &output, moves, 1.5);
}

#[test]
fn tighten_takes_out_the_scatter_of_on_beats_too() {
    let groove = Groove { jitter_ms: 7.0, ..Groove::shuffle(120.0, 1.0) };
    let mut controls = Controls { aim: Aim::Groove, ..locked(1.0, 1.0) };
    controls.settings.tighten = 1.0;
    let input = groove.render(4.5, RATE);
    let output = give_at_120(&input, &aim([1.0; 2]), controls);
    let hats = groove.notes(4.0).into_iter().filter(|note| note.voice == Voice::Hat).enumerate();
    let moves = hats.skip(1).map(|(step, note)| (note.time_s, eighth_s(step, OFFSETS[step])));
    assert_moved(&input, &output, moves, 1.0);
}

#[test]
fn a_loop_of_the_second_bar_keeps_to_the_second_bar_of_the_groove() {
    let input = synth::render(&hats(0..13, &[0.0, 0.5]), 6.5, RATE);
    let host = |time_s: f64| (playing(120.0, 2.0 + (time_s + 1e-9) % 2.0), to_groove());
    let output = give(&input, &aim([1.0; 2]), host, 480);
    let moves = (1..24).map(|it| (eighth_s(it, 0.0), eighth_s(it, OFFSETS[8 + it % 8])));
    assert_moved(&input, &output, moves, 1.0);
}

#[test]
fn accents_soften_notes_by_the_square_of_their_velocity_at_any_block_size() {
    let input = synth::render(&hats(0..9, &[0.0, 0.5]), 4.5, RATE);
    for (accent, expected_db) in [(1.0, -12.0), (0.5, -6.0)] {
        let controls = Controls { accent, ..to_groove() };
        let output = give_at_120(&input, &aim([0.8, 0.4]), controls);
        let level =
            |audio: &[f32], time_s| level_db(&audio[frame(time_s - 0.001)..frame(time_s + 0.03)]);
        for (step, offset) in OFFSETS.into_iter().enumerate().skip(1) {
            let change_db =
                level(&output, eighth_s(step, offset)) - level(&input, eighth_s(step, 0.0));
            assert!(
                (change_db - expected_db * (step % 2) as f32).abs() < 0.3,
                "{step}: {change_db}"
            );
        }
        let host = |time_s| (playing(120.0, time_s), controls);
        assert!(output == give(&input, &aim([0.8, 0.4]), host, 37));
    }
}

#[test]
fn accents_make_no_click_in_a_bass_and_never_raise_it() {
    let bass = synth::sine(55.0, 4.0, RATE);
    let input = mix(&bass, &synth::render(&hats(0..8, &[0.0, 0.5]), 4.0, RATE), 1.0);
    for material in [Material::Drums, Material::Tonal] {
        let mut controls = Controls { accent: 1.0, material, ..to_groove() };
        controls.settings.amount = 0.0;
        let output = give_at_120(&input, &aim([1.0, 0.1]), controls);
        let is_loud = |index: &usize| input[*index].abs() > 0.1;
        let gains: Vec<_> =
            (0..input.len()).filter(is_loud).map(|it| (it, output[it] / input[it])).collect();
        assert!(
            gains.iter().all(|(_, gain)| (0.06..=1.0).contains(gain))
                && gains.iter().any(|it| it.1 < 0.1)
        );
        let slope = |[a, b]: &[(usize, f32); 2]| (b.1 - a.1).abs() / (b.0 - a.0) as f32;
        let steepest = gains.array_windows().map(slope).fold(0.0, f32::max);
        assert!(steepest < 1.0 / frame(0.003) as f32, "{material:?}: {steepest}");
    }
}

#[test]
fn with_no_groove_or_in_bypass_the_audio_is_untouched_and_accents_let_go() {
    let input =
        mix(&Groove::shuffle(120.0, 1.0).render(3.0, RATE), &synth::sine(80.0, 3.0, RATE), 0.2);
    let controls = Controls { accent: 1.0, ..to_groove() };
    assert!(play_at(120.0, Reach::Full, &input, controls) == input);
    let host = |time_s: f64| {
        let settings = Settings { bypass: time_s > 1.4, ..controls.settings };
        (playing(120.0, time_s), Controls { settings, ..controls })
    };
    let output = give(&input, &aim([1.0, 0.3]), host, 480);
    assert!(
        output[..frame(1.4)] != input[..frame(1.4)] && output[frame(1.6)..] == input[frame(1.6)..]
    );
}
