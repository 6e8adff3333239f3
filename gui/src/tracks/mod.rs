//! The tracks view: every instance on one scale, and what can pass between them.

mod row;

use std::collections::BTreeSet;

use egui::{Align2, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};
use swingscope_dsp::reswing::Aim;
use swingscope_dsp::{Ratio, groove::Groove, meter::Reading};

use crate::action::Actions;
use crate::format::Notation;
use crate::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::theme::{MUTED, SOFT, Type};
use crate::widgets::{Button, Panel, Scale, Text};
use crate::{Event, Mode, Scene};
use row::{Columns, Row};

const ROW_HEIGHT: f32 = 36.0;

/// One instance of the plugin.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// It tells the instance from all others for as long as the process runs.
    pub id: u64,
    /// What the user calls it.
    pub name: String,
    /// Whether it is the one whose editor this is.
    pub is_this: bool,
    /// The swing that goes into it.
    pub reading: Option<Reading>,
    /// Whether that is live, and not held.
    pub is_live: bool,
    /// The swing that comes out, if it is re-swinging.
    pub output: Option<Ratio>,
    /// The groove that it aims at if it is re-swinging to one, and otherwise the one that it hears.
    pub groove: Option<Groove>,
    /// Whether this one's reference follows it.
    pub is_followed: bool,
}

impl Track {
    /// The most characters that a name has.
    pub const LONGEST_NAME: usize = 40;

    /// The swing that is heard from it.
    fn heard(&self) -> Option<Ratio> {
        self.output.or(self.reading.map(|reading| reading.ratio))
    }
}

/// What is in the user's hands in the list.
#[derive(Debug, Default)]
pub(crate) struct List {
    /// The tracks to send to.
    chosen: BTreeSet<u64>,
    /// This track's name, while it is being typed.
    draft: Option<String>,
}

impl List {
    pub(crate) fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
        let Panel { heading, mut body } = Panel::titled(ui, rect, "Tracks");
        self.chosen.retain(|&id| scene.tracks.iter().any(|track| track.id == id));
        self.show_send(ui, body.cut_bottom(CONTROL_HEIGHT + 4.0), scene, actions);
        body.cut_bottom(GAP);
        let key = "The needle is what goes in, and the ring what a re-swing makes of it.";
        Text::new(key, Type::SMALL, MUTED).show_in(ui, heading, Align2::RIGHT_CENTER);
        show_titles(ui, Columns::of(body.cut_top(20.0)));

        let this = scene.tracks.iter().find(|track| track.is_this);
        let mut list = ui.new_child(
            UiBuilder::new().id_salt("tracks").max_rect(body.with_max_x(body.right() + 10.0)),
        );
        list.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().auto_shrink(false);
        area.show_rows(&mut list, ROW_HEIGHT, scene.tracks.len(), |ui, shown| {
            for track in &scene.tracks[shown] {
                let (rect, _) =
                    ui.allocate_exact_size(vec2(body.width(), ROW_HEIGHT), Sense::hover());
                Row { track, this, unit: scene.model.settings.unit }.show(ui, rect, self, actions);
            }
        });
        if scene.tracks.len() < 2 {
            let (title, advice) = body.split_top_bottom_at_fraction(0.5);
            let text = Text::new("It sees no other Swingscope", Type::STRONG.sized(20.0), SOFT);
            text.show_in(ui, title, Align2::CENTER_BOTTOM);
            let text = "Put one on each track, all as CLAP or all as VST3. A host that runs each \
                        plugin in a process of its own keeps them apart, unless it is told not to.";
            let advice = advice.shrink2(vec2((advice.width() - 480.0) / 2.0, GAP));
            Text::new(text, Type::BODY, MUTED).lines(3).show_in(ui, advice, Align2::CENTER_TOP);
        }
    }

    fn show_send(&mut self, ui: &Ui, mut rect: Rect, scene: &Scene, actions: &mut Actions) {
        let others = scene.tracks.iter().filter(|track| !track.is_this).map(|track| track.id);
        let others: BTreeSet<u64> = others.collect();
        let has_all = !others.is_empty() && self.chosen == others;
        let all = Button::new("All").face(if has_all { "None" } else { "All" });
        if all
            .hint("Choose the tracks to send to.")
            .enabled(!others.is_empty())
            .show(ui, rect.cut_left(56.0))
        {
            self.chosen = if has_all { BTreeSet::new() } else { others };
        }
        rect.cut_left(6.0);
        let parcel = parcel(scene);
        let send = Button::new("Send").hint("Give the chosen tracks this one's aim, and its lock.");
        if send.enabled(!self.chosen.is_empty() && parcel.is_some()).show(ui, rect.cut_left(72.0)) {
            actions.send(Event::Send(self.chosen.iter().copied().collect()));
        }
        rect.cut_left(12.0);
        let text = parcel.unwrap_or("Aim is on Groove, and there is no groove to send.".into());
        Text::new(text, Type::BODY, MUTED).lines(2).show_in(ui, rect, Align2::LEFT_CENTER);
    }
}

/// What Send gives, in words, if there is anything to give.
fn parcel(scene: &Scene) -> Option<String> {
    let (params, effect) = (scene.model.params, scene.effect);
    let notation = Notation::timeless(scene.model.settings.unit);
    let mut text = match effect.aim {
        Aim::Groove => format!("Sends the groove {}", scene.groove.as_ref()?.name),
        _ => format!("Sends the target {}", notation.text(params.target)),
    };
    text += &format!(" at {:.0} %", 100.0 * params.amount);
    if effect.is_locked {
        text += &format!(", locked to {}", notation.text(effect.played));
    }
    Some(
        text + if params.mode == Mode::Meter {
            ". Their modes stay."
        } else {
            ", and starts their re-swing."
        },
    )
}

fn show_titles(ui: &Ui, columns: Columns) {
    Scale(columns.scale.translate(vec2(0.0, -3.0))).show_names(ui);
    for (title, rect, align) in [
        ("Send to", columns.choice.union(columns.name), Align2::LEFT_CENTER),
        ("Heard", columns.swing, Align2::RIGHT_CENTER),
        ("Apart", columns.apart, Align2::RIGHT_CENTER),
        ("Match", columns.buttons[0].union(columns.buttons[1]), Align2::CENTER_CENTER),
        ("Teacher", columns.buttons[2], Align2::CENTER_CENTER),
    ] {
        Text::new(title, Type::CAPTION, MUTED).show_in(ui, rect, align);
    }
}
