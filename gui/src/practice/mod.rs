//! The practice view: the tuner and its reference, over the takes.

mod click;
mod coach;
mod record;
mod reference;
mod takes;
mod tempo_plot;
mod tuner;
mod weeks;

use egui::{Color32, Ui};
use swingscope_dsp::practice::Zone;

use crate::Scene;
use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};
use crate::theme::{AMBER, GREEN};
use crate::widgets::{Panel, Selector};

/// What the user is doing in this view.
#[derive(Debug, Default)]
pub(crate) struct State {
    takes: takes::TakeList,
    record: record::Picker,
    /// The length of the record that was there in the last frame, and whether it shows in place of the takes.
    record_s: Option<Option<f64>>,
    shows_record: bool,
    shows_weeks: bool,
}

pub(crate) fn show(
    ui: &mut Ui,
    mut panels: Panels,
    scene: &Scene,
    state: &mut State,
    actions: &mut Actions,
) {
    let (model, log) = (&scene.model, scene.takes());
    let selected = state.takes.selected(&log);
    tuner::show(ui, panels.main, scene, selected, actions);
    let click = panels.controls.cut_bottom(click::HEIGHT);
    panels.controls.cut_bottom(GAP);
    reference::show(ui, panels.controls, scene, actions);
    click::show(ui, click, scene, actions);

    // A record that has just been loaded comes to the front.
    let record_s = scene.record.as_ref().map(|record| record.duration_s);
    if state.record_s.replace(record_s).is_some_and(|was_s| was_s != record_s) {
        state.shows_record = record_s.is_some();
    }
    let mut lower = match scene.record {
        Some(_) => Panel::untitled(ui, panels.lower),
        None => Panel::titled(ui, panels.lower, "Takes"),
    };
    if scene.record.is_some() {
        let tabs = Selector::new("Show", &[(false, "Takes"), (true, "Record")]);
        state.shows_record ^=
            tabs.show(ui, lower.heading.cut_left(132.0), state.shows_record).is_some();
    }
    match scene.record.as_ref().filter(|_| state.shows_record) {
        Some(record) => state.record.show(ui, lower, record, scene, actions),
        None => state.takes.show(ui, lower, &log, model, actions),
    }

    let mut corner = Panel::untitled(ui, panels.corner);
    let plots = Selector::new("Plot", &[(false, "By tempo"), (true, "By week")]);
    state.shows_weeks ^=
        plots.show(ui, corner.heading.cut_left(140.0), state.shows_weeks).is_some();
    if state.shows_weeks {
        weeks::show(ui, corner, &log);
    } else {
        tempo_plot::show(ui, corner, model, &log, selected.map(|entry| &entry.take));
    }
}

fn zone_color(zone: Zone) -> Color32 {
    if zone == Zone::InThePocket { GREEN } else { AMBER }
}
