//! A number that can be dragged, stepped with the wheel or the arrow keys, and typed.

use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, Event, EventFilter, Frame, Id, Key, MouseWheelUnit, Rect,
    Response, Role, Sense, StrokeKind, TextEdit, Ui, WidgetInfo,
};
use swingscope_dsp::Ratio;

use super::Text;
use super::button::show_focus;
use crate::theme::{BRIGHT, CYAN, LINE, RADIUS, RED, RULE, Type, WELL};
use crate::{Unit, format};

/// A drag this long covers the whole range, unless that would skip steps.
const TRAVEL: f64 = 220.0;
/// How much finer Shift makes a drag or a step.
const REFINEMENT: f64 = 10.0;
/// A trackpad scrolls this far for each notch of a wheel.
const POINTS_PER_NOTCH: f32 = 20.0;

/// What the user has done to a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edit {
    /// It is being dragged and stands here. Given on every frame of the drag.
    Dragging(f64),
    /// It was typed, stepped or reset.
    Entered(f64),
}

impl Edit {
    pub(crate) fn value(self) -> f64 {
        let (Self::Dragging(value) | Self::Entered(value)) = self;
        value
    }
}

/// How a number is named, bounded and written.
pub(crate) struct Number {
    /// Also its identity.
    pub(crate) name: &'static str,
    pub(crate) hint: &'static str,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) default: f64,
    pub(crate) step: f64,
    pub(crate) format: fn(f64) -> String,
    pub(crate) parse: fn(&str) -> Option<f64>,
}

impl Number {
    /// A swing from straight up, counted in percent if that is the unit and as a ratio if not.
    pub(crate) fn swing(name: &'static str, hint: &'static str, unit: Unit) -> SwingNumber {
        let number = if unit == Unit::Percent {
            Self {
                name,
                hint,
                range: 50.0..=Ratio::MAX.percent(),
                default: Ratio::TRIPLET.percent(),
                step: 0.5,
                format: |percent| format!("{percent:.1} %"),
                parse: |text| format::parse_ratio(text).map(Ratio::percent),
            }
        } else {
            Self {
                name,
                hint,
                range: 1.0..=Ratio::MAX.value(),
                default: Ratio::TRIPLET.value(),
                step: 0.01,
                format: |ratio| format!("{ratio:.2}:1"),
                parse: |text| format::parse_ratio(text).map(Ratio::value),
            }
        };
        SwingNumber { number, in_percent: unit == Unit::Percent }
    }

    /// A small whole number.
    pub(crate) fn whole(
        name: &'static str,
        hint: &'static str,
        range: RangeInclusive<u8>,
        format: fn(f64) -> String,
    ) -> Self {
        let (least, most) = range.into_inner();
        let parse =
            |text: &str| format::parse_number(text.trim_start_matches(|it: char| !it.is_numeric()));
        Self {
            name,
            hint,
            range: least.into()..=most.into(),
            default: least.into(),
            step: 1.0,
            format,
            parse,
        }
    }

    /// A [`field`](Self::field) for one, which gives its value, new or not.
    pub(crate) fn count(&self, ui: &mut Ui, rect: Rect, value: u8) -> u8 {
        self.field(ui, rect, value.into()).map_or(value, |edit| edit.value().round() as u8)
    }

    /// A box to drag or to type in.
    pub(crate) fn field(&self, ui: &mut Ui, rect: Rect, value: f64) -> Option<Edit> {
        self.field_in(ui, rect, value, BRIGHT)
    }

    /// The same, written in `color`.
    pub(crate) fn field_in(
        &self,
        ui: &mut Ui,
        rect: Rect,
        value: f64,
        color: Color32,
    ) -> Option<Edit> {
        let text = (self.format)(value);
        if self.is_being_typed(ui) {
            return self.show_typing(ui, rect, &text, Type::STRONG);
        }
        let response =
            self.show_box(ui, rect, &text, (Type::STRONG, color), Sense::click_and_drag());
        self.adjust(ui, &response, value, "Drag, or click to type.")
    }

    /// A box only to type in, for a value that a slip of the hand should not replace.
    pub(crate) fn entry(
        &self,
        ui: &mut Ui,
        rect: Rect,
        text: &str,
        look: (Type, Color32),
    ) -> Option<Edit> {
        if self.is_being_typed(ui) {
            return self.show_typing(ui, rect, text, look.0);
        }
        let response = self.show_box(ui, rect, text, look, Sense::click());
        response.on_hover_cursor(CursorIcon::Text).on_hover_text(self.hint);
        None
    }

    /// Follows drags, the wheel and arrow keys on any control that stands for this number.
    pub(super) fn adjust(
        &self,
        ui: &Ui,
        response: &Response,
        value: f64,
        usage: &str,
    ) -> Option<Edit> {
        let hint = format!(
            "{}: {}\n{}\n{usage} Shift refines.",
            self.name,
            (self.format)(value),
            self.hint
        );
        response.clone().on_hover_and_drag_cursor(CursorIcon::ResizeVertical).on_hover_text(hint);
        let fineness = if ui.input(|input| input.modifiers.shift) { REFINEMENT } else { 1.0 };
        let step = self.step / fineness;
        let snapped = |value: f64| self.clamped((value / step).round() / step.recip());

        if response.dragged() {
            let span = self.range.end() - self.range.start();
            let moved = f64::from(response.drag_delta().x - response.drag_delta().y);
            // The drag keeps its own unrounded place, as the host hands back a rounded one, late.
            let shown = ui.data_mut(|data| {
                if response.drag_started() {
                    data.insert_temp(response.id, (value, value));
                }
                let (exact, shown) = data.get_temp_mut_or(response.id, (value, value));
                if moved != 0.0 {
                    *exact =
                        self.clamped(*exact + moved * (span / TRAVEL).min(self.step) / fineness);
                    *shown = snapped(*exact);
                }
                *shown
            });
            return Some(Edit::Dragging(shown));
        }
        let steps = wheel_steps(ui, response) + arrow_steps(ui, response);
        (steps != 0.0).then(|| Edit::Entered(snapped(value + steps * step)))
    }

    fn clamped(&self, value: f64) -> f64 {
        value.clamp(*self.range.start(), *self.range.end())
    }

    fn typing_id(&self) -> Id {
        Id::unique(("typing", self.name))
    }

    fn is_being_typed(&self, ui: &Ui) -> bool {
        // A draft that was out of sight for a frame, behind another view, is forgotten.
        let draft = ui.data(|data| data.get_temp::<Draft>(self.typing_id()));
        draft.is_some_and(|draft| draft.pass + 1 >= ui.ctx().cumulative_pass_nr())
    }

    fn show_box(
        &self,
        ui: &Ui,
        rect: Rect,
        text: &str,
        (style, color): (Type, Color32),
        sense: Sense,
    ) -> Response {
        let response = ui.interact(rect, Id::unique(("field", self.name)), sense);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::SpinButton, true, self.name)
        });
        let edge = if response.hovered() || response.dragged() { RULE } else { LINE };
        ui.painter().rect(rect, RADIUS, WELL, (1.0, edge), StrokeKind::Inside);
        Text::new(text, style, color).paint_at(ui, rect.center(), Align2::CENTER_CENTER);
        show_focus(ui, &response);
        if response.clicked() {
            let draft = Draft { text: None, pass: ui.ctx().cumulative_pass_nr() };
            ui.data_mut(|data| data.insert_temp(self.typing_id(), draft));
        }
        response
    }

    /// Enter or a click elsewhere takes the text, and Escape leaves it. Text that is no number is
    /// marked in red, and Enter does not take it.
    fn show_typing(&self, ui: &mut Ui, rect: Rect, shown: &str, style: Type) -> Option<Edit> {
        let id = self.typing_id();
        let draft = ui.data(|data| data.get_temp::<Draft>(id))?;
        ui.data_mut(|data| data.remove::<Draft>(id));
        let mut text = draft.text.unwrap_or_else(|| {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(shown.chars().count()));
            state.cursor.set_char_range(Some(all));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
            shown.to_owned()
        });

        let edge = if text == shown || (self.parse)(&text).is_some() { CYAN } else { RED };
        ui.painter().rect(rect, RADIUS, WELL, (1.0, edge), StrokeKind::Inside);
        let edit = TextEdit::singleline(&mut text).id(id).font(style.font()).char_limit(16);
        let response = ui.place(rect, edit.frame(Frame::NONE).align(Align2::CENTER_CENTER));
        let response = response.accessible_name(self.name);

        let pressed = |key| ui.input(|input| input.key_pressed(key));
        if !response.has_focus() {
            if pressed(Key::Escape) || text == shown {
                return None;
            }
            match (self.parse)(&text) {
                Some(value) => return Some(Edit::Entered(self.clamped(value))),
                None if pressed(Key::Enter) => response.request_focus(),
                None => return None,
            }
        }
        let draft = Draft { text: Some(text), pass: ui.ctx().cumulative_pass_nr() };
        ui.data_mut(|data| data.insert_temp(id, draft));
        None
    }
}

/// The whole notches that the wheel has turned over a control. The rest is kept for later.
fn wheel_steps(ui: &Ui, response: &Response) -> f64 {
    if !response.hovered() {
        return 0.0;
    }
    // With Shift held, some systems turn the wheel sideways.
    let notches = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / POINTS_PER_NOTCH
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let rest = data.get_temp_mut_or(response.id, 0f32);
        let total = *rest + turned;
        *rest = total.fract();
        total.trunc().into()
    })
}

fn arrow_steps(ui: &Ui, response: &Response) -> f64 {
    if !response.has_focus() {
        return 0.0;
    }
    let arrows = EventFilter { vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f64;
    presses(Key::ArrowUp) - presses(Key::ArrowDown)
}

/// Text on its way to being a number.
#[derive(Clone)]
struct Draft {
    /// `None` until the box has opened.
    text: Option<String>,
    /// When it was last on show.
    pass: u64,
}

/// A [`Number`] that stands for a [`Ratio`].
pub(crate) struct SwingNumber {
    pub(crate) number: Number,
    in_percent: bool,
}

impl SwingNumber {
    /// Lets it be pushed too, as far as the ratio `least`, and makes straight its default.
    pub(crate) fn down_to(mut self, least: f64) -> Self {
        let least = self.value(Ratio::new(least).unwrap_or(Ratio::STRAIGHT));
        self.number.range = least..=*self.number.range.end();
        self.number.default = self.value(Ratio::STRAIGHT);
        self
    }

    pub(crate) fn value(&self, ratio: Ratio) -> f64 {
        if self.in_percent { ratio.percent() } else { ratio.value() }
    }

    pub(crate) fn ratio(&self, value: f64) -> Ratio {
        let ratio = if self.in_percent { value / (100.0 - value) } else { value };
        Ratio::new(ratio.min(Ratio::MAX.value())).unwrap_or(Ratio::STRAIGHT)
    }
}
