//! One encoded piece: where its music begins and ends, and what its timestamps say is missing.
//! A chained Ogg has several, end to end, and any other file has one.

use std::ops::Range;

use symphonia::core::{
    codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP2, CODEC_ID_MP3},
    formats::{FormatId, well_known::*},
    packet::Packet,
    units::Duration,
};

use super::{
    Depth, Format,
    container::{self, Container},
    decoder::Decoder,
    mp4::Edit,
};
use crate::Cause;

/// The delay of an MP3 that does not state it: 576 frames in LAME, and 529 in any decoder.
const USUAL_MP3_DELAY: u64 = 1105;
/// That of MP2's two filter banks.
const MP2_DELAY: u64 = 481;
/// The delay of AAC that does not state it: the one packet that every encoder needs.
const LEAST_AAC_DELAY: u64 = 1024;
/// A longer jump in the timestamps is a fault of theirs, and not audio that was lost.
const LONGEST_DROPOUT_S: f64 = 60.0;
/// Those of a video are read off a clock. Less than this is its jitter, and a share of that its drift.
const JITTER_S: f64 = 0.1;
const DRIFT: f64 = 0.01;
/// Containers round lengths, by less than a packet of any codec here.
const LENGTH_SLACK_FRAMES: u64 = 2048;

pub(super) struct Link {
    pub(super) decoder: Decoder,
    pub(super) track_id: u32,
    /// The decoded frames that are music, where the decoder does not trim the rest by itself.
    pub(super) music: Range<u64>,
    pub(super) frames: Option<u64>,
    /// Frames decoded so far, trimmed ones too, and those of the last packet.
    pub(super) position: u64,
    pub(super) packet_frames: u64,
    pub(super) waiting: Option<Packet>,
    kind: FormatId,
    /// `frames` is only a guess, from the bit rate, the number of packets or the length of a video.
    length_is_guessed: bool,
    /// The frames after those that the container trims.
    padding: u64,
    tick_frames: f64,
    /// Where the timestamps have the first frame, and the next packet.
    origin_frames: f64,
    next_timestamp: Option<i64>,
}

impl Link {
    pub(super) fn new(
        container: &Container,
        first: Packet,
        edit: Option<Edit>,
    ) -> Result<Self, Cause> {
        let kind = container.format_info().format;
        let own = container::sounds(container).find(|(track, _)| track.id == first.track_id);
        let (track, params) = own.ok_or(Cause::NoAudio)?;
        let decoder = Decoder::new(params, &first)?;
        let Format { sample_rate, depth, .. } = decoder.format;

        let start = match (edit, track.delay, params.codec) {
            (Some(edit), ..) => edit.start.frames(sample_rate),
            (None, Some(delay @ 1..), _) if kind == FORMAT_ID_CAF => delay.into(),
            (None, None, CODEC_ID_MP3) => USUAL_MP3_DELAY,
            (None, None, CODEC_ID_MP2) => MP2_DELAY,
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
        let tick_frames = track.time_base.map_or(0.0, |base| {
            f64::from(sample_rate) * f64::from(base.numer.get()) / f64::from(base.denom.get())
        });
        Ok(Self {
            track_id: track.id,
            music: start..edited.map_or(u64::MAX, |frames| start.saturating_add(frames)),
            frames: edited.or(frames.or(track.num_frames).map(|it| it.saturating_sub(start))),
            position: 0,
            packet_frames: 0,
            kind,
            length_is_guessed: (is_bare(kind) && track.delay.is_none())
                || matches!(kind, FORMAT_ID_MKV | FORMAT_ID_CAF),
            padding: track.padding.unwrap_or(0).into(),
            tick_frames,
            origin_frames: first.pts.get() as f64 * tick_frames,
            next_timestamp: None,
            waiting: Some(first),
            decoder,
        })
    }

    pub(super) fn frames_read(&self) -> u64 {
        self.position.saturating_sub(self.music.start)
    }

    /// Makes `packet` wait, and gives the frames that are missing before it.
    pub(super) fn receive(&mut self, mut packet: Packet) -> u64 {
        // Where MP3s were joined end to end, the length is that of the first.
        let is_past = |frames: u64| packet.pts.get() >= frames.saturating_add(self.padding) as i64;
        self.length_is_guessed |= is_bare(self.kind) && self.frames.is_some_and(is_past);
        if self.length_is_guessed {
            // The container would cut off whatever lies past its guess.
            (packet.dur, packet.trim_end) = (packet.block_dur(), Duration::ZERO);
        }
        let lost = if matches!(self.kind, FORMAT_ID_MKV | FORMAT_ID_ISOMP4) {
            self.frames_behind(&packet)
        } else {
            let end = packet.pts.get().saturating_add_unsigned(packet.block_dur().get());
            let expected = self.next_timestamp.replace(end);
            expected.map_or(0.0, |it| packet.pts.get().saturating_sub(it) as f64 * self.tick_frames)
        };
        self.waiting = Some(packet);
        self.plausible(lost)
    }

    /// How far what has been decoded is behind the time of `packet`, if that is more than jitter.
    fn frames_behind(&mut self, packet: &Packet) -> f64 {
        let behind =
            packet.pts.get() as f64 * self.tick_frames - self.origin_frames - self.position as f64;
        let is_gap = behind > JITTER_S * f64::from(self.decoder.format.sample_rate);
        self.origin_frames +=
            if is_gap { behind - self.plausible(behind) as f64 } else { DRIFT * behind };
        if is_gap { behind } else { 0.0 }
    }

    /// The length of a packet that could not be decoded.
    pub(super) fn frames_of(&self, packet: &Packet) -> u64 {
        if self.kind == FORMAT_ID_MKV {
            self.packet_frames
        } else {
            self.plausible(packet.dur.get() as f64 * self.tick_frames)
        }
    }

    fn plausible(&self, lost_frames: f64) -> u64 {
        let longest = LONGEST_DROPOUT_S * f64::from(self.decoder.format.sample_rate);
        if lost_frames <= longest { lost_frames.round() as u64 } else { 0 }
    }

    /// Whether there should have been more, now that it has ended, in good order or `abruptly`.
    pub(super) fn is_cut_short(&self, abruptly: bool) -> bool {
        let is_short = self.frames.map(|frames| self.frames_read() + LENGTH_SLACK_FRAMES < frames);
        match self.frames {
            // What a browser records has no length, and just stops.
            _ if self.kind == FORMAT_ID_MKV => abruptly && is_short == Some(true),
            Some(1..) if !self.length_is_guessed => is_short == Some(true),
            _ => abruptly,
        }
    }
}

/// Whether a stream of this `kind` is packets with no container.
fn is_bare(kind: FormatId) -> bool {
    matches!(kind, FORMAT_ID_MP1 | FORMAT_ID_MP2 | FORMAT_ID_MP3 | FORMAT_ID_ADTS)
}
