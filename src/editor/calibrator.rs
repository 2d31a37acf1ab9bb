//! A calibration in the editor: its takes so far, the one being made, and what they propose.

use std::thread::{self, JoinHandle};

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::Plan;
use bs775_core::layout::{Layout, Speaker};
use bs775_core::monitor_set::MonitorSet;
use bs775_core::settings::{CrossoverSlope, Setting};
use bs775_measure::calibration::{Calibration, CalibrationError, Microphone, Sweep, Take};

use super::style::Sign;
use crate::shared::Shared;
use crate::sweeps::Playing;

/// The first sweep is no louder than this, nor than a quiet programme at the present volume.
const STARTING_DBFS: f64 = -42.0;
const PROGRAMME_DBFS: f64 = -24.0;
/// A host that has not run the plugin for this long is not running it.
const STALLED_S: f64 = 2.0;

const STALLED: &str = "The host is not running the plugin. Start its transport, and measure again.";
const STOPPED: &str = "The sweeps were stopped, and nothing was kept.";

/// The loudspeakers to measure, and the output channel of each.
#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    pub sweep: Sweep,
    channels: Vec<usize>,
    /// Whether each is on the channel of its name.
    is_by_name: bool,
}

impl Wiring {
    /// Those of the room in use, or else of the bus. `None` if one has no output of its own.
    pub fn of(plan: &Plan) -> Option<Wiring> {
        let sweep = Sweep::new(plan.room.unwrap_or(plan.output));
        let output_of = |speaker: Speaker| {
            let mut terms = plan.monitor.placement.terms().filter(|term| term.from == speaker);
            match (plan.room, terms.next(), terms.next()) {
                (None, ..) => Some(speaker),
                (_, Some(only), None)
                    if plan.monitor.placement.terms_into(only.to).count() == 1 =>
                {
                    Some(only.to)
                }
                _ => None,
            }
        };
        let room = sweep.room();
        let outputs = room
            .speakers()
            .iter()
            .map(|&speaker| output_of(speaker))
            .collect::<Option<Vec<_>>>()?;
        let channels =
            outputs.iter().map(|&output| plan.output.index_of(output)).collect::<Option<_>>()?;
        Some(Wiring { sweep, channels, is_by_name: outputs == room.speakers() })
    }

    pub fn room(&self) -> Layout {
        self.sweep.room()
    }
}

enum Work {
    /// With how far it had come, and since when.
    Playing(Playing, (f64, f64)),
    Analysing(Analysis),
}

/// The host may unload the library once the editor has closed, so the thread must have ended.
struct Analysis(Option<JoinHandle<Result<Take, CalibrationError>>>);

impl Drop for Analysis {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}

pub struct Calibrator {
    /// `None` until the user has changed it.
    pub level_dbfs: Option<f64>,
    crossover_hz: f64,
    slope: CrossoverSlope,
    /// With its file's name.
    microphone: Option<(String, Microphone)>,
    /// What the takes were made with.
    wiring: Option<Wiring>,
    takes: Vec<Take>,
    work: Option<Work>,
    pub result: Option<Calibration>,
    pub message: Option<(Sign, String)>,
}

impl Default for Calibrator {
    fn default() -> Self {
        Calibrator {
            level_dbfs: None,
            crossover_hz: Setting::CrossoverFront.default(),
            slope: CrossoverSlope::Db24,
            microphone: None,
            wiring: None,
            takes: Vec::new(),
            work: None,
            result: None,
            message: None,
        }
    }
}

impl Calibrator {
    /// The sweeps pass neither the volume nor the trims, so they start as low as those are.
    pub fn level_dbfs(&self, plan: &Plan) -> f64 {
        let lowest_trim =
            plan.monitor.trims.iter().fold(1.0, |lowest, trim| trim.abs().min(lowest));
        let heard_dbfs = PROGRAMME_DBFS + gain_to_db(plan.monitor.level * lowest_trim);
        self.level_dbfs
            .unwrap_or(heard_dbfs.clamp(*Sweep::LEVELS_DBFS.start(), STARTING_DBFS).round())
    }

    pub fn positions(&self) -> usize {
        self.takes.len()
    }

    pub fn crossover_hz(&self) -> f64 {
        self.crossover_hz
    }

    pub fn microphone_name(&self) -> Option<&str> {
        self.microphone.as_ref().map(|(name, _)| name.as_str())
    }

    pub fn is_busy(&self) -> bool {
        self.work.is_some()
    }

    /// While the sweeps play: the loudspeaker whose turn it is, and the share that is done.
    pub fn progress(&self) -> Option<(Speaker, f64)> {
        let (Some(Work::Playing(playing, _)), Some(Wiring { sweep, .. })) =
            (&self.work, &self.wiring)
        else {
            return None;
        };
        let begun = sweep.turns().take_while(|&(_, start_s)| start_s <= playing.seconds()).last();
        Some((begun.or(sweep.turns().next())?.0, playing.seconds() / sweep.seconds()))
    }

    /// Takes made on other loudspeakers are forgotten.
    pub fn start(&mut self, shared: &Shared, wiring: Wiring, level_dbfs: f64, now_s: f64) {
        if self.wiring.as_ref() != Some(&wiring) {
            self.forget();
        }
        let playing = shared.sweeps.start(
            &wiring.sweep,
            wiring.channels.clone(),
            shared.setup().sample_rate,
            level_dbfs,
        );
        (self.wiring, self.message) = (Some(wiring), None);
        match playing {
            Some(playing) => self.work = Some(Work::Playing(playing, (0.0, now_s))),
            None => self.fail(STALLED),
        }
    }

    pub fn stop(&mut self) {
        if self.work.take_if(|work| matches!(work, Work::Playing(..))).is_some() {
            self.message = Some((Sign::Warning, STOPPED.into()));
        }
    }

    pub fn forget(&mut self) {
        self.takes.clear();
        (self.result, self.message) = (None, None);
    }

    /// Call it in every frame.
    pub fn poll(&mut self, shared: &Shared, now_s: f64) {
        match (&mut self.work, &self.wiring) {
            (Some(Work::Playing(playing, moved)), Some(wiring)) => {
                if playing.seconds() != moved.0 {
                    *moved = (playing.seconds(), now_s);
                }
                if let Some(recording) = shared.sweeps.take_recording(playing) {
                    let (sweep, rate) = (wiring.sweep, playing.sample_rate);
                    let builder = thread::Builder::new().name("Fold775 calibration".into());
                    let thread = builder.spawn(move || Take::new(&sweep, &recording, rate));
                    self.work = Some(Work::Analysing(Analysis(thread.ok())));
                } else if playing.was_stopped() {
                    self.stop();
                } else if now_s - moved.1 > STALLED_S {
                    self.fail(STALLED);
                }
            }
            (Some(Work::Analysing(Analysis(thread))), _)
                if thread.as_ref().is_none_or(JoinHandle::is_finished) =>
            {
                match thread.take().and_then(|thread| thread.join().ok()) {
                    Some(Ok(take)) => {
                        self.work = None;
                        self.takes.push(take);
                        self.propose();
                    }
                    Some(Err(error)) => self.fail(&format!("The take is not used: {error}.")),
                    None => self.fail("The take could not be analysed."),
                }
            }
            _ => {}
        }
    }

    pub fn set_crossover(&mut self, hz: f64) {
        self.crossover_hz = hz;
        self.propose();
    }

    /// The proposal follows the slope of the room in use.
    pub fn follow_slope(&mut self, slope: CrossoverSlope) {
        if std::mem::replace(&mut self.slope, slope) != slope {
            self.propose();
        }
    }

    pub fn load_microphone(&mut self, path: &std::path::Path) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match Microphone::read(path) {
            Ok(microphone) => {
                self.microphone = Some((name, microphone));
                self.propose();
            }
            Err(error) => self.message = Some((Sign::Error, format!("{name}: {error}."))),
        }
    }

    /// `set` with the result in it, if there is one.
    pub fn applied_to(&self, mut set: MonitorSet) -> Option<MonitorSet> {
        let (calibration, wiring) = self.result.as_ref().zip(self.wiring.as_ref())?;
        calibration.apply_to(&mut set);
        let outputs = wiring.channels.iter().map(|channel| channel + 1);
        set.outputs = outputs.filter(|_| !wiring.is_by_name).collect();
        Some(set)
    }

    fn propose(&mut self) {
        let Some(wiring) = self.wiring.as_ref().filter(|_| !self.takes.is_empty()) else { return };
        let flat = Microphone::default();
        let microphone = self.microphone.as_ref().map_or(&flat, |(_, microphone)| microphone);
        let proposed =
            Calibration::new(wiring.room(), &self.takes, microphone, self.crossover_hz, self.slope);
        self.message = match &proposed {
            Ok(calibration) => {
                calibration.warning().map(|warning| (Sign::Warning, format!("Even so, {warning}.")))
            }
            Err(error) => Some((Sign::Error, format!("{error}."))),
        };
        self.result = proposed.ok();
    }

    fn fail(&mut self, message: &str) {
        (self.work, self.message) = (None, Some((Sign::Error, message.into())));
    }
}
