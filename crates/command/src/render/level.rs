//! `--loudness` and `--spec`: finds the gain that brings the programme to its target.

use std::path::Path;

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::Plan;
use bs775_core::settings::{Overload, Setting, Settings};
use bs775_measure::analysis::{Code, Dialogue, Finding};
use bs775_measure::spec::{Gate, Spec};
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::levelling::Levelling;
use super::line_up::{LineUpGain, ToneWatch};
use super::loudness::{Measured, Target};
use super::search::{Search, hundredths};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::source::Source;
use crate::values::number;

const MOST_RETRIES: usize = 3;
const MOST_OVERSHOOT_DB: f64 = 1.0;
const NEAR_DIALOGUE_LU: f64 = 0.05;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct LevelArgs {
    /// Set the gain so that the programme has this integrated loudness
    #[arg(long, value_name = "LUFS", value_parser = parse_lufs, allow_hyphen_values = true)]
    loudness: Option<f64>,
    /// Meet a delivery spec's loudness, and limit to its true peak
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "loudness")]
    #[arg(value_parser = PathBufValueParser::new().try_map(Spec::open))]
    spec: Option<Spec>,
}

fn parse_lufs(text: &str) -> std::result::Result<f64, String> {
    let lufs = number(text, &[("lufs", 1.0), ("lkfs", 1.0)]);
    let lufs = lufs.filter(|lufs| (-60.0..=0.0).contains(lufs));
    lufs.ok_or_else(|| "it takes -60 to 0 LUFS, such as -23".into())
}

impl LevelArgs {
    pub(super) fn spec_path(&self) -> Option<&Path> {
        self.spec.as_ref()?.path.as_deref()
    }

    pub(super) fn has_target(&self) -> bool {
        self.loudness.is_some() || self.spec.as_ref().is_some_and(|it| it.target(None).is_some())
    }

    /// The programme after any line-up, with no gain and no limiter, and its target.
    pub(super) fn measure(
        &self,
        source: &mut Source,
        has_start: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Option<Target>, Measured)> {
        let line_up = source.find_line_up(diagnostics)?.filter(|_| !has_start);
        let programme_start = line_up.map_or(0, |it| source.frame_at(it.programme_start_s));
        let plain = self.plain(source.plan.settings, diagnostics);
        let mut search = Search { source, programme_start, diagnostics };
        let target = match &self.spec {
            Some(spec) => {
                target(spec, search.dialogue(&plain, spec)?.as_ref(), &search.source.name)?
            }
            None => self.loudness.map(|lufs| Target { lufs, speech: None }),
        };
        Ok((target, search.measure(&plain, ())?))
    }

    /// With no gain and no limiter.
    fn plain(&self, mut settings: Settings, diagnostics: &mut Diagnostics) -> Settings {
        if self.has_target() && settings.get(Setting::Gain) != 0.0 {
            diagnostics.warn("gain is ignored, because the target loudness sets it");
            settings.set(Setting::Gain, 0.0);
        }
        if matches!(settings.choice(), Overload::Limit | Overload::Clip) {
            settings.choose(Overload::Flag);
        }
        settings
    }

    /// Measures `source`, and changes its settings to those that meet the target. A gain that it
    /// shares with others takes the place of its own.
    pub(super) fn settle(
        &self,
        source: &mut Source,
        has_start: bool,
        shared_gain_db: Option<f64>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Levelling>> {
        if self.loudness.is_none() && self.spec.is_none() {
            return Ok(None);
        }
        if source.plan.settings.is_on(Setting::Bypass) {
            return Err(Error::new(
                "bypass and bounce source write the input as it is, so no loudness can be set; \
                 to level the source, use --to source",
            ));
        }
        let mut line_up = source.find_line_up(diagnostics)?;
        if let Some(counted) = line_up.take_if(|_| has_start) {
            let (name, what) = (&source.name, counted.describe());
            diagnostics
                .warn(format!("{name}: {what} after --start is levelled as part of the programme"));
        }
        let programme_start =
            line_up.as_ref().map_or(0, |it| source.frame_at(it.programme_start_s));
        let mut search = Search { source, programme_start, diagnostics };

        let plain = self.plain(search.source.plan.settings, search.diagnostics);
        let mut tone = ToneWatch::new(
            line_up.as_ref().and_then(|it| it.tone_dbfs),
            programme_start,
            search.source.sample_rate,
        );
        let measured = search.measure(&plain, &mut tone)?;
        let (target, settings) = match &self.spec {
            Some(spec) => self.meet_spec(spec, &plain, shared_gain_db, &measured, &mut search)?,
            None => {
                let target = self.loudness.map(|lufs| Target { lufs, speech: None });
                let settings =
                    self.meet(target.as_ref(), shared_gain_db, &measured, &mut search)?;
                (target, settings)
            }
        };

        let before = search.plan(&plain);
        source.plan = search.plan(&settings);
        let overall_db = |plan: &Plan| gain_to_db(plan.gain * plan.normalise_gain);
        let added_db = overall_db(&source.plan) - overall_db(&before);
        let line_up_gain = line_up.map(|line_up| {
            let alignment = settings.get(Setting::Alignment);
            let correction = tone.finish().map(|dbfs| alignment - dbfs);
            let kept = match correction {
                Some(_) => format!("with its tone at the alignment level of {alignment} dBFS"),
                None => "without the gain".into(),
            };
            let start = source.time(source.start + programme_start);
            let remark = format!(
                "the programme is measured from {start}, after {}; the line-up is kept, {kept}",
                line_up.describe()
            );
            source.note(remark, diagnostics);
            LineUpGain::new(
                correction.unwrap_or(0.0) - added_db,
                programme_start,
                source.sample_rate,
            )
        });
        Ok(Some(Levelling { programme_start, line_up_gain, target }))
    }

    /// Settings whose file passes `check` with `spec`.
    fn meet_spec(
        &self,
        spec: &Spec,
        plain: &Settings,
        shared_gain_db: Option<f64>,
        measured: &Measured,
        search: &mut Search<'_>,
    ) -> Result<(Option<Target>, Settings)> {
        let name = search.source.name.clone();
        let mut dialogue = search.dialogue(plain, spec)?;
        let (mut retries, mut may_refine) = (0..MOST_RETRIES, shared_gain_db.is_none());
        loop {
            let target = target(spec, dialogue.as_ref(), &name)?;
            let settings = self.meet(target.as_ref(), shared_gain_db, measured, search)?;
            let outcome = search.check(&settings, spec)?;
            // Under the limiter, speech is found in slightly different places.
            let reached = outcome.report.dialogue.as_ref().and_then(|dialogue| dialogue.lufs[0]);
            let aim = target.as_ref().filter(|it| it.speech.is_some()).map(|it| it.lufs);
            let is_off = |(reached, aim): (f64, f64)| (reached - aim).abs() > NEAR_DIALOGUE_LU;
            if reached.zip(aim).is_some_and(is_off) && std::mem::take(&mut may_refine) {
                dialogue.clone_from(&outcome.report.dialogue);
                // The same target would only repeat the same passes.
                if self::target(spec, dialogue.as_ref(), &name)? != target {
                    continue;
                }
            }
            let mut faults = outcome.report.findings.iter().filter(|it| outcome.fails(it));
            // A shared gain asks for the loudness of the set.
            let is_meant = |it: &&Finding| shared_gain_db.is_some() && it.code == Code::Loudness;
            let Some(fault) = faults.clone().find(|it| !is_meant(it)) else {
                if let Some(Finding { message, .. }) = faults.next() {
                    search.diagnostics.warn(format!("{name}: alone it would fail. {message}"));
                }
                for note in dialogue.iter().flat_map(|dialogue| spec.target_notes(dialogue)) {
                    search.diagnostics.note(format!("{name}: {note}"));
                }
                return Ok((target, settings));
            };
            let over_db = spec.ceiling_dbtp().map_or(f64::MAX, |ceiling| fault.value - ceiling);
            match fault.code {
                _ if retries.next().is_none() => {}
                // The limiter can move the share of speech across the spec's threshold.
                Code::Loudness if dialogue.is_some() => {
                    dialogue = outcome.report.dialogue;
                    continue;
                }
                // It and the meter can differ a little on the peaks of the highest treble.
                Code::TruePeak if over_db < MOST_OVERSHOOT_DB => {
                    let ceiling = hundredths(settings.get(Setting::Ceiling) - over_db);
                    search.source.plan.settings.set(Setting::Ceiling, ceiling);
                    continue;
                }
                _ => {}
            }
            let remedy = match (fault.code, settings.changed().find(|it| it.is_monitoring())) {
                (_, Some(setting)) => format!("Leave out {}", setting.id()),
                (Code::TruePeak | Code::FoldOverload, _)
                    if settings.get(Setting::Ceiling) > Setting::Ceiling.range().0 =>
                {
                    "Give a lower --ceiling".into()
                }
                _ => "Change the mix".into(),
            };
            return Err(Error::new(format!(
                "{name}: the result would fail {}. {} {remedy}, or use --loudness to write it anyway",
                spec.name, fault.message
            )));
        }
    }

    /// The settings that bring what was `measured` with no gain and no limiter to `target`.
    fn meet(
        &self,
        goal: Option<&Target>,
        shared_gain_db: Option<f64>,
        measured: &Measured,
        search: &mut Search<'_>,
    ) -> Result<Settings> {
        let mut settings = search.source.plan.settings;
        let name = search.source.name.clone();
        let refuse = |problem: String| Error::new(format!("{name}: {problem}"));
        let mut gain_db = shared_gain_db.unwrap_or(0.0);
        if let Some(goal @ Target { lufs: target, .. }) = goal {
            // A gain lets more or fewer blocks through the absolute gate.
            for _ in 0..if shared_gain_db.is_some() { 0 } else { 4 } {
                let reached = measured.lufs_for(goal, gain_db).ok_or_else(|| {
                    refuse("it is too quiet or too short to have a loudness".into())
                })?;
                gain_db = hundredths(gain_db + target - reached);
            }
            settings.set_any_gain(gain_db);
        }

        let (mode, own) = (settings.choice::<Overload>(), settings.get(Setting::Ceiling));
        let has_own = mode == Overload::Limit || own != Setting::Ceiling.default();
        let asked = self.spec.as_ref().and_then(Spec::ceiling_dbtp);
        let ceiling = match asked {
            Some(asked) if own == Setting::Ceiling.default() => asked,
            Some(asked) => asked.min(own),
            None if has_own => own,
            None => 0.0,
        };
        if asked.is_some() {
            settings.set(Setting::Ceiling, ceiling);
        }
        let peak = measured.true_peak_dbtp + gain_db;
        if peak <= ceiling {
            return Ok(settings);
        }
        if asked.is_some() {
            settings.choose(Overload::Limit);
            if mode == Overload::Normalise {
                let normalised_db = gain_to_db(search.source.plan.normalise_gain);
                settings.set_any_gain(hundredths(settings.get(Setting::Gain) + normalised_db));
            }
        } else if let (Some(Target { lufs: target, .. }), Overload::Flag | Overload::Normalise) =
            (goal, mode)
        {
            let highest = ((target + ceiling - peak) * 10.0).floor() / 10.0;
            return Err(refuse(format!(
                "at {target:.1} LUFS its true peak would be {peak:+.1} dBTP, over {ceiling} dBTP; add --overload limit, or ask for at most {highest} LUFS"
            )));
        }
        let goal = goal.filter(|_| shared_gain_db.is_none());
        goal.map_or(Ok(settings), |goal| search.under_the_limiter(settings, goal))
    }
}

fn target(spec: &Spec, dialogue: Option<&Dialogue>, name: &str) -> Result<Option<Target>> {
    let Some(target) = spec.target(dialogue) else { return Ok(None) };
    let speech = match dialogue.filter(|dialogue| dialogue.lufs[0].is_some()) {
        _ if target.gate == Gate::Programme => None,
        Some(dialogue) => Some(dialogue.passages.clone()),
        None => {
            return Err(Error::new(format!(
                "{name}: {} sets the loudness of the dialogue, and too little was found; give --dialogue-file, or use --loudness",
                spec.name
            )));
        }
    };
    Ok(Some(Target { lufs: target.lufs, speech }))
}
