//! The bounds on memory and on what a project stores.

use std::sync::Mutex;

use bs775_core::engine::{Engine, Observer, Taps};
use bs775_core::sync::lock;

use super::page::{PAGE_TENTHS, Page};
use super::store::MOST_PAGES;
use super::*;
use crate::meter::Meters;
use crate::testing::{layout, noise, settings};

const RATE: f64 = 8000.0;

struct Player<'a>(Pass, &'a Mutex<Timeline>, Meters);

impl Observer for Player<'_> {
    fn observe(&mut self, taps: &Taps<'_>) {
        assert!(self.0.add(taps, 0, &mut self.2, None, self.1));
    }
}

/// Twenty seconds of noise in every channel and in the side-chain.
fn recorded(bus: &str, words: &str) -> Timeline {
    let mut engine = Engine::new(RATE, layout(bus), None, &settings(words)).unwrap();
    let timeline = Mutex::default();
    let mut meters = Meters::new(RATE);
    let pass = Pass::new(engine.plan(), RATE, 0.0, true, &mut meters, &timeline);
    let mut player = Player(pass, &timeline, meters);
    let sound = |seed: usize| noise(seed as u64, 0.02, 20 * RATE as usize);
    let mut audio: Vec<_> = (1..=layout(bus).channels()).map(sound).collect();
    let mut channels: Vec<_> = audio.iter_mut().map(|channel| &mut channel[..]).collect();
    engine.process(&mut channels, &[&sound(99)], &mut player);
    player.0.finish(false, &mut player.2, &timeline);
    lock(&timeline).clone()
}

#[test]
fn an_hour_is_saved_in_under_two_megabytes() {
    let widest = "to source side-chain dialogue";
    for (bus, words) in [("5.1", ""), ("5.1", widest), ("9.1.6", widest)] {
        let mut timeline = recorded(bus, words);
        // The head does not grow with the length.
        timeline.marks.clear();
        // Someone speaks throughout, and `centre` never stops moving.
        for index in 0..200 {
            let entry = timeline.entry_mut(index).unwrap();
            (entry.interval.voice, entry.hash.sums[Stale::Peaks as usize]) =
                ([200, 9], index as u16);
        }
        let hour = timeline.save().len() * 3600 / 20;
        println!("{bus} {words}: {hour} bytes an hour");
        assert!(hour < 2_000_000, "{bus} {words}: {hour}");
    }
}

#[test]
fn memory_is_bounded_however_far_the_transport_jumps() {
    let mut timeline = recorded("5.1", "");
    let entry = *timeline.entry(5).unwrap();
    for jump in 0..2 * MOST_PAGES as i64 {
        timeline.write(4 * PAGE_TENTHS * jump, entry);
    }
    assert!(timeline.is_full() && timeline.pages.len() == MOST_PAGES);
    timeline.write(7, entry);
    assert_eq!(timeline.entry(7).unwrap().interval.power, entry.interval.power);
    // The pages of an hour.
    assert!(360 * size_of::<Page>() < 6_000_000);
}
