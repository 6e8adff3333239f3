//! The practice view: the tuner and its reference, over the takes.

mod click;
mod reference;
mod takes;
mod tempo_plot;
mod tuner;

use egui::{Color32, Ui};
use swingscope_dsp::practice::Zone;
pub(crate) use takes::TakeList;

use crate::Scene;
use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};
use crate::theme::{AMBER, GREEN};

pub(crate) fn show(
    ui: &mut Ui,
    mut panels: Panels,
    scene: &Scene,
    takes: &mut TakeList,
    actions: &mut Actions,
) {
    tuner::show(ui, panels.main, scene, actions);
    let click = panels.controls.cut_bottom(click::height(scene));
    panels.controls.cut_bottom(GAP);
    let model = &scene.model;
    reference::show(ui, panels.controls, scene, actions);
    click::show(ui, click, scene, actions);
    takes.show(ui, panels.lower, model, actions);
    tempo_plot::show(ui, panels.corner, model, takes.selected(model));
}

fn zone_color(zone: Zone) -> Color32 {
    if zone == Zone::InThePocket { GREEN } else { AMBER }
}
