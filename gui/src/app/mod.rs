//! What the app adds to the editor: a transport, and its devices.

mod devices;
mod transport;

use egui::{Rect, Ui, Vec2, remap_clamp, vec2};
use serde::{Deserialize, Serialize};
use swingscope_dsp::TimeSignature;

use crate::theme::{GREEN, RED, WELL};
use crate::widgets::hint;
use crate::{DEFAULT_SIZE, MIN_SIZE};
pub(crate) use devices::show as show_devices;
pub(crate) use transport::{play, show as show_transport, show_trouble};

/// The app at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct App {
    /// What the user has chosen.
    pub setup: Setup,
    /// The names of the inputs that there are.
    pub inputs: Vec<String>,
    /// The same of the outputs.
    pub outputs: Vec<String>,
    /// The channels and the rate of the input that is open.
    pub format: Option<(u16, u32)>,
    /// The input's recent peak, from 0 at -60 dBFS to 1 at full scale.
    pub level: f32,
    /// What most needs putting right.
    pub trouble: Option<Trouble>,
    /// The time from the click to the microphone's hearing it.
    pub round_trip: RoundTrip,
    /// The bar and the beat, from 1, while the transport runs. A count-in has bars below 1.
    pub place: Option<(i32, u8)>,
    /// Whether the transport is to run.
    pub is_playing: bool,
    /// The bars that have been played in the pocket at this tempo.
    pub pocket_bars: u32,
}

impl App {
    /// The height of its transport.
    pub(crate) const STRIP: f32 = 40.0;
    /// The smallest window that holds every view.
    pub const MIN_SIZE: Vec2 = vec2(MIN_SIZE.x, MIN_SIZE.y + Self::STRIP);
    /// The size of a new window.
    pub const DEFAULT_SIZE: Vec2 = vec2(DEFAULT_SIZE.x, DEFAULT_SIZE.y + Self::STRIP);
}

/// The app's settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Setup {
    /// The name of the input, or `None` for the system's default.
    pub input: Option<String>,
    /// Its channel, from 0, or `None` for all of them together.
    pub channel: Option<u16>,
    /// The name of the output, or `None` for the system's default.
    pub output: Option<String>,
    /// The transport's time signature.
    pub meter: TimeSignature,
    /// The bars of click before the first.
    pub count_in_bars: u8,
    /// The tempo ladder.
    pub ladder: Ladder,
}

impl Default for Setup {
    fn default() -> Self {
        let ladder = Ladder { is_on: false, bars: 8, step_bpm: 4 };
        Self {
            input: None,
            channel: None,
            output: None,
            meter: TimeSignature::COMMON,
            count_in_bars: 1,
            ladder,
        }
    }
}

/// A tempo that steps up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ladder {
    /// Whether it does.
    pub is_on: bool,
    /// After so many bars in the pocket.
    pub bars: u8,
    /// By so much.
    pub step_bpm: u8,
}

/// Something wrong with the sound that comes in or goes out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    /// The input cannot be used, for this reason, which names it.
    Input(String),
    /// The same of the output.
    Output(String),
    /// The input reaches full scale.
    Clipping,
    /// The microphone hears the click.
    HearsClick,
    /// The input is silent.
    Silence,
    /// The settings or the takes cannot be saved, for this reason.
    Saving(String),
}

/// What is known of the round trip, in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum RoundTrip {
    /// There is no input or no output.
    #[default]
    Unknown,
    /// It is what the system says.
    Assumed(f64),
    /// The click is being listened for.
    Measuring,
    /// That failed, and the last figure stands.
    Unheard(f64),
    /// It has been measured with these devices.
    Measured(f64),
}

/// What the user did to the app.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AppEvent {
    /// The transport is to start from its count-in, or to stop.
    Play(bool),
    /// The settings have changed to these.
    Setup(Setup),
    /// Measure the round trip.
    Measure,
}

fn show_level(ui: &Ui, rect: Rect, app: &App) {
    let color = if app.trouble == Some(Trouble::Clipping) { RED } else { GREEN };
    let right = remap_clamp(app.level, 0.0..=1.0, rect.left()..=rect.right());
    ui.painter().rect_filled(rect, 3.0, WELL);
    ui.painter().rect_filled(rect.with_max_x(right), 3.0, color);
    hint(ui, rect, "The input's level, from −60 dB to full scale.");
}
