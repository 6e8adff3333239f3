//! The host's parameters. Their IDs and ranges are in users' projects, and never change.

use std::{ops::RangeInclusive, sync::Arc};

use nice_plug::{plugin::ParamValue, prelude::*};
use swingscope_dsp::{
    Grid, GridChoice, Ratio,
    reswing::{Aim, Material},
};
use swingscope_gui::{self as gui, EffectValue};

use crate::shared::Shared;

#[derive(Params)]
pub(crate) struct Parameters {
    #[id = "mode"]
    mode: EnumParam<Mode>,
    #[id = "grid"]
    grid: EnumParam<GridParam>,
    #[id = "target"]
    target: FloatParam,
    #[id = "amount"]
    amount: FloatParam,
    #[id = "tighten"]
    tighten: FloatParam,
    #[id = "tempo_source"]
    tempo_source: EnumParam<TempoSource>,
    #[id = "tempo"]
    tempo: FloatParam,
    #[id = "bypass"]
    bypass: BoolParam,
    #[id = "from"]
    from: EnumParam<Origin>,
    #[id = "played"]
    played: FloatParam,
    #[id = "offset"]
    offset: FloatParam,
    #[id = "material"]
    material: EnumParam<MaterialParam>,
    #[id = "aim"]
    aim: EnumParam<AimParam>,
    #[id = "accent"]
    accent: FloatParam,
    /// Here because the framework saves only what the parameters hold.
    #[persist = "session"]
    pub(crate) shared: Arc<Shared>,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum Mode {
    #[id = "meter"]
    Meter,
    #[id = "reswing"]
    #[name = "Re-swing"]
    Reswing,
    #[id = "reswing_live"]
    #[name = "Re-swing live"]
    ReswingLive,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum GridParam {
    #[id = "auto"]
    Auto,
    #[id = "8"]
    #[name = "1/8"]
    Eighth,
    #[id = "16"]
    #[name = "1/16"]
    Sixteenth,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum TempoSource {
    #[id = "host"]
    Host,
    #[id = "manual"]
    Manual,
    #[id = "detect"]
    Detect,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum Origin {
    #[id = "measured"]
    Measured,
    #[id = "locked"]
    Locked,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum MaterialParam {
    #[id = "drums"]
    Drums,
    #[id = "tonal"]
    Tonal,
}

#[derive(Enum, Clone, Copy, PartialEq)]
enum AimParam {
    #[id = "target"]
    Target,
    #[id = "groove"]
    Groove,
}

/// What each choice means to the rest of the plugin, in the order of its variants.
const MODES: [gui::Mode; 3] = [gui::Mode::Meter, gui::Mode::Reswing, gui::Mode::ReswingLive];
const GRIDS: [GridChoice; 3] =
    [GridChoice::Auto, GridChoice::Fixed(Grid::Eighth), GridChoice::Fixed(Grid::Sixteenth)];
const TEMPO_SOURCES: [gui::TempoSource; 3] =
    [gui::TempoSource::Host, gui::TempoSource::Manual, gui::TempoSource::Detect];
const IS_LOCKED: [bool; 2] = [false, true];
const MATERIALS: [Material; 2] = [Material::Drums, Material::Tonal];
const AIMS: [Aim; 2] = [Aim::Target, Aim::Groove];

const TARGET: RangeInclusive<f64> = Ratio::STRAIGHT.value()..=Ratio::MAX.value();
const PERCENT: RangeInclusive<f64> = 0.0..=100.0;

/// Gives a state the defaults of the parameters that it is too old to have. The framework would
/// leave those as they happen to be.
pub(crate) fn complete(state: &mut PluginState) {
    let default = gui::Effect::default();
    for (id, value) in [
        ("from", ParamValue::String("measured".into())),
        ("played", ParamValue::F32(default.played.value() as f32)),
        ("offset", ParamValue::F32(default.offset_ms as f32)),
        ("material", ParamValue::String("drums".into())),
        ("aim", ParamValue::String("target".into())),
        ("accent", ParamValue::F32(0.0)),
    ] {
        state.params.entry(id.into()).or_insert(value);
    }
}

/// Brings saved values within the ranges of `params`. nice-plug 0.4.2 takes them on trust.
pub(crate) fn make_safe(state: &mut PluginState, params: &impl Params) {
    for (id, param, _) in params.param_map() {
        // SAFETY: `params` outlives the pointer.
        let [least, most] = [0.0, 1.0].map(|end| unsafe { param.preview_plain(end) });
        match (param, state.params.get_mut(&id)) {
            // Choices are saved by name. An index could mean anything, or be out of bounds.
            (ParamPtr::EnumParam(_), Some(ParamValue::I32(_))) => _ = state.params.remove(&id),
            (_, Some(ParamValue::I32(value))) => *value = (*value).clamp(least as i32, most as i32),
            (_, Some(ParamValue::F32(value))) => *value = value.clamp(least, most),
            _ => {}
        }
    }
}

/// Sets a parameter without waiting for the host to hand the value back in a block, which
/// nice-plug 0.4.2 does. Ardour never hands back one that cannot be automated, and a host that has
/// stopped processing hands back none. The audio thread reads each value once a block, atomically.
///
/// # Safety
///
/// `param` points to a living parameter.
pub(crate) unsafe fn set_at_once(param: ParamPtr, normalized: f32) {
    // SAFETY: as the caller guarantees.
    unsafe { param._internal_set_normalized_value(normalized) };
}

impl Default for Parameters {
    fn default() -> Self {
        let (default, effect) = (gui::Params::default(), gui::Effect::default());
        Self {
            // It changes the latency, which hosts cannot follow while they play.
            mode: EnumParam::new("Mode", Mode::Meter).non_automatable(),
            grid: EnumParam::new("Grid", GridParam::Auto),
            target: swing("Target", default.target, TARGET),
            amount: with_unit(linear("Amount", 100.0 * default.amount, PERCENT), " %", 0),
            tighten: with_unit(linear("Tighten", 100.0 * default.tighten, PERCENT), " %", 0),
            tempo_source: EnumParam::new("Tempo Source", TempoSource::Host),
            tempo: with_unit(
                linear("Tempo", default.tempo_bpm, gui::Params::TEMPO_RANGE_BPM),
                " BPM",
                2,
            ),
            bypass: BoolParam::new("Bypass", default.bypass).make_bypass(),
            from: EnumParam::new("From", Origin::Measured),
            played: swing("Played", effect.played, gui::Effect::PLAYED),
            offset: with_unit(
                linear("Offset", effect.offset_ms, gui::Effect::OFFSETS_MS),
                " ms",
                0,
            ),
            material: EnumParam::new("Material", MaterialParam::Drums),
            aim: EnumParam::new("Aim", AimParam::Target),
            accent: with_unit(linear("Accent", 100.0 * effect.accent, PERCENT), " %", 0),
            shared: Arc::default(),
        }
    }
}

fn linear(name: &str, default: f64, range: RangeInclusive<f64>) -> FloatParam {
    FloatParam::new(
        name,
        default as f32,
        FloatRange::Linear { min: *range.start() as f32, max: *range.end() as f32 },
    )
}

fn swing(name: &str, default: Ratio, range: RangeInclusive<f64>) -> FloatParam {
    linear(name, default.value(), range)
        .with_value_to_string(Arc::new(|value| format!("{value:.2}:1")))
        .with_string_to_value(Arc::new(|text| Some(text.parse::<Ratio>().ok()?.value() as f32)))
}

/// Shows `unit`, and takes text with it or without, and with a decimal point or comma.
fn with_unit(param: FloatParam, unit: &'static str, decimals: usize) -> FloatParam {
    let parse = move |text: &str| {
        let text = text.to_uppercase().replace(',', ".");
        text.trim_end_matches(&unit.trim().to_uppercase())
            .trim()
            .parse()
            .ok()
            .filter(|value: &f32| value.is_finite())
    };
    param
        .with_unit(unit)
        .with_value_to_string(Arc::new(move |value| {
            // Not "-0".
            let value = if value.abs() < 0.5 && decimals == 0 { 0.0 } else { value };
            format!("{value:.decimals$}")
        }))
        .with_string_to_value(Arc::new(parse))
}

impl Parameters {
    /// The values now. It neither allocates nor locks.
    pub(crate) fn values(&self) -> gui::Params {
        gui::Params {
            mode: MODES[self.mode.value().to_index()],
            grid: GRIDS[self.grid.value().to_index()],
            target: Ratio::new(number(&self.target)).unwrap_or(Ratio::STRAIGHT),
            amount: number(&self.amount) / 100.0,
            tighten: number(&self.tighten) / 100.0,
            tempo_source: TEMPO_SOURCES[self.tempo_source.value().to_index()],
            tempo_bpm: number(&self.tempo),
            bypass: self.bypass.value(),
        }
    }

    /// The same of the re-swing's further parameters.
    pub(crate) fn effect(&self) -> gui::Effect {
        let mut effect = gui::Effect::default();
        effect.is_locked = IS_LOCKED[self.from.value().to_index()];
        effect.played = Ratio::new(number(&self.played)).unwrap_or(effect.played);
        effect.offset_ms = number(&self.offset);
        effect.material = MATERIALS[self.material.value().to_index()];
        effect.aim = AIMS[self.aim.value().to_index()];
        effect.accent = number(&self.accent) / 100.0;
        effect
    }

    pub(crate) fn latency_frames(&self) -> u32 {
        self.shared.latency.frames(self.values().mode)
    }

    /// Whether the latency has changed since this was last asked. If so, the caller tells the host.
    pub(crate) fn take_latency_change(&self) -> bool {
        self.shared.latency.take_change(self.values().mode)
    }

    /// Tells the host that the user takes hold of `param`, or lets go of it.
    pub(crate) fn hold(&self, setter: Option<&ParamSetter>, param: gui::Param, is_held: bool) {
        match param {
            gui::Param::Mode => hold(setter, &self.mode, is_held),
            gui::Param::Grid => hold(setter, &self.grid, is_held),
            gui::Param::Target => hold(setter, &self.target, is_held),
            gui::Param::Amount => hold(setter, &self.amount, is_held),
            gui::Param::Tighten => hold(setter, &self.tighten, is_held),
            gui::Param::TempoSource => hold(setter, &self.tempo_source, is_held),
            gui::Param::Tempo => hold(setter, &self.tempo, is_held),
            gui::Param::Bypass => hold(setter, &self.bypass, is_held),
        }
    }

    /// Sets a parameter. Without a `setter`, the caller tells the host.
    pub(crate) fn set(&self, setter: Option<&ParamSetter>, value: gui::Value) {
        use gui::Value;
        match value {
            Value::Mode(mode) => set(setter, &self.mode, choice(MODES, mode)),
            Value::Grid(grid) => set(setter, &self.grid, choice(GRIDS, grid)),
            Value::Target(ratio) => set(setter, &self.target, ratio.value() as f32),
            Value::Amount(share) => set(setter, &self.amount, 100.0 * share as f32),
            Value::Tighten(share) => set(setter, &self.tighten, 100.0 * share as f32),
            Value::TempoSource(source) => {
                set(setter, &self.tempo_source, choice(TEMPO_SOURCES, source));
            }
            Value::Tempo(bpm) => set(setter, &self.tempo, bpm as f32),
            Value::Bypass(is_on) => set(setter, &self.bypass, is_on),
        }
    }

    /// [`hold`](Self::hold) for the parameter that `value` is for.
    pub(crate) fn hold_effect(
        &self,
        setter: Option<&ParamSetter>,
        value: EffectValue,
        is_held: bool,
    ) {
        match value {
            EffectValue::Locked(_) => hold(setter, &self.from, is_held),
            EffectValue::Played(_) => hold(setter, &self.played, is_held),
            EffectValue::Offset(_) => hold(setter, &self.offset, is_held),
            EffectValue::Material(_) => hold(setter, &self.material, is_held),
            EffectValue::Aim(_) => hold(setter, &self.aim, is_held),
            EffectValue::Accent(_) => hold(setter, &self.accent, is_held),
            _ => {}
        }
    }

    pub(crate) fn set_effect(&self, setter: Option<&ParamSetter>, value: EffectValue) {
        match value {
            EffectValue::Locked(is_on) => set(setter, &self.from, choice(IS_LOCKED, is_on)),
            EffectValue::Played(ratio) => set(setter, &self.played, ratio.value() as f32),
            EffectValue::Offset(ms) => set(setter, &self.offset, ms as f32),
            EffectValue::Material(it) => set(setter, &self.material, choice(MATERIALS, it)),
            EffectValue::Aim(aim) => set(setter, &self.aim, choice(AIMS, aim)),
            EffectValue::Accent(share) => set(setter, &self.accent, 100.0 * share as f32),
            _ => {}
        }
    }
}

fn number(param: &FloatParam) -> f64 {
    let value = param.value();
    f64::from(if value.is_finite() { value } else { param.default_plain_value() })
}

fn choice<E: Enum, T: PartialEq, const N: usize>(meanings: [T; N], wanted: T) -> E {
    E::from_index(meanings.iter().position(|meaning| *meaning == wanted).unwrap_or(0))
}

fn hold(setter: Option<&ParamSetter>, param: &impl Param, is_held: bool) {
    let Some(setter) = setter else { return };
    if is_held { setter.begin_set_parameter(param) } else { setter.end_set_parameter(param) }
}

fn set<P: Param>(setter: Option<&ParamSetter>, param: &P, value: P::Plain) {
    let normalized = param.preview_normalized(value);
    // SAFETY: it is borrowed.
    unsafe { set_at_once(param.as_ptr(), normalized) };
    setter.iter().for_each(|setter| setter.set_parameter_normalized(param, normalized));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Params)]
    struct Later {
        #[id = "bars"]
        bars: IntParam,
        #[id = "mode"]
        mode: EnumParam<Mode>,
    }

    #[test]
    fn a_saved_integer_is_kept_in_range_and_only_a_choices_index_is_dropped() {
        let params = Later {
            bars: IntParam::new("Bars", 1, IntRange::Linear { min: 1, max: 4 }),
            mode: EnumParam::new("Mode", Mode::Meter),
        };
        for (saved, loaded) in [(2, 2), (99, 4)] {
            let values = ["bars", "mode"].map(|id| (id.to_owned(), ParamValue::I32(saved)));
            let mut state =
                PluginState { version: String::new(), params: values.into(), fields: [].into() };
            make_safe(&mut state, &params);
            assert!(matches!(state.params["bars"], ParamValue::I32(bars) if bars == loaded));
            assert!(!state.params.contains_key("mode"));
        }
    }
}
