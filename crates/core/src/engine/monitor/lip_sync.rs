//! Delays every feed to match a late picture. It is not reported as latency.

use crate::dsp::{FractionalDelay, Ramp, SILENCE};
use crate::engine::bus::{BusId, Buses};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::{Speaker, SpeakerSet};
use crate::monitor_set::SetNumber;

/// They are large, so they come with the first set that needs them.
pub(in crate::engine) struct LipSyncLines([FractionalDelay; Speaker::COUNT]);

impl LipSyncLines {
    pub(in crate::engine) fn new(sample_rate: f64) -> Box<LipSyncLines> {
        let longest = SetNumber::LipSync.range().max / 1000.0 * sample_rate;
        Box::new(LipSyncLines(std::array::from_fn(|_| FractionalDelay::new(sample_rate, longest))))
    }
}

pub(in crate::engine) struct LipSync {
    sample_rate: f64,
    lines: Option<Box<LipSyncLines>>,
    is_wanted: bool,
    /// The share of the feeds that goes through the lines. They start empty, so it is their input
    /// that fades in. They then stay in use until a restart.
    share: Ramp,
    running: SpeakerSet,
}

impl LipSync {
    /// Takes the lines if it has none.
    pub(in crate::engine) fn offer(&mut self, lines: &mut Option<Box<LipSyncLines>>) {
        if self.lines.is_none() {
            self.lines = lines.take();
        }
    }
}

impl Stage for LipSync {
    fn new(Context { sample_rate, .. }: Context) -> LipSync {
        let share = Ramp::new(sample_rate, 0.0);
        LipSync { sample_rate, lines: None, is_wanted: false, share, running: SpeakerSet::EMPTY }
    }

    fn set_target(&mut self, plan: &Plan) {
        let Some(lines) = &mut self.lines else { return };
        let frames = (plan.monitor.lip_sync_s * self.sample_rate).round();
        self.is_wanted = frames > 0.0;
        if self.is_wanted {
            self.share.set_target(1.0);
        }
        for (speaker, line) in Speaker::ALL.into_iter().zip(&mut lines.0) {
            // A loudspeaker that is no longer in use must not play on.
            line.set_target(if plan.feeds.contains(speaker) { frames } else { 0.0 });
            if !self.running.contains(speaker) {
                line.finish();
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.share.rests_at(0.0)
    }

    #[inline(never)]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let Some(lines) = &mut self.lines else {
            return input;
        };
        let feeds = &mut buses[input];
        self.running = self.running.union(feeds.live);
        if !self.share.is_moving() {
            self.running.iter().for_each(|it| lines.0[it as usize].process(feeds.row_mut(it)));
            return input;
        }
        let (mut shares, mut delayed) = (SILENCE, SILENCE);
        let shares = self.share.steps(&mut shares, feeds.frames);
        for speaker in self.running.iter() {
            let (samples, delayed) = (feeds.row_mut(speaker), &mut delayed[..shares.len()]);
            for ((sample, delayed), share) in samples.iter_mut().zip(&mut *delayed).zip(shares) {
                *delayed = *sample * share;
                *sample -= *delayed;
            }
            lines.0[speaker as usize].process(delayed);
            samples.iter_mut().zip(delayed).for_each(|(sample, delayed)| *sample += *delayed);
        }
        input
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Tail { delay_s: plan.monitor.lip_sync_s, ..Tail::NONE }
    }
}

impl Stateful for LipSync {
    fn restart(&mut self) {
        let Some(lines) = &mut self.lines else { return };
        for speaker in std::mem::take(&mut self.running).iter() {
            lines.0[speaker as usize].finish();
            lines.0[speaker as usize].clear();
        }
        self.share.set_target(self.is_wanted.into());
        self.share.finish();
    }

    fn tick(&mut self) {
        if let Some(lines) = &mut self.lines {
            self.running.iter().for_each(|speaker| lines.0[speaker as usize].tick());
        }
    }
}
