//! Compressed audio, kept in time: the encoder's delay goes, and damage becomes silence.

use std::{
    fs::File,
    io::{ErrorKind, Seek},
    ops::Range,
};

use symphonia::core::{
    codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3},
    errors::Error as Failure,
    formats::{FormatReader, TrackType, probe::Hint, well_known::*},
    io::{MediaSource, MediaSourceStream, ReadOnlySource},
    packet::Packet,
    units::Duration,
};

use super::{Damage, Depth, Format, Stream, decoder::Decoder, header::read_at, mp4};
use crate::Cause;

/// The delay of an MP3 that does not state it: 576 frames in LAME, and 529 in any decoder.
const USUAL_MP3_DELAY: u64 = 1105;
/// The delay of AAC that does not state it: the one packet that every encoder needs.
const LEAST_AAC_DELAY: u64 = 1024;
/// A longer jump in the timestamps is a fault of theirs, and not audio that was lost.
const LONGEST_DROPOUT_S: u64 = 60;
/// Silence is handed out in blocks of this size.
const SILENCE_FRAMES: u64 = 4096;
/// Containers round lengths, by less than a packet of any codec here.
const LENGTH_SLACK_FRAMES: u64 = 2048;

pub(super) struct CodecStream {
    container: Box<dyn FormatReader>,
    decoder: Decoder,
    track_id: u32,
    /// The decoded frames that are music, where the decoder does not trim the rest by itself.
    music: Range<u64>,
    frames: Option<u64>,
    /// `frames` is only a guess from the bit rate.
    length_is_guessed: bool,
    /// Whether timestamps count frames, so that a jump in them measures a loss.
    timestamps_are_frames: bool,
    next_timestamp: Option<i64>,
    /// Frames decoded so far, trimmed ones too.
    position: u64,
    /// Silence to hand out before `waiting` or the next packet.
    silence_frames: u64,
    waiting: Option<Packet>,
    decoded: Vec<Vec<f32>>,
    damage: Damage,
}

impl CodecStream {
    pub(super) fn new(mut file: File, bytes: u64) -> Result<Self, Cause> {
        let edit = mp4::edit(&mut file, bytes)?;
        // A container that can seek checks sizes against the file's, and refuses one that was cut
        // short. One that cannot just reads until the end.
        let (container, first) = open(file.try_clone()?, true)
            .or_else(|failure| open(file.try_clone()?, false).map_err(|_| failure))
            .map_err(|failure| explain(failure, &mut file))?;
        let kind = container.format_info().format;
        let track = container.default_track(TrackType::Audio).ok_or(Cause::Unsupported)?;
        let params = track.codec_params.as_ref().and_then(|params| params.audio());
        let params = params.ok_or(Cause::Unsupported)?;
        let decoder = Decoder::new(params, &first)?;
        let Format { sample_rate, depth, .. } = decoder.format;

        let start = match (edit, params.codec) {
            (Some(edit), _) => edit.start.frames(sample_rate),
            (None, CODEC_ID_MP3) if track.delay.is_none() => USUAL_MP3_DELAY,
            (None, CODEC_ID_AAC) => LEAST_AAC_DELAY,
            (None, _) => 0,
        };
        // A lossless track has no padding, and its own length is finer than the edit's.
        let edited = edit.and_then(|edit| edit.duration).filter(|_| depth == Depth::Lossy);
        let edited = edited.map(|length| length.frames(sample_rate));
        let is_bare =
            matches!(kind, FORMAT_ID_MP1 | FORMAT_ID_MP2 | FORMAT_ID_MP3 | FORMAT_ID_ADTS);
        Ok(Self {
            track_id: track.id,
            music: start..edited.map_or(u64::MAX, |frames| start.saturating_add(frames)),
            frames: edited.or(track.num_frames.map(|frames| frames.saturating_sub(start))),
            length_is_guessed: is_bare && track.delay.is_none(),
            timestamps_are_frames: (track.time_base)
                .is_some_and(|base| (base.numer.get(), base.denom.get()) == (1, sample_rate)),
            next_timestamp: None,
            position: 0,
            silence_frames: 0,
            waiting: Some(first),
            decoded: Vec::new(),
            damage: Damage::default(),
            container,
            decoder,
        })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Cause> {
        match next_of_track(self.container.as_mut(), self.track_id) {
            Ok(Some(mut packet)) => {
                if self.length_is_guessed {
                    // The container would cut off whatever lies past its guess.
                    packet.dur = packet.block_dur();
                    packet.trim_end = Duration::ZERO;
                }
                Ok(Some(packet))
            }
            Err(Failure::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                Err(error.into())
            }
            end => {
                let read = self.position.saturating_sub(self.music.start);
                let stated = self.frames.filter(|&frames| frames > 0 && !self.length_is_guessed);
                self.damage.cut_short = match (stated, end) {
                    (_, Err(Failure::ResetRequired)) | (None, Err(_)) => true,
                    (Some(frames), _) => read + LENGTH_SLACK_FRAMES < frames,
                    (None, Ok(_)) => false,
                };
                Ok(None)
            }
        }
    }

    /// The frames that the container skipped, as damaged, to get to `packet`.
    fn frames_lost_before(&mut self, packet: &Packet) -> u64 {
        let end = packet.pts.get().saturating_add_unsigned(packet.block_dur().get());
        let expected = self.next_timestamp.replace(end);
        let jump = expected.map_or(0, |expected| packet.pts.get().saturating_sub(expected));
        self.plausible_loss(jump.max(0) as u64)
    }

    fn plausible_loss(&self, ticks: u64) -> u64 {
        let longest = LONGEST_DROPOUT_S * u64::from(self.decoder.format.sample_rate);
        if self.timestamps_are_frames && ticks <= longest { ticks } else { 0 }
    }

    /// Fills `decoded` with the next frames, or returns false at the end.
    fn decode(&mut self) -> Result<bool, Cause> {
        loop {
            if self.silence_frames > 0 {
                let frames = self.silence_frames.min(SILENCE_FRAMES);
                self.silence_frames -= frames;
                self.damage.lost_frames += frames;
                self.decoded = vec![vec![0.0; frames as usize]; self.decoder.format.channels];
                return Ok(true);
            }
            if let Some(packet) = self.waiting.take() {
                if self.decoder.decode(&packet, &mut self.decoded) {
                    return Ok(true);
                }
                self.silence_frames = self.plausible_loss(packet.dur.get());
            } else {
                let Some(packet) = self.next_packet()? else { return Ok(false) };
                self.silence_frames = self.frames_lost_before(&packet);
                self.waiting = Some(packet);
            }
        }
    }
}

impl Stream for CodecStream {
    fn format(&self) -> Format {
        self.decoder.format
    }

    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn read(&mut self, block: &mut [Vec<f32>]) -> Result<bool, Cause> {
        if self.position >= self.music.end || !self.decode()? {
            return Ok(false);
        }
        let frames = self.decoded[0].len() as u64;
        let within = |frame: u64| frame.saturating_sub(self.position).min(frames) as usize;
        let kept = within(self.music.start)..within(self.music.end);
        for (channel, decoded) in block.iter_mut().zip(&mut self.decoded) {
            std::mem::swap(channel, decoded);
            channel.truncate(kept.end);
            channel.drain(..kept.start);
        }
        self.position += frames;
        Ok(true)
    }

    fn damage(&self) -> Damage {
        self.damage
    }
}

/// The container, and the first packet of its audio.
fn open(mut file: File, may_seek: bool) -> Result<(Box<dyn FormatReader>, Packet), Failure> {
    file.rewind()?;
    let source: Box<dyn MediaSource> =
        if may_seek { Box::new(file) } else { Box::new(ReadOnlySource::new(file)) };
    let stream = MediaSourceStream::new(source, Default::default());
    let mut container = symphonia::default::get_probe().probe(
        &Hint::new(),
        stream,
        Default::default(),
        Default::default(),
    )?;
    let track =
        container.default_track(TrackType::Audio).ok_or(Failure::Unsupported("no sound"))?;
    let track_id = track.id;
    let first = next_of_track(container.as_mut(), track_id)?;
    let first = first.ok_or(Failure::IoError(ErrorKind::UnexpectedEof.into()))?;
    Ok((container, first))
}

fn next_of_track(container: &mut dyn FormatReader, id: u32) -> Result<Option<Packet>, Failure> {
    loop {
        match container.next_packet()? {
            Some(packet) if packet.track_id != id => {}
            packet => return Ok(packet),
        }
    }
}

/// Only a file that opens like audio is called damaged: in any other, the probe has merely been
/// misled by bytes that resemble an MP3 frame.
fn explain(failure: Failure, file: &mut File) -> Cause {
    let magic: [u8; 8] = read_at(file, 0, 8).unwrap_or_default();
    let is_mp4 = magic.ends_with(b"ftyp");
    let is_audio = is_mp4 || [&b"fLaC"[..], b"OggS", b"ID3"].iter().any(|m| magic.starts_with(m));
    match failure {
        Failure::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error.into(),
        Failure::Unsupported(what) if is_mp4 && what.contains("moov") => {
            Cause::Damaged("its index is missing, as when a recording is cut short")
        }
        Failure::IoError(_) if is_audio => Cause::Damaged("it ends before its audio begins"),
        Failure::DecodeError(what) | Failure::LimitError(what) if is_audio => Cause::Damaged(what),
        _ => Cause::Unsupported,
    }
}
