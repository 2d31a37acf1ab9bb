//! Where on the timeline each run of audio belongs.

use bs775_measure::timeline::LATEST_S;

use crate::playback::{Playback, Transport};

/// After a solo, a mute or the generator, the source is itself again within this time.
const FADE_S: f64 = 0.03;

/// What the audio thread says of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct RunInfo {
    /// Counted from the activation, with those that found no room.
    pub(super) frame: u64,
    /// Its position is that of the run's first frame.
    pub(super) playback: Playback,
    /// The host renders offline, or a report is wanted: nothing may be left out.
    pub(super) is_render: bool,
    /// The engine has been reset, so nothing fades.
    pub(super) is_fresh: bool,
    /// The running meter waits for the transport.
    pub(super) is_held: bool,
}

impl RunInfo {
    /// Becomes that of the next run.
    pub(super) fn advance(&mut self, frames: usize, sample_rate: f64) {
        (self.frame, self.is_fresh) = (self.frame + frames as u64, false);
        self.playback.advance(frames as f64 / sample_rate);
    }
}

/// Why nothing is recorded, though the host plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pause {
    Altered,
    Speed,
    OffTheTimeline,
}

#[derive(Default)]
pub(super) struct Clock {
    /// Whether the host has ever played at a position.
    has_played: bool,
    /// The frame that is expected next, and its time.
    next_frame: u64,
    next_s: f64,
    fading_s: f64,
}

impl Clock {
    pub(super) fn activate(&mut self) {
        (self.next_frame, self.fading_s) = (0, 0.0);
    }

    pub(super) fn rewind(&mut self) {
        self.next_s = 0.0;
    }

    /// Whether this is a render by a host that has shown no timeline so far. Some of those say
    /// that they are stopped throughout.
    pub(super) fn is_free_render(&self, info: &RunInfo) -> bool {
        info.is_render
            && !self.has_played
            && !matches!(info.playback.transport, Transport::Playing(_))
    }

    pub(super) fn is_first_play(&self, info: &RunInfo) -> bool {
        !self.has_played && matches!(info.playback.transport, Transport::Playing(_))
    }

    /// The time of the run's first frame. It is not recorded if there is a pause, or the host is
    /// stopped.
    pub(super) fn place(
        &mut self,
        info: &RunInfo,
        frames: usize,
        rate: f64,
        is_altered: bool,
    ) -> Result<f64, Option<Pause>> {
        let missed_s = info.frame.saturating_sub(self.next_frame) as f64 / rate;
        self.next_frame = info.frame + frames as u64;
        let seconds = frames as f64 / rate;
        let is_fading = self.fading_s > 0.0 && !info.is_fresh;
        self.fading_s = match is_altered {
            true => FADE_S,
            false if is_fading => self.fading_s - seconds,
            false => 0.0,
        };
        let start_s = match info.playback.transport {
            Transport::Playing(position_s) => {
                self.has_played = true;
                position_s
            }
            Transport::Stopped(_) if !self.is_free_render(info) => return Err(None),
            Transport::Stopped(_) | Transport::Absent => self.next_s + missed_s,
        };
        self.next_s = start_s + seconds;
        match start_s {
            _ if is_altered || is_fading => Err(Some(Pause::Altered)),
            0.0..LATEST_S => Ok(start_s),
            _ => Err(Some(Pause::OffTheTimeline)),
        }
    }
}
