//! The reference: its value, where it came from, and the ways to get one.

use egui::{Align2, Rect, Ui, vec2};
use swingscope_dsp::practice::Reference;

use crate::action::Actions;
use crate::format::Notation;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, RED, SOFT, Type, WELL};
use crate::widgets::{Button, Number, Panel, Text, hint};
use crate::{Action, Loader, Model, Scene, status};

pub(super) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let model = &scene.model;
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
    let doubt = scene.reference_guess.filter(|it| it.is_doubtful() && model.loader == Loader::Idle);
    if let Some(guess) = doubt {
        let text = format!("Tempo in doubt: or {}", guess.rivals_text());
        let line = body.cut_bottom(20.0);
        let text =
            Text::new(text, Type::BODY.sized(12.0), AMBER).show_in(ui, line, Align2::LEFT_TOP);
        let advice = "At another tempo its swing reads differently. Correct it under Record.";
        hint(ui, text, &format!("{guess}. {advice}"));
    }
    show_origin(ui, body.shrink2(vec2(0.0, 6.0)), scene);
}

/// Where the reference came from, or how the loading of one stands.
fn show_origin(ui: &Ui, rect: Rect, scene: &Scene) {
    let model = &scene.model;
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
        (Loader::Idle, _) if let Some((name, is_there)) = &scene.teacher => {
            let state =
                if *is_there { "Followed as it plays." } else { "Gone. Its last reading holds." };
            (name.as_str(), state.into())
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
