//! Compressed audio, kept in time: the encoder's delay goes, and damage becomes silence.

use std::io::ErrorKind;

use symphonia::core::errors::Error as Failure;

use super::{
    Damage, Format, Stream,
    container::{self, Container},
    link::Link,
    matroska, mp4,
};
use crate::{Cause, source::Source};

/// Silence is handed out in blocks of this size.
const SILENCE_FRAMES: u64 = 4096;

pub(super) struct CodecStream {
    container: Container,
    link: Link,
    /// The frames of the links before this one.
    earlier_frames: u64,
    /// Silence to hand out before the link's `waiting` packet, or its next.
    silence_frames: u64,
    /// Padding that can only be taken off once a packet has turned out to be the last.
    end_padding_frames: u64,
    decoded: Vec<Vec<f32>>,
    damage: Damage,
}

impl CodecStream {
    pub(super) fn new(source: &Source) -> Result<Self, Cause> {
        let (container, first) = container::open(source)?;
        let index = container::sounds(&container).position(|(it, _)| it.id == first.track_id);
        let readable = container::sounds(&container).filter(|(_, it)| container::has_decoder(it));
        let end_padding_s = matroska::end_padding_s(source, first.track_id).unwrap_or(0.0);
        let link = Link::new(&container, first, mp4::edit(source, index.unwrap_or(0))?)?;
        let sample_rate = f64::from(link.decoder.format.sample_rate);
        Ok(Self {
            link,
            end_padding_frames: (end_padding_s * sample_rate).round() as u64,
            damage: Damage { has_other_tracks: readable.count() > 1, ..Damage::default() },
            container,
            earlier_frames: 0,
            silence_frames: 0,
            decoded: Vec::new(),
        })
    }

    /// Makes the next packet wait, or returns false at the end.
    fn fetch(&mut self) -> Result<bool, Cause> {
        let link = &mut self.link;
        match container::next_packet(&mut self.container, link.track_id) {
            Ok(Some(packet)) => {
                self.silence_frames = link.receive(packet);
                Ok(true)
            }
            Err(Failure::ResetRequired) => Ok(self.begin_next_link()),
            Err(Failure::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                Err(error.into())
            }
            end => {
                self.damage.cut_short = link.is_cut_short(end.is_err());
                Ok(false)
            }
        }
    }

    fn begin_next_link(&mut self) -> bool {
        let Ok(first) = container::first_packet(&mut self.container, &[]) else {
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
                    self.link.packet_frames = self.decoded[0].len() as u64;
                    return Ok(true);
                }
                self.silence_frames = self.link.frames_of(&packet);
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
        let (start, frames) = (self.link.position, self.decoded[0].len() as u64);
        self.link.position += frames;
        let is_all_decoded = self.silence_frames == 0 && self.link.waiting.is_none();
        if self.end_padding_frames > 0 && is_all_decoded && !self.fetch()? {
            self.link.music.end = self.link.position.saturating_sub(self.end_padding_frames);
        }
        let within = |frame: u64| frame.saturating_sub(start).min(frames) as usize;
        let end = within(self.link.music.end);
        let kept = within(self.link.music.start).min(end)..end;
        for (channel, decoded) in block.iter_mut().zip(&mut self.decoded) {
            std::mem::swap(channel, decoded);
            channel.truncate(kept.end);
            channel.drain(..kept.start);
        }
        Ok(true)
    }

    fn damage(&self) -> Damage {
        self.damage
    }
}
