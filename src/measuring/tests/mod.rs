//! The plugin is played as a host would, and held to what `check` makes of the same audio.

mod edits;
mod passes;
mod random;
mod saving;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use bs775_core::dsp::db_to_gain;
use bs775_core::engine::{Engine, Plan};
use bs775_core::layout::Layout;
use bs775_core::layout::Speaker::{self, *};
use bs775_core::settings::Setting;
use bs775_measure::analysis::{Code, Finding};
use bs775_measure::meter::{Mix, Readings};
use bs775_measure::timeline::{FileMeasurement, Query, Stale, Summary, Timeline};

use super::TimelineReport;
use crate::playback::{Cycle, Playback, Transport};
use crate::processor::{Processor, instance_reporting_to};
use crate::shared::Shared;
use crate::state;
use crate::testing::{assert_near, noise, settings, sine};

const RATE: f64 = 16_000.0;
const BUS: Layout = Layout::FIVE_ONE;

fn frame(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

/// A 5.1 programme that starts at the timeline's zero.
#[derive(Clone)]
struct Audio(Vec<Vec<f64>>);

impl Audio {
    /// Unrelated noise in the main channels, which swells and fades: a mix with nothing wrong.
    fn bed(seconds: f64) -> Audio {
        let channel = |&speaker: &Speaker| {
            let peak = if speaker == Lfe { 0.0 } else { 0.04 };
            let swell =
                |at: usize| 1.0 + 0.6 * (at as f64 / RATE * 1.3 + f64::from(speaker as u8)).sin();
            let samples = noise(speaker as u64 + 1, peak, frame(seconds)).into_iter().enumerate();
            samples.map(|(at, sample)| sample * swell(at)).collect()
        };
        Audio(BUS.speakers().iter().map(channel).collect())
    }

    fn seconds(&self) -> f64 {
        self.0[0].len() as f64 / RATE
    }

    fn part(&mut self, speaker: Speaker, during: &Range<f64>) -> &mut [f64] {
        &mut self.0[BUS.index_of(speaker).unwrap()][frame(during.start)..frame(during.end)]
    }

    fn louder(mut self, during: Range<f64>, db: f64) -> Audio {
        for &speaker in BUS.speakers() {
            self.part(speaker, &during).iter_mut().for_each(|sample| *sample *= db_to_gain(db));
        }
        self
    }

    fn with(mut self, speakers: &[Speaker], start_s: f64, sound: &[f64]) -> Audio {
        for &speaker in speakers {
            let part = self.part(speaker, &(start_s..start_s + sound.len() as f64 / RATE));
            part.iter_mut().zip(sound).for_each(|(sample, added)| *sample += added);
        }
        self
    }

    /// With noise in three channels that is over full scale in the fold.
    fn overloaded(self, start_s: f64) -> Audio {
        self.with(&[L, C, Ls], start_s, &noise(70, 0.5, frame(0.5)))
    }

    fn inverted(mut self, during: Range<f64>) -> Audio {
        let left = self.part(L, &during).to_vec();
        self.part(R, &during).iter_mut().zip(left).for_each(|(right, left)| *right = -left);
        self
    }

    fn with_treble_in_the_lfe(self, start_s: f64) -> Audio {
        self.with(&[Lfe], start_s, &noise(71, 0.05, frame(2.0)))
    }

    /// As the command measures it.
    fn check(&self, words: &str) -> Summary {
        let (timeline, plan) = self.measure(words);
        timeline.summary(&Query::whole(&plan, RATE))
    }

    fn measure(&self, words: &str) -> (Timeline, Plan) {
        let mut engine = Engine::new(RATE, BUS, None, &settings(words)).unwrap();
        let mut measurement = FileMeasurement::new(engine.plan(), RATE, true).unwrap();
        let mut copy = self.0.clone();
        let mut channels: Vec<_> = copy.iter_mut().map(|channel| &mut channel[..]).collect();
        engine.process(&mut channels, &[], &mut measurement);
        (measurement.finish(self.seconds()), engine.plan().clone())
    }
}

struct Host {
    shared: Arc<Shared>,
    processor: Processor,
    is_offline: bool,
    block: usize,
    cycle: Option<Cycle>,
}

impl Host {
    fn new() -> Host {
        Host::reporting_to(None)
    }

    fn reporting_to(path: Option<PathBuf>) -> Host {
        let (shared, mut processor) = instance_reporting_to(path);
        shared.change_setup(|setup| setup.sample_rate = RATE);
        assert!(processor.activate(shared.setup()));
        Host { shared, processor, is_offline: false, block: 333, cycle: None }
    }

    fn set(&mut self, words: &str) -> &mut Host {
        for pair in words.split_whitespace().collect::<Vec<_>>().chunks(2) {
            let setting = Setting::from_id(pair[0]).unwrap();
            self.shared.set(setting, setting.parse(pair[1]).unwrap());
            self.shared.arm_by(setting);
        }
        self
    }

    fn run(&mut self, audio: &Audio, frames: Range<usize>, transport: Transport) {
        let mut block: Vec<_> =
            audio.0.iter().map(|channel| channel[frames.clone()].to_vec()).collect();
        self.processor.begin_block(Playback {
            is_offline: self.is_offline,
            transport,
            cycle: self.cycle,
            timecode: None,
        });
        self.processor.process(
            &mut block.iter_mut().map(|it| &mut it[..]).collect::<Vec<_>>(),
            &[],
            &mut [],
            &mut [],
        );
        self.processor.end_block();
    }

    /// In real time it gives the worker the time that a real clock would.
    fn roll(
        &mut self,
        audio: &Audio,
        during: Range<f64>,
        transport: impl Fn(f64) -> Transport,
    ) -> &mut Host {
        let (start, end) = (frame(during.start), frame(during.end));
        for (count, first) in (start..end).step_by(self.block).enumerate() {
            self.run(audio, first..end.min(first + self.block), transport(first as f64 / RATE));
            if !self.is_offline && (count * self.block) % frame(0.5) < self.block {
                self.shared.measurement.catch_up();
            }
        }
        self
    }

    fn stop(&mut self) -> &mut Host {
        self.run(&Audio(vec![vec![0.0; 1024]; 6]), 0..1024, Transport::Stopped(None));
        self.shared.measurement.catch_up();
        self
    }

    fn play(&mut self, audio: &Audio, during: Range<f64>) -> &mut Host {
        self.roll(audio, during, Transport::Playing).stop()
    }

    /// Plays the first stretch that the plugin asks for, with three seconds more at each end, until
    /// it asks for none.
    fn play_what_is_asked(&mut self, audio: &Audio) -> &mut Host {
        for _ in 0..20 {
            let Some(asked) = self.programme().coverage.to_play().first().cloned() else {
                return self;
            };
            self.play(audio, (asked.start - 3.0).max(0.0)..(asked.end + 3.0).min(audio.seconds()));
        }
        panic!("it still asks for {:?}", self.programme().coverage.to_play());
    }

    /// Saves the project, and opens it in a new instance.
    fn reopen(&mut self) -> &mut Host {
        let fields = state::save_fields(&self.shared);
        *self = Host { is_offline: self.is_offline, block: self.block, ..Host::new() };
        state::finish_loading(&self.shared, &fields);
        self
    }

    fn programme(&self) -> TimelineReport {
        self.shared.measurement.catch_up();
        self.shared.measurement.programme(&self.shared.basis(), true)
    }

    fn integrated_lufs(&self) -> f64 {
        self.programme().outcome.readings.loudness(Mix::Source).integrated_lufs.unwrap()
    }

    fn codes(&self) -> Vec<Code> {
        self.programme().outcome.report.findings.iter().map(|finding| finding.code).collect()
    }
}

#[track_caller]
fn assert_loudness_alike(found: &Readings, expected: &Readings) {
    for mix in Mix::ALL {
        let (found, expected) = (found.loudness(mix), expected.loudness(mix));
        for (what, found, expected, within) in [
            ("integrated", found.integrated_lufs, expected.integrated_lufs, 0.1),
            ("short-term", found.max_short_term_lufs, expected.max_short_term_lufs, 0.1),
            // The difference of two loudnesses.
            ("range", found.range_lu, expected.range_lu, 0.2),
        ] {
            assert_near(found.unwrap(), expected.unwrap(), within, &format!("{mix:?} {what}"));
        }
    }
}

/// Loudness and true peak within 0.1, and the same findings within a second.
#[track_caller]
fn assert_alike(programme: &TimelineReport, check: &Summary) {
    let found = &programme.outcome;
    assert_loudness_alike(&found.readings, &check.readings);
    for mix in Mix::ALL {
        let peaks =
            [&found.readings, &check.readings].map(|it| it.loudness(mix).true_peak_dbtp.unwrap());
        assert_near(peaks[0], peaks[1], 0.1, &format!("{mix:?} true peak"));
    }
    let (found, expected) = (&found.report.findings, &check.report.findings);
    let is_among = |one: &Finding, others: &[Finding]| {
        others.iter().any(|other| {
            (one.code, &one.channels) == (other.code, &other.channels)
                && (one.start_s - other.start_s).abs() <= 1.0
                && (one.end_s - other.end_s).abs() <= 1.0
        })
    };
    let brief = |all: &[Finding]| -> Vec<_> {
        all.iter().map(|it| (it.code, it.start_s, it.end_s, it.channels.clone())).collect()
    };
    let is_same = found.len() == expected.len() && expected.iter().all(|it| is_among(it, found));
    assert!(is_same, "{:.1?}\nis not\n{:.1?}", brief(found), brief(expected));
}
