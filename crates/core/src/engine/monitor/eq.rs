//! A monitor set's EQ, for each loudspeaker or ear. Its preamp is applied with the trim.

use arrayvec::ArrayVec;

use crate::dsp::{Biquad, Cascade, Ramp, SILENCE};
use crate::engine::bus::{BusId, Buses};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::{Speaker, SpeakerSet};
use crate::monitor_set::{Eq, MAX_FILTERS, MonitorSet, Slot};

/// As many sections as keep their state in registers.
const GROUP: usize = 4;

type Sections = ArrayVec<Biquad, MAX_FILTERS>;

/// The coefficients of all of a set's EQ.
pub(in crate::engine) struct SetFilters {
    speakers: [Sections; Speaker::COUNT],
    ears: [Sections; 2],
}

impl SetFilters {
    pub(in crate::engine) fn new(set: &MonitorSet, sample_rate: f64) -> SetFilters {
        let sections = |eq: &Eq| {
            eq.filters.iter().take(MAX_FILTERS).map(|filter| filter.biquad(sample_rate)).collect()
        };
        SetFilters {
            speakers: set.eq.each_ref().map(sections),
            ears: set.headphone_eq.each_ref().map(sections),
        }
    }
}

#[derive(Default)]
struct Bank {
    sections: Sections,
    groups: ArrayVec<Cascade<GROUP>, { MAX_FILTERS / GROUP }>,
}

impl Bank {
    fn new(sections: &Sections) -> Bank {
        let group = |sections: &[Biquad]| {
            Cascade::new(std::array::from_fn(|at| *sections.get(at).unwrap_or(&Biquad::UNITY)))
        };
        Bank { sections: sections.clone(), groups: sections.chunks(GROUP).map(group).collect() }
    }

    fn process(&mut self, samples: &mut [f64]) {
        self.groups.iter_mut().for_each(|group| group.process(samples));
    }
}

/// One feed's EQ, which crossfades when it is changed.
struct Channel {
    wanted: Sections,
    current: Bank,
    outgoing: Bank,
    /// The share of `current` in the output.
    fade: Ramp,
}

impl Channel {
    /// A change waits for the one before it.
    fn start_fade(&mut self) {
        if !self.fade.is_moving() && self.wanted != self.current.sections {
            self.outgoing = std::mem::replace(&mut self.current, Bank::new(&self.wanted));
            self.fade.rise();
        }
    }

    fn process(&mut self, samples: &mut [f64]) {
        if !self.fade.is_moving() {
            return self.current.process(samples);
        }
        let mut old = SILENCE;
        let old = &mut old[..samples.len()];
        old.copy_from_slice(samples);
        self.outgoing.process(old);
        self.current.process(samples);
        for (sample, &mut old) in samples.iter_mut().zip(old) {
            let share = self.fade.step();
            if self.fade.is_moving() {
                *sample = old + (*sample - old) * share;
            }
        }
    }
}

pub(in crate::engine) struct EqStage {
    sets: [Option<Box<SetFilters>>; Slot::COUNT],
    channels: Box<[Channel]>,
    /// The feeds that have filters, or are still losing them.
    running: SpeakerSet,
    pub(in crate::engine) is_bypassed: bool,
}

impl EqStage {
    pub(in crate::engine) fn exchange(
        &mut self,
        slot: Slot,
        filters: &mut Option<Box<SetFilters>>,
    ) {
        std::mem::swap(&mut self.sets[slot.index()], filters);
    }
}

impl Stage for EqStage {
    fn new(Context { sample_rate, .. }: Context) -> EqStage {
        let channel = |_| Channel {
            wanted: Sections::new(),
            current: Bank::default(),
            outgoing: Bank::default(),
            fade: Ramp::new(sample_rate, 1.0),
        };
        let channels = (0..Speaker::COUNT).map(channel).collect();
        EqStage {
            sets: Default::default(),
            channels,
            running: SpeakerSet::EMPTY,
            is_bypassed: false,
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let slot = plan.monitor.slot.filter(|_| !self.is_bypassed);
        let filters = match slot.and_then(|slot| self.sets[slot.index()].as_deref()) {
            Some(set) if plan.monitor.virtual_speakers.is_some() => &set.ears[..],
            Some(set) => &set.speakers,
            None if self.running.is_empty() => return,
            None => &[],
        };
        for (speaker, channel) in Speaker::ALL.into_iter().zip(&mut self.channels) {
            let wanted = filters.get(speaker as usize).filter(|_| plan.feeds.contains(speaker));
            channel.wanted = wanted.cloned().unwrap_or_default();
            channel.start_fade();
            if !channel.wanted.is_empty() {
                self.running.insert(speaker);
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.running.is_empty()
    }

    #[inline(never)]
    fn process(&mut self, buses: &mut Buses, feeds: BusId) -> BusId {
        for speaker in self.running.iter() {
            self.channels[speaker as usize].process(buses[feeds].row_mut(speaker));
        }
        feeds
    }

    fn tail(&self, plan: &Plan) -> Tail {
        let ringing =
            self.running.iter().map(|speaker| plan.monitor.eq[speaker as usize].ringing_s);
        Tail { ringing_s: ringing.fold(0.0, f64::max), ..Tail::NONE }
    }
}

impl Stateful for EqStage {
    fn restart(&mut self) {
        for speaker in self.running.iter() {
            let channel = &mut self.channels[speaker as usize];
            channel.current = Bank::new(&channel.wanted);
            channel.fade.finish();
        }
        self.tick();
    }

    fn tick(&mut self) {
        for speaker in self.running.iter() {
            let channel = &mut self.channels[speaker as usize];
            channel.current.groups.iter_mut().for_each(Cascade::flush);
            channel.start_fade();
            if channel.wanted.is_empty() && !channel.fade.is_moving() {
                self.running.remove(speaker);
            }
        }
    }
}
