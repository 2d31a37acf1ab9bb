//! Decides which speaker each channel of a file is for, and how sure that is.

use super::{Metadata, labels};
use crate::layout::{Layout, NamedLayout, Speaker};

/// The bits of a channel mask that stand for speakers.
const SPEAKER_BITS: u32 = 0x3_FFFF;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Speakers {
    /// With a note for the user where the file does not say so plainly.
    Known(Layout, Option<String>),
    /// With the reason.
    Unknown(String),
}

impl Speakers {
    pub(super) fn stated(layout: Layout) -> Speakers {
        Speakers::Known(layout, None)
    }

    pub(super) fn ambisonic() -> Speakers {
        Speakers::Unknown(
            "its layout is ambiguous: it is marked as ambisonic, which needs a decoder unless the \
             mark is wrong"
                .into(),
        )
    }

    /// Goes by the data channel, the mask, ADM, the track names, and last the number of channels.
    pub(super) fn identify(
        channels: usize,
        mask: u32,
        adm: Option<Layout>,
        metadata: &Metadata,
    ) -> Speakers {
        let read_as = |layout: Layout, why: &str| {
            let note = format!("read as {} ({layout:?}): {why}", layout.usual_name());
            Speakers::Known(layout, Some(note))
        };
        if let Some(data) = &metadata.data_channel {
            return Speakers::stated(data.layout);
        }
        // Many programs mark a mono file as front left.
        if channels == 1 && mask <= 1 {
            return Speakers::stated(Layout::MONO);
        }
        let mask = mask & SPEAKER_BITS;
        let named = mask.count_ones() as usize;
        let mask_names = format!("its channel mask {mask:#X} names {named} speakers");
        let shortfall = match mask {
            0 => format!("it has {channels} channels and no channel mask"),
            _ => format!("it has {channels} channels, but {mask_names}"),
        };
        if let Some(layout) = Layout::from_mask(lowest_bits(mask, channels), channels) {
            return match named == channels {
                true => Speakers::stated(layout),
                false => read_as(layout, &shortfall),
            };
        }
        if named >= channels {
            return Speakers::Unknown(format!("{mask_names}, not all of which can be folded"));
        }
        if let Some(layout) = adm {
            return read_as(layout, "its ADM track list says so");
        }
        if metadata.track_names.iter().any(|name| name.starts_with("ACN")) {
            return Speakers::ambisonic();
        }
        if let Some(layout) = named_tracks(&metadata.track_names, channels) {
            return match channels {
                ..=2 if layout == layout.in_wav_order() => Speakers::stated(layout),
                _ => read_as(layout, "its iXML track names say so"),
            };
        }
        match usual_layout(channels) {
            Some(layout) if channels <= 2 && mask == 0 => Speakers::stated(layout),
            Some(layout) if mask & !(layout.mask() | surround_bits(mask)) == 0 => {
                let name = layout.usual_name();
                let note = format!("{shortfall}; assuming {name} ({layout:?})");
                Speakers::Known(layout, Some(note))
            }
            _ => Speakers::Unknown(format!("its layout is ambiguous: {shortfall}")),
        }
    }
}

/// Where a mask has bits to spare, the high ones do not count.
fn lowest_bits(mask: u32, count: usize) -> u32 {
    let bits = (0..u32::BITS).map(|bit| 1 << bit).filter(|bit| mask & bit != 0);
    bits.take(count).sum()
}

/// A lone surround pair may stand on the side bits as well as on the back ones.
fn surround_bits(mask: u32) -> u32 {
    if mask & 0x30 == 0 { 0x600 } else { 0 }
}

fn named_tracks(names: &[String], channels: usize) -> Option<Layout> {
    let speakers: Vec<Speaker> = labels::speakers(names).into_iter().collect::<Option<_>>()?;
    let layout = Layout::new(&speakers).filter(|layout| layout.channels() == channels)?;
    // Two tracks that end in "C" and "S" are far more likely microphones than 1/1.
    NamedLayout::of(&layout).filter(|named| named.usual_name() != named.name() || channels > 4)?;
    Some(layout)
}

/// Three channels may be LCR or 2.1, four quad, LCRS or ambisonics, seven 6.1 or 7.0, ten 5.1.4
/// or 7.1.2, and sixteen 9.1.6 or ambisonics.
fn usual_layout(channels: usize) -> Option<Layout> {
    let usual = ["mono", "stereo", "5.0", "5.1", "7.1", "7.1.4", "9.1.4"];
    usual.into_iter().filter_map(Layout::named).find(|layout| layout.channels() == channels)
}
