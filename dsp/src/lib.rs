//! Swing analysis and re-swing: samples and a musical clock in, readings and samples out.
//!
//! Nothing here knows of hosts, GUIs, files or threads. Audio is passed as one slice per channel,
//! with the [`Clock`] that holds at its first sample. A constructor panics if its sample rate is
//! not a positive, finite number.

pub mod beats;
mod clock;
mod compat;
pub mod groove;
pub mod hits;
mod math;
pub mod meter;
mod mono;
mod onset;
pub mod practice;
pub mod reswing;
#[cfg(feature = "synth")]
pub mod synth;
pub mod taps;
mod timeline;
mod units;

pub use clock::{Clock, Position, TimeSignature};
pub use timeline::{Beat, Timeline};
pub use units::{Grid, GridChoice, ParseRatioError, Ratio, Tempo};

#[track_caller]
fn check_rate(sample_rate: f64) {
    assert!(sample_rate > 0.0 && sample_rate.is_finite(), "{sample_rate} is not a sample rate");
}
