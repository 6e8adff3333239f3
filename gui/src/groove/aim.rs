//! The groove to arrive at: its name, and the ways to get one.

use egui::{Align2, Rect, Ui, vec2};
use swingscope_dsp::groove::Preset;
use swingscope_dsp::reswing::Aim;

use super::{NamedGroove, aim_at};
use crate::action::Actions;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{CYAN, MUTED, RADIUS, SOFT, Type, WELL};
use crate::widgets::{Button, Panel, Selector, Text};
use crate::{EffectValue, Event, Loader, Scene};

pub(super) fn show(ui: &Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let Panel { mut heading, mut body } = Panel::titled(ui, rect, "Aim");
    let aims = Selector::new("Aim", &[(Aim::Target, "Target"), (Aim::Groove, "Groove")])
        .hint("Target moves the off-beats to one swing. Groove moves every step to its own place.");
    if let Some(aim) = aims.show(ui, heading.cut_right(150.0), scene.effect.aim) {
        actions.set(EffectValue::Aim(aim));
    }
    show_buttons(ui, body.cut_bottom(CONTROL_HEIGHT), scene, actions);
    let name = body.cut_top((0.45 * body.height()).clamp(CONTROL_HEIGHT, 56.0).round());
    show_name(ui, name, scene, actions);

    let origin = match (&scene.groove_loader, &scene.groove) {
        (Loader::Loading { name, progress }, _) => {
            format!("{:.0} % of {name}", 100.0 * progress.unwrap_or(0.0))
        }
        (_, Some(groove)) => groove.origin.clone(),
        (_, None) => "The arrows step through the presets.".into(),
    };
    Text::new(origin, Type::BODY.sized(12.0), MUTED).show_in(ui, body, Align2::CENTER_CENTER);
}

/// The name, between arrows that go round the presets and the user's own groove.
fn show_name(ui: &Ui, mut rect: Rect, scene: &Scene, actions: &mut Actions) {
    let own = Preset::ALL.len();
    let count = own + usize::from(scene.own_groove.is_some());
    let present = scene.groove.as_ref().and_then(NamedGroove::preset_index);
    let previous = present.map_or(own - 1, |index| (index + count - 1) % count);
    let next = present.map_or(0, |index| (index + 1) % count);
    for (label, face, rect, index) in [
        ("Previous groove", "‹", rect.cut_left(26.0), previous),
        ("Next groove", "›", rect.cut_right(26.0), next),
    ] {
        if Button::new(label).face(face).hint(label).show(ui, rect) {
            let own = scene.own_groove.clone().filter(|_| index == own);
            aim_at(own.unwrap_or_else(|| NamedGroove::preset(index)), actions);
        }
    }
    let well = rect.shrink2(vec2(4.0, 0.0));
    ui.painter().rect_filled(well, RADIUS, WELL);
    let color = if scene.effect.aim == Aim::Groove { CYAN } else { SOFT };
    let text = match &scene.groove {
        Some(groove) => Text::new(&groove.name, Type::STRONG, color),
        None => Text::new("No groove", Type::BODY, MUTED),
    };
    text.show_in(ui, well.shrink(3.0), Align2::CENTER_CENTER);
}

fn show_buttons(ui: &Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let [left, middle, right] = rect.columns(6.0);
    let capture = Button::new("Capture").hint("Take the played groove as the one to arrive at.");
    if capture.enabled(scene.chart.is_some()).show(ui, left)
        && let Some(chart) = &scene.chart
    {
        let name = format!("Captured {:.0}", chart.tempo.bpm());
        aim_at(NamedGroove::new(name, chart.shape.to_string(), chart.groove()), actions);
    }
    let (load, event) = match scene.groove_loader {
        Loader::Loading { .. } => (Button::new("Cancel"), Event::CancelGrooveLoad),
        _ => {
            let hint = "Take the groove of a recording, a MIDI file or a .rgt file.";
            (Button::new("Load…").hint(hint), Event::LoadGroove)
        }
    };
    if load.show(ui, middle) {
        actions.send(event);
    }
    let export = Button::new("Export…").hint("Save it as a MIDI clip or, for REAPER, as .rgt.");
    if export.enabled(scene.groove.is_some()).show(ui, right) {
        actions.send(Event::ExportGroove);
    }
}
