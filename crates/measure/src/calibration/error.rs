//! Why a recording cannot be used, and what to do about it.

use bs775_core::layout::Speaker;
use bs775_core::text::listed;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CalibrationError {
    #[error("it is at {0} Hz, and calibration needs 44.1 kHz or more")]
    RateTooLow(f64),
    #[error("it is longer than the limit of {0:.0} s for this room; trim it to the sweeps")]
    TooLong(f64),
    #[error("it is clipped; lower the microphone's gain and record again")]
    Clipped,
    #[error(
        "it does not hold this room's sweeps; check the recording, the room, the microphone and the first loudspeaker"
    )]
    NoSweeps,
    #[error("it does not hold all of the sweeps; record from before the first to after the last")]
    CutShort,
    #[error(
        "its last sweep does not repeat its first; it is of another room's sweeps, or the microphone moved"
    )]
    NotRepeated,
    #[error("nothing was heard from {}; check the cable, the power and the routing", names(.0))]
    Missing(Vec<Speaker>),
    #[error(
        "it is too noisy: {} is {found_db:.0} dB over the noise and needs {needed_db:.0}; play louder, or quieten the room",
        .speaker.room_label()
    )]
    Noisy { speaker: Speaker, found_db: f64, needed_db: f64 },
    #[error(
        "{} is {by_db:.0} dB louder than {}, which is more than a trim can take; even them out on the amplifiers",
        .loudest.room_label(), .quietest.room_label()
    )]
    Uneven { loudest: Speaker, quietest: Speaker, by_db: f64 },
    #[error("{} would need a delay of {ms:.0} ms, which is more than a set can give", .speaker.room_label())]
    TooEarly { speaker: Speaker, ms: f64 },
}

fn names(speakers: &[Speaker]) -> String {
    listed(speakers.iter().map(|speaker| speaker.room_label()))
}
