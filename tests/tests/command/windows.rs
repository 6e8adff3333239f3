//! What only Windows asks of the command.

use std::{fs, os::windows::fs::OpenOptionsExt};

use serde_json::Value;
use swingscope_dsp::synth::Groove;

use crate::studio::Studio;

const RESWING: &str = "--to 2 --bpm 120 --first-beat 0";

fn studio(names: &[&str]) -> Studio {
    let studio = Studio::new();
    names.iter().for_each(|name| studio.record(name, Groove::shuffle(120.0, 1.5), 6.3));
    studio
}

#[test]
fn wildcards_name_files_in_any_case_while_brackets_stand_for_themselves() {
    let studio = studio(&["a.wav", "B.WAV", "._a.wav", "set1/c.wav", "set[1]/d.wav"]);
    let files = |pattern: &str| -> Vec<Value> {
        let lines = studio.ok(&format!("analyze {pattern} --bpm 120 --json"));
        lines.lines().map(|line| line.parse::<Value>().unwrap()["file"].take()).collect()
    };
    assert_eq!(files("*.wav"), ["B.WAV", "a.wav"]);
    assert_eq!(files("set?"), [r"set1\c.wav"]);
    assert_eq!(files(r"set[1]\*.wav"), [r"set[1]\d.wav"]);
    studio.fails("analyze *.flac", 1, "*.flac: no file matches");
}

#[test]
fn one_wildcard_may_name_all_the_passes_of_taps() {
    let studio = Studio::new();
    for pass in 1..=3 {
        let time_s = |beat: i32| 0.6 * f64::from(beat) + 0.02 * f64::from(beat * pass).sin();
        let lines: String = (1..=40).map(|beat| format!("{}\n", time_s(beat))).collect();
        studio.write(&format!("pass{pass}.txt"), lines);
    }
    assert_eq!(studio.json("taps pass?.txt"), studio.json("taps pass1.txt pass2.txt pass3.txt"));
    studio.fails("taps *1.txt", 2, "2 values");
}

#[test]
fn the_input_is_known_in_another_case_and_by_its_verbatim_path() {
    let studio = studio(&["in.wav"]);
    let verbatim = fs::canonicalize(studio.path("in.wav")).unwrap();
    studio.fails(&format!("reswing in.wav IN.WAV {RESWING}"), 2, "never overwritten");
    let status = studio.command(&format!("reswing {RESWING} in.wav")).arg(&verbatim).output();
    assert_eq!(status.unwrap().status.code(), Some(2));
    assert!(studio.command("analyze").arg(verbatim).output().unwrap().status.success());
}

#[test]
fn an_output_that_another_program_holds_open_is_left_alone_and_the_cause_is_named() {
    const OTHERS_MAY_READ: u32 = 1;

    let studio = studio(&["in.wav"]);
    studio.write("out.wav", "in the DAW");
    let mut options = fs::File::options();
    let _held =
        options.read(true).share_mode(OTHERS_MAY_READ).open(studio.path("out.wav")).unwrap();
    studio.fails(&format!("reswing in.wav out.wav {RESWING}"), 1, "out.wav: another program");
    assert_eq!(studio.read("out.wav"), b"in the DAW");
    assert_eq!(studio.names(), ["in.wav", "out.wav"]);
}
