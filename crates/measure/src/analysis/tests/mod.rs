//! Every finding has a planted case and a near miss. The sounds go through the real engine.

mod channels;
mod clean;
mod dialogue;
mod folds;
mod levels;
mod lfe;
mod passages;
mod programme;
mod rejects;
mod spectra;

use bs775_core::engine::{Engine, Observer};
use bs775_core::layout::Layout;
use bs775_core::layout::Speaker::{self, *};
use programme::{RATE, Sound};

use super::{Code, Finding, Report};
use crate::testing::{assert_near, layout, settings};
use crate::timeline::{FileMeasurement, Query};

/// A file's channels, and how it is checked.
#[derive(Clone)]
struct Mix {
    layout: Layout,
    channels: Vec<Sound>,
    /// On the side-chain.
    stem: Sound,
    settings: &'static str,
    rate: f64,
}

impl Mix {
    fn silent(name: &str) -> Mix {
        let layout = layout(name);
        Mix {
            layout,
            channels: vec![Sound::default(); layout.channels()],
            stem: Sound::default(),
            settings: "",
            rate: RATE,
        }
    }

    /// 5.1 with quiet, unrelated noise in every main channel: a mix with nothing wrong.
    fn bed(seconds: f64) -> Mix {
        let add = |mix: Mix, speaker: Speaker| {
            mix.with(speaker, &Sound::pink(900 + speaker as u64, -45.0, seconds))
        };
        [L, R, C, Ls, Rs].into_iter().fold(Mix::silent("5.1"), add)
    }

    fn with(mut self, speaker: Speaker, sound: &Sound) -> Mix {
        let channel = &mut self.channels[self.layout.index_of(speaker).unwrap()];
        *channel = std::mem::take(channel).plus(sound);
        self
    }

    fn with_each(self, speakers: &[Speaker], sound: &Sound) -> Mix {
        speakers.iter().fold(self, |mix, &speaker| mix.with(speaker, sound))
    }

    fn set(self, settings: &'static str) -> Mix {
        Mix { settings, ..self }
    }

    fn engine(&self) -> Engine {
        Engine::new(self.rate, self.layout, None, &settings(self.settings)).unwrap()
    }

    fn frames(&self) -> usize {
        self.channels.iter().map(|channel| channel.0.len()).max().unwrap()
    }

    /// The channels at one length, with spare ones for a wider output.
    fn buffers(&self) -> Vec<Vec<f64>> {
        let mut buffers: Vec<_> = self.channels.iter().map(|channel| channel.0.clone()).collect();
        buffers.resize(buffers.len().max(6), Vec::new());
        buffers.iter_mut().for_each(|buffer| buffer.resize(self.frames(), 0.0));
        buffers
    }

    fn play(&self, observer: &mut impl Observer, block: usize) {
        let (mut engine, mut buffers) = (self.engine(), self.buffers());
        for start in (0..self.frames()).step_by(block) {
            let run = start..self.frames().min(start + block);
            let mut channels: Vec<_> =
                buffers.iter_mut().map(|buffer| &mut buffer[run.clone()]).collect();
            engine.process(
                &mut channels,
                &[self.stem.0.get(start..).unwrap_or_default()],
                observer,
            );
        }
    }

    fn report_in_blocks(&self, block: usize) -> Report {
        let engine = self.engine();
        let mut measurement = FileMeasurement::new(engine.plan(), self.rate, true).unwrap();
        self.play(&mut measurement, block);
        let timeline = measurement.finish(self.frames() as f64 / self.rate);
        timeline.summary(&Query::whole(engine.plan(), self.rate)).report
    }

    fn report(&self) -> Report {
        self.report_in_blocks(4096)
    }

    fn all(&self, code: Code) -> Vec<Finding> {
        self.report().findings.into_iter().filter(|finding| finding.code == code).collect()
    }

    /// The one finding of this kind.
    #[track_caller]
    fn one(&self, code: Code) -> Finding {
        let findings = self.all(code);
        assert_eq!(findings.len(), 1, "{:#?}", self.report().findings);
        findings[0].clone()
    }

    #[track_caller]
    fn lacks(&self, code: Code) {
        assert_eq!(self.all(code), []);
    }

    #[track_caller]
    fn is_clean(&self) {
        assert_eq!(self.report().findings, []);
    }
}

#[track_caller]
fn assert_span(finding: &Finding, start_s: f64, end_s: f64) {
    assert_near(finding.start_s, start_s, 0.5, "start");
    assert_near(finding.end_s, end_s, 0.5, "end");
}
