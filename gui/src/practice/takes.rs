//! The list of takes, newest first.

use egui::{
    Align2, Color32, Id, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use jiff::civil::DateTime;
use swingscope_dsp::practice::{Entry, Log, Repeatability, Take};

use super::zone_color;
use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::theme::{BRIGHT, GREEN, LINE, MUTED, RAISED, RED, SOFT, Type, WELL};
use crate::widgets::{Button, Panel, Text, Trigger, hint};
use crate::{Action, Model, Unit};

const ROW_HEIGHT: f32 = 22.0;
const DELETE_WIDTH: f32 = 24.0;
/// Each column's name, its share of the width, and what it means.
const COLUMNS: [(&str, f32, &str); 9] = [
    ("Take", 0.085, "Each play-to-stop, or each stretch of playing between silences."),
    ("Date", 0.115, "When it was played."),
    ("Length", 0.1, "From the first hit to the last."),
    ("BPM", 0.075, "The tempo."),
    ("Swing", 0.125, "The median swing."),
    ("Off by", 0.125, "How much later than the reference's the off-beats fell."),
    ("Spread", 0.14, "Steadiness: the standard deviation of the off-beats."),
    ("Drift", 0.12, "How much later the off-beats fell at the end than at the start."),
    ("Pocket", 0.115, "The share of the time within the tolerance."),
];

/// What the user is doing with the list.
#[derive(Debug, Default)]
pub(super) struct TakeList {
    selected: Option<u32>,
    /// Delete all has been clicked once, and the pointer has not left it.
    confirming: bool,
    comparison: Option<Comparison>,
}

/// A repeatability and what it came from. Matching hits is too slow to do on every frame.
#[derive(Debug)]
struct Comparison {
    log: Log,
    number: u32,
    result: Option<Repeatability>,
}

impl TakeList {
    /// The take that was clicked, or else the newest.
    pub(super) fn selected<'a>(&self, log: &'a Log) -> Option<&'a Entry> {
        let clicked = self.selected.and_then(|number| log.entries().get(log.index_of(number)?));
        clicked.or(log.entries().last()).map(|entry| &**entry)
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        Panel { heading, mut body }: Panel,
        log: &Log,
        model: &Model,
        actions: &mut Actions,
    ) {
        self.show_buttons(ui, heading, !log.entries().is_empty(), actions);
        if log.entries().is_empty() && model.current_take.is_none() {
            let text = "Play a few bars, then stop. Each time you do is a take.";
            Text::new(text, Type::BODY, MUTED).show_in(ui, body, Align2::CENTER_CENTER);
            return;
        }
        let head = body.cut_top(20.0);
        for ((name, _, why), cell) in COLUMNS.into_iter().zip(cells(head)) {
            hint(
                ui,
                Text::new(name, Type::SMALL, MUTED).show_in(ui, cell, Align2::RIGHT_CENTER),
                why,
            );
        }
        ui.painter().hline(head.x_range(), head.bottom(), (1.0, LINE));
        body.cut_top(2.0);
        show_repeatability(ui, body.cut_bottom(22.0), self.repeatability(log));
        // Whole rows only, so that none is cut through until the list is scrolled.
        let rows = body.cut_top((body.height() / ROW_HEIGHT).floor() * ROW_HEIGHT);
        self.show_rows(&mut ui.new_child(UiBuilder::new().max_rect(rows)), log, model, actions);
    }

    /// The selected take's number, and how it repeats.
    fn repeatability(&mut self, log: &Log) -> Option<(u32, Repeatability)> {
        let number = self.selected(log)?.take.number;
        self.comparison.take_if(|old| old.number != number || old.log != *log);
        let compare = || Comparison { log: log.clone(), number, result: log.repeatability(number) };
        Some((number, self.comparison.get_or_insert_with(compare).result?))
    }

    fn show_buttons(&mut self, ui: &Ui, mut rect: Rect, any: bool, actions: &mut Actions) {
        let place = rect.cut_right(82.0);
        let pointer_left = ui.input(|input| input.pointer.delta() != Vec2::ZERO)
            && !ui.rect_contains_pointer(place);
        self.confirming &= any && !pointer_left;
        let delete = Button::new("Delete all").on(Trigger::SingleClick).enabled(any);
        let delete = if self.confirming { delete.face("Sure?").lit(true) } else { delete };
        if delete.show(ui, place) {
            if self.confirming {
                actions.push(Action::ClearTakes);
            }
            self.confirming = !self.confirming;
        }
        rect.cut_right(6.0);
        if Button::new("Export CSV…").enabled(any).show(ui, rect.cut_right(100.0)) {
            actions.push(Action::ExportTakes);
        }
    }

    fn show_rows(&mut self, ui: &mut Ui, log: &Log, model: &Model, actions: &mut Actions) {
        let (entries, selected) =
            (log.entries(), self.selected(log).map(|entry| entry.take.number));
        let count = entries.len() + usize::from(model.current_take.is_some());
        ui.spacing_mut().item_spacing.y = 0.0;
        let list = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        list.show_rows(ui, ROW_HEIGHT, count, |ui, visible| {
            for index in visible {
                let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                let Some(Entry { take, date, .. }) = entries.get(count - 1 - index).map(|it| &**it)
                else {
                    let now = model.current_take.iter();
                    now.for_each(|take| {
                        show_take(ui, row, (take, None), ("Now".into(), RED), model.settings.unit)
                    });
                    continue;
                };
                let is_selected = selected == Some(take.number);
                let name = format!("Take {}", take.number);
                let response = ui.interact(row, Id::unique(&name), Sense::click());
                response
                    .widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, &name));
                if response.clicked() {
                    self.selected =
                        Some(take.number).filter(|_| self.selected != Some(take.number));
                }
                if is_selected || response.hovered() || response.has_focus() {
                    let fill = RAISED.gamma_multiply(if is_selected { 1.0 } else { 0.5 });
                    ui.painter().rect_filled(row, 4.0, fill);
                }
                show_take(
                    ui,
                    row,
                    (take, *date),
                    (take.number.to_string(), SOFT),
                    model.settings.unit,
                );
                let delete = format!("Delete take {}", take.number);
                if Button::new(&delete)
                    .on(Trigger::SingleClick)
                    .show_cross(ui, row.cut_right(DELETE_WIDTH))
                {
                    actions.push(Action::DeleteTake(take.number));
                }
            }
        });
    }
}

fn cells(mut row: Rect) -> [Rect; 9] {
    row.cut_right(DELETE_WIDTH);
    let width = row.width();
    COLUMNS.map(|(_, share, _)| row.cut_left(share * width))
}

fn show_take(
    ui: &Ui,
    row: Rect,
    (take, date): (&Take, Option<DateTime>),
    name: (String, Color32),
    unit: Unit,
) {
    let ms = |number: Option<String>| number.map_or(format::NONE.into(), |number| number + " ms");
    let verdict = take.verdict();
    let excess = verdict.zip(take.goal).map(|(verdict, goal)| format::excess(verdict, goal));
    let texts = [
        name,
        (date.map_or(format::NONE.into(), |date| format::day(date.date())), SOFT),
        (format::duration(take.duration_s), SOFT),
        (format!("{:.0}", take.tempo.bpm()), SOFT),
        (Notation::new(unit, take.tempo, take.grid).text(take.ratio), BRIGHT),
        (ms(excess), verdict.map_or(SOFT, |it| zone_color(it.zone))),
        (format::spread(take.spread_ms), SOFT),
        (ms(take.drift_ms.map(|drift_ms| format::signed(drift_ms, 0))), SOFT),
        (take.in_zone.map_or(format::NONE.into(), |share| format!("{:.0} %", 100.0 * share)), SOFT),
    ];
    let cells = cells(row);
    for ((text, color), cell) in texts.into_iter().zip(cells) {
        let style = if color == BRIGHT { Type::STRONG } else { Type::BODY };
        Text::new(text, style, color).show_in(ui, cell, Align2::RIGHT_CENTER);
    }
    if let (Some(share), [.., cell]) = (take.in_zone, cells) {
        let across = cell.left() + 12.0..=cell.right();
        let mut track = Rect::from_x_y_ranges(across, cell.bottom() - 3.5..=cell.bottom() - 1.5);
        ui.painter().rect_filled(track, 2.5, WELL);
        let filled = track.cut_left(share.clamp(0.0, 1.0) as f32 * track.width());
        ui.painter().rect_filled(filled, 2.5, GREEN);
    }
}

fn show_repeatability(ui: &Ui, rect: Rect, repeatability: Option<(u32, Repeatability)>) {
    let text = match repeatability {
        Some((number, Repeatability { other, sigma_ms, .. })) => {
            // A sequencer repeats exactly, which the meter cannot prove to better than this.
            let sigma_ms = sigma_ms.max(0.1);
            let (first, second) = (number.min(other), number.max(other));
            let text = format!(
                "Your timing repeats to within {sigma_ms:.1} ms (takes {first} and {second})."
            );
            Text::new(text, Type::STRONG, BRIGHT)
        }
        None => {
            let text =
                "Play the same bars twice along the transport, to see how your timing repeats.";
            Text::new(text, Type::BODY.sized(12.0), MUTED)
        }
    };
    let covered = text.show_in(ui, rect, Align2::LEFT_BOTTOM);
    if let Some((_, Repeatability { matched, dropped, standard_error_ms, .. })) = repeatability {
        let why = format!(
            "What you do the same way twice is feel; this is the rest. It is one standard deviation, \
             good to ±{standard_error_ms:.1} ms, from {matched} matched hits, with {dropped} dropped."
        );
        hint(ui, covered.expand(1.0), &why);
    }
}
