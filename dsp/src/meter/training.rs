//! What `cargo xtask train mix` needs of the meter.

pub use super::mix::SIGNS;
use super::{Analysis, mix::Mix, pattern::Pattern};
use crate::Grid;

/// The signs of swung eighths in the last whole second's window of `analysis`, if it has any.
pub fn signs(analysis: &Analysis) -> Option<[f64; SIGNS]> {
    let question = analysis.meter.question();
    let pattern = Pattern::by_strokes(&question, None)?;
    Some(Mix::new(&pattern.evidence, &pattern.pairs, question.correlation?, Grid::Eighth)?.signs())
}
