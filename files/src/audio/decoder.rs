//! Turns a compressed track's packets into samples.

use rusty_aac::AacDecoder;
use symphonia::core::{
    codecs::audio::{AudioCodecParameters, AudioDecoder, well_known::*},
    packet::Packet,
};

use super::{
    Depth, Format, foreign,
    opus::{self, Opus},
};
use crate::Cause;

pub(super) struct Decoder {
    codec: Codec,
    pub(super) format: Format,
}

enum Codec {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Box<Opus>),
    /// The AAC that `symphonia` refuses: more than two channels, or high efficiency.
    FullAac {
        decoder: Box<AacDecoder>,
        config: Box<[u8]>,
    },
}

impl Decoder {
    /// A decoder for the track that begins with the packet `first`.
    pub(super) fn new(params: &AudioCodecParameters, first: &Packet) -> Result<Self, Cause> {
        let refusal = || foreign::track(params.codec);
        match symphonia::default::get_codecs().make_audio_decoder(params, &Default::default()) {
            Ok(mut decoder) => {
                // Of MP3 in MP4, only a packet tells the channels.
                let is_untold = params.channels.is_none() && params.codec == CODEC_ID_MP3;
                let trial = is_untold.then(|| Some(decoder.decode(first).ok()?.spec().clone()));
                decoder.reset();
                // The decoder has read the codec's own header, which overrules the container's.
                let spec = trial.flatten().unwrap_or_else(|| decoder.last_decoded().spec().clone());
                let params = decoder.codec_params();
                let sample_rate = Some(spec.rate()).filter(|&hz| hz > 0).or(params.sample_rate);
                let channels = params.channels.as_ref().unwrap_or(spec.channels()).count();
                let format = Format::checked(sample_rate.unwrap_or(0), channels, depth(params))?;
                Ok(Self { codec: Codec::Symphonia(decoder), format })
            }
            Err(_) if params.codec == CODEC_ID_OPUS => {
                let opus = Opus::new(params).ok_or_else(refusal)?;
                let format = Format::checked(opus::SAMPLE_RATE, opus.channels(), Depth::Lossy)?;
                Ok(Self { codec: Codec::Opus(Box::new(opus)), format })
            }
            Err(_) if params.codec == CODEC_ID_AAC => {
                let config = params.extra_data.as_deref().ok_or_else(refusal)?;
                let open = || AacDecoder::with_config_bytes(config).map_err(|_| refusal());
                // Only a decoded packet shows the true rate and channels.
                let trial = open()?.decode(&first.data, None).map_err(|_| refusal())?;
                let format =
                    Format::checked(trial.sample_rate, trial.channels.into(), Depth::Lossy)?;
                let codec = Codec::FullAac { decoder: Box::new(open()?), config: config.into() };
                Ok(Self { codec, format })
            }
            Err(_) => Err(refusal()),
        }
    }

    /// The frames at the start that the codec's own header says are not music.
    pub(super) fn delay_frames(&self) -> u64 {
        if let Codec::Opus(opus) = &self.codec { opus.delay } else { 0 }
    }

    /// Replaces `block` with the samples of `packet`, or returns false if that is damaged.
    pub(super) fn decode(&mut self, packet: &Packet, block: &mut Vec<Vec<f32>>) -> bool {
        let channels = self.format.channels;
        match &mut self.codec {
            Codec::Symphonia(decoder) => match decoder.decode(packet) {
                Ok(audio) if audio.num_planes() == channels => audio.copy_to_vecs_planar(block),
                _ => return false,
            },
            Codec::Opus(opus) => match opus.decode(packet) {
                Some(audio) => *block = audio,
                None => return false,
            },
            Codec::FullAac { decoder, config } => match decoder.decode(&packet.data, None) {
                Ok(audio) if usize::from(audio.channels) == channels => {
                    let channel = |index| audio.samples.iter().skip(index).step_by(channels);
                    *block = (0..channels).map(|index| channel(index).copied().collect()).collect();
                }
                _ => {
                    // Damage can pass for a new channel layout, which would spoil all that follows.
                    if let Ok(fresh) = AacDecoder::with_config_bytes(config) {
                        **decoder = fresh;
                    }
                    return false;
                }
            },
        }
        true
    }
}

fn depth(params: &AudioCodecParameters) -> Depth {
    match (params.codec, params.bits_per_sample) {
        (CODEC_ID_PCM_F32LE | CODEC_ID_PCM_F32BE, _) => Depth::Float32,
        (CODEC_ID_PCM_F64LE | CODEC_ID_PCM_F64BE, _) => Depth::Float64,
        (CODEC_ID_FLAC, Some(bits @ 1..=32)) => Depth::Int(bits as u8),
        // The sixth byte of ALAC's configuration is its depth.
        (CODEC_ID_ALAC, _) => match params.extra_data.as_deref() {
            Some(&[_, _, _, _, _, bits @ 1..=32, ..]) => Depth::Int(bits),
            _ => Depth::Int(24),
        },
        (CODEC_ID_AAC | CODEC_ID_MP3 | CODEC_ID_VORBIS, _) => Depth::Lossy,
        (_, Some(bits @ (8 | 16 | 24 | 32))) => Depth::Int(bits as u8),
        _ => Depth::Lossy,
    }
}
