//! Compressed audio, kept in time: the encoder's delay goes, and damage becomes silence.

use std::{io::ErrorKind, ops::Range};

use symphonia::core::{
    codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3},
    errors::Error as Failure,
    formats::{TrackType, well_known::*},
    packet::Packet,
    units::Duration,
};

use super::{
    Damage, Depth, Format, Stream,
    container::{self, Container},
    decoder::Decoder,
    foreign,
    mp4::{self, Edit},
};
use crate::{Cause, source::Source};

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
    container: Container,
    link: Link,
    /// The frames of the links before this one.
    earlier_frames: u64,
    /// Silence to hand out before the link's `waiting` packet, or its next.
    silence_frames: u64,
    decoded: Vec<Vec<f32>>,
    damage: Damage,
}

/// One encoded piece. A chained Ogg has several, end to end, and any other file has one.
struct Link {
    decoder: Decoder,
    track_id: u32,
    /// The decoded frames that are music, where the decoder does not trim the rest by itself.
    music: Range<u64>,
    frames: Option<u64>,
    /// `frames` is only a guess, from the bit rate, the number of packets or the length of a video.
    length_is_guessed: bool,
    /// Whether timestamps count frames, so that a jump in them measures a loss.
    timestamps_are_frames: bool,
    next_timestamp: Option<i64>,
    /// Frames decoded so far, trimmed ones too.
    position: u64,
    waiting: Option<Packet>,
}

impl Link {
    fn new(container: &Container, first: Packet, edit: Option<Edit>) -> Result<Self, Cause> {
        let kind = container.format_info().format;
        let track = container.default_track(TrackType::Audio).ok_or(Cause::NoAudio)?;
        let params = track.codec_params.as_ref().and_then(|params| params.audio());
        let params = params.ok_or(foreign::track(Default::default()))?;
        let decoder = Decoder::new(params, &first)?;
        let Format { sample_rate, depth, .. } = decoder.format;

        let start = match (edit, track.delay, params.codec) {
            (Some(edit), ..) => edit.start.frames(sample_rate),
            (None, Some(delay @ 1..), _) if kind == FORMAT_ID_CAF => delay.into(),
            (None, None, CODEC_ID_MP3) => USUAL_MP3_DELAY,
            (None, _, CODEC_ID_AAC) => LEAST_AAC_DELAY,
            _ => decoder.delay_frames(),
        };
        let edited = edit.and_then(|edit| edit.duration).map(|length| length.frames(sample_rate));
        let edited = edited.or(track.num_frames.filter(|_| kind == FORMAT_ID_CAF));
        // A lossless track has no padding, and its own length is finer than the edit's.
        let edited = edited.filter(|_| depth == Depth::Lossy);
        let media = container.media_info();
        let whole = media.time_base.zip(media.duration).filter(|_| kind == FORMAT_ID_MKV);
        let whole_s = whole.map(|(base, ticks)| base.calc_duration_saturating(ticks).as_secs_f64());
        let frames = whole_s.map(|whole_s| (whole_s * f64::from(sample_rate)) as u64);
        let is_bare =
            matches!(kind, FORMAT_ID_MP1 | FORMAT_ID_MP2 | FORMAT_ID_MP3 | FORMAT_ID_ADTS);
        Ok(Self {
            track_id: track.id,
            music: start..edited.map_or(u64::MAX, |frames| start.saturating_add(frames)),
            frames: edited.or(frames.or(track.num_frames).map(|it| it.saturating_sub(start))),
            length_is_guessed: (is_bare && track.delay.is_none())
                || matches!(kind, FORMAT_ID_MKV | FORMAT_ID_CAF),
            timestamps_are_frames: (track.time_base)
                .is_some_and(|base| (base.numer.get(), base.denom.get()) == (1, sample_rate)),
            next_timestamp: None,
            position: 0,
            waiting: Some(first),
            decoder,
        })
    }

    fn frames_read(&self) -> u64 {
        self.position.saturating_sub(self.music.start)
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
}

impl CodecStream {
    pub(super) fn new(source: &Source) -> Result<Self, Cause> {
        let (container, first) = container::open(source)?;
        Ok(Self {
            link: Link::new(&container, first, mp4::edit(source)?)?,
            container,
            earlier_frames: 0,
            silence_frames: 0,
            decoded: Vec::new(),
            damage: Damage::default(),
        })
    }

    /// Makes the next packet wait, or returns false at the end.
    fn fetch(&mut self) -> Result<bool, Cause> {
        let link = &mut self.link;
        match container::next_packet(&mut self.container, link.track_id) {
            Ok(Some(mut packet)) => {
                if link.length_is_guessed {
                    // The container would cut off whatever lies past its guess.
                    packet.dur = packet.block_dur();
                    packet.trim_end = Duration::ZERO;
                }
                self.silence_frames = link.frames_lost_before(&packet);
                link.waiting = Some(packet);
                Ok(true)
            }
            Err(Failure::ResetRequired) => Ok(self.begin_next_link()),
            Err(Failure::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                Err(error.into())
            }
            end => {
                let stated = link.frames.filter(|&frames| frames > 0 && !link.length_is_guessed);
                let is_short = |frames| link.frames_read() + LENGTH_SLACK_FRAMES < frames;
                // What a browser records has no length, and just stops.
                let is_live =
                    link.frames.is_none() && self.container.format_info().format == FORMAT_ID_MKV;
                self.damage.cut_short = stated.map_or(end.is_err() && !is_live, is_short);
                Ok(false)
            }
        }
    }

    fn begin_next_link(&mut self) -> bool {
        let Ok(first) = container::first_packet(&mut self.container) else {
            self.damage.cut_short = true;
            return false;
        };
        let shape = |link: &Link| (link.decoder.format.sample_rate, link.decoder.format.channels);
        match Link::new(&self.container, first, None) {
            Ok(next) if shape(&next) == shape(&self.link) => {
                self.earlier_frames += std::mem::replace(&mut self.link, next).frames_read();
            }
            _ => self.damage.changes_format = true,
        }
        !self.damage.changes_format
    }

    /// Fills `decoded` with the next frames, or returns false at the end.
    fn decode(&mut self) -> Result<bool, Cause> {
        loop {
            if self.silence_frames > 0 {
                let frames = self.silence_frames.min(SILENCE_FRAMES);
                self.silence_frames -= frames;
                self.damage.lost_frames += frames;
                self.decoded = vec![vec![0.0; frames as usize]; self.format().channels];
                return Ok(true);
            }
            if let Some(packet) = self.link.waiting.take() {
                if self.link.decoder.decode(&packet, &mut self.decoded) {
                    return Ok(true);
                }
                self.silence_frames = self.link.plausible_loss(packet.dur.get());
            } else if !self.fetch()? {
                return Ok(false);
            }
        }
    }
}

impl Stream for CodecStream {
    fn format(&self) -> Format {
        self.link.decoder.format
    }

    fn frames(&self) -> Option<u64> {
        Some(self.earlier_frames.saturating_add(self.link.frames?))
    }

    fn read(&mut self, block: &mut [Vec<f32>]) -> Result<bool, Cause> {
        if self.link.position >= self.link.music.end || !self.decode()? {
            return Ok(false);
        }
        let (link, frames) = (&mut self.link, self.decoded[0].len() as u64);
        let within = |frame: u64| frame.saturating_sub(link.position).min(frames) as usize;
        let kept = within(link.music.start)..within(link.music.end);
        for (channel, decoded) in block.iter_mut().zip(&mut self.decoded) {
            std::mem::swap(channel, decoded);
            channel.truncate(kept.end);
            channel.drain(..kept.start);
        }
        link.position += frames;
        Ok(true)
    }

    fn damage(&self) -> Damage {
        self.damage
    }
}
