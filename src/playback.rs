//! What the host is doing during a block.

#[derive(Clone, Copy, Default)]
pub(crate) struct Playback {
    pub(crate) is_offline: bool,
    pub(crate) transport: Transport,
    pub(crate) timecode: Option<HostTimecode>,
}

/// Positions are seconds on the host's timeline, at the block's first frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Transport {
    /// The host has none, or plays without saying where.
    #[default]
    Absent,
    Stopped(Option<f64>),
    Playing(f64),
}

impl Transport {
    pub(crate) fn new(is_playing: bool, seconds: Option<f64>) -> Transport {
        match (is_playing, seconds.filter(|seconds| seconds.is_finite())) {
            (true, Some(seconds)) => Transport::Playing(seconds),
            (true, None) => Transport::Absent,
            (false, seconds) => Transport::Stopped(seconds),
        }
    }
}

/// How the host's project counts timecode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HostTimecode {
    pub(crate) frames_per_second: u32,
    /// Whether the rate is 1000/1001 of that.
    pub(crate) is_pulled_down: bool,
    pub(crate) drops_frames: bool,
    /// The timecode of the timeline's zero, in seconds.
    pub(crate) offset: f64,
}
