//! The files that the command and the editor read and write.
//!
//! Audio is streamed, so memory does not grow with a file's length. Every [`Error`] names its file.

mod analyze;
mod audio;
pub mod csv;
mod error;
pub mod limits;
mod times;

pub use analyze::{Analyzed, ClockSource, Options, analyze};
pub use audio::{AudioReader, Depth, Format, Warning};
pub use error::{Cause, Error};
pub use times::{read_beats, read_taps};

/// Hears how much of a job is done, from 0 to 1, and cancels it by answering `Break`.
pub type Progress<'a> = &'a mut dyn FnMut(f32) -> std::ops::ControlFlow<()>;
