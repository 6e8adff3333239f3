//! One track in the list.

use egui::{Align2, Frame, Id, Key, Rect, Role, Sense, StrokeKind, TextEdit, Ui, WidgetInfo, vec2};
use swingscope_dsp::Ratio;
use swingscope_dsp::reswing::Aim;

use super::{List, Track};
use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::meter::controls::set_target;
use crate::theme::{AMBER, BACKDROP, BRIGHT, CYAN, LINE, MUTED, RADIUS, RULE, SOFT, Type, WELL};
use crate::widgets::{Button, Scale, Text, hint, show_focus};
use crate::{EffectValue, Event, NamedGroove, Unit, groove};

/// Off-beats that lie this far apart are heard to disagree.
const AUDIBLE_MS: f64 = 6.0;

pub(super) struct Columns {
    pub(super) choice: Rect,
    pub(super) name: Rect,
    pub(super) scale: Rect,
    pub(super) swing: Rect,
    grid: Rect,
    pub(super) apart: Rect,
    pub(super) buttons: [Rect; 3],
}

impl Columns {
    pub(super) fn of(mut row: Rect) -> Self {
        let (choice, name) = (row.cut_left(26.0), row.cut_left((0.15 * row.width()).round()));
        let buttons = row.cut_right(180.0).control_row().columns(4.0);
        row.cut_right(12.0);
        let (apart, grid, swing) = (row.cut_right(54.0), row.cut_right(32.0), row.cut_right(56.0));
        row.cut_left(8.0);
        Self { choice, name, scale: row, swing, grid, apart, buttons }
    }
}

pub(super) struct Row<'a> {
    pub(super) track: &'a Track,
    /// The editor's own.
    pub(super) this: Option<&'a Track>,
    pub(super) unit: Unit,
}

impl Row<'_> {
    pub(super) fn show(&self, ui: &mut Ui, rect: Rect, list: &mut List, actions: &mut Actions) {
        let (track, columns) = (self.track, Columns::of(rect));
        if track.is_this {
            self.show_own_name(ui, columns.choice.union(columns.name).control_row(), list, actions);
            let buttons = columns.buttons[0].union(columns.buttons[2]);
            Text::new("This track", Type::BODY, MUTED).show_in(ui, buttons, Align2::CENTER_CENTER);
        } else {
            self.show_choice(ui, columns.choice.union(columns.name).control_row(), list);
            Text::new(&track.name, Type::BODY, BRIGHT).show_in(
                ui,
                columns.name,
                Align2::LEFT_CENTER,
            );
            self.show_apart(ui, columns.apart);
            self.show_buttons(ui, columns.buttons, actions);
        }
        self.show_swing(ui, &columns);
    }

    fn show_own_name(&self, ui: &mut Ui, rect: Rect, list: &mut List, actions: &mut Actions) {
        let mut text = list.draft.clone().unwrap_or_else(|| self.track.name.clone());
        let edge = if list.draft.is_some() { CYAN } else { LINE };
        ui.painter().rect(rect, RADIUS, WELL, (1.0, edge), StrokeKind::Inside);
        let edit = TextEdit::singleline(&mut text).id(Id::unique("track name")).frame(Frame::NONE);
        let edit = edit.font(Type::STRONG.font()).char_limit(Track::LONGEST_NAME);
        let response = ui.place(rect.shrink2(vec2(7.0, 0.0)), edit.align(Align2::LEFT_CENTER));
        let response =
            response.accessible_name("Track name").on_hover_text("Click to name this track.");
        let is_dropped = ui.input(|input| input.key_pressed(Key::Escape));
        if response.has_focus() {
            list.draft = Some(text);
        } else if list.draft.take().is_some() && !is_dropped && text != self.track.name {
            actions.send(Event::Rename(text));
        }
    }

    fn show_choice(&self, ui: &Ui, rect: Rect, list: &mut List) {
        let (id, label) = (self.track.id, format!("Send to {}", self.track.name));
        let response = ui.interact(rect, Id::unique(("choice", id)), Sense::click());
        if response.clicked() && !list.chosen.remove(&id) {
            list.chosen.insert(id);
        }
        let is_chosen = list.chosen.contains(&id);
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_chosen, &label));
        let square = Rect::from_center_size(rect.left_center() + vec2(9.0, 0.0), vec2(16.0, 16.0));
        let (fill, edge) =
            (if is_chosen { CYAN } else { WELL }, if response.hovered() { SOFT } else { RULE });
        ui.painter().rect(square, 3.0, fill, (1.0, edge), StrokeKind::Inside);
        if is_chosen {
            let tick =
                [(-4.0, 0.0), (-1.0, 3.5), (4.5, -3.5)].map(|(x, y)| square.center() + vec2(x, y));
            ui.painter().line(tick.into(), (2.0, BACKDROP));
        }
        show_focus(ui, &response);
    }

    fn show_swing(&self, ui: &Ui, columns: &Columns) {
        let (track, scale) = (self.track, Scale(columns.scale.shrink2(vec2(0.0, 3.0))));
        scale.show_empty(ui);
        let color = if track.is_live { AMBER } else { SOFT };
        if let Some(reading) = track.reading {
            scale.fill(
                ui,
                [Ratio::STRAIGHT, reading.ratio],
                [0.1, 0.5].map(|it| color.gamma_multiply(it)),
            );
            scale.needle(ui, reading.ratio, color);
            let grid = Text::new(reading.grid.to_string(), Type::SMALL, MUTED);
            grid.show_in(ui, columns.grid, Align2::RIGHT_CENTER);
        }
        if let Some(own) = self.this.and_then(Track::heard) {
            ui.painter().vline(scale.x(own), columns.scale.y_range(), (1.0, BRIGHT));
        }
        track.output.into_iter().for_each(|output| scale.ring(ui, output));
        let notation =
            track.reading.map_or(Notation::timeless(self.unit), |it| Notation::of(self.unit, &it));
        let text = match track.heard() {
            Some(ratio) => Text::new(
                notation.text(ratio),
                Type::STRONG,
                if track.output.is_some() { CYAN } else { color },
            ),
            None => Text::new(format::NONE, Type::STRONG, MUTED),
        };
        text.show_in(ui, columns.swing, Align2::RIGHT_CENTER);
    }

    /// How much later its off-beats are than this track's. Those of two grids are not the same notes.
    fn show_apart(&self, ui: &Ui, rect: Rect) {
        let delay = |track: &Track| {
            let reading = track.reading?;
            Some((reading.grid, track.heard()?.delay_ms(reading.tempo, reading.grid)))
        };
        let (text, color) = match delay(self.track).zip(self.this.and_then(delay)) {
            Some(((grid, ms), (own_grid, own_ms))) if grid == own_grid => {
                let color = if (ms - own_ms).abs() >= AUDIBLE_MS { AMBER } else { SOFT };
                (format!("{} ms", format::signed(ms - own_ms, 0)), color)
            }
            _ => (format::NONE.into(), MUTED),
        };
        Text::new(text, Type::BODY, color).show_in(ui, rect, Align2::RIGHT_CENTER);
        hint(
            ui,
            rect,
            "How much later its off-beats are heard than this track's, on the same grid.",
        );
    }

    fn show_buttons(&self, ui: &Ui, [left, middle, right]: [Rect; 3], actions: &mut Actions) {
        let Track { id, name, groove, is_followed, .. } = self.track;
        let label = |what: &str| format!("{what} {id}");
        let (key, swing) = (label("Swing"), self.track.heard());
        let hint = format!("Make the swing of {name} this track's target.");
        if Button::new(&key).face("Swing").hint(&hint).enabled(swing.is_some()).show(ui, left)
            && let Some(swing) = swing
        {
            set_target(swing, actions);
            actions.set(EffectValue::Aim(Aim::Target));
        }
        let (key, hint) = (label("Groove"), format!("Make the groove of {name} this track's aim."));
        if Button::new(&key).face("Groove").hint(&hint).enabled(groove.is_some()).show(ui, middle)
            && let Some(groove) = *groove
        {
            groove::aim_at(NamedGroove::new(name, groove.shape().to_string(), groove), actions);
        }
        let (key, hint) =
            (label("Follow"), format!("Keep the practice reference at what {name} plays."));
        if Button::new(&key).face("Follow").hint(&hint).lit(*is_followed).show(ui, right) {
            actions.send(Event::FollowTrack((!is_followed).then_some(*id)));
        }
    }
}
