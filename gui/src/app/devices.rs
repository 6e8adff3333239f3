//! The app's Audio view: the input, its channel, the output, and the round trip between them.

use egui::{Align2, Id, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use super::{App, AppEvent, RoundTrip, show_level};
use crate::Event;
use crate::action::Actions;
use crate::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::theme::{AMBER, BRIGHT, HOVERED, MUTED, RADIUS, RAISED, SOFT, Type};
use crate::widgets::{Button, Panel, Text, show_focus};

const ROW_HEIGHT: f32 = 26.0;

pub(crate) fn show(ui: &mut Ui, mut rect: Rect, app: &App, actions: &mut Actions) {
    show_round_trip(ui, rect.cut_bottom(112.0), app, actions);
    rect.cut_bottom(GAP);
    let ([mut left, right], mut setup) = (rect.columns(GAP), app.setup.clone());
    left.extend_with_x(left.right() + 64.0);
    let (right, channels) = (right.with_min_x(right.left() + 64.0), left.cut_right(128.0));
    left.cut_right(GAP);

    let Panel { heading, mut body } = Panel::titled(ui, left, "Input");
    if let Some((_, rate)) = app.format {
        let rate = format!("{} kHz", f64::from(rate) / 1e3);
        Text::new(rate, Type::SMALL, MUTED).show_in(ui, heading, Align2::RIGHT_CENTER);
    }
    show_level(ui, body.cut_bottom(CONTROL_HEIGHT).shrink2(vec2(0.0, 5.0)), app);
    if let Some(input) =
        choose(ui, body, "Input", &devices(&app.inputs, &setup.input), &setup.input)
    {
        (setup.input, setup.channel) = (input, None);
    }

    let numbers = 0..app.format.map_or(0, |(channels, _)| channels);
    let numbers = numbers.map(|channel| (Some(channel), (channel + 1).to_string()));
    let choices: Vec<_> = [(None, "All".to_owned())].into_iter().chain(numbers).collect();
    let body = Panel::titled(ui, channels, "Channel").body;
    setup.channel = choose(ui, body, "Channel", &choices, &setup.channel).unwrap_or(setup.channel);

    let (body, choices) =
        (Panel::titled(ui, right, "Output").body, devices(&app.outputs, &setup.output));
    setup.output = choose(ui, body, "Output", &choices, &setup.output).unwrap_or(setup.output);
    if setup != app.setup {
        actions.send(Event::App(AppEvent::Setup(setup)));
    }
}

/// The default, the devices that there are, and the `chosen` one even if it is missing.
fn devices(names: &[String], chosen: &Option<String>) -> Vec<(Option<String>, String)> {
    let missing = chosen.iter().filter(|name| !names.contains(name));
    let missing = missing.map(|name| (Some(name.clone()), format!("{name} (missing)")));
    let present = names.iter().map(|name| (Some(name.clone()), name.clone()));
    [(None, "The system's default".to_owned())].into_iter().chain(missing).chain(present).collect()
}

/// Draws a list, and returns the choice if another than `current` was made.
fn choose<T: Clone + PartialEq>(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    choices: &[(T, String)],
    current: &T,
) -> Option<T> {
    let (mut list, mut chosen) =
        (ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect)), None);
    list.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(&mut list, ROW_HEIGHT, choices.len(), |ui, shown| {
        for (choice, text) in &choices[shown] {
            let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
            let (label, is_current) = (format!("{name}: {text}"), choice == current);
            let response = ui.interact(row, Id::unique(&label), Sense::click());
            response
                .widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_current, &label));
            if is_current || response.hovered() {
                ui.painter().rect_filled(row, RADIUS, if is_current { HOVERED } else { RAISED });
            }
            let (style, color) =
                if is_current { (Type::STRONG, BRIGHT) } else { (Type::BODY, SOFT) };
            Text::new(text, style, color).show_in(
                ui,
                row.shrink2(vec2(8.0, 0.0)),
                Align2::LEFT_CENTER,
            );
            show_focus(ui, &response);
            if response.clicked() && !is_current {
                chosen = Some(choice.clone());
            }
        }
    });
    chosen
}

fn show_round_trip(ui: &Ui, rect: Rect, app: &App, actions: &mut Actions) {
    let Panel { mut body, .. } = Panel::titled(ui, rect, "Round trip");
    let (state, color) = match app.round_trip {
        RoundTrip::Unknown => ("It needs an input and an output".to_owned(), MUTED),
        RoundTrip::Assumed(ms) => (format!("{ms:.0} ms, by the system's word"), SOFT),
        RoundTrip::Measuring => ("Listening for the click…".to_owned(), BRIGHT),
        RoundTrip::Unheard(ms) => (format!("The click was not heard, so {ms:.0} ms stands"), AMBER),
        RoundTrip::Measured(ms) => (format!("{ms:.0} ms, measured"), BRIGHT),
    };
    let mut row = body.cut_top(CONTROL_HEIGHT);
    let can_measure = !matches!(app.round_trip, RoundTrip::Unknown | RoundTrip::Measuring);
    if Button::new("Measure").enabled(can_measure).show(ui, row.cut_left(84.0)) {
        actions.send(Event::App(AppEvent::Measure));
    }
    row.cut_left(12.0);
    Text::new(state, Type::STRONG, color).show_in(ui, row, Align2::LEFT_CENTER);
    let advice = "Hold your headphones to the microphone, keep quiet, and press Measure. Ahead of the \
                  click and behind it are then true. Your swing reads the same either way.";
    Text::new(advice, Type::BODY, MUTED).lines(2).show_in(ui, body, Align2::LEFT_CENTER);
}
