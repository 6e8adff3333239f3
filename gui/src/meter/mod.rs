//! The overview: the reading and the re-swing controls, over two plots and the drums.

pub(crate) mod controls;
mod correlogram;
mod drums;
mod history;
mod hits;
mod lock;
mod message;
mod reading;
mod scale;

use egui::{Rect, Ui};

use crate::Scene;
use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};
use crate::widgets::{Panel, Selector};

/// What the corner shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Details {
    #[default]
    Drums,
    Autocorrelation,
}

pub(crate) fn show(
    ui: &mut Ui,
    panels: Panels,
    scene: &Scene,
    details: &mut Details,
    actions: &mut Actions,
) {
    reading::show(ui, panels.main, scene, actions);
    controls::show(ui, panels.controls, scene, actions);
    let model = &scene.model;
    let [left, middle] = panels.lower.columns(GAP);
    hits::show(ui, left, scene);
    history::show(ui, middle, model);
    show_corner(ui, panels.corner, scene, details, actions);
}

fn show_corner(ui: &Ui, rect: Rect, scene: &Scene, details: &mut Details, actions: &mut Actions) {
    let Panel { heading, body } = Panel::untitled(ui, rect);
    let choices = [(Details::Drums, "Drums"), (Details::Autocorrelation, "Autocorrelation")];
    *details = Selector::new("Details", &choices).show(ui, heading, *details).unwrap_or(*details);
    match details {
        Details::Drums => drums::show(ui, body, scene, actions),
        Details::Autocorrelation => correlogram::show(ui, body, &scene.model),
    }
}
