//! Takes the source and the supplied mix as they play.

use std::array::from_fn;
use std::iter::zip;

use bs775_core::dsp::{CHUNK, Cascade, k_weighting};
use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::layout::{Layout, Speaker};
use bs775_core::settings::{Setting, Settings};
use bs775_measure::meter::{FoldParts, LoudnessPoint, Meters, Mode};
use bs775_measure::tone::SineFinder;

use super::segment::*;
use super::sync::Synchroniser;
use super::verdict::StereoMix;

/// The windows that are lined up together, and by how many the supplied mix may be early or late.
const WINDOWS_A_STRETCH: usize = 10;
const WINDOWS_OF_OFFSET: usize = 5;

/// Watches an engine for the source. The supplied mix is pushed in step with it.
pub(crate) struct Comparison {
    sample_rate: f64,
    window_frames: usize,
    /// The source's channels in each part of a fold, with their gains.
    parts: [Vec<(Speaker, f64)>; PARTS],
    /// The ear's weighting, so that the bass does not decide.
    weighting: [Cascade<2>; SIGNALS],
    /// What has not been compared yet. The supplied mix begins the greatest offset earlier.
    waiting: [Vec<f32>; SIGNALS],
    compared_frames: usize,
    supplied_frames: usize,
    synchroniser: Synchroniser,
    sines: SineFinder,
    windows: Vec<Segment>,
    /// They measure the supplied mix itself.
    meters: Meters,
    points: Vec<LoudnessPoint>,
}

impl Comparison {
    pub(crate) fn new(plan: &Plan, sample_rate: f64) -> Comparison {
        let window_frames = (WINDOW_S * sample_rate).round() as usize;
        let lead = |signal| if signal < PARTS { 0 } else { WINDOWS_OF_OFFSET * window_frames };
        Comparison {
            sample_rate,
            window_frames,
            parts: parts(plan),
            weighting: from_fn(|_| Cascade::new(k_weighting(sample_rate))),
            waiting: from_fn(|signal| vec![0.0; lead(signal)]),
            compared_frames: 0,
            sines: SineFinder::new(sample_rate),
            supplied_frames: 0,
            synchroniser: Synchroniser::default(),
            windows: Vec::new(),
            meters: Meters::of_channels(sample_rate, Layout::STEREO, Mode::Source),
            points: Vec::new(),
        }
    }

    /// Takes a block of left and right.
    pub(crate) fn push(&mut self, supplied: [&[f64]; 2]) {
        self.meters.push(&supplied);
        self.points.extend(self.meters.take_points());
        for (signal, samples) in zip(SUPPLIED, supplied) {
            self.add(signal, &mut samples.to_vec());
        }
        self.supplied_frames += supplied[0].len();
        let stretch = WINDOWS_A_STRETCH * self.window_frames;
        while self.waiting[CENTRE].len() >= stretch
            && self.waiting[SUPPLIED[0]].len() >= self.reach(stretch)
        {
            self.compare(stretch);
        }
    }

    pub(crate) fn finish(mut self) -> StereoMix {
        // An engine with latency has been shown more than the programme.
        let end = self.supplied_frames.min(self.compared_frames + self.waiting[CENTRE].len());
        while self.compared_frames < end {
            let frames = (end - self.compared_frames).min(WINDOWS_A_STRETCH * self.window_frames);
            let reach = self.reach(frames).max(self.waiting[SUPPLIED[0]].len());
            SUPPLIED.into_iter().for_each(|side| self.waiting[side].resize(reach, 0.0));
            self.compare(frames);
        }
        self.meters.finish();
        self.points.extend(self.meters.take_points());
        StereoMix::new(self.windows, self.meters.readings(), self.points)
    }

    fn add(&mut self, signal: usize, samples: &mut [f64]) {
        self.weighting[signal].process(samples);
        self.weighting[signal].flush();
        self.waiting[signal].extend(samples.iter().map(|&sample| sample as f32));
    }

    /// The frames of the supplied mix in which so many of the source's may lie.
    fn reach(&self, frames: usize) -> usize {
        frames + 2 * WINDOWS_OF_OFFSET * self.window_frames
    }

    fn compare(&mut self, frames: usize) {
        let (waiting, reach) = (&self.waiting, self.reach(frames));
        let mono = (0..frames).map(|frame| waiting[..LFE].iter().map(|part| part[frame]).sum());
        let mono: Vec<f32> = mono.collect();
        // Line-up tone fits at any offset, and is set to a level of its own in each mix.
        let tones: Vec<_> =
            mono.chunks(self.window_frames).map(|it| self.sines.is_steady(it)).collect();
        let found = match tones.contains(&true) {
            true => self.synchroniser.last_place(),
            false => self.synchroniser.find(mono, SUPPLIED.map(|side| &waiting[side][..reach])),
        };
        let in_sync = WINDOWS_OF_OFFSET * self.window_frames;
        let (place, seconds) =
            (found.unwrap_or(in_sync), |frames| frames as f64 / self.sample_rate);
        let offset_s = found.map(|place| seconds(place) - seconds(in_sync));
        for (start, is_tone) in zip((0..frames).step_by(self.window_frames), tones) {
            let end = frames.min(start + self.window_frames);
            // What an offset has moved out of the file cannot be compared.
            let in_file = in_sync..=in_sync + self.supplied_frames;
            let [from, to] = [start, end].map(|frame| self.compared_frames + frame);
            if !is_tone && in_file.contains(&(from + place)) && in_file.contains(&(to + place)) {
                let shift = |signal| if signal < PARTS { 0 } else { place };
                let signals = from_fn(|signal| &waiting[signal][shift(signal)..][start..end]);
                self.windows.push(Segment::new(seconds(from), seconds(to), offset_s, signals));
            }
        }
        self.waiting.iter_mut().for_each(|signal| drop(signal.drain(..frames)));
        self.compared_frames += frames;
    }
}

impl Observer for Comparison {
    fn observe(&mut self, taps: &Taps<'_>) {
        for part in 0..PARTS {
            let mut sum = [0.0; CHUNK];
            for &(speaker, gain) in &self.parts[part] {
                zip(&mut sum, taps.source.channel(speaker)).for_each(|(sum, x)| *sum += gain * x);
            }
            self.add(part, &mut sum[..taps.frames]);
        }
    }
}

/// Those of a plain fold. How a wider source comes down to 5.1 is the user's.
fn parts(plan: &Plan) -> [Vec<(Speaker, f64)>; PARTS] {
    use Setting::*;
    let mut settings = Settings::default();
    for setting in [Side, Rear, SideCross, RearCross, Top] {
        settings.set(setting, plan.settings.get(setting));
    }
    let FoldParts { fixed: front, centre, surround } =
        FoldParts::new(&Plan::new(plan.source, None, &settings));
    let mut parts: [Vec<_>; PARTS] = Default::default();
    for (part, matrix, side) in [
        (FRONT[0], &front, Speaker::L),
        (FRONT[1], &front, Speaker::R),
        (CENTRE, &centre, Speaker::L),
        (SURROUND[0], &surround, Speaker::L),
        (SURROUND[1], &surround, Speaker::R),
    ] {
        parts[part] = matrix.terms_into(side).map(|term| (term.from, term.gain)).collect();
    }
    parts[LFE] = vec![(Speaker::Lfe, 1.0)];
    parts
}
