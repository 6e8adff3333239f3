//! Opens the container of compressed audio, and says why if that fails.

use std::io::ErrorKind;

use symphonia::core::{
    codecs::audio::{AudioCodecParameters, well_known::CODEC_ID_OPUS},
    errors::Error as Failure,
    formats::{FormatReader, Track, probe::Hint},
    io::{MediaSource, MediaSourceStream, ReadOnlySource},
    packet::Packet,
};

use super::{matroska, mp4};
use crate::{Cause, source::Source};

const NO_SOUND: &str = "no sound";

pub(crate) type Container = Box<dyn FormatReader>;

/// The container, and the first packet of its audio.
pub(crate) fn open(source: &Source) -> Result<(Container, Packet), Cause> {
    let spare = [matroska::spare_tracks(source), mp4::spare_tracks(source)?].concat();
    let probe = |source| probe(source, &spare);
    // A container that can seek checks sizes against the file's, and refuses one that was cut
    // short. One that cannot just reads until the end.
    let streamed = || probe(Box::new(ReadOnlySource::new(source.clone())));
    probe(Box::new(source.clone()))
        .or_else(|failure| streamed().map_err(|_| failure))
        .or_else(|failure| {
            matroska::without_chapters(source).and_then(|it| probe(it).ok()).ok_or(failure)
        })
        .map_err(|failure| explain(failure, &source.peek(0).unwrap_or_default()))
}

/// Whether the file has chapters that its container may not give.
pub(crate) fn hides_chapters(source: &Source) -> bool {
    matroska::without_chapters(source).is_some() || mp4::has_chapters(source)
}

/// The audio tracks, each with its parameters.
pub(super) fn sounds(
    container: &Container,
) -> impl Iterator<Item = (&Track, &AudioCodecParameters)> {
    container
        .tracks()
        .iter()
        .filter_map(|track| Some((track, track.codec_params.as_ref()?.audio()?)))
}

pub(super) fn has_decoder(params: &AudioCodecParameters) -> bool {
    params.codec == CODEC_ID_OPUS
        || symphonia::default::get_codecs().get_audio_decoder(params.codec).is_some()
}

fn probe(source: Box<dyn MediaSource>, spare: &[u32]) -> Result<(Container, Packet), Failure> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    let mut container =
        probe.probe(&Hint::new(), stream, Default::default(), Default::default())?;
    let first = first_packet(&mut container, spare)?;
    Ok((container, first))
}

/// That of the track to read, at the start of the file or of a link of a chained Ogg. The track is
/// the first that is not `spare`, unless only another has a decoder.
pub(super) fn first_packet(container: &mut Container, spare: &[u32]) -> Result<Packet, Failure> {
    let best =
        sounds(container).min_by_key(|(it, params)| (!has_decoder(params), spare.contains(&it.id)));
    let track_id = best.ok_or(Failure::Unsupported(NO_SOUND))?.0.id;
    next_packet(container, track_id)?.ok_or(Failure::IoError(ErrorKind::UnexpectedEof.into()))
}

pub(super) fn next_packet(
    container: &mut Container,
    track: u32,
) -> Result<Option<Packet>, Failure> {
    loop {
        match container.next_packet()? {
            Some(packet) if packet.track_id != track => {}
            packet => return Ok(packet),
        }
    }
}

/// Only a file that opens like audio is called damaged: in any other, the probe has merely been
/// misled by bytes that resemble an MP3 frame.
fn explain(failure: Failure, magic: &[u8; 8]) -> Cause {
    const MAGICS: [&[u8]; 5] = [b"fLaC", b"OggS", b"ID3", b"caff", matroska::MAGIC];
    let is_mp4 = magic.ends_with(b"ftyp");
    let is_audio = is_mp4 || MAGICS.iter().any(|known| magic.starts_with(known));
    match failure {
        Failure::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error.into(),
        Failure::Unsupported(what) if is_mp4 && what.contains("moov") => {
            Cause::Damaged("its index is missing, as when a recording is cut short")
        }
        Failure::Unsupported(NO_SOUND) if is_audio => Cause::NoAudio,
        Failure::IoError(_) if is_audio => Cause::Damaged("it ends before its audio begins"),
        Failure::DecodeError(what) | Failure::LimitError(what) if is_audio => Cause::Damaged(what),
        _ => Cause::Unsupported,
    }
}
