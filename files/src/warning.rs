//! Faults that did not stop the work, but that the user should hear of.

use std::fmt;

/// Something wrong with a file that was read or written all the same.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// It ends before its header says it should, or its header was never finished.
    CutShort {
        /// How much there was.
        read_s: f64,
    },
    /// Parts could not be decoded, and were read as silence so that the rest stays in time.
    Dropouts {
        /// Their total length.
        lost_s: f64,
    },
    /// Floating-point samples were written as integers.
    Reduced {
        /// The integers' size.
        bits: u8,
    },
    /// Samples past full scale were written as full scale.
    Clipped {
        /// How many.
        samples: u64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutShort { read_s } => {
                write!(f, "the recording was cut short; read as far as it goes ({read_s:.1} s)")
            }
            Self::Dropouts { lost_s } => {
                write!(f, "{lost_s:.2} s of damaged audio were read as silence")
            }
            Self::Reduced { bits } => {
                write!(f, "FLAC holds no floating point, so it has {bits} bits; WAV would keep all")
            }
            Self::Clipped { samples } => {
                write!(f, "{samples} samples past full scale were clipped")
            }
        }
    }
}
