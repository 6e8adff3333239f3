//! What is saved with a project besides the parameters.
//!
//! Every release must open what every earlier one saved. So fields are only ever added, and each
//! loads by itself: one that is missing, damaged or from a newer version takes its default and
//! spares the rest. [`VERSION`] names the set of fields; one whose meaning changes gets a new name.

use serde::{Deserialize, Deserializer, Serialize};
use serde_with::{DefaultOnError, DeserializeAs, apply};
use swingscope_dsp::{
    Tempo,
    beats::Guess,
    hits::Drum,
    meter::{Reading, Readings, Status},
    practice::{Gaps, Goal, Log, Record, Reference},
};
use swingscope_gui::{DEFAULT_SIZE, MIN_SIZE, NamedGroove, Page, Settings, Track};

const VERSION: u32 = 2;
/// Larger than any screen, in logical pixels.
const MAX_SIDE: f32 = 8192.0;

#[apply(_ => #[serde(deserialize_with = "<DefaultOnError>::deserialize_as")])]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Session {
    #[serde_with(skip_apply)]
    #[serde(skip_deserializing)]
    version: u32,
    pub(crate) settings: Settings,
    /// The drum that the readings follow, or `None` for the whole kit.
    pub(crate) follow: Option<Drum>,
    pub(crate) reference: Option<Reference>,
    /// How sure the tempo of a reference from a file is.
    pub(crate) reference_guess: Option<Guess>,
    /// Where that file is, and its picture.
    pub(crate) record: Option<(String, Record)>,
    pub(crate) takes: Log,
    pub(crate) gaps: Gaps,
    /// The editor's width and height in logical pixels.
    #[serde_with(skip_apply)]
    #[serde(deserialize_with = "window")]
    pub(crate) window: [f32; 2],
    pub(crate) last: Option<LastReading>,
    pub(crate) page: Option<Page>,
    /// How many bars the played groove is taken to last: 1, 2 or 4.
    #[serde_with(skip_apply)]
    #[serde(deserialize_with = "chart_bars")]
    pub(crate) chart_bars: u8,
    /// The groove to arrive at, and the last one that was no preset.
    pub(crate) groove: Option<NamedGroove>,
    pub(crate) own_groove: Option<NamedGroove>,
    /// What the user calls the track.
    pub(crate) name: Option<String>,
    /// What those who follow this track know it by. It gets one when the first of them does.
    pub(crate) tag: Option<u32>,
    pub(crate) teacher: Option<Teacher>,
}

/// The track that the reference follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Teacher {
    pub(crate) tag: u32,
    /// These are as they were last seen. The click keeps the session's own reference, so that no
    /// sound depends on another instance.
    pub(crate) name: String,
    pub(crate) reading: Option<Reading>,
}

/// The meter at its last whole second, with the last readings that it had. A reopened project shows
/// them as held. It is also how a host with no editor can read the meter, since the framework has no
/// read-only parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LastReading {
    /// Seconds of audio since the meter's reset.
    pub(crate) heard_s: f64,
    pub(crate) status: Status,
    pub(crate) tempo: Option<Tempo>,
    pub(crate) readings: Readings,
}

impl Session {
    pub(crate) fn goal(&self) -> Option<Goal> {
        self.settings.goal(self.reference_in_use().as_ref())
    }

    /// The teacher's reading if there is one, and otherwise the reference.
    pub(crate) fn reference_in_use(&self) -> Option<Reference> {
        let followed = self.teacher.as_ref().and_then(|teacher| teacher.reading);
        followed.map(Reference::Captured).or_else(|| self.reference.clone())
    }

    /// Replaces the reference, which then follows nobody.
    pub(crate) fn set_reference(&mut self, reference: Option<Reference>, guess: Option<Guess>) {
        (self.reference, self.reference_guess) = (reference, guess);
        (self.record, self.teacher) = (None, None);
    }

    pub(crate) fn set_groove(&mut self, groove: NamedGroove) {
        if !groove.is_preset() {
            self.own_groove = Some(groove.clone());
        }
        self.groove = Some(groove);
    }

    /// Takes one line of `name`, as far as there is room for it. An empty one is none.
    pub(crate) fn rename(&mut self, name: &str) {
        let name: String =
            name.chars().filter(|it| !it.is_control()).take(Track::LONGEST_NAME).collect();
        self.name = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
    }
}

impl LastReading {
    /// The readings, if there are any to hold.
    pub(crate) fn held(self) -> Option<Readings> {
        self.readings.window.map(|_| self.readings)
    }
}

impl Default for Session {
    fn default() -> Self {
        Self {
            version: VERSION,
            settings: Settings::default(),
            follow: None,
            reference: None,
            reference_guess: None,
            record: None,
            takes: Log::default(),
            gaps: Gaps::default(),
            window: DEFAULT_SIZE.into(),
            last: None,
            page: None,
            chart_bars: 1,
            groove: None,
            own_groove: None,
            name: None,
            tag: None,
            teacher: None,
        }
    }
}

fn window<'de, D: Deserializer<'de>>(saved: D) -> Result<[f32; 2], D::Error> {
    let size: Option<[f32; 2]> = <DefaultOnError>::deserialize_as(saved)?;
    let [width, height] = size.unwrap_or(DEFAULT_SIZE.into());
    Ok([width.clamp(MIN_SIZE.x, MAX_SIDE), height.clamp(MIN_SIZE.y, MAX_SIDE)])
}

fn chart_bars<'de, D: Deserializer<'de>>(saved: D) -> Result<u8, D::Error> {
    <DefaultOnError>::deserialize_as(saved).map(|bars| if matches!(bars, 2 | 4) { bars } else { 1 })
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::Ratio;

    use super::*;

    #[test]
    fn a_damaged_or_newer_field_spares_the_others() {
        let saved = r#"{"version": 9, "reference": {"typed": 1.5}, "takes": 7, "window": [1e30, -1],
            "last": {"status": "dancing"}, "unheard_of": []}"#;
        let expected = Session {
            reference: Ratio::new(1.5).map(Reference::Typed),
            window: [MAX_SIDE, MIN_SIZE.y],
            ..Session::default()
        };
        assert_eq!(serde_json::from_str::<Session>(saved).unwrap(), expected);
    }
}
