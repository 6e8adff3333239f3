//! A loaded record: its waveform and beats, the passage that is measured, and its tempo.

use std::ops::Range;

use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo, remap_clamp};
use swingscope_dsp::Tempo;
use swingscope_dsp::practice::{ClickMode, Passage, Record};

use crate::action::Actions;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, RADIUS, RULE, SOFT, Type, WELL};
use crate::widgets::{Button, Number, Panel, Text};
use crate::{Event, HostState, Params, Scene, TempoSource, Value, app, cure, format};

/// A shorter drag is a slip of the hand.
const SHORTEST_S: f64 = 1.0;

/// The passage that is being dragged out.
#[derive(Debug, Default)]
pub(super) struct Picker(Option<Range<f64>>);

impl Picker {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        Panel { heading, mut body }: Panel,
        record: &Record,
        scene: &Scene,
        actions: &mut Actions,
    ) {
        let mut passage = record.passage.clone();
        show_buttons(ui, heading, (&mut passage, record), scene, actions);
        show_tempi(ui, body.cut_bottom(CONTROL_HEIGHT), &mut passage, record);
        body.cut_bottom(6.0);
        let whole = body.cut_top((0.4 * body.height()).round());
        body.cut_top(4.0);
        self.show_whole(ui, whole, record, &mut passage);
        show_passage(ui, body, record);
        if passage != record.passage {
            actions.send(Event::Study(passage));
        }
    }

    fn show_whole(&mut self, ui: &Ui, rect: Rect, record: &Record, passage: &mut Passage) {
        let response = ui.interact(rect, Id::unique("record"), Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, "Passage"));
        let (across, times_s) =
            (f64::from(rect.left())..=rect.right().into(), 0.0..=record.duration_s);
        let time_s = |at: egui::Pos2| remap_clamp(at.x.into(), across.clone(), times_s.clone());
        let ends =
            ui.input(|input| input.pointer.press_origin()).zip(response.interact_pointer_pos());
        if let Some((from, to)) = ends.map(|(from, to)| (time_s(from), time_s(to))) {
            self.0 = Some(from.min(to)..from.max(to));
        } else if let Some(span_s) = self.0.take().filter(|it| it.end - it.start >= SHORTEST_S) {
            passage.span_s = Some(span_s);
        }
        let Range { start, end } = self.0.clone().unwrap_or(record.span_s());
        let [left, right] =
            [start, end].map(|it| remap_clamp(it, times_s.clone(), across.clone()) as f32);
        ui.painter().rect_filled(rect, RADIUS, WELL);
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(left..=right, rect.y_range()),
            2.0,
            CYAN.gamma_multiply(0.2),
        );
        show_outline(ui, rect, &record.outlines[0], MUTED);
        response
            .on_hover_and_drag_cursor(CursorIcon::Text)
            .on_hover_text("Drag across the passage to measure.");
    }
}

fn show_outline(ui: &Ui, rect: Rect, peaks: &[u8], color: Color32) {
    let (width, middle) = (rect.width() / peaks.len() as f32, rect.center().y);
    for (column, &peak) in peaks.iter().enumerate() {
        let (left, reach) =
            (rect.left() + width * column as f32, 0.45 * rect.height() * f32::from(peak) / 255.0);
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(left..=left + width, middle - reach..=middle + reach),
            0.0,
            color,
        );
    }
}

fn show_passage(ui: &Ui, rect: Rect, record: &Record) {
    let Range { start, end } = record.span_s();
    ui.painter().rect_filled(rect, RADIUS, WELL);
    show_outline(ui, rect, &record.outlines[1], AMBER.gamma_multiply(0.7));
    let has_room = rect.width() > 3.0 * record.beats.len() as f32;
    for &(ms, is_downbeat) in
        record.beats.iter().filter(|(_, is_downbeat)| has_room || *is_downbeat)
    {
        let x =
            remap_clamp(f64::from(ms) / 1e3, start..=end, rect.left().into()..=rect.right().into())
                as f32;
        ui.painter_at(rect).vline(
            x,
            rect.y_range(),
            (1.0, if is_downbeat { BRIGHT } else { RULE }),
        );
    }
}

fn show_buttons(
    ui: &Ui,
    mut rect: Rect,
    (passage, record): (&mut Passage, &Record),
    scene: &Scene,
    actions: &mut Actions,
) {
    let hint = "Play its swing as the click: at its own tempo, unless the host is playing.";
    let hear = Button::new("Hear it").hint(hint).enabled(record.has_swing);
    if hear.show(ui, rect.cut_right(64.0))
        && let Some(tempo) = record.tempo()
    {
        actions.settings.click_mode = ClickMode::Swung;
        if scene.app.is_some() {
            cure::set_tempo(tempo, actions);
            app::play(true, scene, actions);
        } else if scene.host != HostState::Playing {
            cure::set_tempo(tempo, actions);
            actions.set(Value::TempoSource(TempoSource::Manual));
            actions.send(Event::StartClick);
        }
    }
    rect.cut_right(6.0);
    let all = Button::new("All of it")
        .hint("Measure the whole record.")
        .enabled(passage.span_s.is_some());
    let text = match &passage.span_s {
        Some(span_s) => {
            format!("{} to {}", format::duration(span_s.start), format::duration(span_s.end))
        }
        None => "Drag to pick a passage".into(),
    };
    if all.show(ui, rect.cut_right(68.0)) {
        passage.span_s = None;
    }
    Text::new(text, Type::BODY, SOFT).show_in(ui, rect, Align2::CENTER_CENTER);
}

fn show_tempi(ui: &mut Ui, mut row: Rect, passage: &mut Passage, record: &Record) {
    let tempo = record.tempo();
    let text = tempo.map_or(format!("{} BPM", format::NONE), |tempo| tempo.to_string());
    let typed = Number {
        name: "Record's tempo",
        hint: "The tempo that it is measured at. Click to type the one that you count.",
        range: Tempo::RANGE_BPM,
        default: Params::default().tempo_bpm,
        step: 1.0,
        format: |bpm| format!("{bpm:.1} BPM"),
        parse: format::parse_number,
    };
    if let Some(edit) = typed.entry(ui, row.cut_left(88.0), &text, (Type::STRONG, BRIGHT)) {
        passage.tempo = Tempo::new(edit.value());
    }
    let rivals = record.guess.iter().flat_map(|guess| guess.rivals());
    let rivals = rivals.map(|(rival, _)| (format!("or {:.0}", rival.bpm()), Some(rival)));
    let octaves = [("Half", 0.5), ("Double", 2.0)]
        .map(|(name, by)| (name.to_owned(), tempo.and_then(|tempo| Tempo::new(by * tempo.bpm()))));
    for (label, other) in octaves.into_iter().chain(rivals) {
        row.cut_left(4.0);
        let button =
            Button::new(&label).hint("Measure it again at this tempo.").enabled(other.is_some());
        if button.show(ui, row.cut_left(58.0)) {
            passage.tempo = other;
        }
    }
    let find = Button::new("Find it").hint("Go back to the tempo that is found in the record.");
    if passage.tempo.is_some() && find.show(ui, row.cut_right(64.0)) {
        passage.tempo = None;
    }
}
