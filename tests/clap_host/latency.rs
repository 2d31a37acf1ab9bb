//! What the host is told about latency and tail is what the audio does.

use clack_extensions::tail::TailLength;

use crate::host::{Host, RATE};
use crate::signals::*;

const WITH_LATENCY: [&str; 3] =
    ["lfe-filter linear", "overload limit", "lfe-filter linear, overload limit"];

#[test]
fn the_reported_latency_is_where_an_impulse_comes_out() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        for settings in WITH_LATENCY.into_iter().chain([""]) {
            let mut host = Host::started("5.1", settings);
            host.activate(rate);
            let mut audio = silence(6, 5000);
            audio[0][0] = 0.5;
            let arrival = host.run(&audio)[0].iter().position(|sample| sample.abs() > 0.4);
            assert_eq!(arrival, Some(host.latency()), "{settings} at {rate}");
            assert_eq!(host.latency() == 0, settings.is_empty());
            assert!(host.latency() as f64 <= 0.04 * rate);
        }
    }
}

#[test]
fn a_new_latency_asks_once_for_a_restart_and_is_announced_in_it() {
    let mut host = Host::started("5.1", "");
    host.set("dim on, lfe-filter steep");
    host.run(&silence(6, 2000));
    assert_eq!(host.calls(|calls| &calls.restarts), 0);

    host.set("lfe-filter linear");
    host.run(&silence(6, 2000));
    assert_eq!((host.calls(|calls| &calls.restarts), host.latency()), (1, 0));

    host.activate(RATE);
    host.run(&silence(6, 2000));
    assert!(host.latency() > 0);
    assert_eq!([host.calls(|it| &it.restarts), host.calls(|it| &it.latency_changes)], [1, 1]);
}

#[test]
fn bypass_is_the_input_delayed_by_the_latency() {
    for settings in WITH_LATENCY.into_iter().chain([""]) {
        let mut host =
            Host::started("5.1", format!("bypass on, room bus, volume -9, {settings}").trim_end());
        let (audio, latency) = (noise(6, 3000), host.latency());
        for (output, input) in host.run(&audio).iter().zip(&audio) {
            assert!(output[latency..] == input[..3000 - latency], "{settings}");
        }
    }
}

/// Offline, because in real time so large a rise glides up.
#[test]
fn bypass_fades_with_no_step() {
    let mut host = Host::started("5.1", "lfe-filter linear, volume -20");
    host.set_mode(clack_extensions::render::RenderMode::Offline);
    let events = [host.events(4060, "bypass on"), host.events(8100, "bypass off")].concat();
    let tone = sine(200.0, -20.0, 12_000);
    let steepest =
        |samples: &[f32]| peak(&samples.windows(2).map(|it| it[1] - it[0]).collect::<Vec<_>>());
    let output = host.run_with(&vec![tone.clone(); 6], &Vec::new(), &events, 512);
    for channel in &output {
        assert_near(level(&channel[6000..7920], 200.0), -20.0, 0.01);
        assert!(steepest(channel) < 1.05 * steepest(&tone));
    }
}

#[test]
fn nothing_is_heard_after_the_tail() {
    for settings in [
        "",
        "to source, room bus, crossover-front 40, delay-l 100",
        "to source, lfe-filter steep",
        "to ltrt, overload limit",
    ] {
        let mut host = Host::started("5.1", settings);
        let TailLength::Finite(tail) = host.tail() else { panic!("{settings} never ends") };
        host.run(&noise(6, 5000));
        host.run(&silence(6, tail as usize));
        let rest = peak(host.run(&silence(6, 5000)).iter().flatten());
        assert!(rest < 1e-5, "{settings}: {rest} after {tail} frames");
    }
}

#[test]
fn the_tail_is_endless_while_the_generator_plays() {
    let mut host = Host::started("5.1", "");
    for (signal, is_endless) in [("signal pink", true), ("signal off", false)] {
        let before = host.calls(|calls| &calls.tail_changes);
        host.set(signal);
        host.run(&silence(6, 64));
        assert_eq!(host.tail().is_infinite(), is_endless);
        assert_eq!(host.calls(|calls| &calls.tail_changes), before + 1);
    }
}
