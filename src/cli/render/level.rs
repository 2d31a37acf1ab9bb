//! `--loudness` and `--spec`: finds the gain that brings the programme to its target.

use std::path::Path;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::dialogue::measure_dialogue;
use super::levelling::Levelling;
use super::line_up::{LineUpGain, ToneWatch};
use super::loudness::Measured;
use super::search::{Search, hundredths};
use crate::cli::diagnostics::Diagnostics;
use crate::cli::error::{Error, Result};
use crate::cli::source::Source;
use crate::dsp::gain_to_db;
use crate::engine::Plan;
use crate::settings::{Overload, Setting, Settings};
use crate::spec::{Gate, Spec};
use crate::text::typed;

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
    let text = typed(text);
    let number = ["lufs", "lkfs"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let lufs = number.trim().parse().ok().filter(|lufs| (-60.0..=0.0).contains(lufs));
    lufs.ok_or_else(|| "it takes -60 to 0 LUFS, such as -23".into())
}

#[derive(Clone, Copy)]
struct Target {
    lufs: f64,
    /// The dialogue's loudness with no gain, if the target is for that.
    dialogue_lufs: Option<f64>,
}

impl LevelArgs {
    pub(super) fn spec_path(&self) -> Option<&Path> {
        self.spec.as_ref()?.path.as_deref()
    }

    /// Measures `source`, and changes its settings to those that meet the target.
    pub(super) fn settle(
        &self,
        source: &mut Source,
        has_start: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Levelling>> {
        if self.loudness.is_none() && self.spec.is_none() {
            return Ok(None);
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

        let chosen = search.source.plan.settings;
        let mut plain = chosen;
        let has_target = self.spec.as_ref().is_none_or(|spec| spec.target(None).is_some());
        if has_target && chosen.get(Setting::Gain) != 0.0 {
            search.diagnostics.warn("gain is ignored, because the target loudness sets it");
            plain.set(Setting::Gain, 0.0);
        }
        if matches!(chosen.choice(), Overload::Limit | Overload::Clip) {
            plain.choose(Overload::Flag);
        }
        let mut tone = ToneWatch::new(
            line_up.as_ref().and_then(|it| it.tone_dbfs),
            programme_start,
            search.source.sample_rate,
        );
        let measured = search.measure(&plain, &mut tone)?;
        let target = self.target(&plain, &mut search)?;
        let settings = self.meet(target, &measured, &mut search)?;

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
        let dialogue_lufs = target.and_then(|target| Some(target.dialogue_lufs? + added_db));
        Ok(Some(Levelling {
            programme_start,
            line_up_gain,
            dialogue_lufs,
            spec: self.spec.clone(),
        }))
    }

    /// `plain` are the settings with no gain and no limiter.
    fn target(&self, plain: &Settings, search: &mut Search<'_>) -> Result<Option<Target>> {
        let overall = |lufs| Target { lufs, dialogue_lufs: None };
        let Some(spec) = &self.spec else { return Ok(self.loudness.map(overall)) };
        let stated = spec.fold.loudness.or(spec.source.loudness);
        if stated.is_none_or(|target| target.gate == Gate::Programme) {
            return Ok(stated.map(|target| overall(target.lufs)));
        }
        let plan = search.plan(plain);
        let (dialogue, lufs) =
            measure_dialogue(search.source, &plan, search.programme_start, search.diagnostics)?;
        let name = &search.source.name;
        match (spec.target(Some(&dialogue)), lufs) {
            (Some(target), Some(_)) if target.gate == Gate::Dialogue => {
                Ok(Some(Target { lufs: target.lufs, dialogue_lufs: lufs }))
            }
            (Some(target), _) if target.gate == Gate::Programme => {
                let percent = 100.0 * dialogue.share;
                search.diagnostics.note(format!(
                    "{name}: with {percent:.0} % dialogue, {} is for the whole mix",
                    spec.name
                ));
                Ok(Some(overall(target.lufs)))
            }
            _ => Err(Error::new(format!(
                "{name}: {} sets the loudness of the dialogue, and none was found; give --dialogue-file, or use --loudness",
                spec.name
            ))),
        }
    }

    /// The settings that bring what was `measured` with no gain and no limiter to `target`.
    fn meet(
        &self,
        goal: Option<Target>,
        measured: &Measured,
        search: &mut Search<'_>,
    ) -> Result<Settings> {
        let mut settings = search.source.plan.settings;
        let name = search.source.name.clone();
        let refuse = |problem: String| Error::new(format!("{name}: {problem}"));
        let (target, dialogue_lufs) =
            (goal.map(|it| it.lufs), goal.and_then(|it| it.dialogue_lufs));
        let mut gain_db = 0.0;
        if let Some(target) = target {
            // A gain lets more or fewer blocks through the absolute gate.
            for _ in 0..4 {
                let reached =
                    dialogue_lufs.map(|lufs| lufs + gain_db).or(measured.integrated_lufs(gain_db));
                let reached = reached.ok_or_else(|| {
                    refuse("it is too quiet or too short to have a loudness".into())
                })?;
                gain_db = hundredths(gain_db + target - reached);
            }
            let most_db = Setting::Gain.range().1;
            if gain_db.abs() > most_db {
                return Err(refuse(format!(
                    "{target:.1} LUFS needs a gain of {gain_db:+.1} dB; the limit is {most_db} dB"
                )));
            }
            settings.set(Setting::Gain, gain_db);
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
                settings
                    .set(Setting::Gain, hundredths(settings.get(Setting::Gain) + normalised_db));
            }
        } else if let (Some(target), Overload::Flag | Overload::Normalise) = (target, mode) {
            let highest = ((target + ceiling - peak) * 10.0).floor() / 10.0;
            return Err(refuse(format!(
                "at {target:.1} LUFS its true peak would be {peak:+.1} dBTP, over {ceiling} dBTP; add --overload limit, or ask for at most {highest} LUFS"
            )));
        }
        // The limiter works on what is far louder than dialogue, so it must not raise that.
        target
            .filter(|_| dialogue_lufs.is_none())
            .map_or(Ok(settings), |target| search.under_the_limiter(settings, target))
    }
}
