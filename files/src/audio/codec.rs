//! Compressed audio, decoded by `symphonia`.

use std::{
    fs::File,
    io::{ErrorKind, Seek},
    ops::Range,
};

use symphonia::core::{
    codecs::audio::{AudioDecoder, well_known as codecs},
    errors::Error as Failure,
    formats::{FormatReader, TrackType, probe::Hint, well_known as containers},
    io::MediaSourceStream,
    packet::Packet,
};

use super::{Damage, Depth, Format, Stream, mp4};
use crate::Cause;

/// A longer jump in the timestamps is a fault of theirs, and not audio that was lost.
const LONGEST_DROPOUT_S: u64 = 60;
/// Silence is handed out in blocks of this size.
const SILENCE_FRAMES: u64 = 4096;
/// Containers round lengths, by less than a packet of any codec here.
const LENGTH_SLACK_FRAMES: u64 = 2048;

pub(super) struct CodecStream {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    format: Format,
    /// The decoded frames that are music, where the decoder does not trim the rest by itself.
    music: Range<u64>,
    /// The length that the header states, or else the container's guess.
    frames: Option<u64>,
    length_is_stated: bool,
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
        file.rewind()?;
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let container = symphonia::default::get_probe()
            .probe(&Hint::new(), source, Default::default(), Default::default())
            .map_err(explain)?;
        let track = container.default_track(TrackType::Audio).ok_or(Cause::Unsupported)?;
        let stated = track.codec_params.as_ref().and_then(|params| params.audio());
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(stated.ok_or(Cause::Unsupported)?, &Default::default())
            .map_err(explain)?;

        // The decoder has read the codec's own header, which overrules the container's.
        let params = decoder.codec_params();
        let spec = decoder.last_decoded().spec().clone();
        let channels = params.channels.as_ref().unwrap_or(spec.channels()).count();
        let sample_rate = params.sample_rate.unwrap_or(spec.rate());
        let depth = match (params.codec, params.bits_per_sample) {
            (codecs::CODEC_ID_PCM_F32LE | codecs::CODEC_ID_PCM_F32BE, _) => Depth::Float32,
            (codecs::CODEC_ID_PCM_F64LE | codecs::CODEC_ID_PCM_F64BE, _) => Depth::Float64,
            (codecs::CODEC_ID_FLAC, Some(bits @ 1..=32)) => Depth::Int(bits as u8),
            // The sixth byte of ALAC's configuration is its depth.
            (codecs::CODEC_ID_ALAC, _) => match params.extra_data.as_deref() {
                Some(&[_, _, _, _, _, bits @ 1..=32, ..]) => Depth::Int(bits),
                _ => Depth::Int(24),
            },
            (codecs::CODEC_ID_AAC, _) => Depth::Lossy,
            (_, Some(bits @ (16 | 24 | 32))) => Depth::Int(bits as u8),
            _ => Depth::Lossy,
        };
        let format = Format::checked(sample_rate, channels, depth)?;

        let start = edit.map_or(0, |edit| edit.start.frames(sample_rate));
        let edited = edit.and_then(|edit| edit.duration).map(|length| length.frames(sample_rate));
        // A lossless track has no padding, and its own length is finer than the edit's.
        let edited = edited.filter(|_| depth == Depth::Lossy);
        let length_is_stated = match container.format_info().format {
            containers::FORMAT_ID_MP1 | containers::FORMAT_ID_MP2 | containers::FORMAT_ID_MP3 => {
                track.delay.is_some()
            }
            containers::FORMAT_ID_ADTS => false,
            _ => true,
        };
        Ok(Self {
            track_id: track.id,
            format,
            music: start..edited.map_or(u64::MAX, |frames| start.saturating_add(frames)),
            frames: edited.or(track.num_frames.map(|frames| frames.saturating_sub(start))),
            length_is_stated,
            timestamps_are_frames: (track.time_base)
                .is_some_and(|base| (base.numer.get(), base.denom.get()) == (1, sample_rate)),
            next_timestamp: None,
            position: 0,
            silence_frames: 0,
            waiting: None,
            decoded: Vec::new(),
            damage: Damage::default(),
            container,
            decoder,
        })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Cause> {
        loop {
            match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track_id => {}
                Ok(Some(packet)) => return Ok(Some(packet)),
                Err(Failure::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                    return Err(error.into());
                }
                end => {
                    let read = self.position.saturating_sub(self.music.start);
                    let stated = self.frames.filter(|_| self.length_is_stated);
                    self.damage.cut_short = match (stated, end) {
                        (_, Err(Failure::ResetRequired)) | (None, Err(_)) => true,
                        (Some(frames), _) => read + LENGTH_SLACK_FRAMES < frames,
                        (None, Ok(_)) => false,
                    };
                    return Ok(None);
                }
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
        let longest = LONGEST_DROPOUT_S * u64::from(self.format.sample_rate);
        if self.timestamps_are_frames && ticks <= longest { ticks } else { 0 }
    }

    /// Fills `decoded` with the next frames, or returns false at the end.
    fn decode(&mut self) -> Result<bool, Cause> {
        loop {
            if self.silence_frames > 0 {
                let frames = self.silence_frames.min(SILENCE_FRAMES);
                self.silence_frames -= frames;
                self.damage.lost_frames += frames;
                self.decoded = vec![vec![0.0; frames as usize]; self.format.channels];
                return Ok(true);
            }
            let Some(packet) = self.waiting.take() else {
                let Some(packet) = self.next_packet()? else { return Ok(false) };
                self.silence_frames = self.frames_lost_before(&packet);
                self.waiting = Some(packet);
                continue;
            };
            match self.decoder.decode(&packet) {
                Ok(audio) if audio.num_planes() == self.format.channels => {
                    audio.copy_to_vecs_planar(&mut self.decoded);
                    return Ok(true);
                }
                Err(Failure::Unsupported(_)) if self.position == 0 => {
                    return Err(Cause::Unsupported);
                }
                Ok(_) | Err(_) => self.silence_frames = self.plausible_loss(packet.dur.get()),
            }
        }
    }
}

impl Stream for CodecStream {
    fn format(&self) -> Format {
        self.format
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

fn explain(failure: Failure) -> Cause {
    match failure {
        Failure::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Cause::Damaged("it ends inside its header")
        }
        Failure::IoError(error) => error.into(),
        Failure::DecodeError(what) | Failure::LimitError(what) => Cause::Damaged(what),
        _ => Cause::Unsupported,
    }
}
