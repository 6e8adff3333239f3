//! Whole recordings, which are heard to their end before they are changed.

use super::*;
use crate::{
    Timeline,
    meter::{Analysis, Method},
    reswing::{Render, Section, Survey},
    synth,
};

fn timeline() -> Timeline {
    Timeline::steady(playing(120.0, 0.0), 0.0)
}

fn survey(input: &[f32]) -> Vec<Section> {
    let mut survey = Survey::new(RATE, timeline(), Controls::default());
    survey.push(&[input]);
    survey.finish(None)
}

fn render(input: &[f32], settings: Settings) -> Vec<f32> {
    let mut render = Render::of_sections(RATE, 1, timeline(), settings.into(), &survey(input));
    if timeline().is_loop(input.len() as f64 / RATE) {
        render.push(&[input]);
        render.repeat();
    }
    let mut output = Vec::new();
    input.chunks(1000).for_each(|block| output.extend(render.push(&[block])[0]));
    output.extend(render.finish()[0]);
    output
}

#[test]
fn a_loose_drummers_first_off_beat_moves_as_far_as_the_last_from_the_meters_reading() {
    let groove = Groove { jitter_ms: 11.0, lag_ms: 30.0, ..Groove::shuffle(120.0, 1.3) };
    let input = groove.render(41.0, RATE);
    let mut analysis = Analysis::new(RATE, timeline(), Method::Best, GridChoice::Auto);
    analysis.push(&[&input]);
    let read = analysis.finish().overall.unwrap().ratio;
    let [section] = survey(&input)[..] else { panic!("one feel") };
    assert_eq!(section.played, Some(read));
    assert!((section.offset_s - 0.03).abs() < 0.004, "{section:?}");

    let output = render(&input, to(2.0));
    let shift_s = 0.5 * (2.0 / 3.0 - read.share());
    let moves = moves(&groove, 2.0, 40.0).into_iter().filter(|(from, to)| from != to);
    assert_moved(&input, &output, moves.map(|(from, _)| (from, from + shift_s)), 0.1);
    assert!(render(&input, to((100.0 * read.value()).round() / 100.0)) == input);
}

#[test]
fn each_feel_of_a_song_is_taken_from_its_own_swing_from_its_first_bar() {
    let feels = [(0..28, 0.5), (28..48, 0.68), (48..80, 0.55)];
    let notes = feels.clone().map(|(beats, share)| hats(beats, &[0.0, share])).concat();
    let input = synth::render(&notes, 40.5, RATE);
    let starts_s: Vec<_> =
        survey(&input).iter().map(|it| (10.0 * it.start_s).round() / 10.0).collect();
    assert_eq!(starts_s, [0.0, 14.0, 24.0]);
    let moves = feels.into_iter().flat_map(|(beats, share)| off_beats(beats, share, 0.6));
    assert_moved(&input, &render(&input, to(1.5)), moves, 1.0);
}

#[test]
fn fills_breaks_and_added_sixteenths_are_no_change_of_feel() {
    let (swung, straight, sixteenths) = ([0.0, 0.65], [0.0, 0.5], [0.0, 0.25, 0.5, 0.75]);
    let with_fill = [hats(0..24, &swung), hats(24..32, &sixteenths), hats(48..72, &swung)];
    let with_chorus = [hats(0..32, &straight), hats(32..56, &sixteenths), hats(56..72, &straight)];
    for notes in [with_fill, with_chorus] {
        assert_eq!(survey(&synth::render(&notes.concat(), 36.5, RATE)).len(), 1);
    }
}

#[test]
fn a_recording_that_lies_far_off_its_clock_is_found_there() {
    let groove = Groove { lag_ms: 200.0, ..Groove::shuffle(120.0, 2.0) };
    let input = groove.render(13.0, RATE);
    assert!((survey(&input)[0].offset_s - 0.2).abs() < 0.003);
    assert_moved(&input, &render(&input, to(1.0)), moves(&groove, 1.0, 12.0), 1.5);
}

#[test]
fn a_slow_recording_may_lie_further_off_than_the_offset_control_reaches() {
    let groove = Groove { lag_ms: 650.0, ..Groove::shuffle(60.0, 2.0) };
    let (input, timeline) = (groove.render(24.0, RATE), Timeline::steady(playing(60.0, 0.0), 0.0));
    let mut survey = Survey::new(RATE, timeline.clone(), Controls::default());
    survey.push(&[&input]);
    let mut render = Render::of_sections(RATE, 1, timeline, to(1.0).into(), &survey.finish(None));
    let output = render.push(&[&input])[0].to_vec();
    assert_moved(&input, &output, [(10.65, 10.65), (11.3167, 11.15)], 1.5);
}

#[test]
fn the_tail_of_a_loop_wraps_round_its_seam() {
    // Its first beat is a rest, so that only the tail can be heard there.
    let mut notes = hats(1..8, &[0.0, 0.5]);
    notes.push(Note { time_s: 3.75, voice: Voice::Ride, gain: 2.0 });
    let input = synth::render(&notes, 4.0, RATE);
    let output = render(&input, to(3.0));
    let looped = [&output[..], &output[..]].concat();
    let moved = &looped[frame(3.875)..frame(4.08)];
    assert!(level_db(&mix(moved, &input[frame(3.75)..], -1.0)) < level_db(moved) - 12.0);
    assert!(level_db(&output[..frame(0.05)]) > -45.0);
    assert!(output[frame(0.13)..frame(0.49)].iter().all(|&sample| sample == 0.0));

    let longer = synth::render(&notes, 4.4, RATE);
    assert!(render(&longer, to(3.0))[..frame(0.49)].iter().all(|&sample| sample == 0.0));
}
