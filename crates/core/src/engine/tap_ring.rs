//! Carries taps from the audio thread to another, where they are shown again.
//!
//! Moving samples between cores is slow, so few of them go. A row that is still the input's goes
//! once, and of each feed but the subwoofer's only the peak goes, which is all that is shown.

use std::array::from_fn;
use std::iter::zip;

use fearless_simd::{Level, dispatch};
use rtrb::{Consumer, Producer, RingBuffer};

use super::bus::Bus;
use super::plan::Plan;
use super::status::Status;
use super::taps::{Tap, Taps};
use crate::dsp::{CHUNK, narrow, peak};
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::settings::{Setting, Settings};

const TAPS: usize = 6;
const FEEDS: usize = TAPS - 1;

/// The rings have room for runs this short throughout, and a change of settings in one of so many.
const SHORT_RUN: usize = 32;
const RUNS_PER_CHANGE: usize = 4;

/// 240 dB down. Anything smaller would be subnormal when it is squared.
const SMALLEST_SAMPLE: f32 = 1e-12;

const GROUP: usize = 16;

/// A cache line of samples. A run's last one may be longer than the run.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Group([f32; GROUP]);

impl Group {
    #[inline(always)]
    fn of(samples: &[f64; GROUP]) -> Group {
        let mut group = Group::default();
        narrow(samples, &mut group.0, SMALLEST_SAMPLE);
        group
    }
}

/// What goes with the samples of one run. Taps that show the same bus share its rows.
struct Run<T> {
    note: T,
    frames: usize,
    status: Status,
    has_settings: bool,
    room: Option<Layout>,
    layouts: [Layout; TAPS],
    /// For each tap, the first one on its bus. Only that one has rows.
    owners: [u8; TAPS],
    live: [SpeakerSet; TAPS],
    /// The live rows whose samples are in the ring, and those that are the same as the input's.
    sent: [SpeakerSet; TAPS],
    borrowed: [SpeakerSet; TAPS],
    feed_peaks: [f32; Speaker::COUNT],
}

/// It has been once round, or the system would map its pages while the audio thread waits.
fn mapped_ring<T: Default>(capacity: usize) -> (Producer<T>, Consumer<T>) {
    let (mut producer, mut consumer) = RingBuffer::new(capacity);
    producer.write_chunk(capacity).expect("an empty ring").commit_all();
    consumer.read_chunk(capacity).expect("a full ring").commit_all();
    (producer, consumer)
}

/// Room for `frames` of so many rows. Each run carries a note.
pub fn tap_ring<T>(frames: usize, rows: usize) -> (TapWriter<T>, TapReader<T>) {
    let capacity = (frames * rows).max(TAPS * Speaker::COUNT * CHUNK) / GROUP;
    let (samples, from_samples) = mapped_ring(capacity);
    let (runs, from_runs) = mapped_ring(frames / SHORT_RUN + 1);
    let (settings, from_settings) = mapped_ring(frames / SHORT_RUN / RUNS_PER_CHANGE + 1);
    let writer = TapWriter {
        simd: Level::new(),
        samples,
        runs,
        settings,
        has_changed: true,
        is_behind: false,
    };
    let reader = TapReader {
        samples: from_samples,
        runs: from_runs,
        settings: from_settings,
        buses: from_fn(|_| Bus::new()),
        plan: Box::new(Plan::new(Layout::STEREO, None, &Settings::default())),
    };
    (writer, reader)
}

/// The audio thread's end. It never allocates, locks or waits.
pub struct TapWriter<T> {
    simd: Level,
    samples: Producer<Group>,
    runs: Producer<Option<Run<T>>>,
    settings: Producer<Settings>,
    has_changed: bool,
    is_behind: bool,
}

impl<T> TapWriter<T> {
    /// Says that the next taps may have other settings than the last.
    pub fn note_change(&mut self) {
        self.has_changed = true;
    }

    /// Whether the reader has gone.
    pub fn is_abandoned(&self) -> bool {
        self.runs.is_abandoned()
    }

    /// False if there is no room. It then stays so until half of the room is free, so that a slow
    /// reader gets long stretches and not scraps.
    pub fn write(&mut self, taps: &Taps<'_>, note: T) -> bool {
        let must_wait = self.is_behind
            && (2 * self.samples.slots() < self.samples.buffer().capacity()
                || 2 * self.runs.slots() < self.runs.buffer().capacity());
        self.is_behind = must_wait || self.try_write(taps, note).is_none();
        !self.is_behind
    }

    fn try_write(&mut self, taps: &Taps<'_>, note: T) -> Option<()> {
        let Taps { input, side_chain, source, prepared, programme, feeds, .. } = taps;
        let all = [input, side_chain, source, prepared, programme, feeds];
        let (mut owners, mut live) = ([0; TAPS], [SpeakerSet::EMPTY; TAPS]);
        for (index, tap) in all.iter().enumerate() {
            let owner = all.iter().position(|it| std::ptr::eq(it.bus, tap.bus)).unwrap_or(index);
            (owners[index], live[owner]) = (owner as u8, tap.bus.live);
        }
        let length = taps.frames.div_ceil(GROUP);
        if self.runs.is_full() || (self.has_changed && self.settings.is_full()) {
            return None;
        }
        let [mut sent, mut borrowed] = [[SpeakerSet::EMPTY; TAPS]; 2];
        let mut feed_peaks = [0.0; Speaker::COUNT];
        dispatch!(self.simd, simd => {
            for (index, tap) in all.iter().enumerate() {
                for speaker in live[index].iter() {
                    let row = tap.channel(speaker);
                    if index == FEEDS && speaker != Speaker::Lfe {
                        feed_peaks[speaker as usize] = peak(simd, row) as f32;
                    } else if index > 0 && is_copy(row, taps.input.channel(speaker)) {
                        borrowed[index].insert(speaker);
                    } else {
                        sent[index].insert(speaker);
                    }
                }
            }
            // Only to see that all of them fit.
            self.samples.write_chunk_uninit(count(sent) * length).ok()?;
            for (tap, sent) in zip(&all, sent) {
                for speaker in sent.iter() {
                    let whole = tap.bus.rows[speaker as usize].as_chunks::<GROUP>().0;
                    let groups = whole[..length].iter().map(Group::of);
                    self.samples.write_chunk_uninit(length).ok()?.fill_from_iter(groups);
                }
            }
            Some(())
        })?;
        let has_settings = std::mem::take(&mut self.has_changed);
        if has_settings {
            self.settings.push(taps.plan.settings).ok();
        }
        let Taps { frames, status, .. } = *taps;
        let (room, layouts) = (taps.plan.room, from_fn(|index| all[index].layout));
        let run = Run {
            note,
            frames,
            status,
            has_settings,
            room,
            layouts,
            owners,
            live,
            sent,
            borrowed,
            feed_peaks,
        };
        self.runs.push(Some(run)).ok()
    }
}

/// With no early exit it compiles to SIMD.
#[inline(always)]
fn is_copy(row: &[f64], input: &[f64]) -> bool {
    zip(row, input).fold(true, |is_same, (own, other)| is_same & (own == other))
}

pub struct TapReader<T> {
    samples: Consumer<Group>,
    runs: Consumer<Option<Run<T>>>,
    settings: Consumer<Settings>,
    buses: [Bus; TAPS],
    plan: Box<Plan>,
}

impl<T> TapReader<T> {
    /// The runs that wait.
    pub fn waiting(&self) -> usize {
        self.runs.slots()
    }

    /// The next run. Of the monitoring, its plan knows only the room's layout and what reaches
    /// into the source.
    pub fn read(&mut self) -> Option<(Taps<'_>, T)> {
        let run = self.runs.pop().ok()??;
        if run.has_settings {
            let settings = self.settings.pop().ok()?.with_defaults(|setting| {
                let is_ahead =
                    matches!(setting, Setting::Solo(_) | Setting::MuteChannel(_) | Setting::Signal);
                setting.is_monitoring() && !is_ahead
            });
            if settings != self.plan.settings || run.layouts[0] != self.plan.input {
                *self.plan = Plan::new(run.layouts[0], None, &settings);
            }
        }
        self.plan.room = run.room;
        let chunk = self.samples.read_chunk(count(run.sent) * run.frames.div_ceil(GROUP)).ok()?;
        let (first, second) = chunk.as_slices();
        let mut groups = first.iter().chain(second);
        dispatch!(Level::new(), _ => {
            for (index, (bus, live)) in zip(&mut self.buses, run.live).enumerate() {
                (bus.live, bus.frames) = (live, run.frames);
                for speaker in run.sent[index].iter() {
                    let row = bus.rows[speaker as usize].as_chunks_mut::<GROUP>().0;
                    for (wide, group) in zip(&mut row[..run.frames.div_ceil(GROUP)], &mut groups) {
                        zip(wide, group.0).for_each(|(wide, sample)| *wide = sample.into());
                    }
                }
            }
            let feeds = &mut self.buses[FEEDS];
            for speaker in feeds.live.iter().filter(|&speaker| speaker != Speaker::Lfe) {
                feeds.overwrite(speaker).fill(run.feed_peaks[speaker as usize].into());
            }
        });
        chunk.commit_all();
        let tap = |at: usize| {
            let owner = usize::from(run.owners[at]);
            let borrowed = (run.borrowed[owner], &self.buses[0]);
            Tap { layout: run.layouts[at], bus: &self.buses[owner], borrowed }
        };
        let [input, side_chain, source, prepared, programme, feeds] = from_fn(tap);
        let (frames, status, plan) = (run.frames, run.status, &*self.plan);
        Some((
            Taps { frames, plan, status, input, side_chain, source, prepared, programme, feeds },
            run.note,
        ))
    }
}

#[inline]
fn count(rows: [SpeakerSet; TAPS]) -> usize {
    rows.iter().map(|rows| rows.bits().count_ones() as usize).sum()
}
