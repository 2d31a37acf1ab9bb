//! Folds AC-3 and E-AC-3 as the stream tells a decoder to.

use bs775_core::settings::{OutputFormat, Preset, Setting, Settings};

use crate::file::Signalled;

/// Sets what the stream signals and the user has not `chosen`. Returns a remark if that, or what
/// the user chose in its place, changes the fold.
pub(crate) fn obey(
    signalled: &Signalled,
    chosen: &Preset,
    settings: &mut Settings,
) -> Option<String> {
    let Signalled { stream, ltrt_centre, ltrt_surround } = *signalled;
    // It does nothing without a receiver, and would only be listed as a change.
    if settings.is_on(Setting::Receiver) && chosen.get(Setting::Dialnorm).is_none() {
        settings.set(Setting::Dialnorm, stream.dialnorm.into());
    }
    let (centre, surround) = match settings.choice() {
        OutputFormat::LtRt | OutputFormat::LtRt2 => (ltrt_centre, ltrt_surround),
        _ => (stream.centre, stream.surround),
    };
    let (mut obeyed, mut overridden) = (Vec::new(), Vec::new());
    for (setting, level) in [(Setting::Centre, centre), (Setting::Surround, surround)] {
        let Some(level) = level.filter(|&level| level != settings.get(setting)) else { continue };
        let words = format!("{} {}", setting.id(), setting.text(level));
        if chosen.get(setting).is_some() {
            overridden.push(words);
        } else {
            settings.set(setting, level);
            obeyed.push(words);
        }
    }
    let remarks = [
        (!obeyed.is_empty())
            .then(|| format!("using {} (--preset bs775 gives Table 2)", obeyed.join(", "))),
        (!overridden.is_empty()).then(|| format!("overriding {}", overridden.join(", "))),
    ];
    let remarks: Vec<_> = remarks.into_iter().flatten().collect();
    let codec = stream.codec.name();
    (!remarks.is_empty())
        .then(|| format!("its {codec} stream's own levels: {}", remarks.join("; ")))
}
