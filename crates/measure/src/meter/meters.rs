//! Every meter together, as one observer of the engine.

use std::iter::zip;
use std::ops::Range;

use bs775_core::engine::{Observer, Plan, Status, Taps};
use bs775_core::layout::{Layout, Speaker, SpeakerSet};
use bs775_core::matrix::Encoding;
use bs775_core::settings::{Setting, Settings, SideChain};
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::block::{BLOCK, LANES, Terms};
use super::correlation::Correlation;
use super::gather::gather;
use super::ident::{Expectation, IdentResult, Listener};
use super::input_block::{BANKS, InputBlock, Layouts};
use super::level::{Bank, Design, FoldPeak};
use super::loudness::LoudnessMeter;
use super::mode::Mode;
use super::parts::fold_terms;
use super::readings::{Channels, Loudness, LoudnessPoint, Mix, Peak, Readings};

/// The silence after a file in which the true-peak filter empties and the slowest needle tops out.
const TAIL_SECONDS: f64 = 1.0;

/// The blocks for which a lane that has changed hands is not read: its jump from one signal to
/// another would show as a true peak.
const SETTLING_BLOCKS: u8 = 2;

/// Every meter, fed by the engine as its observer.
///
/// The memory in use never grows. The readings do not depend on the size of the blocks, and lag by
/// less than 80 frames.
#[derive(Clone)]
pub struct Meters {
    mode: Mode,
    pub(super) simd: Level,
    pub(super) sample_rate: f64,
    design: Design,
    /// What the last plan was made from, and its folds.
    pub(super) followed: Option<(Layout, Settings)>,
    folds: [Terms; 3],
    pub(super) block: Box<InputBlock>,
    pub(super) banks: Box<[Bank; BANKS]>,
    pub(super) fold_peaks: [FoldPeak; 3],
    /// Lanes that have changed hands, and for how many more blocks they are not read.
    settling: (Range<usize>, u8),
    has_processed: bool,
    source_overloads: SpeakerSet,
    programme_overloads: SpeakerSet,
    feeds: [Peak; Speaker::COUNT],
    pub(super) loudness: Box<LoudnessMeter>,
    pub(super) correlation: Correlation,
    pub(super) listener: Box<Listener>,
    status: Status,
    paused: bool,
    transport_stopped: bool,
    /// The block begins or ends at a cut, whose ringing is no true peak of the programme.
    pub(super) is_at_a_cut: bool,
    /// Goes up whenever the readings are worth showing again.
    pub(super) revision: u64,
}

impl Meters {
    /// Meters at rest, which measure everything.
    pub fn new(sample_rate: f64) -> Meters {
        Meters::with_mode(sample_rate, Mode::Everything)
    }

    /// Meters for plain channels, which are given to [`push`](Self::push).
    pub fn of_channels(sample_rate: f64, source: Layout, mode: Mode) -> Meters {
        let mut meters = Meters::with_mode(sample_rate, mode);
        meters.arrange(Layouts { source, ..Layouts::STEREO }, false);
        meters
    }

    pub(crate) fn with_mode(sample_rate: f64, mode: Mode) -> Meters {
        let mut correlation = Correlation::default();
        correlation.set_sample_rate(sample_rate);
        let mut loudness = Box::new(LoudnessMeter::new(sample_rate, mode));
        loudness.set_source(&Layouts::STEREO.source);
        Meters {
            mode,
            simd: Level::new(),
            sample_rate,
            design: Design::new(sample_rate),
            followed: None,
            folds: Default::default(),
            block: Box::new(InputBlock::EMPTY),
            banks: Box::new([Bank::AT_REST; BANKS]),
            fold_peaks: [FoldPeak::AT_REST; _],
            settling: (0..0, 0),
            has_processed: false,
            source_overloads: SpeakerSet::EMPTY,
            programme_overloads: SpeakerSet::EMPTY,
            feeds: [Peak::default(); Speaker::COUNT],
            loudness,
            correlation,
            listener: Box::new(Listener::new(sample_rate)),
            status: Status::default(),
            paused: false,
            transport_stopped: false,
            is_at_a_cut: false,
            revision: 0,
        }
    }

    /// Measures rows of equal length, one for each channel of the source.
    pub fn push(&mut self, channels: &[&[f64]]) {
        dispatch!(self.simd, simd => self.take_channels(simd, channels));
    }

    /// In [`Mode::Powers`], those of the whole tenths so far.
    pub fn into_powers(self) -> Vec<f32> {
        self.loudness.tenths
    }

    /// The last ident heard, dated from the first sample.
    pub fn ident(&self) -> Option<IdentResult> {
        self.listener.result()
    }

    /// Goes on at another rate, and keeps what has been measured.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        if sample_rate != self.sample_rate {
            self.sample_rate = sample_rate;
            self.design = Design::new(sample_rate);
            self.loudness.set_sample_rate(sample_rate);
            self.correlation.set_sample_rate(sample_rate);
            self.listener.set_sample_rate(sample_rate);
        }
    }

    /// Begins a new measurement: forgets integrated loudness, range, maxima, curves and the ident,
    /// and clears the peaks. The needles do not move.
    pub fn reset(&mut self) {
        self.clear_peaks();
        self.loudness.begin();
        self.loudness.windows.reset();
        self.correlation.reset();
        match self.loudness.recorder {
            Some(_) => self.listener.hide(),
            None => self.listener.reset(),
        }
    }

    /// Clears each channel's highest readings and its overload lamp.
    pub fn clear_peaks(&mut self) {
        self.banks.iter_mut().for_each(Bank::clear_highest);
        (self.source_overloads, self.programme_overloads) = Default::default();
        self.feeds = self.feeds.map(|peak| Peak { now: peak.now, ..Peak::default() });
        self.revision += 1;
    }

    /// While paused, integrated loudness, range, maxima and curves stand still. Momentary and
    /// short-term loudness, the needles and the lamps go on.
    pub fn set_paused(&mut self, paused: bool) {
        self.hold(paused, self.transport_stopped);
    }

    /// To follow a transport: as [`set_paused`](Self::set_paused), but apart from the user's pause.
    pub fn set_transport_stopped(&mut self, stopped: bool) {
        self.hold(self.paused, stopped);
    }

    fn hold(&mut self, paused: bool, transport_stopped: bool) {
        if (paused, transport_stopped) != (self.paused, self.transport_stopped) {
            let was_measuring = self.is_measuring();
            (self.paused, self.transport_stopped) = (paused, transport_stopped);
            if self.is_measuring() && !was_measuring {
                self.loudness.begin();
            }
            self.revision += 1;
        }
    }

    fn is_measuring(&self) -> bool {
        !self.paused && !self.transport_stopped
    }

    /// Ends a file: measures its last frames, and what they still do to the highest readings.
    pub fn finish(&mut self) {
        self.finish_at_cut(false);
    }

    /// As [`finish`](Self::finish). With `is_cut`, the sound is taken to go on after the end.
    pub(super) fn finish_at_cut(&mut self, is_cut: bool) {
        let end_s = self.listener.time_s();
        for _ in 0..=(TAIL_SECONDS * self.sample_rate) as usize / BLOCK {
            self.end_block(is_cut);
        }
        self.listener.cut_at(end_s);
        self.loudness.finish();
    }

    /// Makes up the block with silence, and measures it.
    pub(super) fn end_block(&mut self, is_cut: bool) {
        let frames = self.block.filled;
        self.is_at_a_cut = is_cut;
        self.block.pad();
        dispatch!(self.simd, simd => self.process(simd, frames));
    }

    /// Every reading.
    pub fn readings(&self) -> Readings {
        let layouts = &self.block.layouts;
        let levels =
            |lane: usize, is_over: bool| self.banks[lane / LANES].levels(lane % LANES, is_over);
        Readings {
            source: Channels::new(layouts.source, |channel, speaker| {
                levels(channel, self.source_overloads.contains(speaker))
            }),
            programme: Channels::new(layouts.programme, |channel, speaker| {
                levels(
                    self.block.programme_lanes[channel],
                    self.programme_overloads.contains(speaker),
                )
            }),
            feeds: Channels::new(layouts.feeds, |_, speaker| self.feeds[speaker as usize]),
            loudness: self.loudness.windows.readings(),
            programme_loudness: Loudness::default(),
            correlation: self.correlation.recent(),
            overall_correlation: self.correlation.overall(),
            measured_s: self.loudness.windows.measured_s(),
            paused: self.paused,
            measuring: self.is_measuring(),
            status: self.status,
            ident: self.listener.shown_result(),
        }
    }

    /// The points of the loudness curves that have not been taken yet, oldest first. There is one
    /// for each 100 ms measured, and no more than the last 1024 wait.
    pub fn take_points(&mut self) -> impl Iterator<Item = LoudnessPoint> + '_ {
        std::iter::from_fn(|| self.loudness.windows.take_point())
    }

    #[simd]
    fn take_taps<S: Simd>(&mut self, simd: S, taps: &Taps<'_>) {
        self.part_lanes(taps);
        let (mut done, has_feeds) = (0, self.mode == Mode::Everything);
        while done < taps.frames {
            let frames = (taps.frames - done).min(BLOCK - self.block.filled);
            // The usual case has code of its own, without loops.
            if frames == BLOCK {
                gather(&mut self.block, 0, taps, has_feeds, done..done + BLOCK);
            } else {
                let at = self.block.filled;
                gather(&mut self.block, at, taps, has_feeds, done..done + frames);
            }
            done += frames;
            self.block.filled += frames;
            if self.block.filled == BLOCK {
                self.process(simd, BLOCK);
            }
        }
    }

    /// Gives a lane of its own to each channel of the programme that no longer is the source's.
    #[inline(always)]
    fn part_lanes(&mut self, taps: &Taps<'_>) {
        for (channel, &speaker) in taps.programme.layout.speakers().iter().enumerate() {
            let shared = self.block.programme_lanes[channel];
            let (own, source) = (taps.programme.channel(speaker), taps.source.channel(speaker));
            if shared < taps.source.layout.channels()
                && !std::ptr::eq(own, source)
                && zip(own, source).fold(false, |differs, (own, source)| differs | (own != source))
            {
                self.copy_to_own_lane(channel, shared);
            }
        }
    }

    #[cold]
    fn copy_to_own_lane(&mut self, channel: usize, shared: usize) {
        let (lane, bank) = (self.block.give_own_lane(channel), self.banks[shared / LANES].clone());
        self.block.lanes.as_flattened_mut().copy_within(shared..=shared, lane);
        self.banks[lane / LANES].copy_lane(lane % LANES, bank, shared % LANES);
    }

    #[simd]
    fn take_channels<S: Simd>(&mut self, simd: S, channels: &[&[f64]]) {
        let (mut done, length) = (0, channels.first().map_or(0, |row| row.len()));
        while done < length {
            let (at, frames) = (self.block.filled, (length - done).min(BLOCK - self.block.filled));
            for (track, row) in self.block.lanes.as_flattened_mut().iter_mut().zip(channels) {
                track.put(at, &row[done..done + frames]);
            }
            (done, self.block.filled) = (done + frames, at + frames);
            if self.block.filled == BLOCK {
                self.process(simd, BLOCK);
            }
        }
    }

    fn arrange(&mut self, layouts: Layouts, may_share: bool) {
        let changed = self.block.arrange(layouts, may_share);
        self.loudness.set_source(&layouts.source);
        if self.has_processed && !changed.is_empty() {
            let first = if self.settling.1 > 0 { self.settling.0.start } else { changed.start };
            self.settling = (first.min(changed.start)..changed.end, SETTLING_BLOCKS);
            self.clear_settling_lanes();
        }
        self.revision += 1;
    }

    fn follow(&mut self, plan: &Plan) {
        (self.followed, self.folds) = (Some((plan.input, plan.settings)), fold_terms(plan));
        self.block.has_stem = plan.settings.choice::<SideChain>() == SideChain::Dialogue;
        self.listener.expect((plan.source_encoding == Encoding::Discrete).then(|| Expectation {
            input: plan.input,
            source: plan.source,
            order: plan.settings.choice(),
            alignment_dbfs: plan.settings.get(Setting::Alignment),
        }));
        if let Some(recorder) = &mut self.loudness.recorder {
            recorder.follow(plan);
        }
    }

    fn clear_settling_lanes(&mut self) {
        for lane in self.settling.0.clone() {
            self.banks[lane / LANES].clear_lane(lane % LANES);
        }
    }

    /// Measures the gathered block, of which the first `frames` are signal and the rest padding.
    #[simd]
    fn process<S: Simd>(&mut self, simd: S, frames: usize) {
        let measuring = self.is_measuring();
        if self.mode != Mode::Powers {
            self.mix_folds(simd);
            self.move_needles(simd, measuring);
        }
        self.revision += u64::from(self.loudness.process(simd, &self.block, frames, measuring));
        self.block.filled = 0;
        (self.has_processed, self.is_at_a_cut) = (true, false);
    }

    #[inline(always)]
    fn mix_folds<S: Simd>(&mut self, simd: S) {
        let InputBlock { prepared, folds, parts, .. } = &mut *self.block;
        for (track, terms) in zip(folds, &self.folds) {
            track.mix(simd, prepared, terms);
        }
        if let Some(recorder) = &self.loudness.recorder {
            for (track, terms) in zip(parts, recorder.parts().terms()) {
                track.mix(simd, prepared, terms);
            }
        }
    }

    #[inline(always)]
    fn move_needles<S: Simd>(&mut self, simd: S, measuring: bool) {
        let block = &*self.block;
        let in_use = block.lanes_in_use;
        for (bank, tracks) in self.banks.iter_mut().zip(&block.lanes).take(in_use.div_ceil(LANES)) {
            match self.is_at_a_cut {
                true => bank.process_cut(simd, &self.design, tracks),
                false => bank.process(simd, &self.design, tracks),
            }
        }
        let mut fold_peaks = [0.0; 3];
        if self.mode.has_folds() {
            // The settings of a file never change, so a programme that is the fold stays so.
            let mix = self.loudness.recorder.as_ref().and_then(|recorder| recorder.programme_mix);
            let known = if self.mode == Mode::Timeline && mix == Some(Mix::Stereo) { 2 } else { 0 };
            for (peak, &lane) in zip(&mut fold_peaks[..known], block.programme_lanes()) {
                *peak = self.banks[lane / LANES].true_peak[lane % LANES];
            }
            for (fold, track) in block.folds.iter().enumerate().skip(known) {
                let true_peak = self.fold_peaks[fold].process(simd, &self.design, track);
                fold_peaks[fold] = if self.is_at_a_cut { track.peak(simd) } else { true_peak };
            }
            self.correlation.process(simd, &block.folds[0], &block.folds[1], measuring);
            self.listener.process(simd, &block.input);
        }
        if self.mode == Mode::Everything {
            for &speaker in block.layouts.feeds.speakers() {
                let peak = block.feeds[speaker as usize].peak(simd);
                self.feeds[speaker as usize].update(peak, self.design.peak_keeps());
            }
        }
        self.take_peaks(fold_peaks, measuring);
    }

    /// Passes the last block's peaks to the lamps and to the loudness figures.
    fn take_peaks(&mut self, [left, right, mono]: [f32; 3], measuring: bool) {
        if self.settling.1 > 0 {
            self.settling.1 -= 1;
            self.clear_settling_lanes();
        }
        let (banks, layouts) = (&*self.banks, &self.block.layouts);
        let take =
            |lane: usize, speaker: Speaker, overloads: &mut SpeakerSet, highest: &mut f32| {
                let (bank, lane) = (&banks[lane / LANES], lane % LANES);
                if bank.sample_peak[lane] > 1.0 {
                    overloads.insert(speaker);
                }
                *highest = highest.max(bank.true_peak[lane]);
            };
        let (mut source, mut programme) = (0.0, 0.0);
        for (lane, &speaker) in layouts.source.speakers().iter().enumerate() {
            take(lane, speaker, &mut self.source_overloads, &mut source);
        }
        for (&lane, &speaker) in zip(&self.block.programme_lanes, layouts.programme.speakers()) {
            take(lane, speaker, &mut self.programme_overloads, &mut programme);
        }
        self.loudness.add_true_peaks([source, left.max(right), mono, programme], measuring);
    }
}

impl Observer for Meters {
    fn observe(&mut self, taps: &Taps<'_>) {
        let Taps { plan, source, programme, feeds, .. } = taps;
        let layouts =
            Layouts { source: source.layout, programme: programme.layout, feeds: feeds.layout };
        if layouts != self.block.layouts {
            // Later, the source's needles hold readings that are not the new programme's.
            self.arrange(layouts, !self.has_processed);
        }
        let is_followed = |(input, settings): &(Layout, Settings)| {
            *input == plan.input && *settings == plan.settings
        };
        if !self.followed.as_ref().is_some_and(is_followed) {
            self.follow(plan);
        }
        self.status = taps.status;
        dispatch!(self.simd, simd => self.take_taps(simd, taps));
    }
}
