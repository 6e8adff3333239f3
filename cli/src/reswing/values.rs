//! The checks on the values of `reswing`'s flags.

use swingscope_dsp::{Ratio, reswing::Controls};

use crate::args;

pub(super) fn target(text: &str) -> Result<Ratio, String> {
    ratio_from(text, Ratio::STRAIGHT.value())
}

/// What was played may also be pushed, as far as a target may be swung.
pub(super) fn played(text: &str) -> Result<Ratio, String> {
    ratio_from(text, 1.0 / Ratio::MAX.value())
}

fn ratio_from(text: &str, least: f64) -> Result<Ratio, String> {
    let ratio = text.parse::<Ratio>().map_err(|error| error.to_string())?;
    // The largest ratio is shown as 77.8 %, which is a hair above it.
    if ratio.value() >= least && ratio.percent() < Ratio::MAX.percent() + 0.05 {
        return Ok(if ratio > Ratio::MAX { Ratio::MAX } else { ratio });
    }
    let most = Ratio::MAX.value();
    Err(format!(
        "give a ratio from {least:.2} to {most:.2}, or a percentage with its sign, as in 62%"
    ))
}

pub(super) fn offset_s(text: &str) -> Result<f64, &'static str> {
    let offset_s = args::number(text.trim().trim_end_matches("ms")).map(|ms| ms / 1e3);
    let offset_s = offset_s.filter(|offset_s| Controls::OFFSETS_S.contains(offset_s));
    offset_s.ok_or("give milliseconds from -500 to 500")
}

pub(super) fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = args::number(text.trim().trim_end_matches('%'));
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}
