//! The grooves that come with Swingscope. They are drummers' takes from the Groove MIDI Dataset
//! (Gillick et al. 2019, Google, CC BY 4.0).

#[rustfmt::skip]
mod table;

use super::{Groove, Shape, Step};
use crate::{Grid, TimeSignature};

/// A groove of one bar in 4/4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    /// Its style, and the tempo that it was played at.
    pub name: &'static str,
    /// Its file in the dataset.
    pub take: &'static str,
    /// Each step's offset in 960ths of a quarter note, its velocity, and whether it is assumed.
    steps: &'static [(i16, u8, bool)],
}

impl Preset {
    /// All of them, by name.
    pub const ALL: &[Self] = table::PRESETS;

    /// Its steps.
    pub fn groove(&self) -> Groove {
        let grid = if self.steps.len() == 8 { Grid::Eighth } else { Grid::Sixteenth };
        let shape = Shape::new(grid, TimeSignature::COMMON, 1).expect("one bar fits");
        Groove::from_fn(shape, |index| {
            let (ticks, velocity, is_assumed) = self.steps[index];
            let step = Step::new(f64::from(ticks) / 960.0, Some(f32::from(velocity) / 127.0));
            Step { is_assumed, ..step }
        })
    }
}
