//! Meters, stated tempi, doubts, and the reasons for no reading.

use swingscope_dsp::synth::{Groove, Note, Voice, noise, render};

use crate::studio::{RATE, Studio, assert_near};

const GRID: &str = "--bpm 120 --first-beat 0";

/// Eight bars of 7/8 at 120 BPM.
fn record_seven_eight(studio: &Studio, name: &str, ratio: f64) {
    let bar = Groove {
        rows: &[(Voice::Hat, "Xx"), (Voice::Kick, "X..."), (Voice::Snare, "..X.")],
        ..Groove::shuffle(120.0, ratio)
    };
    let later =
        |bars: i32| move |note: Note| Note { time_s: note.time_s + 1.75 * f64::from(bars), ..note };
    let notes: Vec<_> =
        (0..8).flat_map(|bars| bar.notes(1.7).into_iter().map(later(bars))).collect();
    studio.save(name, &render(&notes, 14.0, RATE.into()), 1, 16);
}

#[test]
fn seven_eight_is_warned_of_and_read_with_its_meter() {
    let studio = Studio::new();
    record_seven_eight(&studio, "in.wav", 1.63);
    assert!(studio.run(&format!("analyze in.wav {GRID}")).err.contains("give --meter 7/8"));
    let read = studio.json(&format!("analyze in.wav {GRID} --meter 7/8"));
    assert_near(&read["percent"], 62.0, 0.3);
    assert_near(&read["bars"][1]["start_s"], 1.75, 0.001);
    studio.fails("analyze in.wav --meter 7/8", 2, "--first-beat");
    studio.fails(&format!("analyze in.wav {GRID} --meter 7/9"), 2, "such as 3/4");
}

#[test]
fn with_its_meter_the_on_beats_of_seven_eight_stay() {
    let studio = Studio::new();
    record_seven_eight(&studio, "in.wav", 1.0);
    assert!(studio.run(&format!("reswing in.wav out.wav --to 62% {GRID}")).err.contains("7/8"));
    studio.ok(&format!("reswing in.wav out.wav --to 62% {GRID} --meter 7/8"));
    let [input, output] = ["in.wav", "out.wav"].map(|name| studio.load(name).1);
    for (bar, beat) in (1..8).flat_map(|bar| (0..4).map(move |beat| (bar, beat))) {
        let start = ((1.75 * f64::from(bar) + 0.5 * f64::from(beat)) * f64::from(RATE)) as usize;
        assert!(input[start..][..2000] == output[start..][..2000], "bar {bar}, beat {beat}");
    }
    assert_near(&studio.json(&format!("analyze out.wav {GRID} --meter 7/8"))["percent"], 62.0, 0.3);
}

#[test]
fn a_loop_is_believed_about_its_tempo_unless_it_has_been_cut() {
    let studio = Studio::new();
    // As it sounds, this is eighths at 156.
    studio.record("plain.wav", Groove::shuffle(156.0, 1.4), 16.0 * 60.0 / 156.0);
    for (beats, flags, bpm, grid) in [(8_u32, 0_u32, 78.0, 16), (6, 0, 156.0, 8), (8, 1, 156.0, 8)]
    {
        let fields = [24, flags, 60, 0, beats, 0x0004_0004, 78_f32.to_bits()].map(u32::to_le_bytes);
        let mut bytes = [&studio.read("plain.wav")[..], b"acid", fields.as_flattened()].concat();
        let size = bytes.len() as u32 - 8;
        bytes[4..8].copy_from_slice(&size.to_le_bytes());
        studio.write("loop.wav", bytes);
        let read = studio.json("analyze loop.wav");
        assert_near(&read["bpm"], bpm, 0.01);
        assert_eq!(read["grid"], grid);
        assert_eq!(studio.ok("beats loop.wav").lines().count(), 128 / grid as usize);
    }
}

#[test]
fn a_loop_of_two_beats_is_reswung() {
    let studio = Studio::new();
    studio.record("in.wav", Groove::funk(136.0, 1.0), 120.0 / 136.0);
    let run = studio.run("reswing in.wav out.wav --to 62%");
    assert!(run.out.contains("to 1.63:1 (62.0 %) on the 1/16 grid at 136.0 BPM"), "{run:?}");
    studio.save("looped.wav", &studio.load("out.wav").1.repeat(8), 1, 16);
    assert_near(&studio.json("analyze looped.wav --bpm 136 --first-beat 0")["percent"], 62.0, 0.5);
}

#[test]
fn a_found_tempo_has_its_confidence_and_every_command_tells_of_doubt() {
    let studio = Studio::new();
    studio.record("sure.wav", Groove::shuffle(112.0, 1.6), 9.3);
    assert!(studio.json("analyze sure.wav")["bpm_confidence"].as_f64().unwrap() > 0.9);
    assert!(studio.json("analyze sure.wav --bpm 112")["bpm_confidence"].is_null());

    // Eighths at 158 BPM, or sixteenths at 79.
    let rows = &[(Voice::Ride, "Xx"), (Voice::Kick, "X...")];
    studio.record("ride.wav", Groove { rows, ..Groove::shuffle(158.0, 1.6) }, 11.3);
    let run = studio.run("analyze ride.wav --json");
    let read: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let tempi = [&read["bpm"], &read["bpm_rivals"][0]["bpm"]].map(|bpm| bpm.as_f64().unwrap());
    assert!((tempi[0] * tempi[1] / (158.0 * 79.0) - 1.0).abs() < 0.03, "{tempi:?}");
    for line in [
        "analyze ride.wav",
        "compare sure.wav ride.wav",
        "reswing ride.wav out.wav --to 2",
        "beats ride.wav",
    ] {
        let run = studio.run(line);
        assert!(
            run.err.contains("ride.wav: the tempo is a guess") && run.err.contains("may be"),
            "{line}: {run:?}"
        );
    }
}

#[test]
fn no_reading_says_why_and_what_to_try() {
    let studio = Studio::new();
    studio.save("silence.wav", &[0.0; 5 * RATE as usize], 1, 16);
    studio.save("noise.wav", &noise(1, 9.0, RATE.into()), 1, 16);
    studio.record(
        "quarters.wav",
        Groove { rows: &[(Voice::Snare, "X.")], ..Groove::shuffle(120.0, 1.0) },
        9.0,
    );
    studio.record("short.wav", Groove::shuffle(120.0, 1.5), 0.7);
    studio.record("straight.wav", Groove::shuffle(120.0, 1.0), 17.0);
    for (call, why) in [
        ("silence.wav --bpm 120", "it is silent"),
        ("noise.wav", "it has no pulse; give its tempo with --bpm"),
        ("noise.wav --bpm 120", "nothing repeats at that tempo"),
        ("quarters.wav --bpm 120", "no regular off-beats"),
        ("short.wav --bpm 120", "too short"),
        ("straight.wav --bpm 120 --grid 8 --method paper", "try --method best"),
    ] {
        let run = studio.run(&format!("analyze {call} --json"));
        assert!(
            run.code == Some(0) && run.err.contains(why) && run.out.contains(why),
            "{call}: {run:?}"
        );
    }
}

#[test]
fn a_beat_that_the_list_misses_is_named_and_changes_nothing() {
    let studio = Studio::new();
    studio.record("a.wav", Groove::shuffle(100.0, 1.5), 12.0);
    let list = |missed: u32| -> String {
        let beats = (0..20).filter(|&beat| beat != missed);
        beats.map(|beat| format!("{:.1}\t{}\n", 0.6 * f64::from(beat), beat % 4 + 1)).collect()
    };
    studio.write("whole.txt", list(20));
    studio.write("gap.txt", list(8));
    let run = studio.run("analyze a.wav --beats gap.txt");
    assert!(run.err.starts_with("warning: gap.txt: line 9: a beat is missing"), "{run:?}");
    assert_eq!(run.out, studio.ok("analyze a.wav --beats whole.txt"));
}
