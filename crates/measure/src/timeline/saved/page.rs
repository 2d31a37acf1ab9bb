//! A page in bits. Projects store it, so any change here needs a new version; the fixtures in
//! `tests/fixtures` hold each released one.
//!
//! A page is its number, a hundred intervals, and its statistics. An interval is a flag that says
//! whether it was measured, the settings' hash if that has changed, and its readings. Since version 2
//! a page that a decoder may duck ends with the blocks of each tenth.

use bs775_core::layout::{Layout, Speaker};

use super::bits::{Coder, Reader, Writer};
use crate::analysis::Tally;
use crate::meter::{FoldProducts, Interval, Totals};
use crate::timeline::entry::Entry;
use crate::timeline::page::{PAGE_TENTHS, Page, Statistics};
use crate::timeline::settings_hash::SettingsHash;

const POWER_BITS: u32 = 12;
const PEAK_BITS: u32 = 14;
const ROUGH_BITS: u32 = 8;
const CORRELATION_BITS: u32 = 8;

/// A speaker is stored as its place here.
const SPEAKERS: [Speaker; 19] = {
    use Speaker::*;
    [L, R, C, Lfe, Ls, Rs, Lrs, Rrs, Cs, Lc, Rc, Lw, Rw, Ltf, Rtf, Lts, Rts, Ltr, Rtr]
};

/// A window's highest power is stored only if none within so many tenths is higher.
const HIGHEST_REACH: usize = 5;

pub(super) fn write(number: i64, page: &Page) -> Vec<u8> {
    let mut entries = page.entries;
    for (place, entry) in entries.iter_mut().enumerate() {
        let near = &page.entries[place.saturating_sub(HIGHEST_REACH)..];
        let near = near.iter().take(place.min(HIGHEST_REACH) + HIGHEST_REACH + 1);
        for (at, highest) in entry.interval.highest.as_flattened_mut().iter_mut().enumerate() {
            let powers =
                near.clone().map(|other| other.interval.highest.as_flattened()[at]).enumerate();
            // Of equal ones, the last.
            let top = powers.max_by(|one, other| one.1.total_cmp(&other.1));
            if top.is_some_and(|(top, _)| top != place.min(HIGHEST_REACH)) {
                *highest = 0.0;
            }
        }
    }
    let piece = page.pieces.iter().cloned().reduce(|mut all, piece| {
        all.absorb(piece);
        all
    });
    let mut writer = Writer::default();
    writer.code(number as u32, 32);
    code_page(&mut writer, number, &mut entries, piece);
    if entries.iter().any(|entry| entry.blocks.is_hot()) {
        code_blocks(&mut writer, &mut entries);
    }
    writer.finish()
}

/// The page with its number; `None` if the bytes are not one.
pub(super) fn read(bytes: &[u8]) -> Option<(i64, Page)> {
    let (mut reader, mut page) = (Reader::new(bytes), Page::default());
    let number = i64::from(reader.code(0, 32));
    page.pieces.extend(code_page(&mut reader, number, &mut page.entries, None)?);
    if !reader.is_at_the_end() {
        code_blocks(&mut reader, &mut page.entries);
    }
    let is_sound = |entry: &Entry| {
        entry.interval.is_empty()
            || ((0.01..100.0).contains(&entry.hash.gain)
                && usize::from(entry.interval.peak_step) < Interval::STEPS)
    };
    (reader.is_at_the_end() && page.entries.iter().all(is_sound)).then_some((number, page))
}

fn code_page(
    coder: &mut impl Coder,
    number: i64,
    entries: &mut [Entry],
    piece: Option<Statistics>,
) -> Option<Option<Statistics>> {
    let mut hash = SettingsHash::default();
    for entry in entries {
        if coder.flag(!entry.interval.is_empty()) {
            if coder.flag(entry.hash != hash) {
                code_hash(coder, &mut hash, entry.hash);
            }
            entry.hash = hash;
            code_interval(coder, &mut entry.interval);
        }
    }
    match coder.flag(piece.is_some()) {
        true => code_piece(coder, number * PAGE_TENTHS, piece).map(Some),
        false => Some(None),
    }
}

fn code_blocks(coder: &mut impl Coder, entries: &mut [Entry]) {
    for code in entries.iter_mut().flat_map(|entry| &mut entry.blocks.0) {
        *code = coder.code((*code).into(), u16::BITS) as u16;
    }
}

/// Only what has changed, since automation changes one part in every tenth.
fn code_hash(coder: &mut impl Coder, hash: &mut SettingsHash, next: SettingsHash) {
    for (sum, next) in hash.sums.iter_mut().zip(next.sums) {
        if coder.flag(next != *sum) {
            *sum = coder.code(next.into(), 16) as u16;
        }
    }
    if coder.flag(next.gain != hash.gain) {
        hash.gain = f32::from_bits(coder.code(next.gain.to_bits(), 32));
    }
}

fn code_interval(coder: &mut impl Coder, interval: &mut Interval) {
    interval.steps = match coder.flag(interval.is_whole()) {
        true => Interval::WHOLE,
        false => coder.code(interval.steps.into(), Interval::STEPS as u32) as u16,
    };
    interval.peak_step = coder.code(interval.peak_step.into(), 4) as u8;
    let is_stereo =
        coder.flag(interval.power[3] == interval.power[1] && interval.peak[3] == interval.peak[1]);
    for signal in 0..4 - usize::from(is_stereo) {
        coder.power_f32(&mut interval.power[signal], POWER_BITS);
        coder.amplitude(&mut interval.peak[signal], PEAK_BITS);
    }
    if is_stereo {
        (interval.power[3], interval.peak[3]) = (interval.power[1], interval.peak[1]);
    }
    for highest in interval.highest.as_flattened_mut() {
        if coder.flag(*highest > 0.0) {
            coder.power_f32(highest, POWER_BITS);
        }
    }
    if coder.flag(interval.voice != [0; 2]) {
        interval.voice = interval.voice.map(|voice| coder.code(voice.into(), 8) as u8);
    }
    interval.products = code_products(coder, &interval.products.unpack()).pack();
}

/// Mono's own part is the mid's unless the LFE is mixed in, and there is seldom a stem.
fn code_products(coder: &mut impl Coder, products: &FoldProducts) -> FoldProducts {
    let (mut powers, mut correlations) = products.split();
    let mono_is_mid = coder.flag((powers[0] - powers[3]).abs() <= 0.005 * powers[3]);
    let has_stem = coder.flag(powers[6] > 0.0);
    let (mono, stem) = (usize::from(mono_is_mid), usize::from(has_stem));
    powers[mono..6 + stem].iter_mut().for_each(|power| coder.power_f32(power, POWER_BITS));
    for correlation in &mut correlations[2 * mono..6 + 3 * stem] {
        coder.correlation(correlation, CORRELATION_BITS);
    }
    if mono_is_mid {
        (powers[0], correlations[0], correlations[1]) =
            (powers[3], correlations[2], correlations[3]);
    }
    FoldProducts::join(powers, correlations)
}

fn code_piece(coder: &mut impl Coder, first: i64, piece: Option<Statistics>) -> Option<Statistics> {
    let blank = |[ordered, source, programme]: [Layout; 3]| Statistics {
        tenths: first..first,
        pass: 0,
        tally: Tally::new(ordered),
        totals: Totals::new(source, programme),
    };
    let layouts =
        piece.as_ref().map_or([Layout::MONO; 3], |Statistics { tally, totals, .. }| {
            [tally.layout, totals.source.layout, totals.programme.layout]
        });
    let [ordered, source, programme] = layouts.map(|layout| code_layout(coder, layout));
    let layouts = [ordered?, source?, programme?];
    let mut piece = piece.unwrap_or_else(|| blank(layouts));
    for end in [&mut piece.tenths.start, &mut piece.tenths.end] {
        *end = first + i64::from(coder.code((*end - first).min(PAGE_TENTHS) as u32, 7));
    }
    code_tally(coder, &mut piece.tally);
    piece.tally.extent_s = Some(piece.extent_s());
    piece.tally.restore_spectra();
    let Totals { source, programme, products } = &mut piece.totals;
    for highest in [source, programme] {
        highest.amplitudes_mut().iter_mut().for_each(|it| coder.amplitude(it, POWER_BITS));
    }
    *products = products.map(|sum| f32::from_bits(coder.code((sum as f32).to_bits(), 32)).into());
    products.iter().all(|sum| sum.is_finite()).then_some(piece)
}

fn code_tally(coder: &mut impl Coder, tally: &mut Tally) {
    let Tally { sounding_s, line_up_s, energy, spectral, channels, .. } = tally;
    let times = [sounding_s, line_up_s, &mut spectral.loss_frames];
    for sum in times.into_iter().chain(energy).chain(spectral.loss.as_flattened_mut()) {
        *sum = coder.power(*sum, POWER_BITS);
    }
    for channel in channels {
        for sum in channel.powers.iter_mut().chain([&mut channel.sounding_s]) {
            *sum = coder.power(*sum, ROUGH_BITS);
        }
    }
}

fn code_layout(coder: &mut impl Coder, layout: Layout) -> Option<Layout> {
    let channels = coder.code(layout.channels() as u32, 5) as usize;
    let speaker = |channel: usize| {
        let place = SPEAKERS.iter().position(|it| Some(it) == layout.speakers().get(channel));
        SPEAKERS.get(coder.code(place.unwrap_or(0) as u32, 5) as usize).copied()
    };
    Layout::new(&(0..channels).map(speaker).collect::<Option<Vec<_>>>()?)
}
