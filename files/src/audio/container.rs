//! Opens the container of compressed audio, and says why if that fails.

use std::io::ErrorKind;

use symphonia::core::{
    errors::Error as Failure,
    formats::{FormatReader, TrackType, probe::Hint},
    io::{MediaSource, MediaSourceStream, ReadOnlySource},
    packet::Packet,
};

use crate::{Cause, source::Source};

const NO_SOUND: &str = "no sound";

pub(crate) type Container = Box<dyn FormatReader>;

/// The container, and the first packet of its audio.
pub(crate) fn open(source: &Source) -> Result<(Container, Packet), Cause> {
    // A container that can seek checks sizes against the file's, and refuses one that was cut
    // short. One that cannot just reads until the end.
    let streamed = || probe(Box::new(ReadOnlySource::new(source.clone())));
    probe(Box::new(source.clone()))
        .or_else(|failure| streamed().map_err(|_| failure))
        .map_err(|failure| explain(failure, &source.peek(0).unwrap_or_default()))
}

fn probe(source: Box<dyn MediaSource>) -> Result<(Container, Packet), Failure> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    let mut container =
        probe.probe(&Hint::new(), stream, Default::default(), Default::default())?;
    let first = first_packet(&mut container)?;
    Ok((container, first))
}

/// That of the default audio track, at the start of the file or of a link of a chained Ogg.
pub(super) fn first_packet(container: &mut Container) -> Result<Packet, Failure> {
    let track = container.default_track(TrackType::Audio).ok_or(Failure::Unsupported(NO_SOUND))?;
    let track_id = track.id;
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
    const MAGICS: [&[u8]; 5] = [b"fLaC", b"OggS", b"ID3", b"caff", b"\x1A\x45\xDF\xA3"];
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
