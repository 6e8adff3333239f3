//! The strips above and below every view.

use egui::{Align2, Rect, Ui, pos2, vec2};
use swingscope_dsp::practice::{ClickMode, TapTempo};
use swingscope_dsp::{Grid, GridChoice};

use crate::action::Actions;
use crate::cure;
use crate::layout::{Cut, GAP};
use crate::theme::{AMBER, BRIGHT, CYAN, GREEN, MUTED, RADIUS, RED, SOFT, Type};
use crate::widgets::{Button, Number, Selector, Text, Trigger, hint};
use crate::{Action, Event, Notice, Page, Params, Scene, TempoSource, Unit, Value, View, format};

/// A page of either kind.
#[derive(Clone, Copy, PartialEq)]
enum Tab {
    View(View),
    Page(Page),
}

pub(crate) fn show_header(
    ui: &Ui,
    rect: Rect,
    scene: &Scene,
    lacks_pages: bool,
    actions: &mut Actions,
) {
    let (model, settings) = (&scene.model, scene.model.settings);
    let mut row = rect.shrink2(vec2(6.0, 0.0)).control_row();
    show_logo(ui, row.cut_left(140.0));

    let tabs = [
        (Tab::View(View::Meter), "Overview"),
        (Tab::View(View::Practice), "Practice"),
        (Tab::Page(Page::Groove), "Groove"),
        if scene.app.is_some() {
            (Tab::Page(Page::Audio), "Audio")
        } else {
            (Tab::Page(Page::Tracks), "Tracks")
        },
    ];
    let tabs = &tabs[..if lacks_pages { 2 } else { tabs.len() }];
    let strip = row.cut_left(72.0 * tabs.len() as f32).expand2(vec2(0.0, 2.0));
    let present = scene.page.map_or(Tab::View(settings.view), Tab::Page);
    match Selector::new("View", tabs).show(ui, strip, present) {
        Some(Tab::Page(page)) => actions.send(Event::Page(Some(page))),
        Some(Tab::View(view)) => {
            actions.settings.view = view;
            actions.send(Event::Page(None));
        }
        None => {}
    }

    let bypass = Button::new("Bypass").lit(model.params.bypass);
    if bypass.hint("Pass the audio unchanged, at the same latency.").show(ui, row.cut_right(62.0)) {
        actions.set(Value::Bypass(!model.params.bypass));
    }
    row.cut_right(6.0);
    let reset = Button::new("Reset").hint("Forget the readings and start measuring afresh.");
    if reset.show(ui, row.cut_right(54.0)) {
        actions.push(Action::Reset);
    }
    row.cut_right(12.0);
    let units = [(Unit::Ratio, "Ratio"), (Unit::Percent, "%"), (Unit::Milliseconds, "ms")];
    let units = Selector::new("Unit", &units)
        .hint("Long note to short, the drum machine's percentage, or the off-beat's delay.");
    if let Some(unit) = units.show(ui, row.cut_right(128.0), settings.unit) {
        actions.settings.unit = unit;
    }
    row.cut_right(10.0);
    // The click goes into the mix, so it is never out of sight.
    if settings.click_mode != ClickMode::Off && scene.app.is_none() {
        Text::new("Click on", Type::CAPTION, CYAN).show_in(ui, row, Align2::RIGHT_CENTER);
    }
}

/// Two long-short pairs, and the name.
fn show_logo(ui: &Ui, mut rect: Rect) {
    let mark = rect.cut_left(34.0);
    for (x, height, color) in
        [(0.0, 18.0, BRIGHT), (9.0, 11.0, AMBER), (14.0, 18.0, BRIGHT), (23.0, 11.0, AMBER)]
    {
        let foot = pos2(mark.left() + x, mark.center().y + 9.0);
        ui.painter().rect_filled(Rect::from_two_pos(foot, foot + vec2(3.0, -height)), 1.5, color);
    }
    Text::new("Swingscope", Type::STRONG.sized(16.0), BRIGHT).show_in(
        ui,
        rect,
        Align2::LEFT_CENTER,
    );
}

pub(crate) fn show_footer(
    ui: &mut Ui,
    rect: Rect,
    scene: &Scene,
    taps: &mut TapTempo,
    actions: &mut Actions,
) {
    let model = &scene.model;
    let mut row = rect.shrink2(vec2(6.0, 0.0)).control_row();
    Text::new("Grid", Type::CAPTION, MUTED).show_in(ui, row.cut_left(40.0), Align2::LEFT_CENTER);
    let grids = [
        (GridChoice::Auto, "Auto"),
        (GridChoice::Fixed(Grid::Eighth), "1/8"),
        (GridChoice::Fixed(Grid::Sixteenth), "1/16"),
    ];
    let grids = Selector::new("Grid", &grids).hint("The note value whose pairs swing.");
    if let Some(grid) = grids.show(ui, row.cut_left(138.0), model.params.grid) {
        actions.set(Value::Grid(grid));
    }
    row.cut_left(22.0);
    show_tempo(ui, row.cut_left(450.0), scene, taps, actions);

    row.cut_right(14.0);
    let gaps = match model.snapshot.gaps {
        0 => return show_guess(ui, row, scene),
        1 => "1 gap".to_owned(),
        gaps => format!("{gaps} gaps"),
    };
    let gaps = Text::new(gaps, Type::STRONG, AMBER).show_in(ui, row, Align2::RIGHT_CENTER);
    let why = "The analysis fell behind and skipped some audio, as it may in a fast bounce. \
               The sound was not affected. Reset clears the count.";
    hint(ui, gaps, why);
}

/// How sure Detect is and, if it is in doubt, its likeliest other tempo.
fn show_guess(ui: &Ui, rect: Rect, scene: &Scene) {
    let Some(guess) =
        scene.guess.filter(|_| scene.model.params.tempo_source == TempoSource::Detect)
    else {
        return;
    };
    let percent = 100.0 * guess.confidence;
    let text = match guess.rivals().next().filter(|_| guess.is_doubtful()) {
        Some((rival, _)) => {
            Text::new(format!("{percent:.0} %, or {:.0}", rival.bpm()), Type::STRONG, AMBER)
        }
        None => Text::new(format!("{percent:.0} % sure"), Type::BODY, MUTED),
    };
    let why = format!("{guess}. If it is wrong, halve it, double it, or choose Manual.");
    hint(ui, text.show_in(ui, rect, Align2::LEFT_CENTER), &why);
}

fn show_tempo(
    ui: &mut Ui,
    mut row: Rect,
    scene: &Scene,
    taps: &mut TapTempo,
    actions: &mut Actions,
) {
    let (model, params, is_app) = (&scene.model, scene.model.params, scene.app.is_some());
    // The app is its own host, and plays at the manual tempo.
    let typed = if is_app { TempoSource::Host } else { TempoSource::Manual };
    Text::new("Tempo", Type::CAPTION, MUTED).show_in(ui, row.cut_left(52.0), Align2::LEFT_CENTER);
    let sources = [
        (TempoSource::Host, "Host"),
        (TempoSource::Manual, "Manual"),
        (TempoSource::Detect, "Detect"),
    ];
    let own = [(TempoSource::Host, "Set"), (TempoSource::Detect, "Detect")];
    let sources = Selector::new("Tempo source", if is_app { &own } else { &sources })
        .hint("Where the tempo comes from.");
    if let Some(source) = sources.show(ui, row.cut_left(180.0), params.tempo_source) {
        cure::choose_tempo_source(source, scene, actions);
    }
    row.cut_left(6.0);

    let field = row.cut_left(88.0);
    if params.tempo_source == typed {
        let tempo = Number {
            name: "Tempo",
            hint: "The tempo to measure against.",
            range: Params::TEMPO_RANGE_BPM,
            default: Params::default().tempo_bpm,
            step: 1.0,
            format: |bpm| format!("{bpm:.1} BPM"),
            parse: format::parse_number,
        };
        actions.edit(tempo.field(ui, field, params.tempo_bpm), Value::Tempo);
    } else {
        let (text, color) = match model.snapshot.tempo {
            Some(tempo) => (tempo.to_string(), BRIGHT),
            None => (format!("{} BPM", format::NONE), MUTED),
        };
        Text::new(text, Type::STRONG, color).show_in(ui, field, Align2::CENTER_CENTER);
    }
    row.cut_left(6.0);

    // A stray tap must not take a working host's grid away from the re-swing and the click.
    let follows_host =
        !is_app && params.tempo_source == TempoSource::Host && model.snapshot.tempo.is_some();
    let hint = if follows_host {
        "The host sets the tempo. Choose Manual to tap another."
    } else {
        "Tap the beat to set a manual tempo."
    };
    let tap = Button::new("Tap").on(Trigger::Press).hint(hint).enabled(!follows_host);
    if tap.show(ui, row.cut_left(44.0))
        && let Some(tempo) = taps.tap(ui.input(|input| input.time))
    {
        let (slowest, fastest) = Params::TEMPO_RANGE_BPM.into_inner();
        actions.set(Value::Tempo(((10.0 * tempo.bpm()).round() / 10.0).clamp(slowest, fastest)));
        if params.tempo_source != typed {
            actions.set(Value::TempoSource(typed));
        }
    }
    if params.tempo_source == TempoSource::Detect {
        for (label, hint, action) in [
            ("÷2", "Halve the detected tempo.", Action::HalveTempo),
            ("×2", "Double the detected tempo.", Action::DoubleTempo),
        ] {
            row.cut_left(4.0);
            let button = Button::new(label).hint(hint).enabled(model.snapshot.tempo.is_some());
            if button.show(ui, row.cut_left(33.0)) {
                actions.push(action);
            }
        }
    }
}

pub(crate) fn show_notice(ui: &Ui, mut rect: Rect, notice: &Notice, actions: &mut Actions) {
    let (word, text, color) = match notice {
        Notice::Done(text) => ("Done", text, GREEN),
        Notice::Failed(text) => ("Failed", text, RED),
    };
    ui.painter().rect_filled(rect, RADIUS, color.gamma_multiply(0.16));
    if Button::new("Dismiss").show_cross(ui, rect.cut_right(32.0)) {
        actions.push(Action::DismissNotice);
    }
    rect.cut_left(14.0);
    let word = Text::new(word, Type::CAPTION, color).show_in(ui, rect, Align2::LEFT_CENTER);
    rect.cut_left(word.width() + GAP);
    Text::new(text, Type::BODY, SOFT).show_in(ui, rect, Align2::LEFT_CENTER);
}
