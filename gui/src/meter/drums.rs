//! A lane for each drum: how far ahead of the kit or behind it that sits, and its own swing.
//! Clicking a lane makes the readings follow its drum.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use swingscope_dsp::hits::Drum;
use swingscope_dsp::meter::{DrumReading, Reading};

use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::theme::{BRIGHT, HOVERED, MUTED, RADIUS, RAISED, RULE, SOFT, Type, WELL};
use crate::widgets::{Text, show_focus};
use crate::{Event, Model, Scene, drum, status};

/// From the top, as on a stave.
const ROWS: [Option<Drum>; 5] =
    [None, Some(Drum::Cymbal), Some(Drum::Snare), Some(Drum::Tom), Some(Drum::Kick)];
/// A lane reaches this far either side of the kit's on-beats.
const REACH_MS: f64 = 25.0;

struct Columns {
    mark: Rect,
    name: Rect,
    lane: Rect,
    lag: Rect,
    swing: Rect,
}

impl Columns {
    fn of(row: Rect) -> Self {
        let mut row = row.shrink2(vec2(5.0, 0.0));
        let (mark, name) = (row.cut_left(15.0), row.cut_left(56.0));
        let (swing, lag) = (row.cut_right(54.0), row.cut_right(30.0));
        Self { mark, name, lane: row, lag, swing }
    }
}

pub(super) fn show(ui: &Ui, mut body: Rect, scene: &Scene, actions: &mut Actions) {
    let Columns { lane, lag, swing, .. } = Columns::of(body.cut_bottom(15.0));
    for (label, anchor, align) in [
        ("ms late", lag.right_bottom(), Align2::RIGHT_BOTTOM),
        ("swing", swing.right_bottom(), Align2::RIGHT_BOTTOM),
        ("kit", lane.center_bottom(), Align2::CENTER_BOTTOM),
    ] {
        Text::new(label, Type::SMALL, MUTED).paint_at(ui, anchor, align);
    }

    let (model, kit) = (&scene.model, &scene.kit);
    let is_shown = status::is_measured(model);
    let height = (body.height() / ROWS.len() as f32).floor();
    for drum in ROWS {
        let row = body.cut_top(height);
        let played = kit.drums.iter().find(|it| is_shown && Some(it.drum) == drum);
        if show_choice(ui, row, drum, drum == kit.followed) {
            actions.send(Event::Follow(drum));
        }
        let reading = match drum {
            _ if drum == kit.followed => status::main_reading(model),
            None => kit.reading.filter(|_| is_shown),
            Some(_) => played.and_then(|played| played.reading),
        };
        let columns = Columns::of(row);
        if drum.is_some() {
            show_place(ui, &columns, drum, played, model);
        }
        show_swing(ui, columns.swing, reading, model);
    }
}

/// Draws a row's background and name, and says whether it was chosen.
fn show_choice(ui: &Ui, row: Rect, drum: Option<Drum>, is_followed: bool) -> bool {
    let label = format!("Follow: {}", drum::name(drum));
    let response = ui.interact(row, Id::unique(&label), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_followed, &label));
    if is_followed || response.hovered() {
        ui.painter().rect_filled(row, RADIUS, if is_followed { HOVERED } else { RAISED });
    }
    let Columns { mark, name, .. } = Columns::of(row);
    let (style, ink) = if is_followed { (Type::STRONG, BRIGHT) } else { (Type::BODY, SOFT) };
    let left = if drum.is_some() { name } else { mark }.left_center();
    Text::new(drum::name(drum), style, ink).paint_at(ui, left, Align2::LEFT_CENTER);
    if drum.is_some() {
        drum::mark(ui.painter(), drum, mark.left_center() + vec2(5.0, 0.0), 3.8, drum::color(drum));
    }
    show_focus(ui, &response);
    let why = "Click to make the big number follow this. The lane shows how early or late the \
               drum's on-beats are against those of the whole kit.";
    response.on_hover_text(why).clicked() && !is_followed
}

fn show_place(
    ui: &Ui,
    Columns { lane, lag, .. }: &Columns,
    drum: Option<Drum>,
    played: Option<&DrumReading>,
    model: &Model,
) {
    let track = Rect::from_center_size(lane.center(), vec2(lane.width() - 4.0, 13.0));
    ui.painter().rect_filled(track, 3.0, WELL);
    ui.painter().vline(track.center().x, lane.y_range(), (1.0, RULE));
    let behind_ms = played.and_then(|played| played.behind_kit_ms);
    if let Some(behind_ms) = behind_ms {
        let across = f64::from(track.left() + 5.0)..=f64::from(track.right() - 5.0);
        let place =
            pos2(remap_clamp(behind_ms, -REACH_MS..=REACH_MS, across) as f32, track.center().y);
        let ink = status::ink(model, drum::color(drum));
        ui.painter().line_segment([track.center(), place], (3.0, ink.gamma_multiply(0.4)));
        drum::mark(ui.painter(), drum, place, 3.8, ink);
    }
    show_number(ui, *lag, behind_ms.map(|behind_ms| format::signed(behind_ms, 0)));
}

fn show_swing(ui: &Ui, rect: Rect, reading: Option<Reading>, model: &Model) {
    let text = |reading: Reading| Notation::of(model.settings.unit, &reading).text(reading.ratio);
    show_number(ui, rect, reading.map(text));
}

fn show_number(ui: &Ui, rect: Rect, number: Option<String>) {
    let text = match number {
        Some(number) => Text::new(number, Type::STRONG.sized(12.0), BRIGHT),
        None => Text::new(format::NONE, Type::BODY, MUTED),
    };
    text.show_in(ui, rect, Align2::RIGHT_CENTER);
}
