//! What is refused. Each limit lies well above real use, and is checked before any work is done.

use std::ops::RangeInclusive;

/// From telephone speech to the fastest studio converters.
pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8_000..=384_000;
/// Up to a full MADI link, or seventh-order ambisonics.
pub const CHANNELS: RangeInclusive<usize> = 1..=64;
/// The longest recording.
pub const HOURS: u32 = 12;
/// The largest beat or tap file: about ten times what the longest recording needs.
pub(crate) const TEXT_MEGABYTES: u64 = 32;

/// [`HOURS`] in seconds.
pub const LENGTH_S: f64 = HOURS as f64 * 3600.0;
