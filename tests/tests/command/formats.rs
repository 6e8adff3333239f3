use std::{io::Write, ops::ControlFlow, process::Stdio};

use serde_json::Value;
use swingscope_dsp::synth::Groove;
use swingscope_files::AudioReader;

use crate::studio::{RATE, Studio, assert_near, chunk, has_ffmpeg, wave};

const SECONDS: f64 = 6.0;
const GRID: &str = "--bpm 120 --first-beat 0";

fn studio() -> Studio {
    let studio = Studio::new();
    studio.record("source.wav", Groove::shuffle(120.0, 1.7), SECONDS);
    studio
}

/// The sum of a file's channels, as the command decodes them.
fn decode(studio: &Studio, name: &str) -> Vec<f32> {
    let mut mono: Vec<f32> = Vec::new();
    let reader = AudioReader::open(&studio.path(name)).unwrap();
    let sum = |block: &[&[f32]]| {
        mono.extend((0..block[0].len()).map(|i| block.iter().map(|c| c[i]).sum::<f32>()));
    };
    reader.stream(&mut |_| ControlFlow::Continue(()), sum).unwrap();
    mono
}

/// How many samples late `name` is against the source.
fn lag(studio: &Studio, name: &str) -> i64 {
    let (source, mono) = (decode(studio, "source.wav"), decode(studio, name));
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
    studio.write("chapters.txt", ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=1\nEND=2\n");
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
        ("24.caf", "-c:a pcm_s24be -ac 2"),
        ("float.caf", "-c:a pcm_f32le -ac 3"),
        ("alac.caf", "-c:a alac"),
        ("24.w64", "-c:a pcm_s24le -ac 2"),
        ("flac.mka", "-c:a flac"),
        ("mp3.mp4", "-c:a libmp3lame"),
        ("chapters.mka", "-i chapters.txt -c:a flac"),
        ("second.mkv", "-map 0 -map 0 -c:a:0 ac3 -ar:a:0 48000 -c:a:1 flac"),
    ] {
        studio.ffmpeg(&format!("-i source.wav {flags} {name}"));
        let got = studio.json(&format!("analyze {name} {GRID}"));
        assert_near(&got["ratio"], 1.7, 0.02);
        assert_eq!((&got["duration_s"], lag(&studio, name)), (&SECONDS.into(), 0), "{name}");
    }
}

#[test]
fn a_stream_that_states_neither_delay_nor_length_is_whole_and_in_time() {
    const LONGEST_PACKET: f64 = 1152.0;
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for (name, flags) in [
        ("vbr.mp3", "-q:a 4 -write_xing 0"),
        ("adts.aac", ""),
        ("mp3.wav", "-c:a libmp3lame"),
        ("aac.mkv", "-c:a aac"),
        ("vorbis.webm", "-c:a libvorbis"),
    ] {
        studio.ffmpeg(&format!("-i source.wav {flags} {name}"));
        let got = studio.json(&format!("analyze {name} {GRID}"));
        // Some encoders state the padding of the last packet, and others leave it in.
        let padding = ((got["duration_s"].as_f64().unwrap() - SECONDS) * f64::from(RATE)).round();
        assert!((0.0..LONGEST_PACKET).contains(&padding), "{name}: {padding} frames");
        assert_eq!(lag(&studio, name), 0, "{name}");
    }
    studio.ffmpeg("-i source.wav a.mp2");
    assert_eq!(lag(&studio, "a.mp2"), 0);
}

fn assert_read_with_warning(studio: &Studio, name: &str, words: &str, least_s: f64) {
    let run = studio.run(&format!("analyze {name} {GRID} --json"));
    assert!(
        run.code == Some(0) && run.err.contains(name) && run.err.contains(words),
        "{name}: {run:?}"
    );
    let got: Value = serde_json::from_str(&run.out).unwrap();
    assert!(got["warnings"][0].as_str().unwrap().contains(words));
    assert!(
        (least_s..=SECONDS + 0.03).contains(&got["duration_s"].as_f64().unwrap()),
        "{name}: {got}"
    );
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
        ("a.mka", "-c:a flac"),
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

#[test]
fn opus_is_decoded_as_libopus_decodes_it_in_any_container() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for (name, flags) in [
        ("a.opus", "-ac 2"),
        ("speech.ogg", "-b:a 16k -application voip -frame_duration 60"),
        ("6.opus", "-ac 6"),
        ("a.webm", "-ac 2"),
        ("browser.webm", "-live 1"),
    ] {
        studio.ffmpeg(&format!("-i source.wav -c:a libopus {flags} {name}"));
        studio.ffmpeg(&format!(
            "-c:a libopus -request_sample_fmt flt -i {name} -c:a pcm_f32le theirs.wav"
        ));
        let (ours, theirs) = (decode(&studio, name), decode(&studio, "theirs.wav"));
        let worst = ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(worst < 1e-3, "{name}: {worst}");
        let got = studio.json(&format!("analyze {name} {GRID}"));
        assert_near(&got["duration_s"], SECONDS, 1e-3);
        assert_near(&got["ratio"], 1.7, 0.03);
    }
    // ffmpeg itself is off by its delay in MP4.
    studio.ffmpeg("-i source.wav -c:a libopus -ac 2 -strict -2 a.mp4");
    assert!(decode(&studio, "a.mp4") == decode(&studio, "a.opus"));
}

#[test]
fn twenty_four_bits_in_four_bytes_are_read_wherever_they_lie() {
    let studio = Studio::new();
    let drums = Groove::shuffle(120.0, 1.7).render(2.0, RATE.into());
    // It opens with silence, which could be any of them.
    let samples: Vec<i32> = [0.0; 9000].iter().chain(&drums).map(|it| (it * 4e6) as i32).collect();
    let expected: Vec<f32> = samples.iter().map(|&it| it as f32 / 8_388_608.0).collect();
    let layouts: [fn(i32) -> u32; 4] = [
        |it| (it << 8) as u32,
        |it| it as u32,
        |it| it as u32 & 0xFF_FFFF,
        |it| (it as f32 / 8_388_608.0).to_bits(),
    ];
    for layout in layouts {
        let data: Vec<u8> = samples.iter().flat_map(|&it| layout(it).to_le_bytes()).collect();
        studio.write("a.wav", wave([1, 4, 24], &[chunk(b"data", &data)]));
        assert!(decode(&studio, "a.wav") == expected, "{:08X}", layout(-2));
    }
}

#[test]
fn every_link_of_a_chained_ogg_is_read_and_so_is_vorbis_inside_wav() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    for codec in ["libopus", "libvorbis"] {
        studio.ffmpeg(&format!("-i source.wav -t 2 -c:a {codec} 1.ogg"));
        studio.ffmpeg(&format!("-i source.wav -ss 2 -c:a {codec} 2.ogg"));
        studio.write("chain.ogg", [studio.read("1.ogg"), studio.read("2.ogg")].concat());
        studio.ok(&format!("reswing chain.ogg out.wav --to 2 {GRID}"));
        let got = studio.json(&format!("analyze out.wav {GRID}"));
        assert_near(&got["duration_s"], SECONDS, 1e-3);
        assert_near(&got["ratio"], 2.0, 0.03);
    }
    studio.write("fl.wav", wave([0x674F, 1, 16], &[chunk(b"data", &studio.read("chain.ogg"))]));
    assert_eq!(lag(&studio, "fl.wav"), 0);

    studio.ffmpeg("-i source.wav -ar 48000 -c:a libvorbis 3.ogg");
    studio.write("two.ogg", [studio.read("2.ogg"), studio.read("3.ogg")].concat());
    assert_read_with_warning(&studio, "two.ogg", "change at 4.0 s", 4.0);
}

/// What the command prints with the file `name` on its standard input.
fn piped(studio: &Studio, name: &str, line: &str) -> String {
    let mut command = studio.command(line);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&studio.read(name)).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn a_pipe_is_cut_short_only_if_it_states_a_true_size() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    studio.ffmpeg("-i source.wav -seekable 0 a.aiff -seekable 0 -rf64 always rf64.wav");
    studio.ffmpeg("-i source.wav -seekable 0 a.w64 -seekable 0 a.caf");
    let whole = studio.read("source.wav");
    studio.write("sox.wav", [&whole[..40], &0x7FFF_F000_u32.to_le_bytes(), &whole[44..]].concat());
    studio.write("cut.wav", &whole[..whole.len() - 4]);
    for name in ["a.aiff", "rf64.wav", "a.w64", "a.caf", "sox.wav", "cut.wav"] {
        let out = piped(&studio, name, &format!("analyze - {GRID} --json"));
        assert_eq!(out.contains("cut short"), name == "cut.wav", "{name}: {out}");
        assert_near(&serde_json::from_str::<Value>(&out).unwrap()["duration_s"], SECONDS, 1e-3);
    }
    assert_read_with_warning(&studio, "a.aiff", "cut short", SECONDS);
}

#[test]
fn of_several_sound_tracks_the_one_that_a_player_would_play_is_read() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    studio.record("other.wav", Groove::shuffle(120.0, 1.0), SECONDS);
    let inputs = "-i other.wav -i source.wav -map 0 -map 1";
    for name in ["a.mka", "a.webm", "a.m4a", "a.mov"] {
        studio.ffmpeg(&format!("{inputs} -disposition:0 0 -disposition:1 default {name}"));
        assert_read_with_warning(&studio, name, "several sound tracks", 5.9);
    }
}

#[test]
fn a_loop_in_matroska_keeps_its_length_to_the_sample() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    studio.ffmpeg("-i source.wav -ar 48000 48.wav");
    let picture = "-f lavfi -i color=size=16x16:duration=7 -c:v mpeg4";
    for (name, flags) in [
        ("opus.webm", "-c:a libopus"),
        ("long.webm", "-c:a libopus -frame_duration 120"),
        ("video.mkv", &format!("{picture} -c:a libopus")),
        ("mp3.mka", "-c:a libmp3lame"),
        ("flac.mka", "-c:a flac"),
    ] {
        studio.ffmpeg(&format!("-i 48.wav {flags} {name}"));
        assert_eq!(decode(&studio, name).len(), decode(&studio, "48.wav").len(), "{name}");
    }
}

#[test]
fn standard_input_is_read_as_often_as_a_command_needs_it() {
    let studio = studio();
    let piped = |line| piped(&studio, "source.wav", line);
    assert_eq!(
        piped("analyze - --json"),
        studio.ok("analyze source.wav --json").replace("source.wav", "-")
    );
    piped("reswing - a.wav --to 2");
    studio.ok("reswing source.wav b.wav --to 2");
    assert!(studio.read("a.wav") == studio.read("b.wav"));
    studio.fails("analyze -", 1, "empty");
}

#[test]
fn a_folder_gives_the_sound_of_its_videos_and_counts_the_rest_and_refusals_name_the_format() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    ["f/notes.txt", "f/chart.PDF"].iter().for_each(|name| studio.write(name, "%PDF"));
    let picture = "-f lavfi -i color=size=16x16:duration=6";
    for name in ["f/a.MOV", "f/b.mkv", "f/c.avi"] {
        studio.ffmpeg(&format!("{picture} -i source.wav -c:v mpeg4 {name}"));
    }
    let run = studio.run(&format!("analyze f {GRID} --json"));
    assert_eq!((run.code, run.out.lines().count()), (Some(0), 2), "{run:?}");
    assert_eq!(run.err.trim(), "note: f: passed over 3 other files (.avi, .pdf, .txt)");

    studio.ffmpeg(&format!("{picture} -c:v mpeg4 mute.mp4"));
    studio.ffmpeg("-i source.wav a.wma -ar 48000 -c:a ac3 dolby.mkv a.wv");
    for (name, words) in [
        ("f/c.avi", "an AVI video"),
        ("f/notes.txt", "a PDF document"),
        ("mute.mp4", "no audio"),
        ("a.wma", "Windows Media"),
        ("dolby.mkv", "Dolby Digital"),
        ("a.wv", "WavPack"),
    ] {
        studio.fails(&format!("analyze {name}"), 1, words);
    }
}

#[test]
fn the_telephones_codes_are_expanded_as_ffmpeg_expands_them() {
    if !has_ffmpeg() {
        return;
    }
    let studio = Studio::new();
    for tag in [6, 7] {
        studio.write("a.wav", wave([tag, 1, 8], &[chunk(b"data", &Vec::from_iter(0..=255))]));
        studio.ffmpeg("-i a.wav theirs.wav -c copy a.caf -c copy a.w64");
        for name in ["a.wav", "a.caf", "a.w64"] {
            assert_eq!(decode(&studio, name), decode(&studio, "theirs.wav"), "{tag} {name}");
        }
    }
}

#[test]
fn joined_mp3s_are_read_to_the_end_and_a_videos_gap_keeps_its_length() {
    if !has_ffmpeg() {
        return;
    }
    let studio = studio();
    studio.ffmpeg("-i source.wav a.mp3 -map 0 -map 0 two.mka");
    studio.write("joined.mp3", studio.read("a.mp3").repeat(2));
    assert_near(&studio.json("analyze joined.mp3 --bpm 120")["duration_s"], 2.0 * SECONDS, 0.15);
    assert_read_with_warning(&studio, "two.mka", "several sound tracks", 5.9);
    for (name, codec) in [("gap.mka", "pcm_s16le"), ("gap.m4a", "aac")] {
        studio.ffmpeg(&format!(
            "-i source.wav -af aselect='not(between(t,2,2.3))' -c:a {codec} {name}"
        ));
        assert_read_with_warning(&studio, name, "read as silence", 5.9);
        assert!(lag(&studio, name).abs() < 30, "{name}");
    }
}
