//! The dominant number, and how sure it is.

use egui::{Align, Align2, Rect, Ui};
use swingscope_dsp::meter::Reading;

use super::{lock, scale};
use crate::absence::Absence;
use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, LINE, MUTED, Type};
use crate::widgets::{Panel, Text, figure, hint};
use crate::{Scene, Unit, status};

pub(super) fn show(ui: &Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let model = &scene.model;
    let Panel { mut heading, mut body } = Panel::untitled(ui, rect);
    let reading = status::main_reading(model);
    show_lag(ui, heading.cut_right(if scene.kit.lag_ms.is_some() { 132.0 } else { 0.0 }), scene);
    status::show_lamp(ui, heading, scene, reading);
    scale::show(ui, body.cut_bottom((0.48 * body.height()).min(190.0).round()), scene);
    body.cut_bottom(10.0);

    let Some(reading) = reading else {
        let look = ((0.34 * body.height()).min(56.0), Align::Min);
        return Absence::of(scene).show(ui, body, look, scene, actions);
    };
    show_details(ui, body.cut_right(176.0), &reading, model.settings.unit);
    let notation = Notation::of(model.settings.unit, &reading);
    let number = notation.number(reading.ratio);
    // Room for four figures and a unit, so that the size holds as the reading changes.
    let ems = 0.65 * number.chars().count().max(4) as f32 + 1.0;
    let size = (1.08 * body.height()).min(body.width() / ems);
    let text = (number.as_str(), notation.suffix());
    figure(ui, (body.left_center(), Align2::LEFT_CENTER), text, size, status::ink(model, AMBER));
}

/// Where the on-beats lie against the host's grid.
fn show_lag(ui: &Ui, rect: Rect, scene: &Scene) {
    let Some(lag_ms) = lock::lag_ms(scene) else { return };
    let text = format::lag(lag_ms, if scene.app.is_some() { "click" } else { "grid" });
    let color = if lock::stray_lag_ms(scene).is_some() { AMBER } else { MUTED };
    let text = Text::new(text, Type::BODY, color).show_in(ui, rect, Align2::RIGHT_CENTER);
    hint(ui, text, "Where the on-beats lie against the host's grid. It is no part of the swing.");
}

/// The reading in the other two units, its interval and its spread.
fn show_details(ui: &Ui, rect: Rect, reading: &Reading, unit: Unit) {
    let units = [
        (Unit::Ratio, "Ratio", "The long note's length over the short one's."),
        (Unit::Percent, "Percent", "The drum machine's scale: 50 is straight, 66.7 triplet feel."),
        (Unit::Milliseconds, "Delay", "How long after a straight off-beat these fall."),
    ];
    let others = units.into_iter().filter(|&(other, ..)| other != unit);
    let others = others
        .map(|(other, name, why)| (name, Notation::of(other, reading).text(reading.ratio), why));
    let notation = Notation::of(unit, reading);
    let interval = reading.interval.map_or(format::NONE.into(), |(low, high)| {
        format!("{} to {}", notation.number(low), notation.number(high))
    });
    let rows = others.chain([
        ("Interval", interval, "The true swing lies in this range 95 times in 100."),
        ("Spread", format::spread(reading.spread_ms), "The standard deviation of the off-beats."),
    ]);

    let row_height = (rect.height() / 4.0).min(30.0).floor();
    let mut rest = rect.shrink2(egui::vec2(0.0, rect.height() / 2.0 - 2.0 * row_height));
    for (index, (name, value, why)) in rows.enumerate() {
        let mut row = rest.cut_top(row_height);
        if index > 0 {
            ui.painter().hline(row.x_range(), row.top(), (1.0, LINE));
        }
        hint(ui, row, why);
        Text::new(name, Type::BODY, MUTED).show_in(ui, row.cut_left(52.0), Align2::LEFT_CENTER);
        Text::new(value, Type::STRONG.sized(14.0), BRIGHT).show_in(ui, row, Align2::RIGHT_CENTER);
    }
}
