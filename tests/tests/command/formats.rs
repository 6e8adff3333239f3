use std::ops::ControlFlow;

use serde_json::Value;
use swingscope_dsp::synth::Groove;
use swingscope_files::AudioReader;

use crate::studio::{RATE, Studio, assert_near, has_ffmpeg};

const SECONDS: f64 = 6.0;
const GRID: &str = "--bpm 120 --first-beat 0";

fn studio() -> Studio {
    let studio = Studio::new();
    studio.record("source.wav", Groove::shuffle(120.0, 1.7), SECONDS);
    studio
}

/// How many samples late `name` is against the source, as the command decodes it.
fn lag(studio: &Studio, name: &str) -> i64 {
    let decode = |name| {
        let mut mono: Vec<f32> = Vec::new();
        let reader = AudioReader::open(&studio.path(name)).unwrap();
        let sum = |block: &[&[f32]]| {
            mono.extend((0..block[0].len()).map(|i| block.iter().map(|c| c[i]).sum::<f32>()));
        };
        reader.stream(&mut |_| ControlFlow::Continue(()), sum).unwrap();
        mono
    };
    let (source, mono) = (decode("source.wav"), decode(name));
    // The attack of a late snare, past any damage that a test does.
    let at = (5.5 * f64::from(RATE)) as usize;
    let likeness = |lag: i64| -> f32 {
        let shifted = mono.iter().skip((at as i64 + lag) as usize);
        source[at..at + 300].iter().zip(shifted).map(|(a, b)| a * b).sum()
    };
    (-2200..2200).max_by(|&a, &b| likeness(a).total_cmp(&likeness(b))).unwrap()
}

#[test]
fn every_wav_depth_and_layout_gives_the_same_reading_under_any_name() {
    let studio = studio();
    let drums = Groove::shuffle(120.0, 1.7).render(SECONDS, RATE.into());
    for (name, channels, bits) in [
        ("8.WAV", 1, 8),
        ("wrong.mp3", 2, 16),
        ("ドラム-é.wav", 3, 24),
        ("bare", 8, 32),
        ("float.wav", 2, 0),
    ] {
        studio.save(name, &drums, channels, bits);
        let got = studio.json(&format!("analyze {name} {GRID}"));
        assert_eq!((&got["file"], &got["duration_s"]), (&name.into(), &SECONDS.into()));
        assert_near(&got["ratio"], 1.7, 0.02);
    }
}

#[test]
fn every_encoded_format_gives_the_same_reading_at_the_same_time() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for (name, flags) in [
        ("rf64.wav", "-rf64 always -c:a pcm_s24le"),
        ("double.wav", "-c:a pcm_f64le"),
        ("mulaw.wav", "-c:a pcm_mulaw"),
        ("8.aiff", "-c:a pcm_s8"),
        ("24.aiff", "-c:a pcm_s24be -ac 2"),
        ("sowt.aifc", "-c:a pcm_s16le -f aiff"),
        ("float.aifc", "-c:a pcm_f32be -f aiff"),
        ("8.flac", "-ac 8"),
        ("flac.wav", "-f flac"),
        ("a.ogg", "-c:a libvorbis -ac 2"),
        ("6.ogg", "-c:a libvorbis -ac 6"),
        ("a.MP3", "-b:a 96k"),
        ("aac.m4a", "-ac 2"),
        ("3.m4a", "-ac 3"),
        ("8.m4a", "-ac 8"),
        ("alac.m4a", "-c:a alac -ac 6"),
    ] {
        studio.ffmpeg(&format!("-i source.wav {flags} {name}"));
        let got = studio.json(&format!("analyze {name} {GRID}"));
        assert_near(&got["ratio"], 1.7, 0.02);
        assert_eq!((&got["duration_s"], lag(&studio, name)), (&SECONDS.into(), 0), "{name}");
    }
}

#[test]
fn a_stream_that_states_neither_delay_nor_length_is_whole_and_in_time() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for (name, flags) in [("vbr.mp3", "-q:a 4 -write_xing 0"), ("adts.aac", "")] {
        studio.ffmpeg(&format!("-i source.wav {flags} {name}"));
        assert_near(
            &studio.json(&format!("analyze {name} {GRID}"))["duration_s"],
            SECONDS + 0.03,
            0.03,
        );
        assert_eq!(lag(&studio, name), 0, "{name}");
    }
}

fn assert_read_with_warning(studio: &Studio, name: &str, words: &str, least_s: f64) {
    let run = studio.run(&format!("analyze {name} {GRID} --json"));
    assert!(
        run.code == Some(0) && run.err.contains(name) && run.err.contains(words),
        "{name}: {run:?}"
    );
    let got: Value = serde_json::from_str(&run.out).unwrap();
    assert!(got["warnings"][0].as_str().unwrap().contains(words));
    assert!((least_s..=SECONDS).contains(&got["duration_s"].as_f64().unwrap()), "{name}: {got}");
    assert_near(&got["ratio"], 1.7, 0.03);
}

#[test]
fn a_wav_whose_header_lies_is_read_as_far_as_it_goes() {
    let studio = studio();
    let whole = studio.read("source.wav");
    let with_size = |size: u32| [&whole[..40], &size.to_le_bytes(), &whole[44..]].concat();
    studio.write("cut.wav", &whole[..whole.len() * 5 / 6 + 1]);
    studio.write("unfinished.wav", with_size(0));
    studio.write("huge.wav", with_size(0xFFFF_FF00));
    studio.write("piped.wav", with_size(u32::MAX));
    for (name, least_s) in [("cut.wav", 4.99), ("unfinished.wav", SECONDS), ("huge.wav", SECONDS)] {
        assert_read_with_warning(&studio, name, "cut short", least_s);
    }
    assert_eq!(studio.json(&format!("analyze piped.wav {GRID}"))["duration_s"], SECONDS);
}

#[test]
fn an_encoded_recording_that_was_cut_short_is_read_as_far_as_it_goes() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for (name, flags) in [
        ("a.wav", "-rf64 always"),
        ("a.aiff", ""),
        ("a.flac", ""),
        ("a.ogg", "-c:a libvorbis -page_duration 100000"),
        ("a.mp3", ""),
        ("a.m4a", "-movflags +faststart"),
    ] {
        studio.ffmpeg(&format!("-i source.wav {flags} {name}"));
        let whole = studio.read(name);
        studio.write(name, &whole[..whole.len() * 9 / 10]);
        assert_read_with_warning(&studio, name, "cut short", 4.5);
    }
}

#[test]
fn damage_in_the_middle_of_a_flac_becomes_silence_and_the_rest_stays_in_time() {
    let studio = studio();
    studio.ok(&format!("reswing source.wav a.flac --to 2 --amount 0 {GRID}"));
    let mut bytes = studio.read("a.flac");
    let middle = bytes.len() / 2;
    bytes[middle..middle + 200].fill(0x55);
    studio.write("a.flac", bytes);
    assert_read_with_warning(&studio, "a.flac", "read as silence", SECONDS);
    assert_eq!(lag(&studio, "a.flac"), 0);
}
