//! Everything that the editor shows.

use swingscope_dsp::Ratio;
use swingscope_dsp::meter::Snapshot;
use swingscope_dsp::practice::{Reference, Take, Takes};
use swingscope_dsp::reswing;

use crate::{Params, Settings};

/// The plugin at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// The host's parameters.
    pub params: Params,
    /// What is saved but is no parameter.
    pub settings: Settings,
    /// The meter, which listens to the input.
    pub snapshot: Snapshot,
    /// Why the analysis has stopped, if it has failed.
    pub failure: Option<String>,
    /// What the re-swing is doing. It is not shown in Meter mode or in bypass.
    pub reswing: ReswingState,
    /// The latency that the host has been told of.
    pub latency_ms: f64,
    /// The swing to practise.
    pub reference: Option<Reference>,
    /// The loading of a reference from a file.
    pub loader: Loader,
    /// The finished takes.
    pub takes: Takes,
    /// The take in progress.
    pub current_take: Option<Take>,
    /// A message that stays until it is dismissed.
    pub notice: Option<Notice>,
}

/// What the re-swing is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ReswingState {
    /// The host's transport is not running, so the audio passes unchanged.
    #[default]
    NoGrid,
    /// There is a grid, but no off-beat has been heard on it.
    Waiting,
    /// Off-beats are being moved.
    Moving {
        /// The swing that comes in.
        input: Ratio,
        /// The swing that goes out.
        output: Ratio,
        /// The mode cannot move the notes as far as asked, and `output` is the nearest it can do.
        out_of_reach: bool,
    },
}

impl From<reswing::Report> for ReswingState {
    fn from(report: reswing::Report) -> Self {
        match (report.state, report.input.zip(report.output)) {
            (reswing::State::NoGrid, _) => Self::NoGrid,
            (reswing::State::Active, Some((input, output))) => {
                Self::Moving { input, output, out_of_reach: report.out_of_reach }
            }
            _ => Self::Waiting,
        }
    }
}

/// The loading of a reference from a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Loader {
    /// Nothing is being loaded.
    #[default]
    Idle,
    /// A file is being decoded and measured.
    Loading {
        /// The file's name, without its folder.
        name: String,
        /// From 0 to 1, where the file's length is known.
        progress: Option<f32>,
    },
    /// The last file gave no reference, for this reason, which names the file.
    Failed(String),
}

/// The outcome of something that the user asked for, such as an export.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// It worked.
    Done(String),
    /// It did not.
    Failed(String),
}
