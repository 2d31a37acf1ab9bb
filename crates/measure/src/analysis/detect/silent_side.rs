//! One side that falls silent for long while the other plays.

use bs775_core::layout::{Layout, SpeakerSet};

use super::content::is_silent;
use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Edge, Progress};
use super::wording::{are, figure};
use crate::analysis::bands::power;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::total;

/// A side is reported once the other has sounded for this long without it.
const LONG_S: f64 = 20.0;
const PARTNER_DBFS: f32 = -50.0;

#[derive(Clone)]
struct Silent(SpeakerSet);

impl Evidence for Silent {
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.union(other.0);
    }
}

/// A silence, and how long the other side has sounded in it.
type Gap = (Span<Silent>, f64);

#[derive(Clone, Default)]
struct Channel {
    has_sounded: bool,
    /// Before it first sounded, which counts only if an earlier pass leads into it.
    first_gap: Option<Gap>,
    gap: Option<Gap>,
}

/// Its span, if it lasts this share of the time that is needed.
fn if_long(gap: Option<&Gap>, share: f64) -> Option<Span<Silent>> {
    gap.filter(|gap| gap.1 >= share * LONG_S).map(|gap| gap.0.clone())
}

pub(super) struct SilentSide {
    layout: Layout,
    channels: Vec<Channel>,
    spans: Spans<Silent>,
}

impl SilentSide {
    pub(super) fn new(layout: Layout) -> SilentSide {
        let channels = vec![Channel::default(); layout.channels()];
        SilentSide { layout, channels, spans: Spans::default() }
    }
}

impl Detector for SilentSide {
    fn judge(&mut self, scene: &Scene<'_>) {
        let frame = scene.frame;
        for (index, (channel, &speaker)) in
            self.channels.iter_mut().zip(self.layout.speakers()).enumerate()
        {
            let partner =
                self.layout.index_of(speaker.mirror()).filter(|&partner| partner != index);
            if !is_silent(scene, index) {
                channel.has_sounded |= !scene.is_line_up;
                self.spans.extend(if_long(channel.gap.take().as_ref(), 1.0));
            } else if partner.is_some_and(|it| total(frame.channel(it)) > power(PARTNER_DBFS)) {
                let evidence = Silent([speaker].into_iter().collect());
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
            None => if_long(channel.gap.as_ref(), 1.0),
            Some((Edge::Start, share)) => if_long(channel.first_gap.as_ref(), share),
            Some((Edge::End, share)) => if_long(channel.gap.as_ref(), share),
        });
        for span in self.spans.with(open) {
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
