//! The page's plots.

use bs775_core::layout::LFE_CUTOFF_HZ;
use maud::{Markup, html};

use super::plot::{Axis, Plot};
use crate::analysis::{BAND_HZ, FLOOR_DB, SPECTRUM_POINTS, hertz, signed, spectrum_hz};
use crate::meter::{LoudnessPoint, Mix};
use crate::report::outcome::Outcome;
use crate::report::section::TimeChart;
use crate::spec::Gate;

pub(super) const MIX_CLASSES: [&str; 3] = ["source", "stereo", "mono"];

/// A shorter file has too little short-term loudness to draw.
const SHORT_FILE_S: f64 = 30.0;

/// More than a page has pixels for.
const MOST_COLUMNS: f64 = 1200.0;

/// The labelled frequencies; those that are true stay on a narrow screen.
const FREQUENCY_TICKS: [(f32, bool); 7] = [
    (20.0, true),
    (50.0, false),
    (100.0, true),
    (300.0, false),
    (1000.0, true),
    (3000.0, false),
    (10000.0, true),
];

pub(super) fn time_axis(outcome: &Outcome) -> Axis {
    Axis { from: outcome.range.start, to: outcome.range.end.max(outcome.range.start + 0.1) }
}

pub(super) fn loudness(outcome: &Outcome) -> Markup {
    let Axis { from, to } = time_axis(outcome);
    let (name, read): (_, fn(LoudnessPoint) -> _) = match to - from < SHORT_FILE_S {
        true => ("Momentary", |point| point.momentary_lufs),
        false => ("Short-term", |point| point.short_term_lufs),
    };
    let count = ((to - from) * LoudnessPoint::PER_SECOND as f64).min(MOST_COLUMNS);
    let columns = outcome.curves.over(from..to, count as usize);
    let curves = Mix::ALL.map(|mix| {
        let point = |it: LoudnessPoint| Some((it.time_s, f64::from(read(it)[mix as usize]?)));
        columns.iter().map(|it| it.and_then(point).unwrap_or((0.0, f64::NAN))).collect::<Vec<_>>()
    });
    let Some(highest) = curves
        .iter()
        .flatten()
        .map(|point| point.1)
        .filter(|lufs| lufs.is_finite())
        .reduce(f64::max)
    else {
        return empty("The file is silent, or too short to have a loudness.");
    };
    let target = outcome.spec.as_ref().and_then(|spec| spec.source.loudness.or(spec.fold.loudness));
    let highest = target.map_or(highest, |target| highest.max(target.lufs));
    let top = (highest / 5.0 + 0.2).ceil() * 5.0;
    let chart = TimeChart {
        title: "Loudness of the source and its folds".into(),
        caption: format!("{name} loudness, in LUFS."),
        top,
        bottom: top - 35.0,
        curves: Mix::ALL.into_iter().zip(curves).collect(),
        limit: target.map(|target| match target.gate {
            Gate::Programme => ("Target", target.lufs),
            Gate::Dialogue => ("Dialogue target", target.lufs),
        }),
        faulty: None,
    };
    through_time(outcome, &chart, Mix::name)
}

pub(super) fn through_time(
    outcome: &Outcome,
    chart: &TimeChart,
    name: impl Fn(Mix) -> &'static str,
) -> Markup {
    let time = time_axis(outcome);
    let level_step = if chart.top - chart.bottom > 40.0 { 10.0 } else { 5.0 };
    let mut plot = Plot::new(time, Axis { from: chart.top, to: chart.bottom }, level_step);
    let seconds = time.to - time.from;
    for (count, at) in outcome.ticks(time.from..time.to - 0.03 * seconds, seconds / 8.0).enumerate()
    {
        plot.tick(at, &outcome.tick_label(at), count % 2 == 1);
    }
    let key = |(mix, _): &(Mix, _)| (MIX_CLASSES[*mix as usize], name(*mix));
    let mut keys: Vec<_> = chart.curves.iter().map(key).collect();
    if let Some(levels) = chart.faulty {
        plot.area("faulty", [time.from, time.to], levels, "");
    }
    if let Some((name, level)) = chart.limit {
        plot.line("limit", [(time.from, level), (time.to, level)]);
        keys.push(("limit", name));
    }
    for (mix, curve) in &chart.curves {
        plot.line(MIX_CLASSES[*mix as usize], curve.iter().copied());
    }
    plot.finish(&chart.caption, &format!("{} over time", chart.title), &keys)
}

pub(super) fn fold_loss(outcome: &Outcome) -> Markup {
    let loss = &outcome.report.fold_loss;
    let Some(deepest) = loss.stereo.iter().chain(&loss.mono).flatten().copied().reduce(f32::min)
    else {
        return empty("The main channels are silent.");
    };
    let bottom = ((f64::from(deepest) / 6.0).floor() * 6.0).clamp(-30.0, -12.0);
    let highest = loss.stereo.iter().chain(&loss.mono).flatten().copied().fold(6.0, f32::max);
    let levels = Axis { from: (f64::from(highest) / 3.0).ceil() * 3.0, to: bottom };
    let mut plot = frequency_plot(levels, if bottom < -12.0 { 6.0 } else { 3.0 });
    for (band, hz) in BAND_HZ.into_iter().enumerate() {
        let centre = spectrum_hz(4 * band).log10();
        for (mix, loss, from) in
            [(Mix::Stereo, loss.stereo[band], -0.04), (Mix::Mono, loss.mono[band], 0.0)]
        {
            let Some(loss) = loss.map(f64::from) else { continue };
            let tip = format!("{}, {}: {} dB", mix.name(), hertz(hz), signed(loss));
            plot.area(
                MIX_CLASSES[mix as usize],
                [centre + from, centre + from + 0.04],
                [0.0, loss],
                &tip,
            );
        }
    }
    plot.line("zero", [(0.0, 0.0), (5.0, 0.0)]);
    plot.finish(
        "Each third octave of the fold against what unrelated channels would give, in dB. Under 0 they cancel.",
        "Fold loss in each third octave",
        &[("stereo bar", "Stereo (left bar)"), ("mono bar", "Mono (right bar)")],
    )
}

pub(super) fn lfe_spectrum(outcome: &Outcome) -> Markup {
    let spectra = &outcome.report.spectra;
    let highest = |levels: &[f32]| f64::from(levels.iter().copied().fold(FLOOR_DB, f32::max));
    if !outcome.layout.has_lfe() {
        return empty("This layout has no LFE.");
    } else if highest(&spectra.lfe) <= f64::from(FLOOR_DB) {
        return empty("The LFE is silent, which is normal for broadcast (BS.775, Annex 7).");
    }
    let top = (highest(&spectra.lfe).max(highest(&spectra.source)) / 10.0 + 0.5).ceil() * 10.0;
    let levels = Axis { from: top, to: top - 70.0 };
    let mut plot = frequency_plot(levels, 10.0);
    let cutoff = LFE_CUTOFF_HZ.log10();
    plot.area("beyond", [cutoff, 5.0], [levels.from, levels.to], "Above 120 Hz");
    plot.line("zero", [(cutoff, levels.from), (cutoff, levels.to)]);
    plot.note(cutoff, "120 Hz");

    let curve = |level: &dyn Fn(usize) -> f64| {
        (0..SPECTRUM_POINTS)
            .map(|point| (spectrum_hz(point).log10(), level(point)))
            .collect::<Vec<_>>()
    };
    let in_band =
        (0..SPECTRUM_POINTS).take_while(|&point| spectrum_hz(point) <= LFE_CUTOFF_HZ).count();
    let bass = highest(&spectra.lfe[..in_band]);
    let skirt = |point| bass - 10.0 * (1.0 + (spectrum_hz(point) / LFE_CUTOFF_HZ).powi(8)).log10();
    plot.line("limit", curve(&skirt));
    let mut keys = vec![("lfe", "LFE"), ("mains", "Main channels"), ("limit", "24 dB/octave")];
    plot.line("mains", curve(&|point| spectra.source[point].into()));
    if highest(&spectra.sub) > levels.to {
        plot.line("mono", curve(&|point| spectra.sub[point].into()));
        keys.push(("mono", "Subwoofer feed"));
    }
    plot.line("lfe", curve(&|point| spectra.lfe[point].into()));
    plot.finish(
        "The average level in each sixth of an octave, in dBFS, with the LFE as recorded: before its filter and its gain.",
        "Spectrum of the LFE against 120 Hz",
        &keys,
    )
}

/// Its horizontal axis is the logarithm of the frequency.
fn frequency_plot(levels: Axis, step: f64) -> Plot {
    let mut plot = Plot::new(Axis { from: 1.25, to: 4.35 }, levels, step);
    for (hz, is_major) in FREQUENCY_TICKS {
        plot.tick(f64::from(hz).log10(), &hertz(hz), !is_major);
    }
    plot
}

fn empty(text: &str) -> Markup {
    html! { p.empty { (text) } }
}
