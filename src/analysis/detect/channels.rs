//! Channels that are silent, or that do not hold what their place says.

use super::spans::{Evidence, Span, Spans};
use super::tracker::Progress;
use super::wording::{are, figure};
use super::{Detector, Scene};
use crate::analysis::bands::{BANDS, band_at, decibels, power};
use crate::analysis::frame::total;
use crate::analysis::{Code, Finding};
use crate::layout::{Layout, Order, Speaker, SpeakerSet};
use crate::settings::Choice;
use crate::text::listed;

/// A channel is silent under this level, read below the band where shaped dither lies.
const SILENCE_DBFS: f32 = -80.0;
const DITHER_BAND: usize = band_at(10000.0);

/// One side has dropped out if it is silent while the other sounds for this long.
const DROPOUT_S: f64 = 20.0;
const PARTNER_DBFS: f32 = -50.0;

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

#[derive(Clone)]
struct Dropout(SpeakerSet);

impl Evidence for Dropout {
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.union(other.0);
    }
}

#[derive(Clone, Default)]
struct Channel {
    powers: [f64; BANDS],
    has_sounded: bool,
    /// The silence in hand, and how long the other side has sounded in it.
    gap: Option<(Span<Dropout>, f64)>,
}

impl Channel {
    fn content(&self) -> Content {
        let upper =
            self.powers[FIRST_UPPER_BAND..].iter().sum::<f64>() / self.powers.iter().sum::<f64>();
        match upper {
            _ if !self.has_sounded => Content::Silent,
            ..LFE_UPPER_SHARE => Content::BassOnly,
            ..FULL_RANGE_UPPER_SHARE => Content::Uncertain,
            _ => Content::FullRange,
        }
    }

    fn dropout(&self) -> Option<Span<Dropout>> {
        self.gap.as_ref().filter(|gap| gap.1 >= DROPOUT_S).map(|gap| gap.0.clone())
    }
}

pub(super) struct Channels {
    layout: Layout,
    /// Muted on purpose.
    silenced: SpeakerSet,
    channels: Vec<Channel>,
    dropouts: Spans<Dropout>,
}

impl Channels {
    pub(super) fn new(layout: Layout) -> Channels {
        let channels = vec![Channel::default(); layout.channels()];
        Channels { layout, silenced: SpeakerSet::EMPTY, channels, dropouts: Spans::default() }
    }

    fn mains_with(&self, content: Content) -> SpeakerSet {
        let places = self.layout.speakers().iter().zip(&self.channels);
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

impl Detector for Channels {
    fn judge(&mut self, scene: &Scene<'_>) {
        let (frame, routing) = (scene.frame, scene.routing);
        self.silenced = routing.silenced;
        for (index, (channel, &speaker)) in
            self.channels.iter_mut().zip(self.layout.speakers()).enumerate()
        {
            let powers = if speaker == Speaker::Lfe { &frame.lfe } else { frame.channel(index) };
            // Line-up tone would make an LFE look full-range.
            if !scene.is_line_up {
                channel
                    .powers
                    .iter_mut()
                    .zip(powers)
                    .for_each(|(sum, &power)| *sum += f64::from(power));
            }
            let partner =
                self.layout.index_of(speaker.mirror()).filter(|&partner| partner != index);
            if total(&powers[..DITHER_BAND]) > power(SILENCE_DBFS) {
                channel.has_sounded |= !scene.is_line_up;
                self.dropouts.extend(channel.dropout());
                channel.gap = None;
            } else if channel.has_sounded
                && partner
                    .is_some_and(|partner| total(frame.channel(partner)) > power(PARTNER_DBFS))
            {
                let evidence = Dropout([speaker].into_iter().collect());
                let span = Span { start_s: frame.start_s, end_s: frame.end_s(), evidence };
                let gap = channel.gap.get_or_insert((span.clone(), 0.0));
                gap.0.merge(&span);
                gap.1 += frame.seconds;
            }
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        for span in self.dropouts.with(self.channels.iter().filter_map(Channel::dropout)) {
            let (speakers, seconds) = (span.evidence.0, span.end_s - span.start_s);
            let message = format!(
                "{} silent for {} s while the other side plays.",
                are(speakers),
                figure(seconds)
            );
            let advice = "Look for a dropout, a mute or a missing clip at this point.";
            findings.push(span.finding(Code::SilentChannel, speakers, seconds, message, advice));
        }
        let Some(whole) = progress.whole() else { return };
        let misplaced = self.misplaced_lfe();
        findings.extend(misplaced.and_then(|speaker| self.order_finding(&whole, speaker)));
        let silent = self.mains_with(Content::Silent).minus(misplaced.into_iter().collect());
        if !silent.is_empty() {
            let message = format!(
                "{} silent throughout: under {} dBFS.",
                are(silent),
                figure(SILENCE_DBFS.into())
            );
            let advice = "Check the routing and the export. If the mix has fewer channels, deliver \
                          it in the layout that it really has.";
            findings.push(whole.finding(
                Code::SilentChannel,
                silent,
                whole.end_s - whole.start_s,
                message,
                advice,
            ));
        }
    }
}
