use std::ops::ControlFlow;

use super::*;
use crate::{AudioReader, extras::packed};

/// Copies a file through `f32`, as the re-swing does with all that it leaves in place.
fn copy(from: &Path, to: &Path) -> Format {
    let reader = AudioReader::open(from).unwrap();
    let format = reader.format();
    let mut writer = AudioWriter::create(to, from, format).unwrap();
    let read = reader.stream(&mut |_| ControlFlow::Continue(()), |it| writer.write(it).unwrap());
    assert_eq!([read.unwrap(), writer.finish().unwrap()], [[], []]);
    format
}

/// A WAV file in which every bit of every sample is in use, and the bytes of those samples.
fn noise(Format { sample_rate, channels, depth }: Format) -> (Vec<u8>, Vec<u8>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (tag, bits) = match depth {
        Depth::Int(bits) => (1, u16::from(bits)),
        Depth::Float64 => (3, 64),
        _ => (3, 32),
    };
    let bytes = bits.div_ceil(8);
    let mut sample = || match depth {
        Depth::Int(_) => (rng.u32(..) << (32 - bits)).to_le_bytes()[4 - bytes as usize..].to_vec(),
        Depth::Float64 => (rng.f64() - 0.5).to_le_bytes().to_vec(),
        _ => (rng.f32() - 0.5).to_le_bytes().to_vec(),
    };
    let data: Vec<u8> = (0..8_200 * channels).flat_map(|_| sample()).collect();
    let [low, high] = [sample_rate as u16, (sample_rate >> 16) as u16];
    let fields = [tag, channels as u16, low, high, 0, 0, bytes * channels as u16, bits];
    let format = packed(b"fmt ", fields.map(u16::to_le_bytes).as_flattened());
    (packed(b"RIFF", &[&b"WAVE"[..], &format, &packed(b"data", &data)].concat()), data)
}

#[test]
fn every_depth_comes_back_bit_for_bit() {
    let folder = tempfile::tempdir().unwrap();
    let integers = [8, 12, 16, 20, 24, 28, 32].map(Depth::Int);
    let wav = integers.into_iter().chain([Depth::Float32, Depth::Float64]).map(|d| ("b.WAV", d));
    for (name, depth) in wav.chain(integers.map(|depth| ("b.flac", depth))) {
        for (channels, sample_rate) in [(1, 8_000), (2, 44_100), (7, 384_000)] {
            let format = Format { sample_rate, channels, depth };
            let [first, second, third] = ["a.wav", name, "c.wav"].map(|it| folder.path().join(it));
            let (file, samples) = noise(format);
            std::fs::write(&first, file).unwrap();
            assert_eq!([copy(&first, &second), copy(&second, &third)], [format; 2]);
            assert!(std::fs::read(third).unwrap().ends_with(&samples), "{name} {format:?}");
        }
    }
}

#[test]
fn samples_past_full_scale_are_clipped_and_counted() {
    let mut integers = Vec::new();
    let samples = [1.0, -1.0, 1.5, f32::NEG_INFINITY, f32::NAN, 0.6 / 128.0, -0.6 / 128.0];
    assert_eq!(quantise(&samples, 8, &mut integers), 2);
    assert_eq!(integers, [127, -128, 127, -128, 0, 1, -1]);
}

#[test]
fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let [input, path] = ["a.wav", "a.flac"].map(|name| folder.path().join(name));
    let format = Format { sample_rate: 48_000, channels: 1, depth: Depth::Int(16) };
    std::fs::write(&input, noise(format).0).unwrap();
    std::fs::write(&path, "old").unwrap();
    AudioWriter::create(&path, &input, format).unwrap().write(&[&[0.5; 10_000]]).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
