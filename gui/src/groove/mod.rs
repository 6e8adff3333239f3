//! The groove view: a bar as a drum machine's steps, and the groove to arrive at.

mod aim;
mod steps;

use egui::{Align2, Rect, Ui};
use serde::{Deserialize, Serialize};
use swingscope_dsp::groove::{Groove, HostSwing, Preset};
use swingscope_dsp::reswing::Aim;

use crate::action::Actions;
use crate::layout::{Cut, Panels};
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, Type};
use crate::widgets::{Button, Panel, Selector, Text};
use crate::{EffectValue, Event, Scene, format, meter, status};

/// A groove, and what the user knows it by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedGroove {
    /// A few words.
    pub name: String,
    /// A line that says where it came from.
    pub origin: String,
    /// Its steps.
    pub groove: Groove,
}

impl NamedGroove {
    /// A groove with this name and origin.
    pub fn new(name: impl Into<String>, origin: impl Into<String>, groove: Groove) -> Self {
        Self { name: name.into(), origin: origin.into(), groove }
    }

    /// Whether it is one that ships, as it ships.
    pub fn is_preset(&self) -> bool {
        self.preset_index().is_some()
    }

    pub(crate) fn preset(index: usize) -> Self {
        let origin = format!("{} of {}, Groove MIDI Dataset", index + 1, Preset::ALL.len());
        Self::new(Preset::ALL[index].name, origin, Preset::ALL[index].groove())
    }

    fn preset_index(&self) -> Option<usize> {
        Preset::ALL.iter().position(|it| it.name == self.name && it.groove() == self.groove)
    }
}

/// Makes `groove` the one to arrive at.
pub(crate) fn aim_at(groove: NamedGroove, actions: &mut Actions) {
    actions.send(Event::SetGroove(Box::new(groove)));
    actions.set(EffectValue::Aim(Aim::Groove));
}

pub(crate) fn show(
    ui: &mut Ui,
    panels: Panels,
    scene: &Scene,
    bar: &mut u8,
    actions: &mut Actions,
) {
    let Panel { mut heading, mut body } = Panel::untitled(ui, panels.main.union(panels.lower));
    let lengths = Selector::new("Bars", &[(1, "1"), (2, "2"), (4, "4")])
        .hint("How many bars the played groove lasts before it repeats.");
    if let Some(bars) = lengths.show(ui, heading.cut_right(84.0), scene.chart_bars.max(1)) {
        actions.send(Event::ChartBars(bars));
    }
    Text::new("Bars", Type::CAPTION, MUTED).show_in(
        ui,
        heading.cut_right(42.0),
        Align2::LEFT_CENTER,
    );
    status::show_lamp(ui, heading, scene, status::main_reading(&scene.model));

    let mut foot = body.cut_bottom(58.0);
    show_pager(ui, foot.cut_right(128.0), scene, bar);
    show_units(ui, foot, scene);
    body.cut_bottom(8.0);
    steps::show(ui, body, scene, *bar, actions);
    meter::controls::show(ui, panels.controls, scene, actions);
    aim::show(ui, panels.corner, scene, actions);
}

/// Turns the pages of a groove of several bars.
fn show_pager(ui: &Ui, mut rect: Rect, scene: &Scene, bar: &mut u8) {
    let played = scene.chart.as_ref().map_or(1, |chart| chart.shape.bars());
    let bars = scene.groove.as_ref().map_or(1, |it| it.groove.shape().bars()).max(played);
    if bars > 1 {
        let mut row = rect.cut_top(24.0);
        let next = Button::new("Next bar").face("›").show(ui, row.cut_right(24.0));
        let previous = Button::new("Previous bar").face("‹").show(ui, row.cut_left(24.0));
        let turned = i16::from(*bar) + i16::from(next) - i16::from(previous);
        *bar = turned.rem_euclid(bars.into()) as u8;
        let text = format!("Bar {} of {bars}", *bar % bars + 1);
        Text::new(text, Type::BODY, BRIGHT).show_in(ui, row, Align2::CENTER_CENTER);
    }
    *bar %= bars;
}

/// The swing of both grooves, as other programs count it.
fn show_units(ui: &Ui, rect: Rect, scene: &Scene) {
    let played = scene.chart.as_ref().and_then(|chart| Some((chart.swing?, chart.shape.grid())));
    let aim = scene.groove.as_ref().map(|it| (it.groove.swing(), it.groove.shape().grid()));
    let mut rect = rect.with_max_x(rect.right().min(rect.left() + 380.0));
    let mut line = |cells: [String; 5], style, colors: [_; 2]| {
        let cells = cells.into_iter().zip(rect.cut_top(19.0).columns::<5>(0.0)).enumerate();
        for (index, (text, cell)) in cells {
            Text::new(text, style, colors[index.min(1)]).show_in(ui, cell, Align2::LEFT_CENTER);
        }
    };
    line(["", "Swing", "Logic", "Cubase", "MPC"].map(String::from), Type::CAPTION, [MUTED; 2]);
    let notation = format::Notation::timeless(scene.model.settings.unit);
    for (name, swing, color) in [("Aim", aim, CYAN), ("Played", played, AMBER)] {
        let [logic, cubase, mpc] = swing
            .map(|(ratio, grid)| HostSwing::new(ratio, grid).texts().map(|it| it.1))
            .unwrap_or_default();
        let cells = [Some(name.into()), swing.map(|it| notation.text(it.0)), logic, cubase, mpc];
        line(cells.map(|cell| cell.unwrap_or(format::NONE.into())), Type::STRONG, [color, BRIGHT]);
    }
}
