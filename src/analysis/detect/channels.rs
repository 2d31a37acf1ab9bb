//! One side that falls silent for long while the other plays.

use super::content::is_silent;
use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Edge, Progress};
use super::wording::{are, figure};
use crate::analysis::bands::power;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::total;
use crate::layout::{Layout, SpeakerSet};

/// One side has dropped out if it is silent while the other sounds for this long.
const DROPOUT_S: f64 = 20.0;
const PARTNER_DBFS: f32 = -50.0;

#[derive(Clone)]
struct Dropout(SpeakerSet);

impl Evidence for Dropout {
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.union(other.0);
    }
}

/// A silence, and how long the other side has sounded in it.
type Gap = (Span<Dropout>, f64);

#[derive(Clone, Default)]
struct Channel {
    has_sounded: bool,
    /// Before it first sounded, which is a dropout only if an earlier pass leads into it.
    first_gap: Option<Gap>,
    gap: Option<Gap>,
}

/// Its span, if it lasts this share of a dropout.
fn dropout(gap: Option<&Gap>, share: f64) -> Option<Span<Dropout>> {
    gap.filter(|gap| gap.1 >= share * DROPOUT_S).map(|gap| gap.0.clone())
}

pub(super) struct Channels {
    layout: Layout,
    channels: Vec<Channel>,
    dropouts: Spans<Dropout>,
}

impl Channels {
    pub(super) fn new(layout: Layout) -> Channels {
        let channels = vec![Channel::default(); layout.channels()];
        Channels { layout, channels, dropouts: Spans::default() }
    }
}

impl Detector for Channels {
    fn judge(&mut self, scene: &Scene<'_>) {
        let frame = scene.frame;
        for (index, (channel, &speaker)) in
            self.channels.iter_mut().zip(self.layout.speakers()).enumerate()
        {
            let partner =
                self.layout.index_of(speaker.mirror()).filter(|&partner| partner != index);
            if !is_silent(scene, index) {
                channel.has_sounded |= !scene.is_line_up;
                self.dropouts.extend(dropout(channel.gap.take().as_ref(), 1.0));
            } else if partner.is_some_and(|it| total(frame.channel(it)) > power(PARTNER_DBFS)) {
                let evidence = Dropout([speaker].into_iter().collect());
                let span = Span { start_s: frame.start_s, end_s: frame.end_s(), evidence };
                let gap =
                    if channel.has_sounded { &mut channel.gap } else { &mut channel.first_gap };
                let gap = gap.get_or_insert((span.clone(), 0.0));
                gap.0.merge(&span);
                gap.1 += frame.seconds;
            }
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let open = self.channels.iter().filter_map(|channel| match progress.edge {
            None => dropout(channel.gap.as_ref(), 1.0),
            Some((Edge::Start, share)) => dropout(channel.first_gap.as_ref(), share),
            Some((Edge::End, share)) => dropout(channel.gap.as_ref(), share),
        });
        for span in self.dropouts.with(open) {
            let (speakers, seconds) = (span.evidence.0, span.end_s - span.start_s);
            let message = format!(
                "{} silent for {} s while the other side plays.",
                are(speakers),
                figure(seconds)
            );
            let advice = "Look for a dropout, a mute or a missing clip at this point.";
            findings.push(span.finding(Code::SilentChannel, speakers, seconds, message, advice));
        }
    }
}
