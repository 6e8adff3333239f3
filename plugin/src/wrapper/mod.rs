//! The library's entry points: nice-plug 0.4.2's wrappers, with their faults put right.
//!
//! | nice-plug 0.4.2 | Here |
//! | --- | --- |
//! | learns of a new latency only in `process`, and tells a CLAP host outside `activate` | the latency is [`crate::latency`]'s |
//! | gives a tail of 0 until the first block | the tail is [`ENDLESS_TAIL`] |
//! | cannot mark a project as changed, or set a parameter without an editor | [`crate::shared::Shared::on_change`] does |
//! | aborts if a CLAP host lacks the `gui` extension | `clap::host` stands in for it |
//! | drops a VST3 host's edits while the host has stopped calling `process` | they are taken |
//!
//! Everything else is passed straight on. When the framework has caught up, `nice_export_clap!` and
//! `nice_export_vst3!` replace this folder.

pub(crate) mod clap;
pub(crate) mod vst3;

use std::{cell::Cell, sync::Arc};

use nice_plug::prelude::AsyncExecutor;

use crate::{Swingscope, params::Parameters};

/// It keeps a host from putting the plugin to sleep in silence.
const ENDLESS_TAIL: u32 = u32::MAX;

/// What the framework keeps to itself of a plugin that it has made.
pub(crate) struct Parts {
    pub(crate) params: Arc<Parameters>,
    pub(crate) executor: AsyncExecutor<Swingscope>,
}

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "clippy misses it on MinGW")]
    static NEWEST: Cell<Option<Parts>> = const { Cell::new(None) };
}

impl Parts {
    /// Called by the plugin while the framework is making it.
    pub(crate) fn hand_over(self) {
        NEWEST.set(Some(self));
    }

    /// Makes one of the framework's wrappers, and gets at the plugin inside it.
    fn of<W>(new_wrapper: impl FnOnce() -> W) -> (W, Self) {
        let wrapper = new_wrapper();
        (wrapper, NEWEST.take().expect("a wrapper asks its plugin for an editor as it is made"))
    }
}
