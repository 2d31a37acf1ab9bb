//! The link to the editor.

use std::time::Duration;

use super::*;
use crate::analysis::FLOOR_DB;
use crate::analysis::bands::band_at;
use crate::analysis::live::{Feed, LiveAnalysis, link, link_idling_after};
use crate::meter::{self, Meters, Publisher, Subscriber};
use crate::testing::allocations;

/// A plugin whose audio thread and editor take turns.
struct Rig {
    feed: Feed,
    analysis: LiveAnalysis,
    meters: Meters,
    publisher: Publisher,
    subscriber: Subscriber,
}

impl Rig {
    /// Its worker stays, however long a busy machine takes between polls.
    fn new() -> Rig {
        Rig::with(link_idling_after(Duration::MAX))
    }

    fn with((mut feed, analysis): (Feed, LiveAnalysis)) -> Rig {
        let (publisher, subscriber) = meter::link();
        feed.set_sample_rate(RATE);
        Rig { feed, analysis, meters: Meters::new(RATE), publisher, subscriber }
    }

    /// Plays from this place on the host's time line, and gives the audio thread's allocations.
    fn play(&mut self, mix: &Mix, position_s: f64) -> u64 {
        let (mut engine, mut buffers) = (mix.engine(), mix.buffers());
        let mut channels: Vec<_> = buffers.iter_mut().map(|buffer| &mut buffer[..]).collect();
        allocations(|| {
            self.feed.locate(Some(position_s));
            engine.process(&mut channels, &[], &mut (&mut self.meters, &mut self.feed));
            self.publisher.publish(&mut self.meters);
        })
    }

    fn wait_for(&mut self, is_there: impl Fn(&Rig, &Report) -> bool) -> Report {
        for _ in 0..6000 {
            let report = self.analysis.poll(&mut self.subscriber).clone();
            if is_there(self, &report) {
                return report;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("never came: {:#?}", self.analysis.poll(&mut self.subscriber).findings);
    }

    fn open(&mut self) {
        self.wait_for(|rig, _| rig.feed.is_open());
    }
}

/// Short enough for the blocks to hold it whole, however slow the worker is.
fn faulty() -> Mix {
    let burst = |hz, dbfs| Sound::tone(hz, dbfs, 1.0).after(1.0);
    Mix::bed(4.0).with(Lfe, &burst(1000.0, -20.0)).with_each(&[L, C], &burst(300.0, -2.0))
}

#[test]
fn findings_come_with_the_hosts_times_and_the_audio_thread_never_allocates() {
    let mut rig = Rig::new();
    rig.open();
    assert_eq!(rig.play(&faulty(), 60.0), 0);
    let report = rig.wait_for(|_, report| report.findings.len() == 2);
    for code in [Code::LfeWideband, Code::FoldOverload] {
        assert_span(
            report.findings.iter().find(|finding| finding.code == code).unwrap(),
            61.0,
            62.0,
        );
    }
    rig.analysis.clear();
    rig.play(&Mix::bed(1.0), 0.0);
    assert_eq!(rig.wait_for(|_, report| report.fold_loss.mono[10].is_some()).findings, []);
}

#[test]
fn nothing_is_analysed_while_no_editor_asks() {
    let mut rig = Rig::new();
    assert_eq!(rig.play(&faulty(), 0.0), 0);
    rig.open();
    rig.play(&Mix::silent("5.1").with(C, &Sound::tone(1000.0, -20.0, 3.0)), 4.0);
    let kilohertz = 4 * band_at(1000.0);
    let report = rig.wait_for(|_, report| (report.spectra.source[kilohertz] + 20.0).abs() < 0.3);
    assert_eq!((report.findings, report.spectra.lfe[kilohertz]), (vec![], FLOOR_DB));
}

#[test]
fn the_analysis_stops_when_the_editor_stops_asking_and_starts_again() {
    let mut rig = Rig::with(link());
    rig.open();
    assert!((0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        !rig.feed.is_open()
    }));
    rig.open();
}

#[test]
fn more_sound_than_the_blocks_hold_and_a_change_of_bus_cost_the_audio_thread_nothing() {
    let mut rig = Rig::new();
    rig.open();
    assert_eq!(rig.play(&Mix::bed(30.0), 0.0), 0);
    let noise = Sound::pink(1, -20.0, 4.0);
    let inverted = Mix::silent("stereo").with(L, &noise).with(R, &noise.clone().times(-1.0));
    let is_found =
        |report: &Report| report.findings.iter().any(|finding| finding.code == Code::Polarity);
    // The worker may still hold every block.
    assert!((0..600).any(|_| {
        assert_eq!(rig.play(&inverted, 30.0), 0);
        std::thread::sleep(Duration::from_millis(100));
        is_found(rig.analysis.poll(&mut rig.subscriber))
    }));
}
