//! Channels that are silent throughout, or that do not hold what their place says.

use bs775_core::layout::{Layout, Order, Speaker, SpeakerSet};
use bs775_core::settings::Choice;
use bs775_core::text::listed;

use super::detector::Scene;
use super::spans::Span;
use super::wording::{are, figure};
use crate::analysis::bands::{BANDS, band_at, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::total;
use crate::analysis::routing::Routing;
use crate::analysis::tally::{ChannelTally as Channel, Tally};

/// A channel is silent under this level, read below the band where shaped dither lies.
const SILENCE_DBFS: f32 = -80.0;
const DITHER_BAND: usize = band_at(10000.0);
/// Shaped 16-bit dither stays under this level from that band up, and under this peak.
const DITHER_DBFS: f32 = -60.0;
const DITHER_PEAK_DBFS: f32 = -48.0;

/// The share of a channel's power above 220 Hz: at most this in an LFE, and at least this in a
/// channel that is plainly not one.
const FIRST_UPPER_BAND: usize = band_at(250.0);
const LFE_UPPER_SHARE: f64 = 0.02;
const FULL_RANGE_UPPER_SHARE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Silent,
    BassOnly,
    Uncertain,
    FullRange,
}

impl Channel {
    fn content(&self) -> Content {
        let upper =
            self.powers[FIRST_UPPER_BAND..].iter().sum::<f64>() / self.powers.iter().sum::<f64>();
        match upper {
            _ if self.sounding_s == 0.0 => Content::Silent,
            ..LFE_UPPER_SHARE => Content::BassOnly,
            ..FULL_RANGE_UPPER_SHARE => Content::Uncertain,
            _ => Content::FullRange,
        }
    }
}

pub(super) fn is_silent(scene: &Scene<'_>, channel: usize) -> bool {
    let (below, above) = scene.recorded(channel).split_at(DITHER_BAND);
    // The peaks also show sound that lies outside the bands. A constant goes only one way.
    let [up, down] = scene.frame.extremes[channel];
    total(below) <= power(SILENCE_DBFS)
        && total(above) <= power(DITHER_DBFS)
        && up.min(down).powi(2) <= power(DITHER_PEAK_DBFS)
}

pub(super) fn add_to(tally: &mut Tally, scene: &Scene<'_>) {
    // Line-up tone would make an LFE look full-range.
    if scene.is_line_up {
        return;
    }
    for (index, channel) in tally.channels.iter_mut().enumerate() {
        let powers = scene.recorded(index);
        channel.powers.iter_mut().zip(powers).for_each(|(sum, &power)| *sum += f64::from(power));
        channel.sounding_s += if is_silent(scene, index) { 0.0 } else { scene.frame.seconds };
    }
}

pub(super) fn report(
    tally: &Tally,
    routing: &Routing,
    whole: &Span<()>,
    findings: &mut Vec<Finding>,
) {
    let channels =
        Channels { layout: routing.source, silenced: routing.silenced, channels: &tally.channels };
    let misplaced = channels.misplaced_lfe();
    findings.extend(misplaced.and_then(|speaker| channels.order_finding(whole, speaker)));
    let silent = channels.mains_with(Content::Silent).minus(misplaced.into_iter().collect());
    if !silent.is_empty() {
        let message = format!(
            "{} silent throughout: under {} dBFS.",
            are(silent),
            figure(SILENCE_DBFS.into())
        );
        let advice = "Check the routing and the export. If the mix has fewer channels, deliver \
                      it in the layout that it really has. If the silence is meant, waive \
                      silent-channel in a spec file.";
        findings.push(whole.finding(
            Code::SilentChannel,
            silent,
            whole.end_s - whole.start_s,
            message,
            advice,
        ));
    }
}

struct Channels<'a> {
    layout: Layout,
    /// Muted on purpose.
    silenced: SpeakerSet,
    channels: &'a [Channel],
}

impl Channels<'_> {
    fn mains_with(&self, content: Content) -> SpeakerSet {
        let places = self.layout.speakers().iter().zip(self.channels);
        let found = places
            .filter(|(speaker, channel)| **speaker != Speaker::Lfe && channel.content() == content);
        found.map(|(&speaker, _)| speaker).collect::<SpeakerSet>().minus(self.silenced)
    }

    /// The orders that put the LFE in this channel, the likeliest first: the one whose left and
    /// right channels are most alike.
    fn orders_with_lfe_in(&self, channel: usize) -> Vec<Order> {
        let mut fitting: Vec<(Order, Layout)> = Vec::new();
        for (order, layout) in
            Order::all().filter_map(|order| Some((order, self.layout.in_order(order)?)))
        {
            if layout.index_of(Speaker::Lfe) == Some(channel)
                && fitting.iter().all(|known| known.1 != layout)
            {
                fitting.push((order, layout));
            }
        }
        fitting.sort_by_key(|(_, layout)| self.asymmetry(layout) as u64);
        fitting.into_iter().map(|(order, _)| order).collect()
    }

    fn asymmetry(&self, layout: &Layout) -> f64 {
        let level = |speaker: Speaker, band: usize| {
            let power =
                layout.index_of(speaker).map_or(0.0, |channel| self.channels[channel].powers[band]);
            decibels(power + 1e-9)
        };
        let bands = |&speaker: &Speaker| {
            (0..BANDS).map(move |band| (level(speaker, band) - level(speaker.mirror(), band)).abs())
        };
        layout.speakers().iter().flat_map(bands).sum()
    }

    /// The main channel that seems to be the LFE.
    fn misplaced_lfe(&self) -> Option<Speaker> {
        let in_place = self.channels[self.layout.index_of(Speaker::Lfe)?].content();
        let only = |content| {
            Some(self.mains_with(content)).filter(|set| set.iter().count() == 1)?.iter().next()
        };
        let is_a_known_place = |&speaker: &Speaker| {
            self.mains_with(Content::FullRange).iter().count() >= 2
                && self
                    .layout
                    .index_of(speaker)
                    .is_some_and(|channel| !self.orders_with_lfe_in(channel).is_empty())
        };
        match in_place {
            _ if !self.silenced.is_empty() => None,
            Content::FullRange => {
                only(Content::BassOnly).or(only(Content::Silent).filter(is_a_known_place))
            }
            Content::Silent => only(Content::BassOnly).filter(is_a_known_place),
            Content::BassOnly | Content::Uncertain => None,
        }
    }

    fn order_finding(&self, whole: &Span<()>, speaker: Speaker) -> Option<Finding> {
        let (found, expected) =
            (self.layout.index_of(speaker)?, self.layout.index_of(Speaker::Lfe)?);
        let holds = |channel: usize| match self.channels[channel].content() {
            Content::Silent => "is silent",
            Content::BassOnly => "holds only bass",
            _ => "is full-range",
        };
        let message = format!(
            "The LFE seems to be in the wrong place: channel {} ({speaker}) {}, and channel {} (LFE) {}.",
            found + 1,
            holds(found),
            expected + 1,
            holds(expected)
        );
        let advice = match self.orders_with_lfe_in(found).split_first() {
            None => format!("No usual order fits. Check the routing of {speaker} and the LFE."),
            Some((best, [])) => {
                format!("Read it with --order {}, or export it again.", best.name())
            }
            Some((best, others)) => format!(
                "Read it with --order {}, or export it again. The LFE is there in {} order too.",
                best.name(),
                listed(others.iter().map(|order| order.name()))
            ),
        };
        Some(whole.finding(
            Code::ChannelOrder,
            [speaker, Speaker::Lfe].into_iter().collect(),
            2.0,
            message,
            advice,
        ))
    }
}
