//! Plays what is heard through virtual loudspeakers in a small room, on L and R.

use super::virtual_speakers::VirtualSpeakers;
use crate::dsp::{CHUNK, Ramp, Row, SILENCE, SmallRoom};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::Speaker::*;
use crate::monitor_set::{HeadFilters, Slot, USUAL_BASS_GAIN};

const BUILT_IN: usize = Slot::COUNT;
/// A head whose set has been replaced, until it has rung out.
const REPLACED: usize = BUILT_IN + 1;

pub(in crate::engine) struct Headphones {
    heads: [Option<Box<VirtualSpeakers>>; REPLACED + 1],
    chosen: usize,
    room: SmallRoom,
    /// The LFE has no direction, and goes straight to both ears.
    lfe: Ramp,
    loudspeakers: Ramp,
    is_running: bool,
    pub(in crate::engine) ears: Box<[Row; 2]>,
}

impl Headphones {
    pub(in crate::engine) fn load_built_in_head(&mut self, context: Context) {
        let filters = HeadFilters::built_in(context.sample_rate);
        self.heads[BUILT_IN] = Some(VirtualSpeakers::new(context, filters));
    }

    /// Whether the head that was last replaced has rung out.
    pub(in crate::engine) fn can_exchange(&self) -> bool {
        self.heads[REPLACED].as_ref().is_none_or(|head| !head.is_running())
    }

    /// Leaves in `head` the one that was replaced the time before.
    pub(in crate::engine) fn exchange(
        &mut self,
        slot: Slot,
        head: &mut Option<Box<VirtualSpeakers>>,
    ) {
        std::mem::swap(&mut self.heads[REPLACED], head);
        self.heads.swap(REPLACED, slot.index());
    }

    /// The first half of the work, which fills `ears`.
    #[inline]
    pub(in crate::engine) fn convolve(&mut self, bus: &Bus) {
        let [left, right] = self.ears.each_mut().map(|ear| &mut ear[..bus.frames]);
        left.fill(0.0);
        right.fill(0.0);
        self.heads.iter_mut().flatten().for_each(|head| head.add(bus, [left, right]));
    }

    /// The second half, which puts `ears` on the bus with the room and the LFE.
    #[inline]
    pub(in crate::engine) fn add_room(&mut self, buses: &mut Buses, input: BusId) {
        let [bus, scratch] = buses.get([input, BusId::Scratch]);
        let (frames, gains) = (bus.frames, &mut scratch.rows[0]);
        let [left, right] = self.ears.each_mut().map(|ear| &mut ear[..frames]);
        self.room.process([left, right]);

        let lfe_gains = self.lfe.steps(gains, frames);
        for ear in [&mut *left, &mut *right] {
            let lfe = bus.row(Lfe).iter().zip(lfe_gains);
            ear.iter_mut().zip(lfe).for_each(|(sample, (lfe, gain))| *sample += lfe * gain);
        }
        if self.loudspeakers.rests_at(0.0) {
            bus.start(frames);
        } else {
            let gains = self.loudspeakers.steps(gains, frames);
            for speaker in bus.live.iter() {
                // Adding zero turns −0 into the 0 of a row that is gone.
                let pairs = bus.row_mut(speaker).iter_mut().zip(gains);
                pairs.for_each(|(sample, gain)| *sample = *sample * gain + 0.0);
            }
        }
        for (speaker, ear) in [(L, left), (R, right)] {
            bus.row_mut(speaker).iter_mut().zip(ear).for_each(|(sample, ear)| *sample += *ear);
        }
    }
}

impl Stage for Headphones {
    fn new(Context { sample_rate, simd }: Context) -> Headphones {
        Headphones {
            heads: Default::default(),
            chosen: BUILT_IN,
            room: SmallRoom::new(simd, sample_rate),
            lfe: Ramp::new(sample_rate, 0.0),
            loudspeakers: Ramp::new(sample_rate, 1.0),
            is_running: false,
            ears: Box::new([SILENCE; 2]),
        }
    }

    fn set_target(&mut self, Plan { monitor, .. }: &Plan) {
        let layout = monitor.virtual_speakers;
        self.is_running |= layout.is_some();
        if !self.is_running {
            return;
        }
        let own = monitor.slot.map(Slot::index).filter(|&slot| self.heads[slot].is_some());
        self.chosen = own.unwrap_or(BUILT_IN);
        for (index, head) in self.heads.iter_mut().enumerate() {
            head.iter_mut()
                .for_each(|head| head.set_target(layout.filter(|_| index == self.chosen)));
        }
        self.lfe.set_target(layout.map_or(0.0, |_| USUAL_BASS_GAIN));
        self.room.set_target(if layout.is_some() { monitor.headphone_room } else { 0.0 });
        self.loudspeakers.set_target(layout.is_none().into());
    }

    fn is_idle(&self) -> bool {
        !self.is_running
    }

    #[inline(never)]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        self.convolve(&buses[input]);
        self.add_room(buses, input);
        input
    }

    fn tail(&self, Plan { monitor, .. }: &Plan) -> Tail {
        match &self.heads[self.chosen] {
            Some(head) if monitor.virtual_speakers.is_some() => {
                let room =
                    if monitor.headphone_room > 0.0 { SmallRoom::RINGING_SECONDS } else { 0.0 };
                Tail { ringing_s: room, delay_s: head.seconds }
            }
            _ => Tail::NONE,
        }
    }
}

impl Stateful for Headphones {
    fn restart(&mut self) {
        self.heads.iter_mut().flatten().for_each(|head| head.restart());
        self.room.clear();
        self.lfe.finish();
        self.loudspeakers.finish();
        self.tick();
    }

    fn tick(&mut self) {
        if self.is_running {
            self.heads.iter_mut().flatten().for_each(|head| head.tick());
            self.room.tick(CHUNK);
            self.is_running = self.heads.iter().flatten().any(|head| head.is_running())
                || !(self.room.is_silent() && self.loudspeakers.rests_at(1.0));
        }
    }
}
