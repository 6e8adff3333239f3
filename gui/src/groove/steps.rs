//! One bar: the groove to arrive at, whose steps can be dragged, over the kit and each of its drums.

use egui::{
    Align, Align2, Color32, CursorIcon, EventFilter, Id, Key, Pos2, Rect, Response, Sense, Ui,
    WidgetInfo, pos2, vec2,
};
use swingscope_dsp::groove::{Cell, Chart, Shape, Step};
use swingscope_dsp::hits::Drum;
use swingscope_dsp::{Grid, TimeSignature};

use super::NamedGroove;
use crate::absence::Absence;
use crate::action::Actions;
use crate::cure::Cure;
use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, CYAN, LINE, MUTED, RADIUS, RULE, SOFT, Type, WELL};
use crate::widgets::{Text, hint, show_focus};
use crate::{Event, HostState, Scene, TempoSource, drum, format, status};

/// From the top, as on a stave.
const NAME_WIDTH: f32 = 62.0;
/// The room under a row for its offsets, and the least width of a step that has room for them.
const NUMBERS_HEIGHT: f32 = 16.0;
const NUMBER_WIDTH: f32 = 23.0;
/// How much finer Shift makes a drag.
const REFINEMENT: f64 = 10.0;

/// Musical time across the rows.
#[derive(Clone, Copy)]
struct Axis {
    /// Where the bar line is, and the width of a quarter note.
    left: f32,
    quarter: f32,
    quarter_ms: f64,
    /// The bar on show.
    bar: u8,
}

impl Axis {
    fn x(self, quarters: f64) -> f32 {
        self.left + self.quarter * quarters as f32
    }

    /// The steps of `shape` that are on show, each with its straight place in the bar.
    fn steps(self, shape: Shape) -> impl Iterator<Item = (usize, f64)> {
        let first = usize::from(self.bar % shape.bars()) * shape.steps_in_bar();
        (0..shape.steps_in_bar()).map(move |step| (first + step, shape.straight_quarters(step)))
    }

    fn step_width(self, shape: Shape) -> f32 {
        self.quarter * shape.grid().step_quarters() as f32
    }

    /// The part of a `row` that stands for a note at `x`.
    fn around(self, x: f32, shape: Shape, row: Rect) -> Rect {
        let reach = (0.4 * self.step_width(shape)).min(14.0);
        Rect::from_x_y_ranges(x - reach..=x + reach, row.y_range())
    }
}

pub(super) fn show(ui: &Ui, mut rect: Rect, scene: &Scene, bar: u8, actions: &mut Actions) {
    let (chart, aim) = (scene.chart.as_ref(), scene.groove.as_ref());
    let shapes = [chart.map(|it| it.shape), aim.map(|it| it.groove.shape())].into_iter().flatten();
    let longest = shapes
        .clone()
        .map(Shape::meter)
        .max_by(|a, b| a.bar_quarters().total_cmp(&b.bar_quarters()));
    let finest = shapes.map(Shape::grid).max_by_key(|grid| grid.division());
    let (grid, meter) =
        (finest.unwrap_or(Grid::Sixteenth), longest.unwrap_or(TimeSignature::COMMON));
    let Some(ruled) = Shape::new(grid, meter, 1) else { return };

    let counts = rect.cut_top(18.0);
    let quarter =
        (rect.width() - NAME_WIDTH) / (meter.bar_quarters() + 0.5 * grid.step_quarters()) as f32;
    let tempo = chart.map(|chart| chart.tempo).or(scene.model.snapshot.tempo);
    let axis = Axis {
        left: rect.left() + NAME_WIDTH + 0.6 * quarter * grid.step_quarters() as f32,
        quarter,
        quarter_ms: tempo.map_or(500.0, |tempo| 1e3 * tempo.quarter_s()),
        bar,
    };
    let height = ((rect.height() - 2.0 * NUMBERS_HEIGHT - 8.0) / 6.0).floor();
    let aim_row = rect.cut_top(height + NUMBERS_HEIGHT);
    rect.cut_top(8.0);
    show_counts(ui, counts, axis, ruled);
    show_lines(ui, aim_row, axis, ruled);
    show_name(ui, aim_row.with_max_y(aim_row.bottom() - NUMBERS_HEIGHT), "Aim", CYAN);
    match aim {
        Some(aim) => show_aim(ui, aim_row, axis, aim, actions),
        None => {
            let text = Text::new("Capture, load or choose a groove to give it.", Type::BODY, MUTED);
            let backing = ui.painter().add(egui::Shape::Noop);
            let text = text.show_in(ui, well(aim_row), Align2::CENTER_CENTER);
            ui.painter().set(backing, egui::Shape::rect_filled(text.expand(4.0), 0.0, WELL));
        }
    }

    let Some(chart) = chart else {
        ui.painter().rect_filled(rect, RADIUS, WELL);
        return absence(scene).show(ui, rect.shrink(12.0), (26.0, Align::Center), scene, actions);
    };
    show_lines(ui, rect, axis, ruled);
    show_played(ui, rect.cut_top(height + NUMBERS_HEIGHT), axis, (chart, None), scene);
    for drum in drum::FROM_THE_TOP {
        ui.painter().hline(well(rect).x_range(), rect.top(), (1.0, LINE));
        show_played(ui, rect.cut_top(height), axis, (chart, Some(drum)), scene);
    }
}

/// Why no groove is being heard.
fn absence(scene: &Scene) -> Absence {
    if status::main_reading(&scene.model).is_none() {
        Absence::of(scene)
    } else if scene.model.params.tempo_source != TempoSource::Host
        && scene.host != HostState::NoTransport
    {
        Absence::new("No bars", "A groove needs the transport's grid.")
            .offering(Cure::Tempo(TempoSource::Host))
    } else if scene.app.as_ref().is_some_and(|app| !app.is_playing) {
        Absence::new("No bars", "Start the transport, and play along.").offering(Cure::StartClick)
    } else if scene.host == HostState::Playing {
        Absence::new("Listening", "Keep a steady groove going, in time with the transport.")
    } else {
        Absence::new(
            "No bars",
            "A groove needs a host that plays a song. Load… takes one from a file.",
        )
    }
}

fn well(row: Rect) -> Rect {
    row.with_min_x(row.left() + NAME_WIDTH)
}

fn show_counts(ui: &Ui, rect: Rect, axis: Axis, shape: Shape) {
    for (step, straight) in axis.steps(shape) {
        let anchor = pos2(axis.x(straight), rect.center().y);
        if straight.fract() == 0.0 {
            Text::new(shape.count(step), Type::STRONG, BRIGHT).paint_at(
                ui,
                anchor,
                Align2::CENTER_CENTER,
            );
        } else if axis.step_width(shape) > 10.0 {
            Text::new(shape.count(step), Type::SMALL, MUTED).paint_at(
                ui,
                anchor,
                Align2::CENTER_CENTER,
            );
        }
    }
}

fn show_lines(ui: &Ui, rect: Rect, axis: Axis, shape: Shape) {
    ui.painter().rect_filled(well(rect), RADIUS, WELL);
    for (_, straight) in axis.steps(shape) {
        let color = if straight.fract() == 0.0 { RULE } else { LINE };
        ui.painter().vline(axis.x(straight), rect.y_range(), (1.0, color));
    }
}

fn show_name(ui: &Ui, row: Rect, name: &str, color: Color32) {
    let rect = row.with_max_x(row.left() + NAME_WIDTH);
    Text::new(name, Type::BODY, color).show_in(ui, rect, Align2::LEFT_CENTER);
}

/// Takes the foot off a `row`, for the offsets of its steps.
fn numbers(ui: &Ui, row: &mut Rect) -> f32 {
    let foot = row.cut_bottom(NUMBERS_HEIGHT).left_top() + vec2(0.0, 6.0);
    Text::new("ms late", Type::SMALL, MUTED).paint_at(ui, foot, Align2::LEFT_CENTER);
    foot.y
}

fn show_number(ui: &Ui, at: Pos2, ms: f64, step_width: f32) {
    if step_width >= NUMBER_WIDTH {
        let backing = ui.painter().add(egui::Shape::Noop);
        let text = Text::new(format::signed(ms, 0), Type::SMALL.sized(10.0), SOFT);
        let text = text.paint_at(ui, at, Align2::CENTER_CENTER);
        ui.painter().set(backing, egui::Shape::rect_filled(text, 0.0, WELL));
    }
}

/// The size of a note with this `accent`, which fits its row and its step.
fn radius(accent: f32, row: Rect, step_width: f32) -> f32 {
    (0.25 + 0.75 * accent) * (0.34 * row.height()).min(0.36 * step_width).max(3.0)
}

fn show_played(
    ui: &Ui,
    mut row: Rect,
    axis: Axis,
    (chart, drum): (&Chart, Option<Drum>),
    scene: &Scene,
) {
    let (name, color) = match drum {
        Some(_) => (drum::name(drum), drum::color(drum)),
        None => ("Played", AMBER),
    };
    let numbers_y = drum.is_none().then(|| numbers(ui, &mut row));
    show_name(ui, row, name, color);
    let (width, painter) = (axis.step_width(chart.shape), ui.painter());
    for (step, straight) in axis.steps(chart.shape) {
        let Some(cell) = chart.row(drum)[step] else { continue };
        let (at, ms) = (
            pos2(axis.x(straight + cell.offset_quarters), row.center().y),
            cell.offset_quarters * axis.quarter_ms,
        );
        let ink = status::ink(&scene.model, color).gamma_multiply(0.2 + 0.8 * cell.rate);
        let size = radius(cell.accent, row, width);
        let spread = axis.quarter * (cell.spread_ms.unwrap_or(0.0) / axis.quarter_ms) as f32;
        let band = Rect::from_center_size(at, vec2(2.0 * spread, 0.8 * row.height()));
        painter.rect_filled(band, 1.0, ink.gamma_multiply(0.22));
        painter.line_segment([pos2(axis.x(straight), at.y), at], (1.5, ink));
        match drum {
            Some(_) => drum::mark(painter, drum, at, 0.9 * size, ink),
            None => show_note(ui, at, size, ink, !cell.is_regular()),
        }
        if let Some(y) = numbers_y.filter(|_| cell.is_regular()) {
            show_number(ui, pos2(axis.x(straight), y), ms, width);
        }
        hint(ui, axis.around(at.x, chart.shape, row), &describe(name, cell, ms));
    }
}

fn describe(name: &str, cell: Cell, ms: f64) -> String {
    let Cell { accent, spread_ms, rate, .. } = cell;
    let (ms, spread) = (format::signed(ms, 1), format::spread(spread_ms));
    format!(
        "{name}: {ms} ms, spread {spread}\nVelocity {:.0}, in {:.0} % of bars",
        127.0 * accent,
        100.0 * rate
    )
}

/// A disc, or a ring for a step that is no part of the playing.
fn show_note(ui: &Ui, at: Pos2, radius: f32, ink: Color32, is_hollow: bool) {
    ui.painter().circle(at, radius, if is_hollow { WELL } else { ink }, (1.2, ink));
}

fn show_aim(ui: &Ui, mut row: Rect, axis: Axis, aim: &NamedGroove, actions: &mut Actions) {
    let (shape, numbers_y) = (aim.groove.shape(), numbers(ui, &mut row));
    let width = axis.step_width(shape);
    for (index, straight) in axis.steps(shape) {
        let step = aim.groove.steps()[index];
        let offset = f64::from(step.offset_quarters);
        let (at, ms) = (pos2(axis.x(straight + offset), row.center().y), offset * axis.quarter_ms);
        let name = format!("Step {}", index + 1);
        let handle = axis.around(at.x, shape, row);
        let response = ui.interact(handle, Id::unique(&name), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, ms, &name));

        let ink = if response.hovered() || response.dragged() { BRIGHT } else { CYAN };
        ui.painter().line_segment([pos2(axis.x(straight), at.y), at], (1.5, ink));
        show_note(ui, at, radius(step.accent.unwrap_or(0.7), row, width), ink, step.is_assumed);
        show_number(ui, pos2(axis.x(straight), numbers_y), ms, width);
        show_focus(ui, &response);
        if let Some(offset) = moved(ui, &response, offset, axis) {
            let mut groove = aim.groove;
            groove.set(index, Step::new(offset, step.accent));
            if groove != aim.groove {
                actions.send(Event::SetGroove(Box::new(NamedGroove::new(
                    &aim.name, "Edited", groove,
                ))));
            }
        }
        let assumed = if step.is_assumed { ", from the swing: it was not played" } else { "" };
        let usage = "Drag it, or use the arrow keys. Shift refines. Double-click straightens.";
        let hint = format!("{} ms{assumed}\n{usage}", format::signed(ms, 1));
        response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).on_hover_text(hint);
    }
}

/// The offset that the hand gives a step.
fn moved(ui: &Ui, response: &Response, offset: f64, axis: Axis) -> Option<f64> {
    let fineness = if ui.input(|input| input.modifiers.shift) { REFINEMENT } else { 1.0 };
    // A drag is known for one only after its first few pixels.
    let delta = response.total_drag_delta().filter(|_| response.drag_started());
    let dragged = delta.unwrap_or(response.drag_delta()).x;
    if response.double_clicked() {
        return Some(0.0);
    } else if dragged != 0.0 {
        return Some(offset + f64::from(dragged / axis.quarter) / fineness);
    } else if !response.has_focus() {
        return None;
    }
    let arrows = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f64;
    let ms = (presses(Key::ArrowRight) - presses(Key::ArrowLeft)) / fineness;
    (ms != 0.0).then(|| offset + ms / axis.quarter_ms)
}
