//! The options with which ffmpeg's AC-3 and E-AC-3 encoders signal a fold and a dialnorm.

use super::{LfeMode, OutputFormat, Setting, Settings};

/// The levels of E-AC-3, and of AC-3's extended header. A/52, Annexes D and E.
const CENTRE_LEVELS: &[f64] = &[1.414, 1.189, 1.0, 0.841, 0.707, 0.595, 0.5, 0.0];
const SURROUND_LEVELS: &[f64] = &[0.841, 0.707, 0.595, 0.5, 0.0];
/// The levels of AC-3's first header, which is all that an older decoder reads.
const BASIC_CENTRE_LEVELS: &[f64] = &[0.707, 0.595, 0.5];
const BASIC_SURROUND_LEVELS: &[f64] = &[0.707, 0.5, 0.0];
/// Takes in the difference between −6 dB and 0.5.
const TOLERANCE: f64 = 0.003;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Ac3,
    Eac3,
}

impl Codec {
    /// As ffmpeg calls it.
    pub const fn id(self) -> &'static str {
        ["ac3", "eac3"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        ["AC-3", "E-AC-3"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct EncoderOptions {
    /// For ffmpeg's command line, from `-c:a` on.
    pub options: String,
    /// Each setting that the stream cannot signal, with what it signals in its place.
    pub warnings: Vec<String>,
}

impl EncoderOptions {
    pub fn new(codec: Codec, settings: &Settings) -> EncoderOptions {
        let is_lt_rt = matches!(settings.choice(), OutputFormat::LtRt | OutputFormat::LtRt2);
        let mut options = format!(
            "-c:a {} -dialnorm {} -dmix_mode {}",
            codec.id(),
            settings.get(Setting::Dialnorm),
            if is_lt_rt { "ltrt" } else { "loro" }
        );
        let mut warnings = Vec::new();
        for (setting, short, long, levels, basic_levels) in [
            (Setting::Centre, "c", "center", CENTRE_LEVELS, BASIC_CENTRE_LEVELS),
            (Setting::Surround, "sur", "surround", SURROUND_LEVELS, BASIC_SURROUND_LEVELS),
        ] {
            let wanted = settings.get(setting);
            let [level, basic] = [levels, basic_levels].map(|levels| nearest(levels, wanted));
            options += &format!(" -loro_{short}mixlev {level} -ltrt_{short}mixlev {level}");
            let (id, shown) = (setting.id(), |level| setting.display(level));
            if (level - wanted).abs() > TOLERANCE {
                let (name, wanted, level) = (codec.name(), shown(wanted), shown(level));
                warnings
                    .push(format!("{name} cannot signal {id} {wanted}; the nearest is {level}"));
            }
            if codec == Codec::Ac3 {
                options += &format!(" -{long}_mixlev {basic}");
                if basic != level {
                    warnings.push(format!(
                        "a decoder that does not read AC-3's extended header will use {id} {}",
                        shown(basic)
                    ));
                }
            }
        }
        if settings.choice::<LfeMode>() == LfeMode::Mix {
            warnings.push("ffmpeg cannot signal lfe = mix; a decoder's fold drops the LFE".into());
        }
        EncoderOptions { options, warnings }
    }
}

fn nearest(levels: &[f64], wanted: f64) -> f64 {
    let distance = |level: &f64| (level - wanted).abs();
    let levels = levels.iter().copied();
    levels.min_by(|one, other| distance(one).total_cmp(&distance(other))).unwrap_or(wanted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::settings;

    #[test]
    fn table_2_is_signalled_in_both_headers() {
        let found = EncoderOptions::new(Codec::Ac3, &settings("surround -6dB dialnorm -27"));
        assert_eq!(
            found.options,
            "-c:a ac3 -dialnorm -27 -dmix_mode loro -loro_cmixlev 0.707 -ltrt_cmixlev 0.707 \
             -center_mixlev 0.707 -loro_surmixlev 0.5 -ltrt_surmixlev 0.5 -surround_mixlev 0.5"
        );
        assert_eq!(found.warnings, [""; 0]);
    }

    #[test]
    fn what_cannot_be_signalled_is_named() {
        for (codec, words, warning) in [
            (Codec::Eac3, "surround 1", "cannot signal surround 1 (0.00 dB); the nearest is 0.841"),
            (Codec::Ac3, "centre 1", "extended header will use centre 0.707"),
            (Codec::Eac3, "centre 1 lfe mix", "lfe = mix"),
        ] {
            let warnings = EncoderOptions::new(codec, &settings(words)).warnings;
            assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
        }
    }
}
