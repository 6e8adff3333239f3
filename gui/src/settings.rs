//! What is saved with a project but is no host parameter.

use std::ops::RangeInclusive;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer, Serialize};
use swingscope_dsp::practice::{ClickMode, ClickSettings, Goal, Reference};
use swingscope_dsp::{GridChoice, Ratio};

pub(crate) const TOLERANCE_RANGE_MS: RangeInclusive<f64> = 1.0..=30.0;
pub(crate) const CLICK_RANGE_DB: RangeInclusive<f64> = -48.0..=0.0;
const DEFAULT_CLICK_DB: f64 = -12.0;

/// The user's settings. A saved value that is missing, damaged or out of range loads as its
/// default, and the others are kept.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The page on show.
    #[serde(deserialize_with = "or_default")]
    pub view: View,
    /// The unit of the readings.
    #[serde(deserialize_with = "or_default")]
    pub unit: Unit,
    /// Half the width of the pocket.
    #[serde(deserialize_with = "tolerance_ms")]
    pub tolerance_ms: f64,
    /// What the click plays.
    #[serde(deserialize_with = "or_default")]
    pub click_mode: ClickMode,
    /// The click's peak level.
    #[serde(deserialize_with = "click_level_db")]
    pub click_level_db: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            view: View::default(),
            unit: Unit::default(),
            tolerance_ms: Goal::DEFAULT_TOLERANCE_MS,
            click_mode: ClickMode::default(),
            click_level_db: DEFAULT_CLICK_DB,
        }
    }
}

impl Settings {
    /// What takes are judged against.
    pub fn goal(&self, reference: Option<&Reference>) -> Option<Goal> {
        Some(Goal { ratio: reference?.ratio(), tolerance_ms: self.tolerance_ms })
    }

    /// How the click sounds. With no reference, a swung click has triplet feel.
    pub fn click(&self, reference: Option<&Reference>, grid: GridChoice) -> ClickSettings {
        let reference = reference.unwrap_or(&Reference::Typed(Ratio::TRIPLET));
        ClickSettings {
            mode: self.click_mode,
            level_db: self.click_level_db as f32,
            ratio: reference.ratio(),
            grid: reference.grid(grid),
        }
    }
}

/// A page of the editor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    /// The reading, its plots and the re-swing controls.
    #[default]
    Meter,
    /// The tuner, the reference and the takes.
    Practice,
}

/// A way to state swing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    /// The first note's length over the second's.
    #[default]
    Ratio,
    /// The drum machine's scale.
    Percent,
    /// How long after a straight off-beat this one falls.
    Milliseconds,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Saved<T> {
    Sound(T),
    Damaged(IgnoredAny),
}

fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    saved: D,
) -> Result<T, D::Error> {
    Ok(match Saved::deserialize(saved)? {
        Saved::Sound(value) => value,
        Saved::Damaged(_) => T::default(),
    })
}

fn tolerance_ms<'de, D: Deserializer<'de>>(saved: D) -> Result<f64, D::Error> {
    let ms: Option<f64> = or_default(saved)?;
    Ok(ms.filter(|ms| TOLERANCE_RANGE_MS.contains(ms)).unwrap_or(Goal::DEFAULT_TOLERANCE_MS))
}

fn click_level_db<'de, D: Deserializer<'de>>(saved: D) -> Result<f64, D::Error> {
    let db: Option<f64> = or_default(saved)?;
    Ok(db.filter(|db| CLICK_RANGE_DB.contains(db)).unwrap_or(DEFAULT_CLICK_DB))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_survive_saving_and_loading() {
        let settings = Settings {
            view: View::Practice,
            unit: Unit::Milliseconds,
            tolerance_ms: 10.0,
            click_mode: ClickMode::Swung,
            click_level_db: -20.0,
        };
        let saved = serde_json::to_string(&settings).unwrap();
        assert_eq!(serde_json::from_str::<Settings>(&saved).unwrap(), settings);
    }

    #[test]
    fn a_damaged_setting_loads_as_its_default_and_spares_the_others() {
        let saved = r#"{"view": "practice", "unit": "furlongs", "tolerance_ms": null,
            "click_mode": [3], "click_level_db": 90, "from_a_newer_version": true}"#;
        let expected = Settings { view: View::Practice, ..Settings::default() };
        assert_eq!(serde_json::from_str::<Settings>(saved).unwrap(), expected);
    }
}
