//! The figures and findings of a range.

use std::array::from_fn;

use super::coverage::Coverage;
use super::marks;
use super::moments::{Moment, Query};
use super::store::Timeline;
use crate::analysis::{Evidence, Report, Setup, Tally};
use crate::meter::{Histogram, Interval, Loudness, Readings, Totals, decibels, lufs};

pub struct Summary {
    /// It has the highest readings, and no needles, feeds or status.
    pub readings: Readings,
    pub report: Report,
    pub coverage: Coverage,
}

/// The loudness of one signal, as EBU Tech 3341 and 3342 gather it.
struct Gathered {
    /// Of the momentary and the short-term windows.
    histograms: [Histogram; 2],
    highest: [f64; 2],
    peak: f32,
}

impl Gathered {
    fn new() -> Gathered {
        Gathered { histograms: from_fn(|_| Histogram::default()), highest: [0.0; 2], peak: 0.0 }
    }

    fn add(&mut self, moment: &Moment, signal: usize) {
        self.peak = self.peak.max(moment.interval.peak[signal]);
        for (window, highest) in self.highest.iter_mut().enumerate() {
            let Some(powers) = moment.windows[window] else { continue };
            let between = moment.interval.highest[window].get(signal).map_or(0.0, |&it| it.into());
            *highest = highest.max(powers[signal]).max(between);
            if moment.interval.is_whole() {
                self.histograms[window].add(powers[signal]);
            }
        }
    }

    fn loudness(&self) -> Loudness {
        Loudness {
            integrated_lufs: self.histograms[0].integrated_lufs(),
            range_lu: self.histograms[1].range_lu(),
            max_momentary_lufs: lufs(self.highest[0]),
            max_short_term_lufs: lufs(self.highest[1]),
            true_peak_dbtp: decibels(self.peak),
            ..Loudness::default()
        }
    }
}

impl Timeline {
    pub fn summary(&self, query: &Query<'_>) -> Summary {
        let origin_s = self.origin_s();
        let mut signals: [Gathered; 4] = from_fn(|_| Gathered::new());
        let mut coverage = Coverage::default();
        for moment in self.moments(query) {
            signals.iter_mut().enumerate().for_each(|(signal, sums)| sums.add(&moment, signal));
            coverage.add(&moment, origin_s);
        }
        if let Some(range) = query.range.clone().or(self.file_s.clone()) {
            coverage.extend_to(range);
        }
        let range = coverage.range.clone();
        let is_within = |start_s: f64, end_s: f64| end_s > range.start && start_s < range.end;

        let mut idents = self.idents.clone();
        idents.retain_mut(|ident| {
            (ident.start_s, ident.end_s) = (origin_s + ident.start_s, origin_s + ident.end_s);
            is_within(ident.start_s, ident.end_s)
        });
        let mut passages = marks::findings(&self.marks);
        passages.retain_mut(|found| {
            (found.start_s, found.end_s) = (origin_s + found.start_s, origin_s + found.end_s);
            is_within(found.start_s, found.end_s)
        });

        let setup = Setup::new(query.plan, query.sample_rate);
        let (mut tally, totals) = self.sums(query, &setup);
        tally.extent_s = tally.extent_s.map(|(start, end)| (origin_s + start, origin_s + end));
        let [loudness @ .., programme_loudness] = signals.each_ref().map(Gathered::loudness);
        let readings = Readings {
            source: totals.source.channels(),
            programme: totals.programme.channels(),
            loudness,
            programme_loudness,
            overall_correlation: totals.correlation(),
            measured_s: coverage.covered_s,
            ident: idents.last().copied(),
            ..Readings::default()
        };
        let (is_whole, idents) = (query.is_whole, &idents);
        let evidence = Evidence {
            range,
            origin_s,
            is_whole,
            readings: &readings,
            tally: &tally,
            passages,
            idents,
        };
        let tenths =
            self.entries(self.tenths(query)).map(|(index, entry)| (index, &entry.interval));
        let mut report = evidence.report(&setup, self.points(query), tenths);
        coverage.mark_stale(&mut report.findings);
        Summary { readings, report, coverage }
    }

    fn sums(&self, query: &Query<'_>, setup: &Setup) -> (Tally, Totals) {
        let (plan, tenths) = (query.plan, self.tenths(query));
        let (mut tally, mut totals) =
            (Tally::new(setup.source), Totals::new(plan.source, plan.programme));
        let pieces = self.pages.values().flat_map(|page| &page.pieces);
        for mut piece in pieces.filter_map(|piece| piece.within(&tenths)) {
            // Its highest readings may have come from a part that has been replaced, or be from the
            // first moment of the next tenth.
            let (mut source, mut programme) = (0.0, 0.0);
            for (_, entry) in self.entries(piece.tenths.start..tenths.end.min(piece.tenths.end + 1))
            {
                source = entry.interval.peak[0].max(source);
                programme =
                    (entry.interval.peak[Interval::PROGRAMME] / entry.hash.gain).max(programme);
            }
            piece.totals.source.limit(source);
            piece.totals.programme.limit(programme);
            totals.add(&piece.totals);
            tally.add(piece.tally);
        }
        totals.programme.scale(plan.gain as f32);
        (tally, totals)
    }
}
