//! What a file carries through `reswing`, beside its sound.

use swingscope_dsp::synth::Groove;

use crate::studio::{RATE, Studio, chunk, has_ffmpeg, wave};

const TO_TRIPLETS: &str = "--from 1 --to 2 --bpm 120 --first-beat 0 --grid 8";
/// A beat, and how far that moves the off-beat.
const BEAT: u32 = RATE / 2;
const MOVE: u32 = BEAT / 6;

fn samples(encode: fn(i16) -> [u8; 2]) -> Vec<u8> {
    let drums = Groove::shuffle(120.0, 1.0).render(4.0, RATE.into());
    drums.iter().flat_map(|sample| encode((sample * 16_000.0) as i16)).collect()
}

fn packed(fields: &[u32]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_le_bytes()).collect()
}

fn holds(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|window| window == part)
}

/// The 32-bit fields of the last chunk that has this name.
fn fields(file: &[u8], id: &[u8; 4]) -> Vec<u32> {
    let at = file.windows(4).rposition(|window| window == id).expect("the chunk is there");
    let mut words = file[at + 4..].as_chunks().0.iter().copied().map(u32::from_le_bytes);
    let size = words.next().unwrap();
    words.take(size as usize / 4).collect()
}

#[track_caller]
fn assert_frames(got: &[u32], expected: &[u32]) {
    assert!(got.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= 2), "{got:?} for {expected:?}");
}

#[test]
fn a_wav_keeps_its_chunks_and_its_marks_go_with_their_hits_and_flac_names_what_it_lacks() {
    let studio = Studio::new();
    // On a beat, a little before an off-beat, and between hits.
    let cues = [BEAT, 3 * BEAT / 2 - 50, 9 * BEAT / 4];
    let points = (1..).zip(cues).flat_map(|(id, frame)| [id, frame, 0, 0, 0, frame]);
    let kept = [
        chunk(b"bext", &[7; 603]),
        chunk(b"acid", &packed(&[0, 60, 0, 8, 4 << 16 | 4, 120f32.to_bits()])),
        chunk(b"LIST", &[&b"INFO"[..], &chunk(b"INAM", b"Gr\xF6\xDFe\0")].concat()),
        chunk(b"Mine", b"odd"),
    ];
    let others = [
        chunk(b"data", &samples(i16::to_le_bytes)),
        chunk(b"cue ", &packed(&[3].into_iter().chain(points).collect::<Vec<_>>())),
        chunk(b"smpl", &packed(&[0, 0, 0, 60, 0, 0, 0, 1, 0, 1, 0, BEAT / 2, 8 * BEAT - 1, 0, 0])),
        chunk(b"LIST", &[&b"adtl"[..], &chunk(b"ltxt", &packed(&[1, BEAT / 2]))].concat()),
        chunk(b"PEAK", &[1; 16]),
    ];
    studio.write("in.wav", wave([1, 2, 16], &[&kept[..], &others].concat()));
    studio.ok(&format!("reswing in.wav out.wav {TO_TRIPLETS}"));

    let out = studio.read("out.wav");
    assert!(kept.iter().all(|chunk| holds(&out, chunk)) && !holds(&out, b"PEAK"));
    assert_eq!(out[4..8], packed(&[out.len() as u32 - 8]));
    let points = fields(&out, b"cue ");
    assert_frames(
        &[8, 6, 12, 18].map(|at| points[at]),
        &[cues[1] + MOVE, cues[0], cues[1] + MOVE, cues[2]],
    );
    assert_frames(&fields(&out, b"smpl")[11..13], &[BEAT / 2 + MOVE, 8 * BEAT - 1]);
    assert_frames(&fields(&out, b"ltxt"), &[1, BEAT / 2 + MOVE]);

    let run = studio.run(&format!("reswing in.wav out.flac {TO_TRIPLETS}"));
    for lost in ["time stamp", "ACID", "cues", "loop points", "other programs"] {
        assert_eq!(run.err.matches(lost).count(), 1, "{lost}: {run:?}");
    }
    assert!(run.code == Some(0) && holds(&studio.read("out.flac"), "TITLE=Größe".as_bytes()));
}

#[test]
fn the_markers_and_the_loop_of_an_aiff_become_those_of_a_wav() {
    let studio = Studio::new();
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_be_bytes(), body].concat();
    let marker = |id: u8, frame: u32| [&[0, id][..], &frame.to_be_bytes(), b"\x04fill\0"].concat();
    let chunks = [
        chunk(b"COMM", b"\0\x01\0\x01\x58\x88\0\x10\x40\x0D\xAC\x44\0\0\0\0\0\0"),
        chunk(b"MARK", &[vec![0, 2], marker(1, BEAT / 2), marker(2, 4 * BEAT)].concat()),
        chunk(b"INST", &[48, 0, 0, 127, 1, 127, 0, 0, 0, 1, 0, 1, 0, 2, 0, 0, 0, 0, 0, 0]),
        chunk(b"SSND", &[vec![0; 8], samples(i16::to_be_bytes)].concat()),
    ];
    studio.write("in.aif", chunk(b"FORM", &[b"AIFF", &chunks.concat()[..]].concat()));
    studio.ok(&format!("reswing in.aif out.wav {TO_TRIPLETS}"));
    let out = studio.read("out.wav");
    let (sampler, cues) = (fields(&out, b"smpl"), fields(&out, b"cue "));
    assert_eq!((sampler[3], sampler[7], sampler[12], cues[12]), (48, 1, 4 * BEAT - 1, 4 * BEAT));
    assert_frames(&[sampler[11], cues[6]], &[BEAT / 2 + MOVE; 2]);
    assert!(holds(&out, b"labl\x09\0\0\0\x02\0\0\0fill\0"));
}

#[test]
fn tags_and_covers_pass_from_every_format_into_both() {
    if !has_ffmpeg() {
        return;
    }
    let studio = Studio::new();
    studio.record("source.wav", Groove::shuffle(120.0, 1.0), 2.0);
    studio.ffmpeg("-f lavfi -i color=size=8x8 -frames 1 cover.png");
    let tags = "-metadata title==ドラム -metadata artist=Zoë -metadata MOOD=up";
    let cover = "-i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic";
    for (name, flags, has_any_tag) in [
        ("a.flac", cover, true),
        ("a.mp3", cover, true),
        ("a.m4a", cover, false),
        ("a.ogg", "", true),
        ("a.mka", "", true),
        ("a.aiff", "-write_id3v2 1", true),
        ("a.caf", "", true),
        ("a.wav", "", false),
    ] {
        studio.ffmpeg(&format!("-i source.wav {flags} {tags} {name}"));
        for out in ["out.wav", "out.flac"] {
            studio.ok(&format!("reswing {name} {out} {TO_TRIPLETS}"));
            studio.ffmpeg(&format!("-i {out} -f ffmetadata tags.txt"));
            let read = String::from_utf8(studio.read("tags.txt")).unwrap().to_lowercase();
            assert!(
                read.contains("title=\\=ドラム\n") && read.contains("artist=zoë\n"),
                "{name} {out}: {read}"
            );
            let has_mood = [b"MOOD=up", b"MOOD\0up"].iter().any(|it| holds(&studio.read(out), *it));
            assert_eq!(has_mood, has_any_tag, "{name} {out}");
            assert_eq!(
                holds(&studio.read(out), &studio.read("cover.png")),
                flags == cover,
                "{name} {out}"
            );
        }
    }
}
