use swingscope_dsp::synth::{self, Groove, Voice};

use crate::studio::{RATE, Studio, assert_near};

/// Hi-hats at 3:2 on a kick, with a backbeat 12 ms behind them.
fn studio() -> Studio {
    let part = |lag_ms, rows| Groove { rows, lag_ms, ..Groove::shuffle(100.0, 1.5) }.notes(9.5);
    let notes = [
        part(5.0, &[(Voice::Hat, "Xx"), (Voice::Kick, "X...")]),
        part(17.0, &[(Voice::Snare, "..X.")]),
    ];
    let studio = Studio::new();
    studio.save("take.wav", &synth::render(&notes.concat(), 9.6, RATE.into()), 2, 16);
    studio
}

#[test]
fn each_hit_is_a_line_with_its_drum_and_level_and_two_drums_together_are_two() {
    let printed = studio().ok("hits take.wav");
    let hits: Vec<(f64, &str, f64)> = (printed.lines().map(|line| line.split('\t').collect()))
        .map(|cells: Vec<_>| match cells[..] {
            [time_s, drum, level_db] => (time_s.parse().unwrap(), drum, level_db.parse().unwrap()),
            _ => panic!("{printed}"),
        })
        .collect();
    assert!(hits.is_sorted_by_key(|hit| hit.0), "{printed}");
    for (time_s, drum) in [(1.205, "kick"), (1.205, "cymbal"), (1.565, "cymbal"), (1.817, "snare")]
    {
        let hit = hits.iter().find(|hit| hit.1 == drum && (hit.0 - time_s).abs() < 0.0015);
        assert!(hit.is_some_and(|hit| (-36.0..-6.0).contains(&hit.2)), "{drum}: {printed}");
    }
}

#[test]
fn the_json_has_each_drums_count_lag_and_ratio() {
    let studio = studio();
    let drums = &studio.json("analyze take.wav --bpm 100 --first-beat 0")["drums"];
    let printed = studio.ok("hits take.wav");
    for (drum, lag_ms) in [("kick", 5.0), ("snare", 17.0), ("cymbal", 5.0)] {
        assert_near(&drums[drum]["lag_ms"], lag_ms, 1.5);
        assert_eq!(drums[drum]["hits"], printed.matches(drum).count());
    }
    assert_near(&drums["cymbal"]["ratio"], 1.5, 0.02);
    assert!(drums["snare"]["ratio"].is_null());
    assert_eq!(drums["tom"], serde_json::json!({"hits": 0, "lag_ms": null, "ratio": null}));
}

#[test]
fn a_file_without_drums_says_so_and_a_missing_one_fails() {
    let studio = Studio::new();
    studio.save("silence.wav", &[0.0; RATE as usize], 1, 16);
    studio.fails("hits silence.wav", 0, "silence.wav: no drum is heard");
    studio.fails("hits missing.wav", 1, "missing.wav");
}
