//! The detector, on synthesized drums that it was not trained on.

use super::*;
use crate::synth::{self, Groove, Note, Voice};

const RATE: f64 = 48_000.0;

fn hits_of(channels: &[&[f32]], sample_rate: f64) -> Vec<Hit> {
    let (mut detector, mut hits) = (Detector::new(sample_rate), Vec::new());
    detector.process(channels, |hit| hits.push(hit));
    detector.finish(|hit| hits.push(hit));
    hits
}

fn drum_of(voice: Voice) -> Drum {
    match voice {
        Voice::Kick => Drum::Kick,
        Voice::Snare => Drum::Snare,
        Voice::Hat | Voice::Ride => Drum::Cymbal,
    }
}

/// Each drum in turn, between samples and frames, and then kick and hi-hat together.
fn notes() -> Vec<Note> {
    let voices = [Voice::Kick, Voice::Hat, Voice::Snare, Voice::Hat, Voice::Kick];
    let note = |(index, voice)| Note { time_s: 0.2613 * f64::from(index), voice, gain: 1.0 };
    let mut notes: Vec<_> = (0..).zip(voices).map(note).collect();
    notes.push(note((4, Voice::Hat)));
    notes
}

#[track_caller]
fn assert_hears_the_notes(sample_rate: f64, gain: f32) {
    let audio: Vec<_> =
        synth::render(&notes(), 1.5, sample_rate).iter().map(|x| gain * x).collect();
    let hits = hits_of(&[&audio], sample_rate);
    for note in notes() {
        let is_it = |hit: &Hit| {
            hit.drum == Some(drum_of(note.voice)) && (hit.time_s - note.time_s).abs() < 0.000_7
        };
        assert!(hits.iter().any(is_it), "{note:?} is not among {hits:#?}");
    }
    // A hi-hat under a snare cannot be ruled out.
    let is_snare = |hit: &&Hit| (hit.time_s - notes()[2].time_s).abs() < 0.005;
    let others = hits.iter().filter(|hit| hit.drum.is_some() && !is_snare(hit));
    assert_eq!(others.count(), notes().len() - 1, "{hits:#?}");
}

#[test]
fn each_drum_is_named_and_timed_within_a_millisecond_from_the_first_sample() {
    assert_hears_the_notes(RATE, 1.0);
}

#[test]
fn so_it_is_at_22_khz() {
    assert_hears_the_notes(22_050.0, 1.0);
}

#[test]
fn so_it_is_at_192_khz() {
    assert_hears_the_notes(192_000.0, 1.0);
}

#[test]
fn so_it_is_40_db_down() {
    assert_hears_the_notes(44_100.0, 0.01);
}

#[test]
fn a_lone_hit_has_about_the_level_of_its_peak() {
    let level_db = |notes: &[Note], drum| {
        let hits = hits_of(&[&synth::render(notes, 0.5, RATE)], RATE);
        hits.iter().find(|hit| hit.drum == Some(drum)).unwrap().level_db
    };
    let [kick, hat] = [Voice::Kick, Voice::Hat].map(|voice| Note { time_s: 0.1, voice, gain: 1.0 });
    for (note, drum) in [(kick, Drum::Kick), (hat, Drum::Cymbal)] {
        let peak = synth::render(&[note], 0.5, RATE).into_iter().map(f32::abs).fold(0.0, f32::max);
        let error_db = level_db(&[note], drum) - 20.0 * peak.log10();
        assert!(error_db.abs() < 5.0, "{drum}: {error_db} dB");
    }
    let softer =
        level_db(&[Note { gain: 0.1, ..kick }], Drum::Kick) - level_db(&[kick], Drum::Kick);
    assert!((softer + 20.0).abs() < 1.0, "{softer} dB");
}

#[test]
fn the_hits_are_the_same_to_the_bit_at_any_block_size() {
    let audio = Groove { jitter_ms: 8.0, ..Groove::funk(112.0, 1.3) }.render(3.0, RATE);
    let whole = hits_of(&[&audio], RATE);
    assert!(whole.len() > 20);
    // One detector serves throughout, so this also shows that finishing makes it a new one.
    let mut detector = Detector::new(RATE);
    for size in [1, 23, 240, 1000, 4097] {
        let mut hits = Vec::new();
        audio.chunks(size).for_each(|block| detector.process(&[block], |hit| hits.push(hit)));
        detector.finish(|hit| hits.push(hit));
        assert_eq!(hits, whole, "in blocks of {size}");
    }
}

#[test]
fn no_hit_comes_later_than_the_stated_delay() {
    for rate in [8000.0, 11_025.0, 32_000.0, 44_100.0] {
        let audio = Groove { jitter_ms: 8.0, ..Groove::funk(112.0, 1.3) }.render(3.0, rate);
        let (mut detector, mut longest_s) = (Detector::new(rate), 0.0_f64);
        for (index, block) in audio.chunks(8).enumerate() {
            let now_s = 8.0 * (index + 1) as f64 / rate;
            detector.process(&[block], |hit| longest_s = longest_s.max(now_s - hit.time_s));
        }
        assert!((0.03..Detector::DELAY_S).contains(&longest_s), "{longest_s} s at {rate} Hz");
    }
}

#[test]
fn an_attack_is_told_within_8_ms() {
    let audio = synth::render(&notes(), 1.5, RATE);
    let (mut detector, mut told_s) = (Detector::new(RATE), Vec::new());
    for (index, block) in audio.chunks(48).enumerate() {
        detector.process(&[block], drop);
        told_s.extend(detector.attack().map(|attack| (attack.time_s, 0.001 * (index + 1) as f64)));
    }
    assert_eq!(told_s.len(), 5, "{told_s:?}");
    for (note, (time_s, told_s)) in notes().iter().zip(told_s) {
        assert!((time_s - note.time_s).abs() < 0.001 && told_s - note.time_s < 0.008, "{note:?}");
    }
}

#[test]
fn a_hit_in_the_last_moments_is_found_and_the_end_is_none() {
    let snare = Note { time_s: 0.48, voice: Voice::Snare, gain: 1.0 };
    let hits = hits_of(&[&synth::render(&[snare], 0.5, RATE)], RATE);
    assert!(
        !hits.is_empty() && hits.iter().all(|hit| (hit.time_s - 0.48).abs() < 0.003),
        "{hits:?}"
    );
}

#[test]
fn pitched_notes_are_heard_and_are_no_drums() {
    let mut audio = vec![0.0; 2 * RATE as usize];
    for (index, hz) in [220.0, 294.0, 247.0, 330.0, 392.0].into_iter().enumerate() {
        for harmonic in 1..8 {
            let partial = synth::sine(hz * f64::from(harmonic), 1.0, RATE);
            let note = audio[(index * 3 + 1) * 4800..].iter_mut().zip(partial).take(14_400);
            for (age, (sum, sample)) in note.enumerate() {
                let fades = (age as f32 / 100.0).min((14_400 - age) as f32 / 1500.0).min(1.0);
                *sum += fades * sample * (-(age as f32) / 20_000.0).exp() / harmonic as f32;
            }
        }
    }
    let hits = hits_of(&[&audio], RATE);
    let heard: Vec<_> = hits.iter().map(|hit| (hit.drum, (100.0 * hit.time_s).round())).collect();
    assert_eq!(heard, [10.0, 40.0, 70.0, 100.0, 130.0].map(|time| (None, time)));
}

#[test]
fn steady_sound_and_faulty_samples_make_no_hits() {
    let mut signals = vec![synth::noise(1, 5.0, RATE)];
    signals.extend([41.0, 440.0, 6000.0].map(|hz| synth::sine(hz, 5.0, RATE)));
    signals.extend([0.0, 0.5, 1e-42, f32::MAX, f32::NAN].map(|value| vec![value; 48_000]));
    for (index, signal) in signals.iter().enumerate() {
        let hits = hits_of(&[signal], RATE);
        // Every sound has a start.
        assert!(hits.iter().all(|hit| hit.time_s < 0.02), "signal {index}: {hits:?}");
    }
}
