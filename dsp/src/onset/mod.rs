//! The onset envelope of Ellis (2007), as Marchand and Peeters use it, one stage a file.
//!
//! [`Decimator`] → [`MelSpectrogram`] → [`Envelope`]

mod decimator;
mod envelope;
mod mel;

pub(crate) use decimator::Decimator;
pub(crate) use envelope::Envelope;
pub(crate) use mel::MelSpectrogram;

/// The rate that audio is decimated to.
pub(crate) const RATE_HZ: f64 = 8000.0;
/// The time between two frames of the spectrogram, and two values of the envelope.
pub(crate) const HOP_S: f64 = 0.004;
/// The number of mel bands.
pub(crate) const BANDS: usize = 40;
