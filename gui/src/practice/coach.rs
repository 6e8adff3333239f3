//! Under the dial: which drum it follows, which limb stands out, and the drift in the click's gaps.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::practice::{Entry, GapDrift, Standout, Trait};

use crate::action::Actions;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{BRIGHT, MUTED, SOFT, Type};
use crate::widgets::{Selector, Text, hint};
use crate::{Event, Scene, drum, format, status};

const LINE_HEIGHT: f32 = 19.0;
pub(super) const HEIGHT: f32 = CONTROL_HEIGHT + 2.0 * LINE_HEIGHT + 4.0;

pub(super) fn show(
    ui: &Ui,
    mut rect: Rect,
    scene: &Scene,
    selected: Option<&Entry>,
    actions: &mut Actions,
) {
    let mut row = rect.cut_top(CONTROL_HEIGHT);
    let drums = drum::FROM_THE_TOP.map(|it| (Some(it), drum::name(Some(it))));
    let choices: Vec<_> = [(None, "Kit")].into_iter().chain(drums).collect();
    let follow =
        Selector::new("Dial", &choices).hint("The drum that the dial and the takes follow.");
    if let Some(drum) = follow.show(ui, row.cut_left(310.0), scene.kit.followed) {
        actions.send(Event::Follow(drum));
    }
    let is_measured = status::is_measured(&scene.model);
    if let Some(ms) = scene.kit.lag_ms.filter(|_| is_measured) {
        let text =
            format::lag(ms.round() + 0.0, if scene.app.is_some() { "click" } else { "grid" });
        Text::new(text, Type::BODY, SOFT).show_in(ui, row, Align2::RIGHT_CENTER);
    }
    rect.cut_top(4.0);

    let (line, placed) =
        (rect.cut_top(LINE_HEIGHT), scene.kit.drums.iter().filter(|it| it.behind_kit_ms.is_some()));
    let text = match Standout::of(&scene.kit) {
        _ if !is_measured || placed.count() < 2 => Text::new("", Type::BODY, MUTED),
        Some(standout) => Text::new(describe(standout), Type::STRONG, BRIGHT),
        None => Text::new("No drum stands out from the others.", Type::BODY, MUTED),
    };
    let why = "It names a difference of 6 ms or more that the scatter of your hits cannot explain.";
    hint(ui, text.show_in(ui, line, Align2::LEFT_CENTER), why);

    let earlier = selected.filter(|_| scene.model.current_take.is_none());
    let earlier =
        earlier.and_then(|entry| Some((format!("Gaps of take {}", entry.take.number), entry.gap?)));
    if let Some((name, gap)) = scene.gap.map(|gap| ("Last gap".to_owned(), gap)).or(earlier) {
        Text::new(format!("{name}: {}", drift(gap)), Type::BODY, SOFT).show_in(
            ui,
            rect,
            Align2::LEFT_CENTER,
        );
    }
}

fn describe(Standout { drum, other, what, ms, .. }: Standout) -> String {
    let [drum, other] = [drum, other].map(|drum| drum::name(Some(drum)).to_lowercase());
    let (is_plural, size) = (drum.ends_with('s'), ms.abs());
    match what {
        Trait::Lag => {
            let (is, way) = (
                if is_plural { "are" } else { "is" },
                if ms > 0.0 { "behind" } else { "ahead of" },
            );
            format!("The {drum} {is} {size:.0} ms {way} the {other}.")
        }
        _ => {
            let (ending, way) =
                (if is_plural { "" } else { "s" }, if ms > 0.0 { "more" } else { "less" });
            format!("The {drum} swing{ending} {size:.0} ms {way} than the {other}.")
        }
    }
}

fn drift(GapDrift { tempo_percent, late_ms, swing_ms, .. }: GapDrift) -> String {
    let (tempo, way) =
        (format::signed(tempo_percent, 1), if late_ms < 0.0 { "early" } else { "late" });
    let swing = swing_ms.map(|ms| format!(", swing {} ms", format::signed(ms, 0)));
    format!("tempo {tempo} %{}, back {:.0} ms {way}.", swing.unwrap_or_default(), late_ms.abs())
}
