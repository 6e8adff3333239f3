//! Buttons, alone and in rows.

use egui::{Align2, Id, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::Text;
use crate::layout::Cut;
use crate::theme::{
    AMBER, BACKDROP, BRIGHT, CYAN, HOVERED, LINE, MUTED, RADIUS, RAISED, SOFT, Type, WELL,
};

/// A push button. Its label is its identity, so no two on show may share one.
pub(crate) struct Button<'a> {
    label: &'a str,
    face: &'a str,
    hint: Option<&'a str>,
    enabled: bool,
    lit: Option<bool>,
    trigger: Trigger,
}

/// What pushes a button.
#[derive(Clone, Copy)]
pub(crate) enum Trigger {
    Click,
    /// The way down, which is when a musician means a tap.
    Press,
    /// A click, but not the second of a double-click: for what cannot be undone.
    SingleClick,
}

impl<'a> Button<'a> {
    pub(crate) fn new(label: &'a str) -> Self {
        Self { label, face: label, hint: None, enabled: true, lit: None, trigger: Trigger::Click }
    }

    pub(crate) fn hint(self, hint: &'a str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// Shows other words for a moment, and stays the same button.
    pub(crate) fn face(self, face: &'a str) -> Self {
        Self { face, ..self }
    }

    pub(crate) fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Makes it a switch, which is on or off.
    pub(crate) fn lit(self, lit: bool) -> Self {
        Self { lit: Some(lit), ..self }
    }

    pub(crate) fn on(self, trigger: Trigger) -> Self {
        Self { trigger, ..self }
    }

    /// Draws it, and says whether it was pushed.
    pub(crate) fn show(self, ui: &Ui, rect: Rect) -> bool {
        let (response, pushed) = self.interact(ui, rect);
        let (fill, ink) = match self.lit {
            _ if !self.enabled => (RAISED.gamma_multiply(0.45), MUTED),
            Some(true) => (AMBER, BACKDROP),
            _ if response.is_pointer_button_down_on() => (WELL, BRIGHT),
            _ if response.hovered() => (HOVERED, BRIGHT),
            _ => (RAISED, BRIGHT),
        };
        ui.painter().rect_filled(rect, RADIUS, fill);
        Text::new(self.face, Type::BODY, ink).paint_at(ui, rect.center(), Align2::CENTER_CENTER);
        show_focus(ui, &response);
        pushed
    }

    /// Draws it as a small cross, and says whether it was pushed.
    pub(crate) fn show_cross(self, ui: &Ui, rect: Rect) -> bool {
        let (response, pushed) = Self { hint: Some(self.label), ..self }.interact(ui, rect);
        let color = if response.hovered() { BRIGHT } else { MUTED };
        for arm in [vec2(3.5, 3.5), vec2(3.5, -3.5)] {
            ui.painter().line_segment([rect.center() - arm, rect.center() + arm], (1.3, color));
        }
        show_focus(ui, &response);
        pushed
    }

    fn interact(&self, ui: &Ui, rect: Rect) -> (Response, bool) {
        let sense = if self.enabled { Sense::click() } else { Sense::hover() };
        let mut response = ui.interact(rect, Id::unique(("button", self.label)), sense);
        // A lone symbol says nothing to a screen reader.
        let name = if self.face.chars().count() == 1 { self.label } else { self.face };
        response.widget_info(|| WidgetInfo {
            selected: self.lit,
            ..WidgetInfo::labeled(Role::Button, self.enabled, name)
        });
        if let Some(hint) = self.hint {
            response = response.on_hover_text(hint);
        }
        let (pressed, released) =
            ui.input(|input| (input.pointer.primary_pressed(), input.pointer.primary_released()));
        let pushed = match self.trigger {
            Trigger::Click => response.clicked(),
            // A click with no release comes from the keyboard.
            Trigger::Press => (pressed && response.hovered()) || (response.clicked() && !released),
            Trigger::SingleClick => {
                response.clicked() && !response.double_clicked() && !response.triple_clicked()
            }
        };
        (response, pushed && self.enabled)
    }
}

/// A row of choices, of which one is selected.
pub(crate) struct Selector<'a, T> {
    name: &'a str,
    choices: &'a [(T, &'a str)],
    hint: Option<&'a str>,
}

impl<'a, T: Copy + PartialEq> Selector<'a, T> {
    pub(crate) fn new(name: &'a str, choices: &'a [(T, &'a str)]) -> Self {
        Self { name, choices, hint: None }
    }

    pub(crate) fn hint(self, hint: &'a str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// Draws it, and returns the choice if another than `current` was made.
    pub(crate) fn show(self, ui: &Ui, rect: Rect, current: T) -> Option<T> {
        ui.painter().rect(rect, RADIUS + 1.0, WELL, (1.0, LINE), StrokeKind::Inside);
        let mut rest = rect.shrink(2.0);
        let width = rest.width() / self.choices.len() as f32;
        let mut chosen = None;
        for &(choice, label) in self.choices {
            let (cell, selected) = (rest.cut_left(width), choice == current);
            let name = format!("{}: {label}", self.name);
            let response = ui.interact(cell, Id::unique(&name), Sense::click());
            response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, selected, &name));
            if selected {
                ui.painter().rect_filled(cell, RADIUS - 1.0, HOVERED);
            } else if response.clicked() {
                chosen = Some(choice);
            }
            let text = match (selected, response.hovered()) {
                (true, _) => Text::new(label, Type::STRONG, BRIGHT),
                (false, true) => Text::new(label, Type::BODY, SOFT),
                (false, false) => Text::new(label, Type::BODY, MUTED),
            };
            text.paint_at(ui, cell.center(), Align2::CENTER_CENTER);
            show_focus(ui, &response);
            if let Some(hint) = self.hint {
                response.on_hover_text(hint);
            }
        }
        chosen
    }
}

/// Rings the control that the keyboard is on.
pub(crate) fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, RADIUS, (1.0, CYAN), StrokeKind::Inside);
    }
}
