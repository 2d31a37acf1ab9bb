//! What a recognised ident adds to the findings, and what it excuses.

use bs775_core::layout::SpeakerSet;
use bs775_core::settings::Choice;
use bs775_core::text::listed;

use super::spans::{Evidence, Span};
use crate::analysis::finding::{Code, Finding};
use crate::meter::{IdentFault, IdentResult};

/// The spans of the findings are this uncertain at their ends.
const MARGIN_S: f64 = 1.5;

impl Evidence for () {
    fn merge(&mut self, _: &()) {}
}

/// Drops what an ident does by design, such as BLITS's 2 kHz in the LFE, and puts the last ident's
/// own verdict in the place of guesses.
pub(in crate::analysis) fn revise_by_idents(heard: &[IdentResult], findings: &mut Vec<Finding>) {
    let is_within = |finding: &Finding| {
        heard.iter().any(|ident| {
            finding.start_s > ident.start_s - MARGIN_S && finding.end_s < ident.end_s + MARGIN_S
        })
    };
    findings.retain(|finding| !is_within(finding));
    let Some(&evidence) = heard.last() else { return };
    let latest = Span { start_s: evidence.start_s, end_s: evidence.end_s, evidence };
    findings.retain(|finding| finding.code != Code::ChannelOrder);
    let mending = match latest.evidence.order {
        Some(order) => format!("Read it with --order {}, or export it again.", order.name()),
        None => "No usual order mends this. Correct the routing and export it again.".into(),
    };
    for (code, advice) in [
        (Code::ChannelOrder, &*mending),
        (Code::SilentChannel, "Check the routing and the export."),
        (Code::Polarity, "Find the cable or plugin that inverts it."),
    ] {
        let faults =
            latest.evidence.faults().filter_map(|fault| Some((fault, concerns(fault, code)?)));
        let (faults, speakers): (Vec<_>, Vec<_>) = faults.unzip();
        let speakers = speakers.into_iter().fold(SpeakerSet::EMPTY, SpeakerSet::union);
        let value = match code {
            Code::ChannelOrder => speakers.iter().count() as f64,
            Code::Polarity => -1.0,
            _ => latest.end_s - latest.start_s,
        };
        if !faults.is_empty() {
            let message = format!("The ident shows that {}.", listed(faults));
            findings.push(latest.finding(code, speakers, value, message, advice));
        }
    }
}

/// The speakers of a fault, if it is told under this code.
fn concerns(fault: IdentFault, code: Code) -> Option<SpeakerSet> {
    let speakers = match (code, fault) {
        (
            Code::ChannelOrder,
            IdentFault::Swapped(one, other)
            | IdentFault::Misplaced { channel: one, carries: other },
        ) => [one, other],
        (Code::SilentChannel, IdentFault::Missing(speaker))
        | (Code::Polarity, IdentFault::Inverted(speaker)) => [speaker; 2],
        _ => return None,
    };
    Some(speakers.into_iter().collect())
}
