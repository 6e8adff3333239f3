//! The instances in this process, and what passes between them. The audio thread has no part in it.
//!
//! They come and go on any thread. So the list's lock is held only to copy it, and no instance's
//! lock is held while another's is taken.

use std::{
    hash::{BuildHasher, RandomState},
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use parking_lot::Mutex;
use swingscope_dsp::{
    Ratio,
    groove::Groove,
    meter::{Reading, Status},
    reswing::Aim,
};
use swingscope_gui::{EffectValue, Mode, Track, Value};

use crate::{
    params::Parameters,
    session::Teacher,
    shared::{Change, Shared},
};

/// Oldest first.
static LIST: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

struct Entry {
    id: u64,
    /// The lowest that was free when it came.
    number: usize,
    params: Weak<Parameters>,
}

/// What a worker has last found, for the other instances to see.
#[derive(Clone, Copy, Default)]
pub(crate) struct Card {
    pub(crate) groove: Option<Groove>,
    /// The swing that the re-swing last aimed at.
    pub(crate) output: Option<Ratio>,
}

/// Keeps an instance on the list until it is dropped.
pub(crate) struct Listing(u64);

impl Listing {
    pub(crate) fn new(params: &Arc<Parameters>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let (id, mut list) = (NEXT_ID.fetch_add(1, Relaxed), LIST.lock());
        let is_free = |number: &usize| list.iter().all(|entry| entry.number != *number);
        let number = (1..=list.len()).find(is_free).unwrap_or(list.len() + 1);
        list.push(Entry { id, number, params: Arc::downgrade(params) });
        Self(id)
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        LIST.lock().retain(|entry| entry.id != self.0);
    }
}

/// An instance, which is safe to use even if its plugin has just gone.
struct Instance {
    id: u64,
    number: usize,
    params: Arc<Parameters>,
}

impl Instance {
    fn all() -> Vec<Self> {
        let instance = |&Entry { id, number, ref params }: &Entry| {
            Some(Self { id, number, params: params.upgrade()? })
        };
        LIST.lock().iter().filter_map(instance).collect()
    }

    /// The one that `student` follows. A copy of a track has its tag too, and the oldest counts.
    fn teaching(student: &Shared) -> Option<Self> {
        let tag = student.read_session(|session| Some(session.teacher.as_ref()?.tag))?;
        Self::all().into_iter().find(|it| {
            !it.is(student) && it.params.shared.read_session(|session| session.tag == Some(tag))
        })
    }

    fn is(&self, shared: &Shared) -> bool {
        std::ptr::eq(&*self.params.shared, shared)
    }

    fn name(&self) -> String {
        let name = self.params.shared.read_session(|session| session.name.clone());
        name.unwrap_or_else(|| format!("Track {}", self.number))
    }

    /// Its last reading, and whether that is live.
    fn reading(&self) -> (Option<Reading>, bool) {
        let shared = &self.params.shared;
        let last = shared.read_session(|session| session.last);
        let is_live = shared.has_audio() && last.is_some_and(|last| last.status == Status::Live);
        (last.and_then(|last| last.readings.window), is_live)
    }
}

/// Every instance, as the editor of `this` one shows it.
pub(crate) fn list(this: &Shared) -> Vec<Track> {
    let teacher = Instance::teaching(this).map(|teacher| teacher.id);
    let describe = |instance: &Instance| {
        let (params, shared) = (instance.params.values(), &instance.params.shared);
        let (card, is_reswinging) =
            (*shared.card.lock(), params.mode != Mode::Meter && !params.bypass);
        let aim = shared.read_session(|session| session.groove.as_ref().map(|named| named.groove));
        let mut track = Track::default();
        (track.id, track.name, track.is_this) = (instance.id, instance.name(), instance.is(this));
        (track.reading, track.is_live) = instance.reading();
        track.output = card.output.filter(|_| is_reswinging);
        track.groove = aim
            .filter(|_| is_reswinging && instance.params.effect().aim == Aim::Groove)
            .or(card.groove);
        track.is_followed = teacher == Some(instance.id);
        track
    };
    Instance::all().iter().map(describe).collect()
}

/// Gives the aim of `this` instance, and any lock, to those with these `ids`, and returns the names of
/// those that were still there. Each keeps its material, and none is switched to Meter.
pub(crate) fn send(this: &Parameters, ids: &[u64]) -> Vec<String> {
    let (params, effect) = (this.values(), this.effect());
    let groove = this.shared.read_session(|session| session.groove.clone());
    let mut values = vec![Value::Amount(params.amount), Value::Tighten(params.tighten)];
    let mut effects = vec![EffectValue::Aim(effect.aim)];
    match effect.aim {
        Aim::Groove => effects.push(EffectValue::Accent(effect.accent)),
        _ => values.push(Value::Target(params.target)),
    }
    if effect.is_locked {
        values.push(Value::Grid(params.grid));
        let (played, offset) =
            (EffectValue::Played(effect.played), EffectValue::Offset(effect.offset_ms));
        effects.extend([played, offset, EffectValue::Locked(true)]);
    }
    let give = |instance: Instance| {
        let to = &instance.params;
        if let Some(groove) = groove.clone().filter(|_| effect.aim == Aim::Groove) {
            to.shared.edit_session(|session| session.set_groove(groove));
        }
        values.iter().for_each(|&value| to.set(None, value));
        effects.iter().for_each(|&value| to.set_effect(None, value));
        if to.values().mode == Mode::Meter {
            to.set(None, Value::Mode(params.mode));
        }
        to.shared.tell_host(Change::Parameters);
        instance.name()
    };
    Instance::all().into_iter().filter(|instance| ids.contains(&instance.id)).map(give).collect()
}

/// Has the reference of `this` instance follow the one with this `id`, or stay where it has got to.
pub(crate) fn follow(this: &Shared, id: Option<u64>) {
    let all = Instance::all();
    let teacher = all.iter().find(|it| Some(it.id) == id).map(|instance| {
        let tag_of = |it: &Instance| it.params.shared.read_session(|session| session.tag);
        let is_its_own =
            |tag: &u32| all.iter().find(|it| tag_of(it) == Some(*tag)).map(|it| it.id) == id;
        let tag = tag_of(instance).filter(is_its_own).unwrap_or_else(|| {
            let tag = RandomState::new().hash_one(instance.id) as u32;
            instance.params.shared.change_session(|session| session.tag = Some(tag));
            tag
        });
        Teacher { tag, name: instance.name(), reading: instance.reading().0 }
    });
    this.change_session(|session| {
        session.teacher = teacher.clone().or(session.teacher.take());
        session.set_reference(session.reference_in_use(), None);
        session.teacher = teacher;
    });
}

/// Brings what `this` instance knows of its teacher up to date, and says whether that is there.
pub(crate) fn look_to_teacher(this: &Shared) -> bool {
    let Some(instance) = Instance::teaching(this) else { return false };
    let (tag, name) = (instance.params.shared.read_session(|it| it.tag), instance.name());
    let (reading, _) = instance.reading();
    this.edit_session(|session| {
        if let Some(teacher) = session.teacher.as_mut().filter(|it| Some(it.tag) == tag) {
            (teacher.name, teacher.reading) = (name, reading.or(teacher.reading));
        }
    });
    true
}

#[cfg(test)]
mod tests {
    use std::thread;

    use swingscope_dsp::{Grid, GridChoice, Tempo, meter::*, reswing::Material};

    use super::*;
    use crate::session::LastReading;

    /// Other tests have instances too, so these are told apart by their IDs.
    fn instance() -> (Arc<Parameters>, Listing) {
        let params = Arc::default();
        let listing = Listing::new(&params);
        (params, listing)
    }

    fn read(params: &Parameters, ratio: f64) {
        let (ratio, tempo) = (Ratio::new(ratio).unwrap(), Tempo::new(120.0).unwrap());
        let (feel, grid) = (Feel::Swing, Grid::Eighth);
        let window = Some(Reading { ratio, interval: None, spread_ms: None, feel, grid, tempo });
        let readings = Readings { window, ..Readings::default() };
        let last = LastReading { heard_s: 1.0, status: Status::Live, tempo: None, readings };
        params.shared.edit_session(|session| session.last = Some(last));
    }

    #[test]
    fn a_lock_and_a_target_are_sent_to_the_chosen_alone_and_each_keeps_its_material() {
        let [(drums, _a), (bass, chosen), (keys, _b)] = [(); 3].map(|()| instance());
        let grid = GridChoice::Fixed(Grid::Sixteenth);
        [Value::Mode(Mode::Reswing), Value::Target(Ratio::HARD), Value::Grid(grid)]
            .into_iter()
            .for_each(|value| drums.set(None, value));
        [
            EffectValue::Locked(true),
            EffectValue::Played(Ratio::TRIPLET),
            EffectValue::Offset(125.0),
        ]
        .into_iter()
        .for_each(|value| drums.set_effect(None, value));
        bass.set_effect(None, EffectValue::Material(Material::Tonal));
        bass.shared.edit_session(|session| session.rename(" Bass\n"));

        assert_eq!(send(&drums, &[chosen.0, u64::MAX]), ["Bass"]);
        let mut expected = drums.effect();
        expected.material = Material::Tonal;
        assert_eq!((bass.values(), bass.effect()), (drums.values(), expected));
        assert_eq!(keys.values(), Parameters::default().values());
    }

    #[test]
    fn a_reference_follows_its_teacher_and_not_a_copy_while_the_click_stays() {
        let [(student, _a), (teacher, listing), (copy, _b)] = [(); 3].map(|()| instance());
        let goal = || student.shared.read_session(|session| session.goal().unwrap().ratio.value());
        read(&teacher, 1.5);
        follow(&student.shared, Some(listing.0));
        let saved = teacher.shared.read_session(Clone::clone);
        copy.shared.edit_session(|session| *session = saved);
        read(&teacher, 1.8);
        assert!(look_to_teacher(&student.shared));
        assert_eq!((goal(), student.shared.click.get(GridChoice::Auto).ratio.value()), (1.8, 1.5));

        drop((listing, _b));
        assert!(!look_to_teacher(&student.shared));
        follow(&student.shared, None);
        assert_eq!((goal(), student.shared.click.get(GridChoice::Auto).ratio.value()), (1.8, 1.8));
    }

    #[test]
    fn instances_come_and_go_and_send_to_each_other_on_several_threads() {
        let churn = || {
            for _ in 0..100 {
                let [(this, own), (other, listing)] = [(); 2].map(|()| instance());
                let seen = list(&this.shared);
                assert!(seen.iter().any(|track| track.id == own.0 && track.is_this));
                assert_eq!(send(&this, &[listing.0]).len(), 1);
                follow(&other.shared, Some(own.0));
                follow(&this.shared, Some(listing.0));
                assert!(look_to_teacher(&this.shared));
                let gone = listing.0;
                drop(listing);
                assert!(list(&this.shared).iter().all(|track| track.id != gone));
            }
        };
        thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(churn)));
    }
}
