//! The meter view: the reading and the re-swing controls, over three plots.

mod controls;
mod correlogram;
mod history;
mod hits;
mod reading;
mod scale;

use egui::Ui;

use crate::Model;
use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};

pub(crate) fn show(ui: &mut Ui, panels: Panels, model: &Model, actions: &mut Actions) {
    reading::show(ui, panels.main, model);
    controls::show(ui, panels.controls, model, actions);
    let [left, middle] = panels.lower.columns(GAP);
    hits::show(ui, left, model);
    history::show(ui, middle, model);
    correlogram::show(ui, panels.corner, model);
}
