//! What the meters show at one moment. `None` is silence, or too little signal to say.

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::{Plan, Status};
use bs775_core::layout::{Layout, MAX_CHANNELS, Speaker};
use bs775_core::settings::Overload;

use super::block::SILENT;
use super::ident::IdentResult;
use super::loudness::lufs;
use super::scale::Instrument;

/// Every reading at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Readings {
    /// The source, after mute and solo.
    pub source: Channels<Levels>,
    /// What a receiver gets.
    pub programme: Channels<Levels>,
    /// What the loudspeakers get.
    pub feeds: Channels<Peak>,
    /// In the order of [`Mix::ALL`].
    pub loudness: [Loudness; 3],
    /// Its integrated loudness and true peak, which only the timeline measures.
    pub(crate) programme_loudness: Loudness,
    /// Of the stereo fold over the last moments: +1 is mono, −1 cancels in mono.
    pub correlation: Option<f64>,
    /// The same over all that was measured.
    pub(crate) overall_correlation: Option<f64>,
    /// How much has been measured since the last reset.
    pub measured_s: f64,
    /// Whether the measurement was paused by hand.
    pub paused: bool,
    /// False while it is paused or waits for the transport.
    pub measuring: bool,
    pub status: Status,
    /// The last ident heard on the input.
    pub ident: Option<IdentResult>,
}

impl Readings {
    /// The loudness of the source or of one of its folds.
    pub fn loudness(&self, mix: Mix) -> &Loudness {
        &self.loudness[mix as usize]
    }

    /// How much louder `mix` is than the source, in LU, by integrated loudness.
    pub fn shift_lu(&self, mix: Mix) -> Option<f64> {
        Some(self.loudness(mix).integrated_lufs? - self.loudness(Mix::Source).integrated_lufs?)
    }

    /// As they will be once the meters have carried out a reset.
    pub(super) fn forget_measurement(&mut self) {
        self.loudness =
            self.loudness.map(|Loudness { momentary_lufs, short_term_lufs, .. }| Loudness {
                momentary_lufs,
                short_term_lufs,
                ..Loudness::default()
            });
        (self.overall_correlation, self.measured_s, self.ident) = (None, 0.0, None);
    }

    /// As they will be once the meters have cleared their peaks.
    pub(super) fn forget_peaks(&mut self) {
        for levels in self.source.values.iter_mut().chain(&mut self.programme.values) {
            *levels = Levels { now: levels.now, ..Levels::default() };
        }
        self.feeds.values = self.feeds.values.map(|peak| Peak { now: peak.now, ..Peak::default() });
    }
}

/// The three signals whose loudness is measured, whatever is being monitored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mix {
    /// The source itself.
    Source,
    /// Its 2/0 fold.
    Stereo,
    /// Its 1/0 fold.
    Mono,
}

impl Mix {
    /// In the order of the arrays of a [`LoudnessPoint`].
    pub const ALL: [Mix; 3] = [Mix::Source, Mix::Stereo, Mix::Mono];

    /// The fold that the programme is, sample for sample, if it is either.
    pub(crate) fn of_programme(plan: &Plan) -> Option<Mix> {
        let is = |layout, fold| plan.programme == layout && plan.fold == fold;
        match plan.settings.choice() {
            Overload::Limit | Overload::Clip => None,
            _ if is(Layout::STEREO, plan.stereo_fold) => Some(Mix::Stereo),
            _ => is(Layout::MONO, plan.mono_fold).then_some(Mix::Mono),
        }
    }

    pub const fn name(self) -> &'static str {
        ["Source", "Stereo", "Mono"][self as usize]
    }
}

/// The figures of BS.1770-5 and EBU Tech 3341 and 3342 for one [`Mix`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loudness {
    /// Over the last 400 ms.
    pub momentary_lufs: Option<f64>,
    /// Over the last 3 s.
    pub short_term_lufs: Option<f64>,
    /// Gated, over all that was measured.
    pub integrated_lufs: Option<f64>,
    /// The loudness range.
    pub range_lu: Option<f64>,
    /// The highest momentary loudness.
    pub max_momentary_lufs: Option<f64>,
    /// The highest short-term loudness.
    pub max_short_term_lufs: Option<f64>,
    /// The highest true peak of any channel, the LFE included.
    pub true_peak_dbtp: Option<f64>,
}

/// One tenth of a second of the loudness curves. The arrays are in the order of [`Mix::ALL`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoudnessPoint {
    /// The measured time at the end of this tenth.
    pub time_s: f64,
    /// Over the 400 ms up to then.
    pub momentary_lufs: [Option<f32>; 3],
    /// Over the 3 s up to then.
    pub short_term_lufs: [Option<f32>; 3],
    /// The highest within this tenth.
    pub true_peak_dbtp: [Option<f32>; 3],
    /// The highest within this tenth on any channel of the programme.
    pub(crate) programme_true_peak_dbtp: Option<f32>,
}

impl LoudnessPoint {
    /// From the powers of both windows, and the peaks of the mixes and the programme.
    pub(crate) fn new(time_s: f64, windows: [[f64; 3]; 2], peaks: [f32; 4]) -> LoudnessPoint {
        let [momentary_lufs, short_term_lufs] =
            windows.map(|powers| powers.map(|power| Some(lufs(power)? as f32)));
        let [true_peak_dbtp @ .., programme_true_peak_dbtp] =
            peaks.map(|peak| Some(decibels(peak)? as f32));
        LoudnessPoint {
            time_s,
            momentary_lufs,
            short_term_lufs,
            true_peak_dbtp,
            programme_true_peak_dbtp,
        }
    }

    pub const PER_SECOND: usize = 10;
}

/// A reading for each channel of a layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channels<T> {
    /// The channels, in order.
    pub layout: Layout,
    values: [T; MAX_CHANNELS],
}

impl<T: Copy + Default> Channels<T> {
    pub(super) fn new(layout: Layout, mut read: impl FnMut(usize, Speaker) -> T) -> Self {
        let mut values = [T::default(); MAX_CHANNELS];
        for (channel, &speaker) in layout.speakers().iter().enumerate() {
            values[channel] = read(channel, speaker);
        }
        Channels { layout, values }
    }

    /// The reading of one channel, if the layout has it.
    pub fn get(&self, speaker: Speaker) -> Option<&T> {
        self.layout.index_of(speaker).map(|channel| &self.values[channel])
    }

    /// Each channel with its reading, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Speaker, &T)> {
        self.layout.speakers().iter().copied().zip(&self.values)
    }
}

/// Silent stereo.
impl<T: Copy + Default> Default for Channels<T> {
    fn default() -> Self {
        Channels::new(Layout::STEREO, |_, _| T::default())
    }
}

/// The needles behind the instruments; the two VU scales share one.
#[derive(Clone, Copy)]
pub(super) enum Needle {
    Vu,
    Ppm1,
    Ppm2a,
    Ppm2b,
    Ppm2bSlow,
    SamplePeak,
    TruePeak,
}

impl Needle {
    pub(super) const COUNT: usize = 7;

    fn of(instrument: Instrument) -> Needle {
        match instrument {
            Instrument::Vu | Instrument::VuFrance => Needle::Vu,
            Instrument::Ppm1 => Needle::Ppm1,
            Instrument::Ppm2a => Needle::Ppm2a,
            Instrument::Ppm2b => Needle::Ppm2b,
            Instrument::Ppm2bSlow => Needle::Ppm2bSlow,
            Instrument::SamplePeak => Needle::SamplePeak,
            Instrument::TruePeak => Needle::TruePeak,
        }
    }
}

/// Every instrument on one channel, as the peak level of the steady sine that reads the same.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Levels {
    pub(super) now: [f32; Needle::COUNT],
    pub(super) highest: [f32; Needle::COUNT],
    /// A sample has been beyond full scale since the lamps were cleared.
    pub overloaded: bool,
}

impl Levels {
    /// Where the needle is. The peak meters fall by 20 dB in 1.7 s.
    pub fn now_dbfs(&self, instrument: Instrument) -> Option<f64> {
        decibels(self.now[Needle::of(instrument) as usize])
    }

    /// The highest that it has been since the peaks were cleared.
    pub fn highest_dbfs(&self, instrument: Instrument) -> Option<f64> {
        decibels(self.highest[Needle::of(instrument) as usize])
    }
}

/// The sample peak of a loudspeaker's feed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Peak {
    pub(super) now: f32,
    pub(super) highest: f32,
    /// A sample has been beyond full scale since the lamps were cleared.
    pub overloaded: bool,
}

impl Peak {
    /// Takes a block's peak. The needle `keeps` this share of itself in a block.
    pub(super) fn update(&mut self, peak: f32, keeps: f32) {
        let now = (self.now * keeps).max(peak);
        self.now = if now < SILENT { 0.0 } else { now };
        self.highest = self.highest.max(peak);
        self.overloaded |= peak > 1.0;
    }

    /// Falls by 20 dB in 1.7 s.
    pub fn now_dbfs(&self) -> Option<f64> {
        decibels(self.now)
    }

    /// The highest since the peaks were cleared.
    pub fn highest_dbfs(&self) -> Option<f64> {
        decibels(self.highest)
    }
}

pub fn decibels(amplitude: f32) -> Option<f64> {
    (amplitude > 0.0).then(|| gain_to_db(f64::from(amplitude)))
}
