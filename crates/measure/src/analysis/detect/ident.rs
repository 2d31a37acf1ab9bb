//! What a recognised ident adds to the findings, and what it excuses.

use bs775_core::layout::SpeakerSet;
use bs775_core::settings::Choice;
use bs775_core::text::listed;

use super::spans::{Evidence, Span};
use crate::analysis::finding::{Code, Finding};
use crate::meter::{IdentFault, IdentResult};

/// The spans of the findings are this uncertain at their ends.
const MARGIN_S: f64 = 1.5;

/// A level that is 3 dB off, less what the measurement may err by.
const IMBALANCE_DB: f64 = 2.9;

impl Evidence for () {
    fn merge(&mut self, _: &()) {}
}

/// Drops what an ident does by design, such as BLITS's 2 kHz in the LFE, and puts the last ident's
/// own verdict in the place of guesses.
pub fn revise_by_idents(heard: &[IdentResult], findings: &mut Vec<Finding>) {
    let is_within = |finding: &Finding| {
        heard.iter().any(|ident| {
            finding.start_s > ident.start_s - MARGIN_S && finding.end_s < ident.end_s + MARGIN_S
        })
    };
    findings.retain(|finding| finding.code == Code::LineUp || !is_within(finding));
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
        (
            Code::Imbalance,
            "Check the faders and the export, or set alignment to the ident's level.",
        ),
    ] {
        let faults =
            latest.evidence.faults().filter_map(|fault| Some((fault, concerns(fault, code)?)));
        let (faults, speakers): (Vec<_>, Vec<_>) = faults.unzip();
        let speakers = speakers.into_iter().fold(SpeakerSet::EMPTY, SpeakerSet::union);
        let value = match code {
            Code::ChannelOrder => speakers.iter().count() as f64,
            Code::Polarity => -1.0,
            Code::Imbalance => faults
                .iter()
                .filter_map(level_error_db)
                .fold(0.0, |worst: f64, db| if db.abs() > worst.abs() { db } else { worst }),
            _ => latest.end_s - latest.start_s,
        };
        if !faults.is_empty() {
            let message = format!("The ident shows that {}.", listed(faults));
            findings.push(latest.finding(code, speakers, value, message, advice));
        }
    }
}

/// What is only a suspicion in a programme is certain in an ident.
pub(crate) fn ident_proves(ident: &IdentResult, code: Code) -> bool {
    matches!(code, Code::Polarity | Code::Imbalance)
        && ident.faults().any(|fault| concerns(fault, code).is_some())
}

fn level_error_db(fault: &IdentFault) -> Option<f64> {
    if let IdentFault::Level { error_db, .. } = fault { Some(*error_db) } else { None }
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
        (Code::Imbalance, IdentFault::Level { speaker, error_db })
            if error_db.abs() >= IMBALANCE_DB =>
        {
            [speaker; 2]
        }
        _ => return None,
    };
    Some(speakers.into_iter().collect())
}
