//! BS.775's data channel (recommends 11, Annexes 5, 6 and 8), as an element of iXML.

use bs775_core::layout::{Layout, Speaker};
use bs775_core::matrix::{Encoding, abtq_layout};
use bs775_core::settings::Setting;

use super::xml::{Element, branch, leaf};

pub(super) const ELEMENT: &str = "FOLD775";

/// Raised only when a reader of the present version would misunderstand a file.
const VERSION: u32 = 1;

/// What a file carries, what has been done to it, and what a receiver is asked to do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DataChannel {
    /// The speakers in channel order, or those in whose places matrixed channels travel.
    pub(crate) layout: Layout,
    pub(crate) encoding: Encoding,
    /// The channels are for the loudspeakers of one room, and the LFE is its subwoofer's feed.
    pub(crate) is_feeds: bool,
    pub(crate) is_lfe_band_limited: bool,
    /// In the order of application. It is a record, and never acted on.
    pub(crate) applied: Vec<(Setting, f64)>,
    /// Only those of [`FOR_RECEIVER`](Self::FOR_RECEIVER).
    pub(crate) receiver: Vec<(Setting, f64)>,
    pub(crate) text: Option<String>,
}

impl DataChannel {
    /// All that a file can ask of a receiver.
    pub(crate) const FOR_RECEIVER: [Setting; 8] = {
        use Setting::*;
        [Centre, Surround, Side, Rear, SideCross, RearCross, Top, LfeGain]
    };

    pub(crate) fn channel_names(&self) -> Vec<&'static str> {
        let name = |&speaker: &Speaker| match self.is_feeds {
            true => speaker.room_label(),
            false => self.encoding.channel_name(speaker),
        };
        self.layout.speakers().iter().map(name).collect()
    }

    /// The channel mask of the file: none for channels that must not be played as they are.
    pub(crate) fn mask(&self) -> u32 {
        if self.encoding == Encoding::Abtq { 0 } else { self.layout.mask() }
    }

    fn format(&self) -> String {
        match self.encoding {
            Encoding::Discrete => self.layout.to_string(),
            Encoding::Abtq => "abtq".into(),
            Encoding::LtRt => "ltrt".into(),
            Encoding::LtRt2 => "ltrt2".into(),
        }
    }

    /// The entries, for an element around them.
    pub(super) fn to_xml(&self) -> String {
        let settings = |name, list: &[(Setting, f64)]| {
            let entry = |&(setting, value): &(Setting, f64)| {
                leaf(&setting.id().to_uppercase().replace('-', "_"), &setting.text(value))
            };
            branch(name, &list.iter().map(entry).collect::<String>())
        };
        let entries = [
            leaf("VERSION", &VERSION.to_string()),
            leaf("FORMAT", &self.format()),
            leaf("CHANNELS", &self.channel_names().join(" ")),
            leaf("CONTENT", if self.is_feeds { "feeds" } else { "programme" }),
            leaf("LFE_BAND_LIMITED", if self.is_lfe_band_limited { "true" } else { "false" }),
            settings("APPLIED", &self.applied),
            settings("RECEIVER", &self.receiver),
            self.text.as_ref().map(|text| leaf("TEXT", text)).unwrap_or_default(),
        ];
        entries.concat()
    }

    /// Checks the data against the audio's `channels` and `mask`. The error is the reason.
    pub(super) fn parse(data: &Element<'_>, channels: usize, mask: u32) -> Result<Self, String> {
        let damaged = |name: &str| format!("its {name} is missing or damaged");
        let value = |name| data.value(name).ok_or_else(|| damaged(name));
        let choice = |name, [no, yes]: [&str; 2]| match value(name)? {
            text if text == no || text == yes => Ok(text == yes),
            _ => Err(damaged(name)),
        };
        match value("VERSION")?.parse::<u32>() {
            Ok(VERSION) => {}
            Ok(later @ VERSION..) => {
                return Err(format!("it is of version {later}, and this program knows {VERSION}"));
            }
            _ => return Err(damaged("VERSION")),
        }

        let (format, names) = (value("FORMAT")?, value("CHANNELS")?);
        let names: Vec<_> = names.split_whitespace().collect();
        let (encoding, layout) = match &*format {
            "abtq" => (Encoding::Abtq, Some(abtq_layout(names.contains(&"LFE")))),
            "ltrt" => (Encoding::LtRt, Some(Layout::STEREO)),
            "ltrt2" => (Encoding::LtRt2, Some(Layout::STEREO)),
            _ => (Encoding::Discrete, named_speakers(&names)),
        };
        let parsed = DataChannel {
            layout: layout.ok_or_else(|| damaged("CHANNELS"))?,
            encoding,
            is_feeds: choice("CONTENT", ["programme", "feeds"])?,
            is_lfe_band_limited: choice("LFE_BAND_LIMITED", ["false", "true"])?,
            applied: settings(data, "APPLIED").ok_or_else(|| damaged("APPLIED"))?,
            receiver: settings(data, "RECEIVER")
                .filter(|list| list.iter().all(|(key, _)| Self::FOR_RECEIVER.contains(key)))
                .ok_or_else(|| damaged("RECEIVER"))?,
            text: data.child("TEXT").map(|text| text.text()),
        };

        let listed = parsed.channel_names();
        if listed != names || parsed.format() != format {
            return Err("its FORMAT and its CHANNELS disagree".into());
        }
        if listed.len() != channels {
            return Err(format!(
                "it lists {} channels, but the audio has {channels}",
                listed.len()
            ));
        }
        // A program that saves A B T Q1 Q2 again may well give it a mask.
        match Layout::from_mask(mask, channels) {
            Some(masked) if encoding != Encoding::Abtq && masked != parsed.layout => {
                Err(format!("it lists {}, but the channel mask says {masked:?}", listed.join(" ")))
            }
            _ => Ok(parsed),
        }
    }
}

fn named_speakers(names: &[&str]) -> Option<Layout> {
    let speaker = |name: &&str| {
        Speaker::ALL
            .into_iter()
            .find(|speaker| [speaker.label(), speaker.room_label()].contains(name))
    };
    Layout::new(&names.iter().map(speaker).collect::<Option<Vec<_>>>()?)
}

/// `None` if the list is missing or has a bad value. Settings of a later release are passed over.
fn settings(data: &Element<'_>, name: &str) -> Option<Vec<(Setting, f64)>> {
    let entry = |entry: &Element<'_>| {
        let id = entry.name().to_lowercase().replace('_', "-");
        let setting = Setting::all().find(|setting| setting.id() == id)?;
        Some(setting.parse(&entry.text()).ok().map(|value| (setting, value)))
    };
    data.child(name)?.children().iter().filter_map(entry).collect()
}
