//! The names of what cannot be read, so that a refusal can say what a file is.

use symphonia::core::codecs::audio::{AudioCodecId, well_known::*};

use crate::Cause;

/// What a file that opens with `magic` is, if that is known and is not read.
pub(super) fn file(magic: &[u8; 36]) -> Option<Cause> {
    const SOUND: [(usize, &[u8], &str); 16] = [
        (0, b"\x30\x26\xB2\x75", "Windows Media"),
        (8, b"AVI ", "an AVI video"),
        (0, b"FLV\x01", "a Flash video"),
        (0, b"\0\0\x01\xBA", "an MPEG video"),
        (0, b"\x47\x40", "an MPEG transport stream"),
        (0, b"#!AMR", "AMR speech"),
        (28, b"Speex   ", "Speex speech"),
        (0, b"wvpk", "WavPack"),
        (0, b"MAC ", "Monkey's Audio"),
        (0, b"TTA1", "True Audio"),
        (0, b"DSD ", "DSD"),
        (0, b"FRM8", "DSD"),
        (0, b"\x0B\x77", "Dolby Digital"),
        (0, b".snd", "Sun audio"),
        (0, b"RIFX", "big-endian WAV"),
        (8, b"REX2", "a ReCycle loop"),
    ];
    const OTHER: [(usize, &[u8], &str); 6] = [
        (0, b"MThd", "a MIDI file"),
        (8, b"sfbk", "a SoundFont"),
        (0, b"PK\x03\x04", "a ZIP archive"),
        (0, b"%PDF", "a PDF document"),
        (0, b"\x89PNG", "a picture"),
        (0, b"\xFF\xD8\xFF", "a picture"),
    ];
    let name = |kinds: &[(usize, &[u8], &'static str)]| {
        kinds.iter().find(|(at, bytes, _)| magic[*at..].starts_with(bytes)).map(|kind| kind.2)
    };
    name(&SOUND).map(Cause::NoDecoder).or(name(&OTHER).map(Cause::NotSound))
}

/// The codec that has this `tag` in a WAV file, if it is known and is not read.
pub(super) fn wave_codec(tag: u64) -> Option<&'static str> {
    Some(match tag {
        0x31 => "WAV with GSM speech",
        0x45 | 0x64 | 0x28F => "WAV with a telephone's ADPCM",
        0xFF | 0x1610 => "WAV with AAC",
        0x160..=0x163 => "WAV with Windows Media Audio",
        0x92 | 0x2000 => "WAV with Dolby Digital",
        0x2001 => "WAV with DTS",
        _ => return None,
    })
}

/// Why a track in a known container cannot be decoded.
pub(super) fn track(codec: AudioCodecId) -> Cause {
    Cause::NoDecoder(match codec {
        CODEC_ID_AC3 | CODEC_ID_EAC3 | CODEC_ID_AC4 => "Dolby Digital",
        CODEC_ID_TRUEHD => "Dolby TrueHD",
        CODEC_ID_DCA => "DTS",
        CODEC_ID_WMA => "Windows Media",
        CODEC_ID_WAVPACK => "WavPack",
        CODEC_ID_TTA => "True Audio",
        CODEC_ID_AAC => "a rare kind of AAC",
        CODEC_ID_OPUS => "Opus with a rare layout of channels",
        _ => "sound in a rare or protected codec",
    })
}
