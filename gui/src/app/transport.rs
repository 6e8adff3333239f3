//! The app's transport, and the line that says what is wrong with its sound.

use egui::{Align2, Event as Input, Key, Rect, Ui, vec2};
use swingscope_dsp::TimeSignature;

use super::{App, AppEvent, Ladder, Setup, Trouble, show_level};
use crate::action::Actions;
use crate::layout::{Cut, GAP};
use crate::theme::{AMBER, BRIGHT, GREEN, LINE, MUTED, PANEL, RADIUS, RED, SOFT, Type};
use crate::widgets::{Button, Number, Text};
use crate::{Event, Page, Scene, TempoSource, Value, format};

const METERS: [(u8, u8); 9] =
    [(2, 4), (3, 4), (4, 4), (5, 4), (7, 4), (6, 8), (7, 8), (9, 8), (12, 8)];

pub(crate) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, app: &App, actions: &mut Actions) {
    ui.painter().rect(rect, 8.0, PANEL, (1.0, LINE), egui::StrokeKind::Inside);
    let (mut row, mut setup) = (rect.shrink2(vec2(5.0, 0.0)).control_row(), app.setup.clone());
    let start = Button::new("Start").face(if app.is_playing { "Stop" } else { "Start" });
    let start =
        start.lit(app.is_playing).hint("Start from the count-in, or stop. So does the space bar.");
    if start.show(ui, row.cut_left(60.0)) || is_space_pressed(ui) {
        play(!app.is_playing, scene, actions);
    }
    let (place, color) = match app.place {
        Some((bar, beat)) if bar < 1 => (format!("in {beat}"), AMBER),
        Some((bar, beat)) => (format!("{bar} · {beat}"), BRIGHT),
        None => (format::NONE.into(), MUTED),
    };
    Text::new(place, Type::STRONG, color).show_in(ui, row.cut_left(62.0), Align2::CENTER_CENTER);
    show_meter(ui, row.cut_left(86.0), &mut setup);

    row.cut_left(12.0);
    let count_in =
        Number::whole("Count-in", "The bars of click before the first.", 0..=4, |bars| {
            format!("Count in {bars}")
        });
    setup.count_in_bars = count_in.count(ui, row.cut_left(84.0), setup.count_in_bars);

    row.cut_right(6.0);
    show_level(ui, row.cut_right(76.0).shrink2(vec2(0.0, 7.0)), app);
    Text::new("In", Type::CAPTION, MUTED).show_in(ui, row.cut_right(22.0), Align2::LEFT_CENTER);
    row.cut_left(12.0);
    show_ladder(ui, row, &mut setup.ladder, scene, app);
    if setup != app.setup {
        actions.send(Event::App(AppEvent::Setup(setup)));
    }
}

/// Starts or stops the transport, whose tempo the meter then goes by.
pub(crate) fn play(is_playing: bool, scene: &Scene, actions: &mut Actions) {
    if is_playing && scene.model.params.tempo_source != TempoSource::Host {
        actions.set(Value::TempoSource(TempoSource::Host));
    }
    actions.send(Event::App(AppEvent::Play(is_playing)));
}

/// A control that has the keys takes the space bar for itself.
fn is_space_pressed(ui: &Ui) -> bool {
    let is_space = |event: &Input| {
        matches!(event, Input::Key { key: Key::Space, pressed: true, repeat: false, .. })
    };
    ui.memory(|memory| memory.focused().is_none())
        && ui.input(|input| input.events.iter().any(is_space))
}

fn show_meter(ui: &Ui, mut rect: Rect, setup: &mut Setup) {
    let present = METERS.iter().position(|&meter| meter == setup.meter.into()).unwrap_or(2);
    for (label, face, rect, step) in [
        ("Previous meter", "‹", rect.cut_left(22.0), METERS.len() - 1),
        ("Next meter", "›", rect.cut_right(22.0), 1),
    ] {
        if Button::new(label).face(face).hint("The time signature.").show(ui, rect) {
            setup.meter = TimeSignature::try_from(METERS[(present + step) % METERS.len()])
                .unwrap_or(setup.meter);
        }
    }
    Text::new(setup.meter.to_string(), Type::STRONG, BRIGHT).show_in(
        ui,
        rect,
        Align2::CENTER_CENTER,
    );
}

fn show_ladder(ui: &mut Ui, mut row: Rect, ladder: &mut Ladder, scene: &Scene, app: &App) {
    let hint = "Step the tempo up after so many bars in the pocket. Each tempo is a take.";
    ladder.is_on ^= Button::new("Ladder").lit(ladder.is_on).hint(hint).show(ui, row.cut_left(60.0));
    if !ladder.is_on {
        return;
    }
    row.cut_left(4.0);
    let step = Number::whole("Ladder step", "How much the tempo rises.", 1..=40, |bpm| {
        format!("+{bpm} BPM")
    });
    ladder.step_bpm = step.count(ui, row.cut_left(68.0), ladder.step_bpm);
    row.cut_left(4.0);
    let bars =
        Number::whole("Ladder bars", "The bars in the pocket that it takes.", 2..=64, |bars| {
            format!("{bars} bars")
        });
    ladder.bars = bars.count(ui, row.cut_left(60.0), ladder.bars);
    row.cut_left(GAP);
    let text = match scene.model.reference {
        Some(_) => Text::new(
            format!("{} in the pocket", app.pocket_bars.min(ladder.bars.into())),
            Type::BODY,
            GREEN,
        ),
        None => Text::new("Needs a reference", Type::BODY, AMBER),
    };
    text.show_in(ui, row, Align2::LEFT_CENTER);
}

pub(crate) fn show_trouble(
    ui: &Ui,
    mut rect: Rect,
    scene: &Scene,
    trouble: &Trouble,
    actions: &mut Actions,
) {
    let (word, text, color) = match trouble {
        Trouble::Input(reason) => ("No input", reason.as_str(), RED),
        Trouble::Output(reason) => ("No output", reason.as_str(), RED),
        Trouble::Saving(reason) => ("Not saved", reason.as_str(), RED),
        Trouble::Clipping => {
            ("Clipping", "Turn the input down, or move the microphone away.", AMBER)
        }
        Trouble::HearsClick => (
            "Click heard",
            "The microphone hears the click, and measures it too. Wear headphones.",
            AMBER,
        ),
        Trouble::Silence => (
            "Silence",
            "Check the input and its channel, and that the app may use the microphone.",
            AMBER,
        ),
    };
    ui.painter().rect_filled(rect, RADIUS, color.gamma_multiply(0.16));
    let is_of_a_device =
        matches!(trouble, Trouble::Input(_) | Trouble::Output(_) | Trouble::Silence);
    if is_of_a_device
        && scene.page != Some(Page::Audio)
        && Button::new("Choose…").show(ui, rect.cut_right(84.0).shrink(2.0))
    {
        actions.send(Event::Page(Some(Page::Audio)));
    }
    rect.cut_left(14.0);
    let word = Text::new(word, Type::CAPTION, color).show_in(ui, rect, Align2::LEFT_CENTER);
    rect.cut_left(word.width() + GAP);
    Text::new(text, Type::BODY, SOFT).show_in(ui, rect, Align2::LEFT_CENTER);
}
