use serde_json::{Value, json};
use swingscope_dsp::synth::{self, Groove};

use crate::studio::{RATE, Studio, assert_near};

#[test]
fn every_way_of_giving_the_clock_reads_the_same_swing() {
    let studio = Studio::new();
    studio.record("take.wav", Groove::shuffle(120.0, 1.8), 18.0);
    let beats: String =
        (0..36).map(|i| format!("{}\t{}\n", f64::from(i) / 2.0, i % 4 + 1)).collect();
    studio.write("take.beats", beats);
    for flags in [
        "",
        "--bpm 120",
        "--bpm 120 --first-beat -2",
        "--beats take.beats",
        "--bpm 120 --method paper",
    ] {
        let got = studio.json(&format!("analyze take.wav {flags}"));
        assert_eq!(
            [&got["file"], &got["grid"], &got["swing"]],
            [&json!("take.wav"), &json!(8), &json!(true)],
            "{flags}"
        );
        assert_near(&got["bpm"], 120.0, 0.1);
        assert_near(&got["ratio"], 1.8, 0.04);
        assert_near(&got["percent"], 64.3, 0.5);
        let ends: Vec<&Value> =
            got["frames"].as_array().unwrap().iter().map(|f| &f["end_s"]).collect();
        assert_eq!(ends, [16.0, 17.0, 18.0], "{flags}");
    }
}

#[test]
fn json_follows_a_change_of_swing_on_three_time_scales_and_bar_by_bar() {
    let studio = Studio::new();
    let play = |ratio, seconds| {
        Groove { jitter_ms: 2.0, ..Groove::shuffle(120.0, ratio) }.render(seconds, RATE.into())
    };
    studio.save("take.wav", &[play(1.3, 16.0), play(2.0, 6.0)].concat(), 1, 16);
    let got = studio.json("analyze take.wav --bpm 120 --first-beat 0");

    let (first, last) = (&got["frames"][0], &got["frames"][6]);
    assert_eq!(first["feel"], "swing");
    assert_near(&first["spread_ms"], 2.5, 1.5);
    let [low, ratio, high] = [&first["interval"][0], &first["ratio"], &first["interval"][1]];
    assert!(low.as_f64() < ratio.as_f64() && ratio.as_f64() < high.as_f64(), "{first}");
    assert_near(&last["recent"]["ratio"], 2.0, 0.1);
    assert_near(&last["take"]["ratio"], 1.4, 0.15);

    assert_eq!(got["first_downbeat_s"], 0.0);
    let bars = got["bars"].as_array().unwrap();
    assert_eq!(bars.len(), 11);
    for (index, bar) in bars.iter().enumerate() {
        assert_near(&bar["start_s"], 2.0 * index as f64, 0.001);
        assert_near(&bar["ratio"], if index < 8 { 1.3 } else { 2.0 }, 0.12);
    }
}

#[test]
fn straight_playing_has_a_ratio_and_silence_has_none() {
    let studio = Studio::new();
    studio.record("straight.wav", Groove::shuffle(120.0, 1.0), 8.0);
    studio.save("silence.wav", &[0.0; 8 * RATE as usize], 1, 16);
    studio.save("noise.wav", &synth::noise(1, 8.0, RATE.into()), 1, 16);

    let straight = studio.json("analyze straight.wav --bpm 120 --grid 8");
    assert_eq!((&straight["swing"], &straight["feel"]), (&json!(false), &json!("straight")));
    assert_near(&straight["ratio"], 1.0, 0.02);
    let json = |call: &str| -> Value {
        serde_json::from_str(&studio.run(&format!("analyze {call} --json")).out).unwrap()
    };
    for call in ["straight.wav --bpm 120 --method paper", "silence.wav --bpm 120", "noise.wav"] {
        let got = json(call);
        assert_eq!((&got["swing"], &got["ratio"]), (&json!(false), &Value::Null), "{call}");
        assert_eq!(got["frames"].as_array().unwrap().len(), 1);
        assert_eq!(got["frames"][0]["ratio"], Value::Null);
    }
    assert_eq!(json("noise.wav")["bpm"], Value::Null);
    assert!(studio.run("analyze noise.wav").out.contains("no tempo"));
}

#[test]
fn a_folder_is_listed_in_order_even_when_the_first_file_takes_longest() {
    let studio = Studio::new();
    studio.record("set/a.wav", Groove::shuffle(120.0, 2.0), 40.0);
    for name in ["set/b.WAV", "set/c/deep.wav", "set/d.wav"] {
        studio.record(name, Groove::shuffle(120.0, 2.0), 6.3);
    }
    for name in ["set/notes.txt", "set/._a.wav"] {
        studio.write(name, "not audio");
    }
    let run = studio.run("analyze set --bpm 120");
    assert_eq!((run.code, run.err.trim()), (Some(0), "note: set: passed over 1 other file (.txt)"));
    let table = run.out.replace('\\', "/");
    let names: Vec<&str> = table.lines().filter_map(|line| line.split(' ').next_back()).collect();
    assert_eq!(names, ["File", "set/a.wav", "set/b.WAV", "set/c/deep.wav", "set/d.wav"]);
    assert!(table.lines().nth(1).unwrap().starts_with("2.00:1   66.7 %  swing"), "{table}");
}

#[test]
fn csv_has_a_row_for_each_file_frame_or_bar_and_keeps_names_as_text() {
    let studio = Studio::new();
    studio.record("=A1,ü.wav", Groove::funk(96.0, 1.5), 17.5);
    let per_row = [("file", "first_downbeat_s", 1), ("frame", "end_s", 2), ("bar", "start_s", 7)];
    for (per, last_title, rows) in per_row {
        let csv =
            studio.ok(&format!("analyze =A1,ü.wav --bpm 96 --first-beat 0 --csv --per {per}"));
        let (titles, data) = csv.split_once('\n').unwrap();
        let shared = "file,bpm,grid,swing,ratio,percent,feel,ratio_low,ratio_high,spread_ms";
        assert_eq!(titles, format!("{shared},{last_title}"));
        assert_eq!(data.lines().count(), rows);
        for row in data.lines() {
            let rest = row.strip_prefix("\"'=A1,ü.wav\",96.00,16,true,").expect(row);
            let fields: Vec<&str> = rest.split(',').collect();
            assert_eq!(fields.len(), 7);
            assert_near(&fields[0].parse().unwrap(), 1.5, 0.03);
        }
    }
}

#[test]
fn plots_are_valid_svg_in_which_names_stay_text_and_more_swing_lies_higher() {
    let studio = Studio::new();
    let odd_name = if cfg!(windows) { "R&B.wav" } else { "R&B<script>.wav" };
    studio.record(odd_name, Groove::shuffle(100.0, 2.5), 18.0);
    studio.record("fast.wav", Groove::shuffle(140.0, 1.5), 12.0);
    let plot = |files: &str| {
        studio.ok(&format!("analyze {files} --plot out.svg"));
        String::from_utf8(studio.read("out.svg")).unwrap()
    };
    // The centre of the marker whose hint starts with `hint`.
    let marker = |svg: &str, hint: &str| {
        let document = roxmltree::Document::parse(svg).unwrap();
        let title = (document.descendants())
            .filter(|node| node.parent().is_some_and(|parent| parent.has_tag_name("circle")))
            .find(|node| node.text().is_some_and(|text| text.starts_with(hint)));
        let circle = title.expect(hint).parent().unwrap();
        ["cx", "cy"].map(|name| circle.attribute(name).unwrap().parse::<f64>().unwrap())
    };

    let over_time = plot(odd_name);
    let (early, late) = (marker(&over_time, "Bar 2: 2."), marker(&over_time, "Bar 6: 2."));
    assert!(early[0] < late[0] && (early[1] - late[1]).abs() < 5.0);
    let against_tempo = plot(&format!("{odd_name} fast.wav"));
    let (slow, fast) = (marker(&against_tempo, odd_name), marker(&against_tempo, "fast.wav"));
    assert!(slow[0] < fast[0] && slow[1] < fast[1]);
}
