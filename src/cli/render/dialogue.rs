//! The loudness of the dialogue, for a spec that sets it. It is measured as `check` measures it.

use crate::cli::diagnostics::Diagnostics;
use crate::cli::error::{Error, Result};
use crate::cli::job::Observe;
use crate::cli::source::Source;
use crate::dsp::gain_to_db;
use crate::engine::Plan;
use crate::meter::Mix;
use crate::spec::Dialogue;
use crate::timeline::{FileMeasurement, Query};

/// What a spec needs to know, and the dialogue's loudness in the programme of `plan`. The first
/// `to_skip` frames do not count.
pub(super) fn measure_dialogue(
    source: &mut Source,
    plan: &Plan,
    to_skip: u64,
    diagnostics: &mut Diagnostics,
) -> Result<(Dialogue, Option<f64>)> {
    let sample_rate = f64::from(source.sample_rate);
    let mut measurement = FileMeasurement::new(plan, sample_rate)
        .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))?;
    let mut job = Observe::new(plan, source.sample_rate, &mut measurement)?;
    source.start += to_skip;
    let reading = source.survey(&mut [&mut job], diagnostics);
    source.start -= to_skip;
    let timeline = measurement.finish(source.seconds(reading?.frames));
    let found = timeline.summary(&Query::whole(plan, sample_rate)).report.dialogue;
    let dialogue = found
        .map(|it| Dialogue { lufs: it.lufs, share: it.share, ..Dialogue::default() })
        .unwrap_or_default();
    // Dialogue is in the front, which a wider programme takes from the source as it is.
    let lufs = match plan.programme.channels() - usize::from(plan.programme.has_lfe()) {
        1 => dialogue.lufs[Mix::Mono as usize],
        2 => dialogue.lufs[Mix::Stereo as usize],
        _ => dialogue.lufs[Mix::Source as usize].map(|lufs| lufs + gain_to_db(plan.normalise_gain)),
    };
    Ok((dialogue, lufs))
}
