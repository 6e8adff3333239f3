//! What the user did.

use swingscope_dsp::practice::Reference;

use crate::{Param, Settings, Value};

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
