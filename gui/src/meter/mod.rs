//! The overview: the reading and the re-swing controls, over three plots.

mod controls;
mod correlogram;
mod history;
mod hits;
mod message;
mod reading;
mod scale;

use egui::Ui;

use crate::Scene;
use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};

pub(crate) fn show(ui: &mut Ui, panels: Panels, scene: &Scene, actions: &mut Actions) {
    reading::show(ui, panels.main, scene, actions);
    controls::show(ui, panels.controls, scene, actions);
    let model = &scene.model;
    let [left, middle] = panels.lower.columns(GAP);
    hits::show(ui, left, model);
    history::show(ui, middle, model);
    correlogram::show(ui, panels.corner, model);
}
