//! What the user did.

use swingscope_dsp::practice::Reference;

use crate::widgets::Edit;
use crate::{Event, Param, Settings, Value};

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

/// Gathers a frame's actions, and keeps every change of a parameter inside a gesture.
#[derive(Debug, Default)]
pub(crate) struct Actions {
    list: Vec<Event>,
    /// The settings as this frame's controls leave them. One click can change two: it takes the
    /// text that was being typed, and pushes a button.
    pub(crate) settings: Settings,
    /// The open gesture's last value.
    gesture: Option<Value>,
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
    pub(crate) fn set(&mut self, value: Value) {
        self.hold(value);
        self.end_gesture();
    }

    /// Passes on what a control did to a parameter.
    pub(crate) fn edit(&mut self, edit: Option<Edit>, value: impl Fn(f64) -> Value) {
        match edit {
            Some(Edit::Dragging(number)) => self.hold(value(number)),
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

    fn hold(&mut self, value: Value) {
        if self.gesture.map(Value::param) != Some(value.param()) {
            self.end_gesture();
            self.push(Action::Begin(value.param()));
        }
        if self.gesture.replace(value) != Some(value) {
            self.push(Action::Set(value));
        }
        self.held = true;
    }

    fn end_gesture(&mut self) {
        if let Some(value) = self.gesture.take() {
            self.push(Action::End(value.param()));
        }
    }
}
