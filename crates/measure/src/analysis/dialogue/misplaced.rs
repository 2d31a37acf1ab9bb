//! A voice that is in one channel all through, and that channel is not the centre.

use bs775_core::layout::{Layout, Speaker};

use super::gate::Speech;
use super::step::{STEP_S, Steps};
use crate::analysis::detect::spans::Span;
use crate::analysis::detect::wording::figure;
use crate::analysis::finding::{Code, Finding};

/// One channel must stand out for this share of all the speech, and for this many steps, which must
/// be this share of the programme.
const SHARE_OF_SPEECH: f64 = 0.6;
const LEAST_STEPS: usize = 30;
const SHARE_OF_PROGRAMME: f64 = 0.05;
/// The centre may have this share of the speech, which is what music can be mistaken for.
const SHARE_IN_CENTRE: f64 = 0.15;

pub(super) fn finding(
    steps: &Steps<'_>,
    speech: &[Option<Speech>],
    source: Layout,
) -> Option<Finding> {
    let sure = || {
        let both = steps.iter().zip(speech);
        both.filter_map(|(step, speech)| Some((step, speech.filter(|speech| speech.is_sure)?)))
    };
    let in_channel = |channel: usize| {
        let others = sure().filter(|(_, speech)| !speech.is_in_centre).map(|(step, _)| step);
        others.filter(move |step| step.voice().channel() == Some(channel))
    };
    let (count, channel) =
        (0..source.channels()).map(|one| (in_channel(one).count(), one)).max()?;
    let (all, in_centre) = (sure().count(), sure().filter(|(_, one)| one.is_in_centre).count());
    let is_misplaced = source.contains(Speaker::C)
        && count >= LEAST_STEPS
        && count as f64 >= SHARE_OF_SPEECH * all as f64
        && count as f64 >= SHARE_OF_PROGRAMME * steps.len() as f64
        && in_centre as f64 <= SHARE_IN_CENTRE * all as f64;
    let (first, last) = (in_channel(channel).next()?, in_channel(channel).next_back()?);
    let span = Span { start_s: first.start_s(), end_s: last.start_s() + STEP_S, evidence: () };
    let (speaker, seconds) = (source.speakers()[channel], count as f64 * STEP_S);
    let message =
        format!("The dialogue is in {speaker}, not in C: {} s of speech.", figure(seconds));
    let advice = format!(
        "Check whether {speaker} and C are swapped, or the file is in another channel order."
    );
    let speakers = [speaker].into_iter().collect();
    is_misplaced.then(|| span.finding(Code::DialogueMisplaced, speakers, seconds, message, advice))
}
