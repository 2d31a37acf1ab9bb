//! The data channel of a programme that shares its file with other tracks, or is split over
//! several. It has an element of its own, which a reader that knows only whole files passes over.

use super::data_channel::{self, DataChannel};
use super::xml::{Element, branch, leaf};

pub(super) const ELEMENT: &str = "FOLD775_PART";

/// A programme, and how much of it is in one file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Share {
    pub(crate) data: DataChannel,
    /// For each channel of the programme, the file's channel that carries it, if any.
    pub(crate) places: Vec<Option<usize>>,
}

impl Share {
    #[cfg(any(test, feature = "fuzzing"))]
    pub(crate) fn whole(data: DataChannel) -> Share {
        Share { places: (0..data.layout.channels()).map(Some).collect(), data }
    }

    /// The file's channels that carry the programme, in the programme's order.
    pub(in crate::file) fn channels(&self) -> Vec<usize> {
        self.places.iter().flatten().copied().collect()
    }

    /// Whether `channels` of the file are the whole programme.
    pub(crate) fn is_exactly(&self, channels: &[usize]) -> bool {
        self.places.iter().copied().eq(channels.iter().copied().map(Some))
    }

    /// The programme of which these mono files hold every channel once, with the files for channels.
    pub(in crate::file) fn of_stems(stems: &[Option<&Share>]) -> Option<Share> {
        let data = &stems.iter().flatten().next()?.data;
        let stem = |channel: usize| {
            let carries = |share: &Share| share.data == *data && share.places[channel].is_some();
            stems.iter().position(|stem| stem.is_some_and(carries)).map(Some)
        };
        let places = (0..data.layout.channels()).map(stem).collect::<Option<_>>()?;
        Some(Share { data: data.clone(), places })
    }

    /// After the channels have been put in `order`.
    pub(in crate::file) fn moved(self, order: &[usize]) -> Share {
        let place = |old: &Option<usize>| order.iter().position(|&index| Some(index) == *old);
        Share { places: self.places.iter().map(place).collect(), ..self }
    }

    /// For a file of so many `channels`.
    pub(super) fn to_xml(&self, channels: usize) -> String {
        if self.is_exactly(&Vec::from_iter(0..channels)) {
            return branch(data_channel::ELEMENT, &self.data.to_xml());
        }
        let number = |place: &Option<usize>| place.map_or(0, |index| index + 1).to_string();
        let tracks = self.places.iter().map(number).collect::<Vec<_>>().join(" ");
        branch(ELEMENT, &(self.data.to_xml() + &leaf("TRACKS", &tracks)))
    }

    /// The error is the reason.
    pub(super) fn parse(element: &Element<'_>, channels: usize) -> Result<Share, String> {
        let tracks = element.value("TRACKS").unwrap_or_default();
        let place = |number: &str| {
            number.parse::<usize>().ok().filter(|&it| it <= channels).map(|it| it.checked_sub(1))
        };
        let places: Option<Vec<_>> = tracks.split_whitespace().map(place).collect();
        let places = places.filter(|places| places.iter().flatten().is_sorted_by(|a, b| a < b));
        let places = places.ok_or("its TRACKS do not fit the audio")?;
        Ok(Share { data: DataChannel::parse(element, places.len(), 0)?, places })
    }
}
