//! The bass and room views.

use Speaker::*;
use bs775_core::dsp::{CHUNK, Row};
use bs775_core::engine::Plan;
use bs775_core::generator::{Generator, TestSignal};
use bs775_core::settings::{LfeFilter, Signal, SignalChannel};
use egui::vec2;

use super::*;
use crate::editor::views::bass_curves::{Curve, Curves, Upstream};
use crate::testing::{assert_near, settings};

fn curves(text: &str, count: u8) -> Curves {
    let plan = Plan::new(Layout::FIVE_ONE, Some(Layout::FIVE_ONE), &settings(text));
    Curves::new(&plan, 48_000.0, Upstream { count, filter: LfeFilter::Butterworth })
}

/// Between the two nearest points.
fn at(curve: &Curve, hz: f64) -> f64 {
    let pair = curve.windows(2).find(|pair| pair[1].0 >= hz).unwrap();
    let [(low, below), (high, above)] = [pair[0], pair[1]];
    below + (above - below) * (hz - low) / (high - low)
}

#[test]
fn the_plots_show_the_responses_of_the_filters() {
    let room = curves("to source room 5.1", 0);
    let [[high, low]] = &room.crossovers[..] else { panic!("one distinct crossover") };
    assert_near(at(high, 80.0), -6.02, 0.02, "magnitude");
    assert_near(at(low, 80.0), -6.02, 0.02, "magnitude");
    assert_near(at(high, 40.0), -24.61, 0.02, "magnitude");
    assert_near(at(&room.lfe, 120.0), 10.0 - 3.01, 0.02, "magnitude");
    assert_near(at(&room.lfe, 240.0), 10.0 - 24.1, 0.02, "magnitude");
    // BS.775, Annex 7: the LFE is reproduced 10 dB up, and so it is on headphones.
    assert_near(at(&curves("to source headphones on", 0).lfe, 30.0), 10.0, 0.02, "magnitude");

    // A fourth-order Butterworth delays by 2.613 / (2 pi 120 Hz) at the bottom of its band.
    assert_near(at(&curves("", 0).lfe_delay, 20.0), 3.5, 0.05, "group delay");
    assert_near(at(&curves("", 2).lfe_delay, 20.0), 10.5, 0.15, "group delay");
    for in_time in ["lfe-filter linear", "lfe-filter matched room 5.1"] {
        assert_near(curves(in_time, 0).lag_ms, 0.0, 0.01, "group delay");
    }
}

#[test]
fn upstream_filters_change_the_plot_and_no_parameter() {
    let mut rig = Rig::new("5.1");
    rig.set("lfe-filter linear");
    rig.go_to(Page::Delay);
    rig.assert_says("The LFE lags by 0.0 ms at 60 Hz");
    rig.click("Upstream filters: 2");
    rig.assert_says("The LFE lags by 7.9 ms at 60 Hz");
    assert_eq!(rig.take_told(), []);
}

#[test]
fn a_crossover_is_dragged_alone_by_its_tag_and_with_its_equals_by_its_point() {
    let mut rig = Rig::new("5.1");
    rig.set("room 5.1");
    rig.go_to(Page::Bass);
    let start = rig.centre("Crossover Centre tag").x;
    rig.set("crossover-centre 120");
    let to_120_hz = rig.centre("Crossover Centre tag").x - start;
    rig.set("crossover-centre 80");
    let crossovers = |rig: &Rig| {
        ["front", "centre", "surround", "top"].map(|it| rig.get(&format!("crossover-{it}")))
    };

    rig.drag("Crossover Centre tag", vec2(to_120_hz, 0.0));
    assert_eq!(crossovers(&rig), ["80 Hz", "120 Hz", "80 Hz", "80 Hz"]);
    rig.take_told();
    rig.drag("Crossover Surround point", vec2(2.0 * to_120_hz, 0.0));
    assert_eq!(crossovers(&rig), ["180 Hz", "120 Hz", "180 Hz", "80 Hz"]);
    let mut told = rig.take_told();
    told.retain(|told| !matches!(told, Told::Set(..)));
    let moved = [Setting::CrossoverFront, Setting::CrossoverSurround];
    assert_eq!(told, [moved.map(Told::Begin), moved.map(Told::End)].concat());
}

#[test]
fn the_safe_volume_keeps_the_worst_case_under_full_scale() {
    let mut rig = Rig::new("5.1");
    rig.set("to source room 5.1");
    rig.go_to(Page::Room);
    // Five mains and the LFE at +10 dB: 18.24 dB.
    rig.assert_says("A feed can peak 18.3 dB above the inputs");
    rig.play_tone(0.5, 20.0, -0.1, &Speaker::ALL);
    rig.assert_says("The output has passed full scale on Sub.");

    rig.click("Safe volume");
    assert_eq!(rig.get("volume"), "-18.3 dB");
    rig.play_tone(0.1, 20.0, -0.1, &Speaker::ALL);
    rig.click("Clear overload");
    rig.play_tone(0.5, 20.0, -0.1, &Speaker::ALL);
    assert!(!rig.says("overloaded"));
}

#[test]
fn distances_give_the_delay_that_aligns_the_loudspeakers() {
    let mut rig = Rig::new("5.1");
    rig.go_to(Page::Room);
    rig.click("Room");
    rig.click("Room list: 5.1");
    rig.type_in("Distance L", "4,43", Key::Enter);
    rig.type_in("Distance C", "100 cm", Key::Enter);
    rig.assert_says("C is delayed by 10.00 ms");
    rig.assert_says("L is delayed by 0.00 ms");
}

#[test]
fn the_calibration_steps_walk_round_the_room() {
    let mut rig = Rig::new("5.1");
    rig.set("room 5.1");
    rig.go_to(Page::Room);
    rig.click("Calibration step 1");
    assert_eq!([rig.get("signal"), rig.get("signal-channel")], ["pink-band", "c"]);
    assert_eq!(rig.get("volume"), "-40 dB", "it starts quiet");
    for next in ["r", "rs", "ls", "l", "c"] {
        rig.click("Calibration step 2");
        assert_eq!(rig.get("signal-channel"), next);
    }
    rig.click("Calibration step 3");
    assert_eq!([rig.get("signal"), rig.get("signal-channel")], ["pink", "lfe"]);
    rig.click("Generator on Ls");
    assert_eq!(rig.get("signal-channel"), "ls");
    rig.click("Stop the generator");
    assert_eq!(rig.get("signal"), "off");
}

#[test]
fn a_generator_that_was_loaded_waits_to_be_started() {
    let mut rig = Rig::new("5.1");
    rig.set("signal alignment");
    rig.shared.set_armed(false);
    rig.go_to(Page::Room);
    rig.assert_says("stays silent until you start it");
    assert!(rig.0.query_by_label("Stop test signal").is_none());
    rig.click("Start the generator");
    assert!(rig.shared.is_armed());
    rig.control("Stop test signal");
}

#[test]
fn an_ident_in_film_order_offers_that_order() {
    let mut generator = Generator::new(48_000.0);
    generator.start(TestSignal {
        signal: Signal::Blits,
        channel: SignalChannel::All,
        frequency_hz: 1000.0,
        alignment_dbfs: -18.0,
        layout: Layout::FIVE_ONE,
    });
    let chunks: Vec<[Row; Speaker::COUNT]> = (0..16 * 48_000 / CHUNK)
        .map(|_| {
            let mut rows = [[0.0; CHUNK]; Speaker::COUNT];
            generator.fill(&mut rows, CHUNK);
            rows
        })
        .collect();
    let mut rig = Rig::new("5.1");
    rig.go_to(Page::Room);
    rig.play(15.9, |speaker, time| {
        let carried = [L, C, R, Ls, Rs, Lfe][Layout::FIVE_ONE.index_of(speaker).unwrap()];
        let frame = (time * 48_000.0).round() as usize;
        chunks[frame / CHUNK][carried as usize][frame % CHUNK]
    });
    rig.draw();
    rig.assert_says("R and C are swapped");
    rig.click("Set the order to Film");
    assert_eq!(rig.get("order"), "film");
    rig.play_tone(0.1, 1000.0, -200.0, &[]);
    rig.assert_says("every channel is right");
}
