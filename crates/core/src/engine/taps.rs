//! What the engine shows to meters.

use super::bus::Bus;
use super::plan::Plan;
use super::status::Status;
use crate::layout::{Layout, Speaker, SpeakerSet};

/// Watches the signals inside an [`Engine`](super::Engine), on the thread that processes them.
///
/// `()` watches nothing, and a pair shows everything to both of its members.
pub trait Observer {
    /// Called for every short run of frames that the engine makes of a block.
    fn observe(&mut self, taps: &Taps<'_>);
}

impl Observer for () {
    fn observe(&mut self, _: &Taps<'_>) {}
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn observe(&mut self, taps: &Taps<'_>) {
        self.0.observe(taps);
        self.1.observe(taps);
    }
}

impl<A: Observer> Observer for Option<A> {
    fn observe(&mut self, taps: &Taps<'_>) {
        if let Some(observer) = self {
            observer.observe(taps);
        }
    }
}

impl<A: Observer + ?Sized> Observer for &mut A {
    fn observe(&mut self, taps: &Taps<'_>) {
        (**self).observe(taps);
    }
}

/// The same run of frames at each point of the signal flow. Every sample is finite.
#[non_exhaustive]
pub struct Taps<'a> {
    /// The length of the run; never zero.
    pub frames: usize,
    #[doc(hidden)]
    pub plan: &'a Plan,
    #[doc(hidden)]
    pub status: Status,
    /// Under the names that the bus or the file gives, ahead of `from`, `order`, mute and solo.
    pub input: Tap<'a>,
    /// Mono in C, and in L and R too if it is stereo. Silent unless something takes it.
    #[doc(hidden)]
    pub side_chain: Tap<'a>,
    /// Named, muted and soloed, with the LFE unfiltered.
    pub source: Tap<'a>,
    /// The source after the services and the LFE's low-pass: what every fold starts from. An LFE
    /// that nothing takes may be unfiltered.
    #[doc(hidden)]
    pub prepared: Tap<'a>,
    /// What a receiver gets. It lags the source by the latency.
    pub programme: Tap<'a>,
    /// What the room's loudspeakers get; with no room, what is heard.
    pub feeds: Tap<'a>,
}

/// The channels at one point of the signal flow.
#[derive(Clone, Copy)]
pub struct Tap<'a> {
    /// The channels that there are.
    pub layout: Layout,
    pub(super) bus: &'a Bus,
    /// The speakers whose samples are on another bus, which saves copying them.
    pub(super) borrowed: (SpeakerSet, &'a Bus),
}

impl<'a> Tap<'a> {
    /// The samples of one channel; zeros for a speaker that nothing feeds.
    #[inline]
    pub fn channel(&self, speaker: Speaker) -> &'a [f64] {
        let (speakers, lender) = self.borrowed;
        if speakers.contains(speaker) { lender } else { self.bus }.row(speaker)
    }
}
