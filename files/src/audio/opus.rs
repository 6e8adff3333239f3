//! Opus (RFC 6716), as Ogg (RFC 7845), Matroska, MP4 and CAF describe it.

use opus_pure::{MAX_PACKET_SAMPLES, OpusMSDecoder};
use symphonia::core::{codecs::audio::AudioCodecParameters, packet::Packet};

use super::pcm::Order;

/// Opus is decoded at this rate, whatever that of its source.
pub(super) const SAMPLE_RATE: u32 = 48_000;
/// That of libopus, for a file that does not state it.
const USUAL_DELAY: u64 = 312;

/// Which of Opus's channels each of WAV's is, for three to eight of them.
const SURROUND: [&[usize]; 6] = [
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 5, 3, 4],
    &[0, 2, 1, 6, 5, 3, 4],
    &[0, 2, 1, 7, 5, 6, 3, 4],
];

pub(super) struct Opus {
    decoder: OpusMSDecoder,
    /// The frames at the start that are not music.
    pub(super) delay: u64,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    /// `None` for a layout other than mono, stereo and the usual surround.
    pub(super) fn new(params: &AudioCodecParameters) -> Option<Self> {
        let head = params.extra_data.as_deref().and_then(|head| head.strip_prefix(b"OpusHead"));
        let (channels, family, delay, gain, layout) = match head {
            Some(&[version, channels, a, b, _, _, _, _, c, d, family, ref layout @ ..]) => {
                // MP4's copy of the header is version 0, and big-endian.
                let order = if version == 0 { Order::Big } else { Order::Little };
                (channels.into(), family, order.number(&[a, b]), order.number(&[c, d]), layout)
            }
            _ => (params.channels.as_ref()?.count(), 0, USUAL_DELAY, 0, &[][..]),
        };
        let decoder = OpusMSDecoder::new(SAMPLE_RATE as i32, channels, family).ok()?;
        let usual = decoder.layout();
        let streams = [usual.nb_streams as u8, usual.nb_coupled_streams as u8];
        (family == 0 || layout.starts_with(&[&streams, &usual.mapping[..]].concat())).then(|| {
            Self {
                decoder,
                delay,
                gain: 10f32.powf(f32::from(gain as i16) / (256.0 * 20.0)),
                interleaved: vec![0.0; MAX_PACKET_SAMPLES * channels],
            }
        })
    }

    pub(super) fn channels(&self) -> usize {
        self.decoder.channels()
    }

    /// The samples of `packet` without any padding at their end, or `None` if it is damaged.
    pub(super) fn decode(&mut self, packet: &Packet) -> Option<Vec<Vec<f32>>> {
        let frames = opus_pure::packet::samples_48k(&packet.data).ok()?.min(MAX_PACKET_SAMPLES);
        let frames = self.decoder.decode(&packet.data, frames, &mut self.interleaved).ok()?;
        let (channels, kept) =
            (self.channels(), frames.saturating_sub(packet.trim_end.get() as usize));
        let channel = |index: usize| {
            let index = SURROUND.get(channels.wrapping_sub(3)).map_or(index, |order| order[index]);
            let frames = self.interleaved.chunks_exact(channels).take(kept);
            frames.map(|frame| self.gain * frame[index]).collect()
        };
        Some((0..channels).map(channel).collect())
    }
}
