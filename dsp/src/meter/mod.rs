//! The swing meter.

mod reading;

pub use reading::*;
