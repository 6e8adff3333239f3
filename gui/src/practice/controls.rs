//! The reference and the click.

use egui::{Align2, Rect, Ui, vec2};
use swingscope_dsp::practice::{ClickMode, Reference};

use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::settings::CLICK_RANGE_DB;
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, RED, SOFT, Type, WELL};
use crate::widgets::{Button, Number, Panel, Selector, Text};
use crate::{Action, Loader, Model, Settings, status};

pub(super) fn show(ui: &mut Ui, mut rect: Rect, model: &Model, actions: &mut Actions) {
    let click = rect.cut_bottom(76.0);
    rect.cut_bottom(GAP);
    show_reference(ui, rect, model, actions);
    show_click(ui, click, model, actions);
}

fn show_reference(ui: &mut Ui, rect: Rect, model: &Model, actions: &mut Actions) {
    let Panel { mut body, .. } = Panel::titled(ui, rect, "Reference");
    body.cut_bottom(2.0);
    show_buttons(ui, body.cut_bottom(CONTROL_HEIGHT), model, actions);

    let field = body.cut_top((0.46 * body.height()).min(84.0).round());
    let unit = model.settings.unit;
    let swing =
        Number::swing("Reference", "Click, and type a swing such as 1.6, 3:2 or 62%.", unit);
    let (text, look) = match &model.reference {
        Some(reference) => {
            let style = Type::STRONG.sized(0.55 * field.height());
            (Notation::timeless(unit).text(reference.ratio()), (style, CYAN))
        }
        None => ("Type a swing".to_owned(), (Type::BODY.sized(16.0), MUTED)),
    };
    if let Some(edit) = swing.number.entry(ui, field, &text, look) {
        actions.push(Action::SetReference(Some(Reference::Typed(swing.ratio(edit.value())))));
    }
    show_origin(ui, body.shrink2(vec2(0.0, 6.0)), model);
}

/// Where the reference came from, or how the loading of one stands.
fn show_origin(ui: &Ui, rect: Rect, model: &Model) {
    let lines = Rect::from_center_size(rect.center(), vec2(rect.width(), 34.0));
    let (first, second) = lines.split_top_bottom_at_fraction(0.5);
    let (title, detail) = match (&model.loader, &model.reference) {
        (Loader::Failed(reason), _) => {
            let reason = Text::new(reason, Type::BODY.sized(11.5), RED).lines(3);
            reason.show_in(ui, rect, Align2::LEFT_CENTER);
            return;
        }
        (Loader::Loading { name, progress }, _) => {
            Text::new(name, Type::BODY, BRIGHT).show_in(ui, first, Align2::LEFT_CENTER);
            return show_progress(ui, second, *progress);
        }
        (Loader::Idle, None) => ("None yet", "Takes are recorded all the same.".into()),
        (Loader::Idle, Some(Reference::Typed(_))) => ("Typed", "It holds at any tempo.".into()),
        (Loader::Idle, Some(Reference::Captured(reading))) => {
            ("Captured", format!("{} · {}", reading.grid, reading.tempo))
        }
        (Loader::Idle, Some(Reference::File { name, reading, bar_one_s })) => {
            let bar_one =
                bar_one_s.map_or("no bars found".into(), |s| format!("bar 1 at {s:.2} s"));
            (name.as_str(), format!("{} · {} · {bar_one}", reading.grid, reading.tempo))
        }
    };
    Text::new(title, Type::BODY, BRIGHT).show_in(ui, first, Align2::LEFT_CENTER);
    Text::new(detail, Type::BODY.sized(12.0), MUTED).show_in(ui, second, Align2::LEFT_CENTER);
}

fn show_progress(ui: &Ui, mut rect: Rect, progress: Option<f32>) {
    let (label, from, to) = match progress.map(|done| done.clamp(0.0, 1.0)) {
        Some(done) => (format!("Measuring, {:.0} %", 100.0 * done), 0.0, done),
        None => {
            let place = 0.375 * (1.0 + (3.0 * ui.input(|input| input.time)).sin() as f32);
            ("Measuring".to_owned(), place, place + 0.25)
        }
    };
    Text::new(label, Type::BODY.sized(12.0), SOFT).show_in(
        ui,
        rect.cut_left(108.0),
        Align2::LEFT_CENTER,
    );
    let track = Rect::from_center_size(rect.center(), vec2(rect.width(), 5.0));
    let [left, right] = [from, to].map(|share| track.left() + share * track.width());
    ui.painter().rect_filled(track, 2.5, WELL);
    ui.painter().rect_filled(Rect::from_x_y_ranges(left..=right, track.y_range()), 2.5, CYAN);
}

fn show_buttons(ui: &Ui, rect: Rect, model: &Model, actions: &mut Actions) {
    let [left, middle, right] = rect.columns(6.0);
    let reading = status::main_reading(model);
    let capture = Button::new("Capture").hint("Take the meter's reading as the reference.");
    if capture.enabled(reading.is_some()).show(ui, left) {
        actions.push(Action::SetReference(reading.map(Reference::Captured)));
    }
    let load = Button::new("Load…").hint("Measure an audio file as the reference.");
    if load.enabled(!matches!(model.loader, Loader::Loading { .. })).show(ui, middle) {
        actions.push(Action::LoadReference);
    }
    let (button, action) = match model.loader {
        Loader::Loading { .. } => (Button::new("Cancel"), Action::CancelLoad),
        Loader::Failed(_) => (Button::new("OK"), Action::CancelLoad),
        Loader::Idle => {
            (Button::new("Clear").enabled(model.reference.is_some()), Action::SetReference(None))
        }
    };
    if button.show(ui, right) {
        actions.push(action);
    }
}

fn show_click(ui: &mut Ui, rect: Rect, model: &Model, actions: &mut Actions) {
    let Panel { mut heading, mut body } = Panel::titled(ui, rect, "Click");
    let settings = model.settings;
    let level = Number {
        name: "Click level",
        hint: "The click's peak level.",
        range: CLICK_RANGE_DB,
        default: Settings::default().click_level_db,
        step: 1.0,
        format: |db| format!("{} dB", format::signed(db, 0)),
        parse: format::parse_number,
    };
    if let Some(edit) = level.field(ui, heading.cut_right(68.0), settings.click_level_db) {
        actions.settings.click_level_db = edit.value();
    }
    let caveat = match settings.click_mode {
        ClickMode::Off => None,
        _ if model.snapshot.tempo.is_none() => Some("Needs a tempo"),
        ClickMode::Swung if model.reference.is_none() => Some("At triplet feel"),
        ClickMode::Straight | ClickMode::Swung => None,
    };
    if let Some(caveat) = caveat {
        Text::new(caveat, Type::SMALL, AMBER).show_in(ui, heading, Align2::LEFT_CENTER);
    }

    let modes =
        [(ClickMode::Off, "Off"), (ClickMode::Straight, "Straight"), (ClickMode::Swung, "Swung")];
    let modes = Selector::new("Click", &modes).hint(
        "Straight plays the beats. Swung adds off-beats at the reference. \
         The click is added to the output, and the meter does not hear it.",
    );
    if let Some(click_mode) = modes.show(ui, body.cut_top(28.0), settings.click_mode) {
        actions.settings.click_mode = click_mode;
    }
}
