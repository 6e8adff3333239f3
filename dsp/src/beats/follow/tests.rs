use super::*;
use crate::synth::Groove;

const RATE: usize = 16_000;
/// How much is cut off the front, so that the file does not begin on a beat.
const CUT_S: f64 = 0.2;

fn blocks(audio: &[f32]) -> impl Iterator<Item = &[f32]> {
    audio[(CUT_S * RATE as f64) as usize..].chunks(4096)
}

fn follow(audio: &[f32]) -> Vec<Beat> {
    let mut follower = TempoFollower::new(RATE as f64, Tempo::nearest(0.5), GridChoice::Auto);
    blocks(audio).for_each(|block| follower.push(&[block]));
    follower.finish()
}

fn click_s(audio: &[f32]) -> Option<f64> {
    let length_s = audio.len() as f64 / RATE as f64 - CUT_S;
    let mut finder =
        ClickFinder::new(RATE as f64, Tempo::nearest(0.5), GridChoice::Auto, length_s)?;
    blocks(audio).try_for_each(|block| finder.push(&[block])).continue_value()?;
    finder.finish()
}

/// The start of the pair of `groove` that is nearest to `time_s`.
fn nearest_pair_s(groove: &Groove, time_s: f64) -> f64 {
    let pair_s = groove.grid.pair_s(groove.tempo);
    ((time_s + CUT_S) / pair_s).round() * pair_s - CUT_S
}

#[test]
fn beats_are_followed_across_windows_and_a_rest_at_a_tempo_that_is_a_little_off() {
    for groove in [Groove::ride(121.0, 2.2), Groove::shuffle(121.0, 1.0), Groove::funk(121.0, 1.4)]
    {
        let mut audio = groove.render(45.0, RATE as f64);
        audio[20 * RATE..24 * RATE].fill(0.0);
        let beats = follow(&audio);
        assert!(beats.len() >= 87, "{}", beats.len());
        let first_s = nearest_pair_s(&groove, beats[0].time_s);
        for (index, beat) in beats.iter().enumerate() {
            let error_s = beat.time_s - first_s - index as f64 * groove.tempo.quarter_s();
            assert!(error_s.abs() < 0.015, "{}: beat {index} is {error_s} off", groove.ratio);
        }
    }
}

#[test]
fn only_a_recording_that_keeps_to_one_click_gets_a_steady_grid() {
    for groove in [Groove::shuffle(120.0, 1.8), Groove::funk(120.0, 1.3)] {
        let mut audio = Groove { jitter_ms: 5.0, ..groove }.render(130.0, RATE as f64);
        let beat_s = click_s(&audio).unwrap();
        assert!((beat_s - nearest_pair_s(&groove, beat_s)).abs() < 0.015);

        audio.drain(115 * RATE..115 * RATE + RATE / 10);
        assert_eq!(click_s(&audio), None, "an edit near the end");
    }
    assert_eq!(click_s(&Groove::shuffle(120.1, 1.8).render(130.0, RATE as f64)), None, "drift");
}
