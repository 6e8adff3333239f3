//! The practice view: the tuner and its reference, over the takes.

mod controls;
mod takes;
mod tempo_plot;
mod tuner;

use egui::{Color32, Ui};
use swingscope_dsp::practice::Zone;
pub(crate) use takes::TakeList;

use crate::Model;
use crate::action::Actions;
use crate::layout::Panels;
use crate::theme::{AMBER, GREEN};

pub(crate) fn show(
    ui: &mut Ui,
    panels: Panels,
    model: &Model,
    takes: &mut TakeList,
    actions: &mut Actions,
) {
    tuner::show(ui, panels.main, model, actions);
    controls::show(ui, panels.controls, model, actions);
    takes.show(ui, panels.lower, model, actions);
    tempo_plot::show(ui, panels.corner, model, takes.selected(model));
}

fn zone_color(zone: Zone) -> Color32 {
    if zone == Zone::InThePocket { GREEN } else { AMBER }
}
