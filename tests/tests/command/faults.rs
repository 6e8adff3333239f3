use std::{fs, io, process::Stdio};

use fastrand::Rng;
use swingscope_dsp::synth::Groove;

use crate::studio::{Studio, has_ffmpeg};

fn studio() -> Studio {
    let studio = Studio::new();
    studio.record("good.wav", Groove::shuffle(120.0, 2.0), 6.3);
    studio
}

#[test]
fn each_bad_file_gets_one_line_with_its_name_and_cause_while_the_batch_goes_on() {
    let studio = studio();
    let good = studio.read("good.wav");
    let patched =
        |at: usize, bytes: &[u8]| [&good[..at], bytes, &good[at + bytes.len()..]].concat();
    let mut rng = Rng::with_seed(1);
    let files = [
        ("empty.wav", Vec::new(), "the file is empty"),
        ("text.wav", b"these are not drums".to_vec(), "not audio in a supported format"),
        (
            "random.mp3",
            (0..200_000).map(|_| rng.u8(..)).collect(),
            "not audio in a supported format",
        ),
        ("header.wav", good[..44].to_vec(), "the file holds no audio"),
        ("stub.wav", good[..14].to_vec(), "the file is damaged"),
        ("slow.wav", patched(24, &100u32.to_le_bytes()), "a sample rate of 100 Hz is outside"),
        ("fast.wav", patched(24, &u32::MAX.to_le_bytes()), "a sample rate of 4294967295 Hz"),
        ("none.wav", patched(22, &[0, 0]), "it has 0 channels"),
        ("wide.wav", patched(22, &[255, 255]), "it has 65535 channels"),
    ];
    for (name, bytes, cause) in &files {
        studio.write(name, bytes);
        for call in ["analyze {}", "beats {}", "reswing {} out.wav --to 2", "compare {} good.wav"] {
            studio.fails(&call.replace("{}", name), 1, &format!("{name}: {cause}"));
        }
    }
    fs::create_dir(studio.path("folder")).unwrap();
    studio.fails("analyze folder", 1, "folder: the folder holds no audio files");
    studio.fails("analyze missing.wav", 1, "missing.wav: ");

    let run = studio.run("analyze empty.wav good.wav missing.wav good.wav --bpm 120 --json");
    assert_eq!((run.code, run.out.lines().count(), run.err.lines().count()), (Some(1), 2, 2));
}

#[test]
fn a_recording_past_the_limit_is_refused_before_it_is_read() {
    let studio = studio();
    // 8-bit mono at 8 kHz, of unknown size. The samples are a hole, which takes no disk space.
    let mut header = studio.read("good.wav")[..44].to_vec();
    header[24..36].copy_from_slice(&[0x40, 0x1F, 0, 0, 0x40, 0x1F, 0, 0, 1, 0, 8, 0]);
    header[40..].fill(0xFF);
    studio.write("long.wav", header);
    let file = fs::File::options().write(true).open(studio.path("long.wav")).unwrap();
    file.set_len(13 * 3600 * 8000).unwrap();
    studio.fails("analyze long.wav", 1, "long.wav: it is longer than 12 hours");
}

#[test]
fn a_wrong_call_exits_with_2_and_says_what_is_allowed() {
    let studio = studio();
    for (call, words) in [
        ("", "Usage"),
        ("analyze", "FILE|FOLDER"),
        ("analyze good.wav --bpm 0", "from 20 to 500"),
        ("analyze good.wav --bpm nan", "from 20 to 500"),
        ("analyze good.wav --first-beat 1", "--bpm"),
        ("analyze good.wav --bpm 120 --first-beat inf", "in seconds"),
        ("analyze good.wav --bpm 120 --beats b.txt", "cannot be used with"),
        ("analyze good.wav --grid 12", "auto, 8, 16"),
        ("analyze good.wav --json --csv", "cannot be used with"),
        ("analyze good.wav --plot good.wav", "must end in .svg"),
        ("reswing good.wav out.wav", "--to"),
        ("reswing good.wav out.wav --to 62", "as in 62%"),
        ("reswing good.wav out.wav --to 0.5", "from 1.00 to 3.50"),
        ("reswing good.wav out.wav --to 2 --amount 150", "from 0 to 100"),
        ("reswing good.wav out.mp3 --to 2", "only .wav and .flac"),
        ("taps one.txt", "2 values"),
    ] {
        studio.fails(call, 2, words);
    }
    assert_eq!(studio.names(), ["good.wav"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly_but_the_plot_is_still_written() {
    let studio = studio();
    for call in ["analyze good.wav good.wav --json", "analyze good.wav --plot out.svg"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let output = studio.command(call).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{call}");
    }
    assert!(studio.read("out.svg").ends_with(b"</svg>\n"));

    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        studio.command("analyze missing.wav").stderr(writer).status().unwrap().code(),
        Some(1)
    );
}

#[test]
fn files_with_scrambled_headers_never_crash_a_batch() {
    if !has_ffmpeg() {
        return;
    }
    let (studio, mut rng) = (studio(), Rng::with_seed(2));
    let mut count = 0;
    for kind in ["wav", "aiff", "flac", "ogg", "mp3", "m4a"] {
        studio.ffmpeg(&format!("-i good.wav -t 0.2 -movflags +faststart whole.{kind}"));
        let whole = studio.read(&format!("whole.{kind}"));
        for index in 0..30 {
            let mut bytes = whole.clone();
            let reach = whole.len().min(if index % 2 == 0 { 60 } else { 800 });
            (0..3).for_each(|_| bytes[rng.usize(..reach)] = [0, 255, rng.u8(..)][rng.usize(..3)]);
            studio.write(&format!("set/{index}.{kind}"), bytes);
            count += 1;
        }
    }
    let run = studio.run("analyze set --bpm 120 --json");
    let errors = run.err.lines().filter(|line| line.starts_with("error: set")).count();
    assert_eq!((run.code, run.out.lines().count() + errors), (Some(1), count), "{}", run.err);
}

#[test]
fn completions_know_the_flags_and_refuse_an_unknown_shell() {
    let studio = Studio::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(studio.ok(&format!("completions {shell}")).contains("first-beat"), "{shell}");
    }
    studio.fails("completions dos", 2, "bash");
}
