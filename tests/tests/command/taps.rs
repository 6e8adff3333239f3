use fastrand::Rng;
use serde_json::json;
use swingscope_dsp::synth::normal;

use crate::studio::{Studio, assert_near};

fn tap(seed: u64, sigma_s: f64, offset_s: f64) -> Vec<f64> {
    // Neighbouring seeds give correlated streams, which forking takes apart.
    let mut rng = Rng::with_seed(seed).fork();
    (1..=400).map(|beat| 0.6 * f64::from(beat) + offset_s + sigma_s * normal(&mut rng)).collect()
}

fn lines(times_s: &[f64], line: impl Fn(&f64) -> String) -> String {
    times_s.iter().map(line).collect()
}

#[test]
fn passes_saved_by_different_programs_give_their_spread_and_the_sources() {
    let studio = Studio::new();
    let mut second = tap(2, 0.020, 0.05);
    second.drain(100..102);
    studio.write("plain.txt", lines(&tap(1, 0.020, 0.0), |s| format!("{s:.4}\n")));
    studio.write("audacity.txt", lines(&second, |s| format!("{s:.6}\t{s:.6}\t\r\n")));
    let sheet = lines(&tap(3, 0.035, -0.03), |s| format!("{s:.3};Fuß\r\n").replace('.', ","));
    let sheet = format!("\u{FEFF}Zeit;Name\r\n{sheet}");
    studio.write("foot.csv", sheet.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());

    let got = studio.json("taps plain.txt audacity.txt --source foot.csv");
    assert_near(&got["sigma_ms"], 20.0, 2.0);
    assert_near(&got["standard_error_ms"], 0.7, 0.1);
    assert_near(&got["offsets_ms"][1], 50.0, 4.0);
    assert_near(&got["normality"]["w"], 1.0, 0.02);
    assert_near(&got["source_sigma_ms"], 35.0, 4.0);
    assert_eq!((&got["beats"], &got["dropped"]), (&json!(398), &json!([2, 0])));
    assert_eq!(studio.json("taps plain.txt audacity.txt foot.csv")["beats"], 400);
}

#[test]
fn a_negative_variance_is_reported_as_too_small_to_resolve() {
    let studio = Studio::new();
    let (first, second) = (tap(1, 0.03, 0.0), tap(2, 0.03, 0.0));
    let mean: Vec<f64> = first.iter().zip(&second).map(|(a, b)| a.midpoint(*b)).collect();
    for (name, times_s) in [("1.txt", first), ("2.txt", second), ("mean.txt", mean)] {
        studio.write(name, lines(&times_s, |s| format!("{s}\n")));
    }
    let call = "taps 1.txt 2.txt --source mean.txt";
    assert!(studio.ok(call).contains("too small to resolve"));
    assert_eq!(studio.json(call).get("source_sigma_ms"), Some(&json!(null)));
}

#[test]
fn the_pass_or_the_line_at_fault_is_named() {
    let studio = Studio::new();
    studio.write("1.txt", lines(&tap(1, 0.02, 0.0), |s| format!("{s}\n")));
    studio.write("2.txt", lines(&tap(2, 0.02, 0.0), |s| format!("{s}\n")));
    studio.write("other.txt", lines(&tap(3, 0.02, 0.0), |s| format!("{}\n", s * 0.83)));
    studio.write("typo.txt", "0.6\n1.2\n1.B\n");
    studio.fails(
        "taps 1.txt 2.txt other.txt",
        1,
        "other.txt: the taps do not follow the same beats",
    );
    studio.fails("taps 1.txt typo.txt", 1, "typo.txt: line 3: \"1.B\" is not a time");
}
