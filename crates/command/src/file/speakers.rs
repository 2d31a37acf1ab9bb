//! Decides which speaker each channel of a file is for, and how sure that is.

use bs775_core::layout::Layout;

use super::programmes::{self, ChannelGroup};

/// The bits of a channel mask that stand for speakers.
const SPEAKER_BITS: u32 = 0x3_FFFF;
/// Those for heights, which no program sets by default.
const TOP_BITS: u32 = 0x3_F800;
/// The bits for a stereo mix that follows the speakers. EBU Tech 3306.
pub(crate) const STEREO_MIX_BITS: u32 = 0x6000_0000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Speakers {
    /// With a note for the user where the file does not say so plainly.
    Known(Layout, Option<String>),
    /// From the number of channels alone, with a note that says so.
    Assumed(Layout, String),
    /// The file names some programmes, none of which has all its channels.
    Several(Vec<ChannelGroup>),
    /// With the reason.
    Unknown(String),
}

impl Speakers {
    pub(super) fn stated(layout: Layout) -> Speakers {
        Speakers::Known(layout, None)
    }

    pub(super) fn read_as(layout: Layout, why: &str) -> Speakers {
        let note = format!("read as {} ({layout:?}): {why}", layout.usual_name());
        Speakers::Known(layout, Some(note))
    }

    pub(super) fn ambisonic() -> Speakers {
        Speakers::Unknown(
            "its layout is ambiguous: it is marked as ambisonic, which needs a decoder unless the \
             mark is wrong"
                .into(),
        )
    }

    /// Goes by the number of channels. `why` says that nothing better is known.
    pub(super) fn of_count(channels: usize, why: &str) -> Speakers {
        match usual_layout(channels) {
            Some(layout) => {
                let name = layout.usual_name();
                Speakers::Assumed(layout, format!("{why}; assuming {name} ({layout:?})"))
            }
            None => Speakers::Unknown(format!("its layout is ambiguous: {why}")),
        }
    }

    /// For a format's own labels, which are never free text. `None` if they make no programme.
    pub(super) fn of_labels(labels: &[&str]) -> Option<Speakers> {
        programmes::layout(labels).map(Speakers::stated).or_else(|| {
            Some(programmes::find(labels)).filter(|found| !found.is_empty()).map(Speakers::Several)
        })
    }

    pub(super) fn of_mask(channels: usize, mask: u32) -> Speakers {
        Speakers::identify(channels, mask, &[], &[])
    }

    /// Goes by the mask, the labels of ADM, the track names, and last the number of channels.
    pub(super) fn identify(channels: usize, mask: u32, adm: &[&str], names: &[String]) -> Speakers {
        // Many programs mark a mono file as front left, or leave the mask of stereo.
        if channels == 1 && matches!(mask, 0 | 1 | 3) {
            return Speakers::stated(Layout::MONO);
        }
        let bits = mask & SPEAKER_BITS;
        let in_mask = bits.count_ones() as usize;
        if mask & STEREO_MIX_BITS == STEREO_MIX_BITS
            && in_mask + 2 <= channels
            && let Some(layout) = Layout::from_mask(bits, in_mask)
        {
            let stereo = ChannelGroup { first: in_mask, layout: Layout::STEREO };
            return Speakers::Several(vec![ChannelGroup { first: 0, layout }, stereo]);
        }

        let (mut named, mut why) = (programmes::find(adm), "its ADM track list says so");
        if let Some(layout) = programmes::layout(adm) {
            named = vec![ChannelGroup { first: 0, layout }];
        } else if named.is_empty() {
            (named, why) = (programmes::find(names), "its iXML track names say so");
        }
        let mask_names = format!("its channel mask {bits:#X} names {in_mask} speakers");
        let shortfall = match bits {
            0 => format!("it has {channels} channels and no channel mask"),
            _ => format!("it has {channels} channels, but {mask_names}"),
        };
        let masked = Layout::from_mask(lowest_bits(bits, channels), channels);
        match (&named[..], masked) {
            // Many programs write the usual mask for so many channels, whatever those carry.
            ([_, _, ..], _) if bits & TOP_BITS == 0 => return Speakers::Several(named),
            (_, Some(layout)) if in_mask == channels => return Speakers::stated(layout),
            ([only], _) if only.layout.channels() == channels && masked != Some(only.layout) => {
                return match channels <= 2
                    && adm.is_empty()
                    && only.layout == only.layout.in_wav_order()
                {
                    true => Speakers::stated(only.layout),
                    false => Speakers::read_as(only.layout, why),
                };
            }
            ([only], _) if !is_most_of(only, masked.or(usual_layout(channels))) => {
                return Speakers::Several(named);
            }
            (_, Some(layout)) => return Speakers::read_as(layout, &shortfall),
            _ => {}
        }
        if in_mask >= channels {
            return Speakers::Unknown(format!("{mask_names}, not all of which can be folded"));
        }
        if names.iter().any(|name| name.starts_with("ACN")) {
            return Speakers::ambisonic();
        }
        match usual_layout(channels) {
            Some(layout) if channels <= 2 && bits == 0 => Speakers::stated(layout),
            Some(layout) if bits & !(layout.mask() | surround_bits(bits)) != 0 => {
                Speakers::Unknown(format!("its layout is ambiguous: {shortfall}"))
            }
            _ => Speakers::of_count(channels, &shortfall),
        }
    }
}

/// Whether the names only fall short of `guess`: they agree with it, and are not a whole surround
/// programme that other tracks follow.
fn is_most_of(named: &ChannelGroup, guess: Option<Layout>) -> bool {
    let width = named.layout.channels();
    guess.is_some_and(|guess| {
        guess.speakers().get(named.channels()) == Some(named.layout.speakers())
            && (width == guess.channels() || (2 * width > guess.channels() && width < 5))
    })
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

/// Three channels may be LCR or 2.1, four quad, LCRS or ambisonics, seven 6.1 or 7.0, ten 5.1.4
/// or 7.1.2, and sixteen 9.1.6 or ambisonics.
fn usual_layout(channels: usize) -> Option<Layout> {
    let usual = ["mono", "stereo", "5.0", "5.1", "7.1", "7.1.4", "9.1.4"];
    usual.into_iter().filter_map(Layout::named).find(|layout| layout.channels() == channels)
}
