use swingscope_dsp::synth::Groove;

use crate::studio::{RATE, Studio, assert_near};

#[test]
fn the_verdict_says_which_way_and_how_far_at_the_takes_own_tempo() {
    let studio = Studio::new();
    studio.record("teacher.wav", Groove::shuffle(130.0, 2.0), 15.0);
    for (ratio, verdict, difference_ms, in_pocket, words) in [
        (1.5, "too_little", -40.0, 0.0, "swings less"),
        (2.0, "in_the_pocket", 0.0, 100.0, "in the pocket"),
        (2.5, "too_much", 28.6, 0.0, "swings more"),
    ] {
        studio.record("student.wav", Groove::shuffle(100.0, ratio), 15.0);
        let got = studio.json("compare teacher.wav student.wav");
        assert_eq!(got["verdict"], verdict);
        assert_near(&got["difference_ms"], difference_ms, 2.0);
        assert_near(&got["in_pocket_percent"], in_pocket, 0.0);
        let text = studio.ok("compare teacher.wav student.wav --bpm 100 --reference-bpm 130");
        assert!(text.contains(words), "{text}");
    }
    let lenient = studio.json("compare teacher.wav student.wav --tolerance 35");
    assert_eq!(lenient["verdict"], "in_the_pocket");
}

#[test]
fn a_loose_take_is_less_steady_than_its_reference() {
    let studio = Studio::new();
    let groove = Groove::shuffle(120.0, 2.0);
    studio.record("teacher.wav", Groove { jitter_ms: 1.0, ..groove }, 30.0);
    studio.record("student.wav", Groove { jitter_ms: 10.0, ..groove }, 30.0);
    let got = studio.json("compare teacher.wav student.wav --bpm 120 --first-beat 0");
    assert_near(&got["reference"]["spread_ms"], 1.0, 1.0);
    assert_near(&got["take"]["spread_ms"], 11.0, 4.0);
}

#[test]
fn a_file_that_cannot_be_measured_is_named() {
    let studio = Studio::new();
    studio.record("teacher.wav", Groove::shuffle(120.0, 2.0), 8.0);
    studio.save("silence.wav", &[0.0; 5 * RATE as usize], 1, 16);
    studio.fails(
        "compare teacher.wav silence.wav",
        1,
        "silence.wav: no reading, because it is silent",
    );
    studio.fails("compare silence.wav teacher.wav --bpm 120", 1, "silence.wav: no reading");
}
