use serde_json::Value;
use swingscope_dsp::synth::{self, Groove, Note, Voice};

use crate::studio::{RATE, Studio, assert_near};

const GRID: &str = "--bpm 120 --first-beat 0";
/// A bar of eighths at 120 BPM that no single swing describes.
const PLACES: [f64; 8] = [0.0, 0.6, 1.03, 1.55, 2.0, 2.64, 3.0, 3.58];

/// Six bars of it, from `start_s`.
fn record_drummer(studio: &Studio, name: &str, start_s: f64) {
    let notes = (0..48).flat_map(|step| {
        let time_s = start_s + 2.0 * (step / 8) as f64 + 0.5 * PLACES[step % 8];
        let drum = [(0, Voice::Kick), (2, Voice::Snare), (6, Voice::Snare)].into_iter();
        let drum = drum.filter(move |(at, _)| step % 8 == *at).map(|(_, voice)| voice);
        drum.chain([Voice::Hat]).map(move |voice| Note { time_s, voice, gain: 0.8 })
    });
    let audio = synth::render(&notes.collect::<Vec<_>>(), start_s + 12.0, RATE.into());
    studio.save(name, &audio, 1, 16);
}

#[track_caller]
fn assert_places(groove: &Value, tolerance: f64) {
    let steps = groove["steps"].as_array().unwrap();
    assert_eq!(steps.len(), PLACES.len());
    steps
        .iter()
        .zip(PLACES)
        .for_each(|(step, place)| assert_near(&step["place"], place, tolerance));
}

#[test]
fn a_groove_is_printed_and_plotted_however_the_clock_is_given() {
    let studio = Studio::new();
    record_drummer(&studio, "r&b.wav", 0.7);
    for clock in ["--bpm 120 --first-beat 0.7", "--bpm 120"] {
        assert_places(&studio.json(&format!("groove r&b.wav {clock}")), 0.016);
    }
    let groove = studio.json("groove r&b.wav --bpm 120 --first-beat 0.7");
    assert_places(&groove, 0.003);
    assert_eq!([&groove["meter"], &groove["logic"]], ["4/4", "C"]);
    assert_near(&groove["steps"][2]["drums"]["snare"]["offset_ms"], 15.0, 1.5);
    assert!(groove["steps"][3]["drums"]["snare"].is_null() && groove["steps"][3]["rate"] == 1.0);

    let table = studio.ok("groove r&b.wav --bpm 120 --first-beat 0.7 --bars 2 --plot g.svg");
    assert!(table.contains("2 bars of 4/4 in 1/8 steps at 120.0 BPM"), "{table}");
    assert_eq!(table.lines().count(), 4 + 16);
    let plot = String::from_utf8(studio.read("g.svg")).unwrap();
    assert!(plot.contains("r&amp;b.wav") && plot.matches("<circle").count() == 2 * (8 + 8 + 3));
}

#[test]
fn a_swung_loop_takes_a_groove_from_either_file_or_from_the_recording() {
    let studio = Studio::new();
    record_drummer(&studio, "drummer.wav", 0.0);
    studio.record("loop.wav", Groove::shuffle(120.0, 1.9), 8.0);
    for name in ["g.mid", "g.rgt"] {
        studio.ok(&format!("groove drummer.wav {GRID} --out {name}"));
    }
    for (aim, tolerance) in
        [("g.mid", 0.005), ("g.rgt --material tonal", 0.006), ("drummer.wav", 0.02)]
    {
        let said = studio.ok(&format!("reswing loop.wav out.wav --groove {aim} {GRID}"));
        assert!(
            said.contains("1 bar of 4/4 in 1/8 steps") && said.contains("to the groove"),
            "{said}"
        );
        assert_places(&studio.json(&format!("groove out.wav {GRID}")), tolerance);
    }
}

#[test]
fn a_drummer_who_is_given_their_own_groove_keeps_it() {
    let studio = Studio::new();
    record_drummer(&studio, "drummer.wav", 0.0);
    studio.ok(&format!("groove drummer.wav {GRID} --out g.rgt"));
    studio.ok(&format!("reswing drummer.wav out.wav --groove g.rgt {GRID}"));
    assert_places(&studio.json(&format!("groove out.wav {GRID}")), 0.003);
}

#[test]
fn accent_gives_the_files_velocities() {
    let studio = Studio::new();
    let hats = Groove { rows: &[(Voice::Hat, "X")], ..Groove::shuffle(120.0, 1.0) };
    studio.record("hats.wav", hats, 8.0);
    studio.write(
        "g.rgt",
        "Version: 1\nNumber of beats in groove: 1\nGroove: 2 positions\n0 1\n0.6 0.5\n",
    );
    studio.ok(&format!("reswing hats.wav out.wav --groove g.rgt --accent 100 {GRID}"));
    let groove = studio.json(&format!("groove out.wav {GRID}"));
    assert_near(&groove["steps"][3]["place"], 1.6, 0.003);
    assert_near(&groove["steps"][3]["accent"], 0.5, 0.08);
}

#[test]
fn what_cannot_be_done_is_named_and_nothing_is_replaced() {
    let studio = Studio::new();
    studio.save("silence.wav", &[0.0; 4 * RATE as usize], 1, 16);
    studio.write("g.rgt", "Version: 1\n");
    studio.fails(
        &format!("groove silence.wav {GRID} --out g.rgt"),
        1,
        "silence.wav: it holds no groove",
    );
    studio.fails("groove silence.wav --out take.wav", 2, "must end in .mid or .rgt");
    studio.fails("groove g.rgt --out g.rgt", 2, "g.rgt");
    studio.fails("reswing silence.wav out.wav --groove g.rgt", 1, "g.rgt: it holds no groove");
    assert_eq!(studio.run("reswing silence.wav out.wav --to 2 --accent 50").code, Some(2));
    assert_eq!(
        (studio.names(), studio.read("g.rgt")),
        (vec!["g.rgt".into(), "silence.wav".into()], b"Version: 1\n".into())
    );
}
