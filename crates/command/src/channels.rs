//! `--channels` and `--track`: which of an input's channels are the programme.

use crate::file::{MAX_INPUT_CHANNELS, TrackChoice, Wanted};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct ChannelArgs {
    /// The channels to use, counted through all tracks: 1-6, or 1,3,5-8
    #[arg(long, value_name = "LIST", value_parser = ChannelList::parse, requires = "inputs")]
    channels: Option<ChannelList>,
    /// The audio track, counted from 1, or its language, if not the default
    #[arg(long, value_name = "N|LANGUAGE", value_parser = TrackChoice::parse)]
    #[arg(requires = "inputs", conflicts_with = "channels")]
    track: Option<TrackChoice>,
}

impl ChannelArgs {
    pub(crate) fn wanted(&self) -> Wanted<'_> {
        match (&self.channels, &self.track) {
            (Some(list), _) => Wanted::Channels(&list.0),
            (_, Some(track)) => Wanted::Track(track),
            _ => Wanted::Main,
        }
    }
}

/// Different channels, counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChannelList(pub(crate) Vec<usize>);

impl ChannelList {
    pub(crate) fn parse(text: &str) -> Result<ChannelList, String> {
        let number = |text: &str| {
            text.trim().parse().ok().filter(|it| (1..=MAX_INPUT_CHANNELS).contains(it))
        };
        let mut channels = Vec::new();
        for item in text.split([',', '+']) {
            let (first, last) = item.split_once(['-', '–', '−']).unwrap_or((item, item));
            let run = number(first).zip(number(last)).filter(|(first, last)| first <= last);
            let (first, last) = run.ok_or(format!(
                "it takes numbers from 1 to {MAX_INPUT_CHANNELS} and rising ranges, as in 1-6 or 1,2,5-8"
            ))?;
            for channel in first - 1..last {
                if channels.contains(&channel) {
                    return Err(format!("channel {} is listed twice", channel + 1));
                }
                channels.push(channel);
            }
        }
        Ok(ChannelList(channels))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::file::channel_list;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_list_reads_back_as_it_is_written(
            channels in proptest::sample::subsequence(Vec::from_iter(0..64), 1..20).prop_shuffle(),
        ) {
            prop_assert_eq!(ChannelList::parse(&channel_list(&channels)), Ok(ChannelList(channels)));
        }

        #[test]
        fn any_text_gives_different_channels_or_a_reason(text in "[0-9,+ –-]{0,12}|\\PC{0,6}") {
            if let Ok(ChannelList(mut channels)) = ChannelList::parse(&text) {
                channels.sort();
                prop_assert!(channels.is_sorted_by(|a, b| a < b) && channels.last() < Some(&64));
            }
        }
    }
}
