//! Refuses to fold a file whose channels are unnamed and plainly not in the order that was assumed.

use bs775_measure::analysis::Code;

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::source::Source;

/// Enough for line-up and the start of the programme, and short enough not to be felt.
const LISTENED_S: f64 = 150.0;

/// It judges as `check` does.
pub(super) fn refuse_wrong_order(source: &mut Source) -> Result<()> {
    if !source.is_order_assumed {
        return Ok(());
    }
    let (plan, start) = (source.plan.clone(), source.start);
    let end = source.end.unwrap_or(u64::MAX).min(start + source.frame_at(LISTENED_S));
    // The pass that writes says all that there is to say.
    let summary = source.summarise(&plan, start..end, &mut Diagnostics::default())?;
    let mut findings = summary.report.findings.iter();
    let Some(finding) = findings.find(|it| it.code == Code::ChannelOrder) else { return Ok(()) };
    Err(Error::new(format!(
        "{}: its channels have no names. {} {} To take it as it is, give --order wav.",
        source.name, finding.message, finding.advice
    )))
}
