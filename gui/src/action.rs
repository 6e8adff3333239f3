//! What the user did.

use std::mem::discriminant;

use swingscope_dsp::practice::Reference;

use crate::widgets::Edit;
use crate::{EffectValue, Event, Param, Settings, Value};

/// Something for the owner of the [`Model`](crate::Model) to carry out.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A gesture on a host parameter begins. Only one is open at a time.
    Begin(Param),
    /// The parameter of the open gesture takes a value, which is within its range.
    Set(Value),
    /// The gesture ends.
    End(Param),
    /// Forget the readings and start measuring afresh.
    Reset,
    /// The detected tempo is twice the true one.
    HalveTempo,
    /// The detected tempo is half the true one.
    DoubleTempo,
    /// A reference was typed, captured or cleared. It overrides a load in progress or a failed one.
    SetReference(Option<Reference>),
    /// Ask for an audio file, and measure it as the reference.
    LoadReference,
    /// Stop loading a reference, or forget that loading failed.
    CancelLoad,
    /// Ask where, and write the takes as CSV.
    ExportTakes,
    /// Delete the take with this number.
    DeleteTake(u32),
    /// Delete every take.
    ClearTakes,
    /// The settings have changed to these.
    SetSettings(Settings),
    /// The notice has been read.
    DismissNotice,
}

/// A new value for any host parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    Basic(Value),
    Effect(EffectValue),
}

impl Change {
    fn is_of_the_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Basic(one), Self::Basic(other)) => one.param() == other.param(),
            (Self::Effect(one), Self::Effect(other)) => discriminant(&one) == discriminant(&other),
            _ => false,
        }
    }

    /// The events that begin its gesture, make it, and end the gesture.
    fn events(self) -> [Event; 3] {
        match self {
            Self::Basic(value) => {
                let param = value.param();
                [Action::Begin(param), Action::Set(value), Action::End(param)].map(Event::Action)
            }
            Self::Effect(value) => [Event::Begin(value), Event::Set(value), Event::End(value)],
        }
    }
}

impl From<Value> for Change {
    fn from(value: Value) -> Self {
        Self::Basic(value)
    }
}

impl From<EffectValue> for Change {
    fn from(value: EffectValue) -> Self {
        Self::Effect(value)
    }
}

/// Gathers a frame's actions, and keeps every change of a parameter inside a gesture.
#[derive(Debug, Default)]
pub(crate) struct Actions {
    list: Vec<Event>,
    /// The settings as this frame's controls leave them. One click can change two: it takes the
    /// text that was being typed, and pushes a button.
    pub(crate) settings: Settings,
    /// The open gesture's last value.
    gesture: Option<Change>,
    /// Whether a control has held the gesture open during this frame.
    held: bool,
}

impl Actions {
    /// Starts a frame that shows `settings`.
    pub(crate) fn begin(&mut self, settings: Settings) {
        self.settings = settings;
    }

    pub(crate) fn push(&mut self, action: Action) {
        self.send(Event::Action(action));
    }

    pub(crate) fn send(&mut self, event: Event) {
        self.list.push(event);
    }

    /// Sets a parameter in a gesture of its own.
    pub(crate) fn set(&mut self, value: impl Into<Change>) {
        self.hold(value.into());
        self.end_gesture();
    }

    /// Passes on what a control did to a parameter.
    pub(crate) fn edit<V: Into<Change>>(&mut self, edit: Option<Edit>, value: impl Fn(f64) -> V) {
        match edit {
            Some(Edit::Dragging(number)) => self.hold(value(number).into()),
            Some(Edit::Entered(number)) => self.set(value(number)),
            None => {}
        }
    }

    /// Ends the frame. A gesture that nothing holds ends with it, even if its control has vanished.
    pub(crate) fn finish(&mut self, shown: Settings) -> Vec<Event> {
        if self.settings != shown {
            self.push(Action::SetSettings(self.settings));
        }
        if !std::mem::take(&mut self.held) {
            self.end_gesture();
        }
        std::mem::take(&mut self.list)
    }

    fn hold(&mut self, change: Change) {
        let [begin, set, _] = change.events();
        if !self.gesture.is_some_and(|open| open.is_of_the_same(change)) {
            self.end_gesture();
            self.send(begin);
        }
        if self.gesture.replace(change) != Some(change) {
            self.send(set);
        }
        self.held = true;
    }

    fn end_gesture(&mut self) {
        if let Some([.., end]) = self.gesture.take().map(Change::events) {
            self.send(end);
        }
    }
}
