//! The exact samples of a file that are finer than an `f32`: 25 to 32 bits, or double precision.

use std::io::{self, BufReader, Read};

use flac_codec::decode::FlacSampleReader;

use super::{
    Depth,
    header::{self, Content},
    pcm::Encoding,
};
use crate::{Cause, source::Source};

/// Interleaved, with full scale at 1.
pub(crate) type Originals = Box<dyn Iterator<Item = f64>>;

/// There are none where an `f32` holds all of the `depth`. They end early at any damage.
pub(crate) fn originals(source: &Source, depth: Depth) -> Result<Option<Originals>, Cause> {
    if !matches!(depth, Depth::Int(25..) | Depth::Float64) {
        return Ok(None);
    }
    Ok(match (header::read(source)?, depth) {
        (Content::Pcm(layout), _) => {
            let mut reader = BufReader::new(layout.samples);
            let mut next = move || -> io::Result<f64> {
                let mut bytes = [0; 8];
                let bytes = &mut bytes[..layout.encoding.bytes()];
                reader.read_exact(bytes)?;
                Ok(match layout.encoding {
                    Encoding::Float64(order) => f64::from_bits(order.number(bytes)),
                    Encoding::Int(_, order) => {
                        f64::from(order.number(bytes) as i32) / 2f64.powi(31)
                    }
                    _ => f64::NAN,
                })
            };
            Some(Box::new(std::iter::from_fn(move || next().ok())))
        }
        (Content::Coded(source), Depth::Int(bits)) => {
            FlacSampleReader::new(BufReader::new(source)).ok().map(|flac| {
                let scale = 0.5f64.powi(i32::from(bits) - 1);
                let samples = flac.into_iter().map_while(Result::ok);
                Box::new(samples.map(move |sample| f64::from(sample) * scale)) as Originals
            })
        }
        _ => None,
    })
}
