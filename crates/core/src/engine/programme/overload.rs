//! Keeps the programme under its ceiling, by limiting or by clipping.

use crate::dsp::{CHUNK, LimiterGain, PeakFinder, PeakHistory, Ramp, SILENCE, db_to_gain};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::parts::Delays;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::{Status, reduction_db};
use crate::layout::{Speaker, SpeakerSet};
use crate::settings::{Overload, Setting, Settings};

pub(in crate::engine) struct OverloadGuard {
    context: Context,
    mode: Overload,
    ceiling: Ramp,
    finder: PeakFinder,
    histories: Box<[PeakHistory; Speaker::COUNT]>,
    watched: SpeakerSet,
    limiter: LimiterGain,
    gain: f64,
    programme_delay: Delays,
    /// Keeps `listen = source` in time with the programme.
    source_delay: Delays,
}

impl Stage for OverloadGuard {
    fn new(context: Context) -> OverloadGuard {
        let latency = LimiterGain::latency(context.sample_rate);
        OverloadGuard {
            context,
            mode: Overload::Flag,
            ceiling: Ramp::new(context.sample_rate, 1.0),
            finder: PeakFinder::new(),
            histories: Box::new([[0.0; _]; _]),
            watched: SpeakerSet::EMPTY,
            limiter: LimiterGain::new(context.sample_rate),
            gain: 1.0,
            programme_delay: Delays::new(latency),
            source_delay: Delays::new(latency),
        }
    }

    fn set_target(&mut self, Plan { settings, .. }: &Plan) {
        self.ceiling.set_target(db_to_gain(settings.get(Setting::Ceiling)));
        if self.mode != settings.choice() {
            self.mode = settings.choice();
            self.restart();
            let latency = Self::latency(settings, self.context.sample_rate);
            self.programme_delay.set_target(latency);
            self.source_delay.set_target(latency);
        }
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        buses.programme = input;
        if matches!(self.mode, Overload::Clip | Overload::Limit) {
            buses.programme = buses.copy(input, BusId::Programme);
            self.guard(&mut buses[BusId::Programme]);
        }
        if self.mode == Overload::Limit {
            buses.prepared = buses.copy(buses.prepared, BusId::Prepared);
            self.source_delay.process(&mut buses[BusId::Prepared], SpeakerSet::ALL);
        }
        buses.programme
    }

    #[inline]
    fn latency(settings: &Settings, sample_rate: f64) -> usize {
        match settings.choice() {
            Overload::Limit => LimiterGain::latency(sample_rate),
            _ => 0,
        }
    }

    #[inline]
    fn report(&self, status: &mut Status) {
        status.limiter_db = reduction_db(self.gain);
    }
}

fn clip(programme: &mut Bus) {
    for speaker in programme.live.iter() {
        programme.row_mut(speaker).iter_mut().for_each(|sample| *sample = sample.clamp(-1.0, 1.0));
    }
}

impl OverloadGuard {
    #[inline(never)]
    pub(super) fn guard(&mut self, folded: &mut Bus) {
        match self.mode {
            Overload::Flag | Overload::Normalise => {}
            Overload::Clip => clip(folded),
            Overload::Limit => self.limit(folded),
        }
    }

    fn limit(&mut self, programme: &mut Bus) {
        self.watched = self.watched.union(programme.live);
        let lowest_ceiling = self.ceiling.value().min(self.ceiling.target());
        let mut peaks = SILENCE;
        for speaker in self.watched.iter() {
            let history = &mut self.histories[speaker as usize];
            self.finder.raise(
                self.context.simd,
                history,
                programme.row(speaker),
                lowest_ceiling,
                &mut peaks,
            );
        }
        let mut gains = [1.0; CHUNK];
        for (gain, &peak) in gains.iter_mut().zip(&peaks[..programme.frames]) {
            self.gain = self.limiter.step(peak, self.ceiling.step());
            *gain = self.gain;
        }
        self.programme_delay.process(programme, SpeakerSet::ALL);
        programme.scale(&gains);
    }
}

impl Stateful for OverloadGuard {
    fn restart(&mut self) {
        std::mem::take(&mut self.watched)
            .iter()
            .for_each(|speaker| self.histories[speaker as usize].fill(0.0));
        self.ceiling.finish();
        self.limiter.clear();
        self.gain = 1.0;
        self.programme_delay.restart();
        self.source_delay.restart();
    }
}
