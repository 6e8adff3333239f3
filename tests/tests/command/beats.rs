use swingscope_dsp::synth::Groove;

use crate::studio::{RATE, Studio, assert_near};

#[test]
fn beats_are_printed_with_their_numbers_and_can_be_given_back() {
    let studio = Studio::new();
    let drums = Groove::shuffle(132.0, 2.0).render(14.0, RATE.into());
    studio.save("take.wav", &[vec![0.0; RATE as usize], drums].concat(), 2, 16);
    for style in ["general", "breakbeat"] {
        let printed = studio.ok(&format!("beats take.wav --style {style}"));
        let beats: Vec<(f64, u8)> = (printed.lines().map(|line| line.split_once('\t').unwrap()))
            .map(|(time_s, number)| (time_s.parse().unwrap(), number.parse().unwrap()))
            .collect();
        assert!(beats.len() >= 29, "{printed}");
        for pair in beats.windows(2) {
            let quarters = (pair[0].0 - 1.0) * 132.0 / 60.0;
            assert!((quarters - quarters.round()).abs() < 0.04, "{printed}");
            assert!([1, pair[0].1 + 1].contains(&pair[1].1), "{printed}");
        }
        let whole_bars = beats.iter().filter(|(_, number)| *number == 4).count();
        assert!(whole_bars >= 6 && beats.iter().all(|(_, number)| *number <= 4), "{printed}");
        studio.write("take.beats", printed);
        assert_near(&studio.json("analyze take.wav --beats take.beats")["ratio"], 2.0, 0.04);
    }
}

#[test]
fn a_file_without_a_pulse_has_no_beats_and_says_so() {
    let studio = Studio::new();
    studio.save("silence.wav", &[0.0; 5 * RATE as usize], 1, 16);
    studio.fails("beats silence.wav", 0, "silence.wav: it has no pulse");
}
