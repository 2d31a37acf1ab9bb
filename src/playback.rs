//! What the host is doing during a block.

#[derive(Clone, Copy, Default)]
pub(crate) struct Playback {
    pub(crate) is_offline: bool,
    pub(crate) transport: Transport,
    pub(crate) cycle: Option<Cycle>,
    pub(crate) timecode: Option<HostTimecode>,
}

impl Playback {
    /// Moves on within a block. A host need not end a block where its loop does.
    pub(crate) fn advance(&mut self, seconds: f64) {
        let Transport::Playing(position_s) = &mut self.transport else { return };
        let before_s = std::mem::replace(position_s, *position_s + seconds);
        if let Some(Cycle { start_s, end_s }) = self.cycle.filter(|_| !self.is_offline)
            && (start_s..end_s).contains(&before_s)
            && *position_s >= end_s
        {
            *position_s -= end_s - start_s;
        }
    }
}

/// The loop that the host plays in.
#[derive(Clone, Copy)]
pub(crate) struct Cycle {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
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
