//! Colours and type.
//!
//! A colour means one thing throughout: amber is what was played, cyan is what Swingscope adds or
//! aims for, green is in the pocket, red is trouble. Words or shapes always say the same.

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Id, Margin, Stroke,
    SurrenderFocusOn, TextStyle, Theme,
};

pub(crate) const BACKDROP: Color32 = Color32::from_rgb(0x0b, 0x0d, 0x11);
pub(crate) const PANEL: Color32 = Color32::from_rgb(0x17, 0x1b, 0x22);
/// Sunk into a panel: plots, tracks and fields.
pub(crate) const WELL: Color32 = Color32::from_rgb(0x0e, 0x11, 0x16);
/// Standing out of a panel: buttons and knobs.
pub(crate) const RAISED: Color32 = Color32::from_rgb(0x28, 0x2f, 0x3b);
pub(crate) const HOVERED: Color32 = Color32::from_rgb(0x36, 0x3f, 0x4e);
pub(crate) const LINE: Color32 = Color32::from_rgb(0x26, 0x2d, 0x38);
pub(crate) const RULE: Color32 = Color32::from_rgb(0x4b, 0x56, 0x67);

pub(crate) const BRIGHT: Color32 = Color32::from_rgb(0xf0, 0xf3, 0xf7);
pub(crate) const SOFT: Color32 = Color32::from_rgb(0xb9, 0xc2, 0xd0);
/// The dimmest text, still over 5:1 against a panel.
pub(crate) const MUTED: Color32 = Color32::from_rgb(0x8d, 0x98, 0xaa);

pub(crate) const AMBER: Color32 = Color32::from_rgb(0xff, 0xb5, 0x47);
pub(crate) const CYAN: Color32 = Color32::from_rgb(0x52, 0xcf, 0xf2);
pub(crate) const GREEN: Color32 = Color32::from_rgb(0x5f, 0xe0, 0x9b);
pub(crate) const RED: Color32 = Color32::from_rgb(0xff, 0x7a, 0x73);

/// The drums, in hues that mean nothing else.
pub(crate) const KICK: Color32 = Color32::from_rgb(0x9d, 0x90, 0xff);
pub(crate) const SNARE: Color32 = Color32::from_rgb(0xf5, 0x92, 0xcd);
pub(crate) const TOM: Color32 = Color32::from_rgb(0xc9, 0xa0, 0x80);
pub(crate) const CYMBAL: Color32 = Color32::from_rgb(0xf3, 0xe8, 0x9c);

/// The corner radius of controls.
pub(crate) const RADIUS: f32 = 5.0;

/// A size and weight of type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    pub(crate) size: f32,
    bold: bool,
    /// Set in spaced capitals.
    pub(crate) capitals: bool,
}

impl Type {
    pub(crate) const CAPTION: Self = Self { size: 10.5, bold: true, capitals: true };
    pub(crate) const SMALL: Self = Self { size: 11.0, bold: false, capitals: false };
    pub(crate) const BODY: Self = Self { size: 12.5, bold: false, capitals: false };
    pub(crate) const STRONG: Self = Self { size: 12.5, bold: true, capitals: false };

    pub(crate) const fn sized(self, size: f32) -> Self {
        Self { size, ..self }
    }

    pub(crate) fn font(self) -> FontId {
        let family =
            if self.bold { FontFamily::Name(BOLD.into()) } else { FontFamily::Proportional };
        // Whole and half points only, or resizing the window would fill the glyph atlas.
        FontId::new((2.0 * self.size).round() / 2.0, family)
    }
}

const REGULAR: &str = "Inter";
const BOLD: &str = "Inter Semibold";

/// Gives `ctx` the theme unless it has it, and says whether its fonts can be used yet.
///
/// The mark is kept in the context because a reopened window brings a new one.
pub(crate) fn install(ctx: &Context) -> bool {
    let mark = Id::unique("theme");
    if ctx.data_mut(|data| !std::mem::replace(data.get_temp_mut_or(mark, false), true)) {
        ctx.set_fonts(fonts());
        ctx.set_theme(Theme::Dark);
        ctx.style_mut_of(Theme::Dark, restyle);
        ctx.options_mut(|options| {
            // The window's size is the user's to choose, and these keys belong to the host.
            options.zoom_with_keyboard = false;
            // So do all keys once the hand is back on the mouse, even if only to drag.
            options.input_options.surrender_focus_on = SurrenderFocusOn::Presses;
            // A press is timed by frames, which come late on a busy machine.
            options.input_options.max_click_duration = f64::INFINITY;
        });
    }
    ctx.fonts(|fonts| fonts.definitions().font_data.contains_key(BOLD))
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (name, weight, style) in [(REGULAR, 430.0, Type::BODY), (BOLD, 600.0, Type::STRONG)] {
        let mut data = FontData::from_static(ttf_inter::REGULAR);
        data.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.to_owned(), data.into());
        fonts.families.insert(style.font().family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    fonts
}

/// Styles the three parts that egui draws itself: tooltips, text entry and the scroll bar.
fn restyle(style: &mut egui::Style) {
    style.text_styles.insert(TextStyle::Body, Type::BODY.font());
    style.interaction.selectable_labels = false;
    style.spacing.tooltip_width = 280.0;
    style.spacing.menu_margin = Margin::symmetric(10, 7);
    style.spacing.scroll.bar_width = 6.0;
    style.spacing.scroll.floating_width = 3.0;
    style.spacing.scroll.dormant_handle_opacity = 0.5;
    style.spacing.scroll.fade.strength = 0.0;

    let visuals = &mut style.visuals;
    visuals.override_text_color = Some(BRIGHT);
    visuals.window_fill = RAISED;
    visuals.window_stroke = Stroke::new(1.0, RULE);
    visuals.widgets.inactive.fg_stroke.color = MUTED;
    visuals.extreme_bg_color = WELL;
    visuals.selection.bg_fill = CYAN.gamma_multiply(0.35);
    visuals.selection.stroke.color = BRIGHT;
    visuals.text_cursor.stroke = Stroke::new(1.5, CYAN);
    // Blinking would repaint the whole window, even one that the host has hidden.
    visuals.text_cursor.blink = false;
}
